// The errors' spectrum f = (pilot's density) * h, as it acts on weights that the pilot has taken to white noise.

import type { Design } from "../estimators/design.js";
import { arCovariances, type ArFactor } from "../models/ar.js";
import type { WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { fftLength, shortestFftLength } from "../numerics/line-fft.js";
import { lowerProducts } from "../numerics/products.js";
import { dot, largestMagnitude, symmetric, tabulate } from "../numerics/vectors.js";
import { correction, windowEnergy } from "./correction.js";
import { parzenWindow, SpectralTorus, type LagWindow } from "./periodogram.js";
import type { Shape } from "./shape.js";

/** A torus of up to this many cells is quick enough as it is. */
const SMALL_TORUS = 2 ** 22;

/**
 * The torus holds the lattice and the window's reach, and has sides that are powers of two. A large
 * one is cut down to about two reaches of padding, if the pilot's correlation has died out by then:
 * that changes a variance in its tenth digit. A test of several columns weighs every lag, and so needs it whole.
 */
export function torusFor(
  { rows, cols }: Shape,
  pilot: WorkingFactor,
  bandwidth: Pair,
  isWhole: boolean,
): Pair {
  const whole = [rows, cols].map((length, axis) => fftLength(length + bandwidth[axis] - 1));
  const [down, across] = [rows, cols].map((length, axis) => {
    if (isWhole || whole[0] * whole[1] <= SMALL_TORUS) return whole[axis];
    const short = shortestFftLength(length + 1.9 * bandwidth[axis]);
    const gamma = arCovariances(
      { ...(axis ? pilot.model.axis2 : pilot.model.axis1), variance: 1 },
      short - length,
    );
    return largestMagnitude(gamma.slice(-12)) < 1e-10 ? Math.min(short, whole[axis]) : whole[axis];
  });
  return [down, across];
}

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
export interface Noise {
  /** Satterthwaite's. */
  readonly df: number;
  /** The log of the factor by which that noise inflates a Wald statistic. */
  readonly inflation: number;
}

export class SpectralEstimate {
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
    sides: Pair,
    /** Scratch. */
    private readonly batch: Float64Array[],
  ) {
    this.torus = new SpectralTorus(...sides);
    this.window = parzenWindow(bandwidth);
    ({ h: this.h, left: this.left } = correction(design, pilot, this.torus, this.window, batch));
    this.spectrum = this.torus.spectrum();
  }

  covariance(weights: readonly Float64Array[]): number[][] {
    const { torus, h, design, batch } = this;
    const lower: Float64Array[] = [];
    while (lower.length < weights.length) {
      const some = weights.slice(lower.length, lower.length + batch.length);
      some.forEach((weight, k) =>
        torus.convolve(h, weight, design.cols, torus.room(design.rows), batch[k]),
      );
      lower.push(...lowerProducts(batch.slice(0, some.length), weights, lower.length));
    }
    return symmetric(weights.length, (i, j) => lower[i][j]);
  }

  /**
   * Weights of autocorrelation r give Var(log variance) = 2 (|w r|^2 + |P r|^2 - |P w r|^2) / cells,
   * with w the window. Noise in the level of h is met by df. Noise in its shape inflates a Wald
   * statistic, by as much as the weights fill the frequencies that they occupy (Kenward and Roger's
   * first moment).
   */
  noise(weights: Iterable<Float64Array>): Noise {
    const { torus, window, h, spectrum, design } = this;
    const { cols, x, observed, unordered } = design;
    const [axes, size] = [[this.pilot.axis1, this.pilot.axis2], torus.rows * torus.cols];
    spectrum.fill(0);
    let count = 0;
    for (const weight of weights) {
      torus.addPower(spectrum, weight, cols);
      count++;
    }
    for (let i = 0; i < h.length; i++) spectrum[i] *= h[i];
    const lags = torus.lags(spectrum, window[0].length);
    const lines = torus.alongAxes(spectrum);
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
    const filled = (count * energy) / (lags[0] ** 2 * observed);
    const parameters = windowEnergy(window) + 2 * (axes[0].order + axes[1].order);
    return {
      df,
      inflation: 2 * filled * Math.max(parameters / cells - 1 / df, 0),
    };
  }
}
