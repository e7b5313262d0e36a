// The PBE's error is a_j' e for known weights a_j, so its covariance is a_i' Sigma a_j: Theorem 4's
// sandwich at finite N. Sigma comes from the spectral estimate f = (pilot's density) * h, where the
// pilot is a separable AR fit that carries the peaks, and h is a smooth correction to it.

import type { Design } from "../estimators/design.js";
import type { PbeSolution } from "../estimators/pbe.js";
import type { ArFactor } from "../models/ar.js";
import { colour } from "../models/colouring.js";
import { precisionProduct, type WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { fftLength } from "../numerics/line-fft.js";
import { combineEach, symmetricProducts } from "../numerics/products.js";
import { inverseColumns, inverseRows } from "../numerics/triangular.js";
import { dot, tabulate } from "../numerics/vectors.js";
import { correction, windowEnergy } from "./correction.js";
import { parzenWindow, SpectralTorus, type LagWindow } from "./periodogram.js";
import type { Spread, Uncertainty } from "./uncertainty.js";
import { unitColumns } from "./whitened.js";

/** |P r|^2, for P the projection of the lags r of one axis on the scores of its AR model. */
function onScores({ order, rows }: ArFactor, r: Float64Array): number {
  const scores = new Float64Array(r.length / 2 + order);
  for (let h = r.length / 2 - 1; h > 0; h--) {
    scores[h] = r[h];
    for (let k = 1; k <= order; k++) scores[h] -= rows[order][k] * scores[h + k];
  }
  // The scores' covariance is that of the AR process, so its start rows whiten them.
  const white = tabulate(order, (t) =>
    rows[t].reduce((sum, b, k) => sum + b * scores[1 + t - k], 0),
  );
  return 2 * dot(white, white);
}

/** What the spectrum of some weights, times h, says about the noise in their variance. */
interface Noise {
  /** The sum of their variances. */
  readonly variance: number;
  /** Satterthwaite's. */
  readonly df: number;
  /** The log of the factor by which that noise inflates a Wald statistic. */
  readonly inflation: number;
}

/** The spectral estimate, and what it gives for weights on white noise. */
class SpectralEstimate {
  private readonly torus: SpectralTorus;
  private readonly window: LagWindow;
  private readonly h: Float64Array;
  /** The cells that the regression leaves at each frequency. */
  private readonly left: Float64Array;
  private readonly spectrum: Float64Array;

  constructor(
    private readonly design: Design,
    private readonly pilot: WorkingFactor,
    bandwidth: Pair,
  ) {
    this.torus = new SpectralTorus(
      fftLength(design.rows + bandwidth[0] - 1),
      fftLength(design.cols + bandwidth[1] - 1),
    );
    this.window = parzenWindow(bandwidth);
    ({ h: this.h, left: this.left } = correction(design, pilot, this.torus, this.window));
    this.spectrum = this.torus.spectrum();
  }

  covariance(weights: readonly Float64Array[]): number[][] {
    const { torus, h, design } = this;
    const products = weights.map((weight) => {
      const product = new Float64Array(weight.length);
      torus.convolve(h, weight, design.cols, torus.room(design.rows), product);
      return product;
    });
    return symmetricProducts(weights, products);
  }

  /**
   * Weights of autocorrelation r give Var(log variance) = 2 (|w r|^2 + |P r|^2 - |P w r|^2) / cells,
   * with w the window. Noise in the level of h is met by df. Noise in its shape inflates a Wald
   * statistic, by as much as the weights fill the frequencies that they occupy (Kenward and Roger's
   * first moment).
   */
  noise(weights: readonly Float64Array[]): Noise {
    const { torus, window, h, spectrum, design } = this;
    const { cols, x, observed, unordered } = design;
    const [axes, size] = [[this.pilot.axis1, this.pilot.axis2], torus.rows * torus.cols];
    spectrum.fill(0);
    for (const weight of weights) torus.addPower(spectrum, weight, cols);
    for (let i = 0; i < h.length; i++) spectrum[i] *= h[i];
    const lags = torus.lags(spectrum, window[0].length);
    const lines = axes.map((_, axis) => torus.alongAxis(spectrum, axis));
    let squares = 0;
    torus.forEachLag(window, (at, weight, times) => (squares += times * (weight * lags[at]) ** 2));
    lines.forEach(
      (r, axis) =>
        (squares +=
          onScores(axes[axis], r) -
          onScores(
            axes[axis],
            r.map((value, lag) => value * (window[axis][lag] ?? 0)),
          )),
    );
    const cells = Math.max(
      Math.min(torus.inner(spectrum, this.left) / lags[0], observed - x.length),
      1,
    );
    const df = Math.max((cells * lags[0] ** 2) / squares, 1);
    // Lags from one line to another count only where the lines have an order.
    const ordered = lines.filter((_, axis) => !unordered?.[axis]);
    const energy =
      ordered.length === 2
        ? size * torus.inner(spectrum, spectrum)
        : ordered.length === 1
          ? dot(ordered[0], ordered[0])
          : lags[0] ** 2;
    const filled = (weights.length * energy) / (lags[0] ** 2 * observed);
    const parameters = windowEnergy(window) + 2 * (axes[0].order + axes[1].order);
    return {
      variance: lags[0] / size,
      df,
      inflation: 2 * filled * Math.max(parameters / cells - 1 / df, 0),
    };
  }
}

/** `known` has the noise of each weight alone, where that has been found. */
function spreadOf(
  estimate: SpectralEstimate,
  weights: readonly Float64Array[],
  known: readonly Noise[],
): Spread {
  return {
    covariance: known.length === 1 ? [[known[0].variance]] : estimate.covariance(weights),
    jointFreedom(columns, block) {
      const standardised = (): Float64Array[] => {
        const upper = tabulate(columns.length, (i) =>
          tabulate(columns.length, (j) => block.at(j, i)),
        );
        return combineEach(
          columns.map((column) => weights[column]),
          inverseColumns(upper),
        );
      };
      const { df, inflation } =
        (columns.length === 1 && known[columns[0]]) || estimate.noise(standardised());
      return { df, scale: Math.exp(-inflation) };
    },
  };
}

/** The covariance of the PBE `solution` under `working`. `bandwidth` is the lag window's reach. */
export function sandwichCovariance(
  design: Design,
  working: WorkingFactor,
  solution: PbeSolution,
  pilot: WorkingFactor,
  bandwidth: Pair,
): Uncertainty {
  const estimate = new SpectralEstimate(design, pilot, bandwidth);
  const precision = precisionProduct(working, design.rows, design.cols);
  // The weights of R beta are Q X R^-1; the pilot's W'^-1 takes them to white noise.
  const effects = Array.from(unitColumns(solution), (unit) => {
    precision(unit, unit);
    return colour(pilot, unit, design.cols, true);
  });
  const weights = combineEach(effects, inverseRows(inverseColumns(solution.triangle)));
  const noises = weights.map((weight) => estimate.noise([weight]));
  return {
    ...spreadOf(estimate, weights, noises),
    degreesOfFreedom: noises.map(({ df }) => df),
    ofEffects(columns) {
      const chosen = columns.map((column) => effects[column]);
      return spreadOf(estimate, chosen, chosen.length === 1 ? [estimate.noise(chosen)] : []);
    },
  };
}
