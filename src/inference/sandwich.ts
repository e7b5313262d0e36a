// The PBE's error is a_j' e for known weights a_j, so its covariance is a_i' Sigma a_j: Theorem 4's
// sandwich at finite N. Sigma comes from the spectral estimate f = (pilot's density) * h, where the
// pilot is a separable AR fit that carries the peaks, and h is a smooth correction to it.

import type { ArFactor } from "../models/ar.js";
import { colour } from "../models/colouring.js";
import type { Pair } from "../models/types.js";
import { applyPrecision, whiten, type WorkingFactor } from "../models/kronecker.js";
import type { Cholesky } from "../numerics/cholesky.js";
import { cornerProduct } from "../numerics/circulant.js";
import { fftLength } from "../numerics/fft.js";
import { SpectralTorus } from "./periodogram.js";
import { inverseColumns } from "../numerics/triangular.js";
import { addScaled, combine, dot, symmetric, tabulate } from "../numerics/vectors.js";
import type { Design } from "../estimators/design.js";
import { conditionalMeans } from "../estimators/missing/conditional-means.js";
import { residuals, type Solution } from "../estimators/least-squares.js";
import { solvePbe } from "../estimators/pbe.js";

export interface Sandwich {
  readonly covariance: number[][];
  /** Satterthwaite's, for each coefficient's variance. */
  readonly degreesOfFreedom: number[];
  /** For a Wald test of `columns`, whose covariance is `block`: scale * F has `df` below the line. */
  jointFreedom(columns: readonly number[], block: Cholesky): { df: number; scale: number };
}

/** Parzen's lag window on the torus. */
function lagWindow({ rows, cols }: SpectralTorus, bandwidth: Pair): Float64Array {
  const parzen = (u: number): number =>
    u < 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * Math.max(1 - u, 0) ** 3;
  const [down, across] = [rows, cols].map((n, axis) =>
    tabulate(n, (h) => parzen(Math.min(h, n - h) / bandwidth[axis])),
  );
  return outer(down, across);
}

function outer(down: ArrayLike<number>, across: ArrayLike<number>): Float64Array {
  const product = new Float64Array(down.length * across.length);
  for (let t = 0, i = 0; t < down.length; t++) {
    for (let c = 0; c < across.length; c++) product[i++] = down[t] * across[c];
  }
  return product;
}

/** Multiplies `target` by `factors`, entry by entry. */
function weigh(target: Float64Array, factors: Float64Array): Float64Array {
  for (let i = 0; i < target.length; i++) target[i] *= factors[i];
  return target;
}

/** Fills the gaps of columns as `factor` predicts them. */
function filler(design: Design, factor: WorkingFactor): (column: Float64Array) => Float64Array {
  const means = design.missing && conditionalMeans(factor, design.missing, design.cols);
  return (column) => {
    means?.fill(column);
    return column;
  };
}

/**
 * The mean periodogram of white noise once the fill has been projected out of it. A missing cell
 * with no observed neighbour lowers it equally at every frequency. The other missing cells leave
 * the share 1 / (1 + s q), with q the pilot's inverse density, as random projections do; s makes
 * the total that of the observed cells.
 */
function keptByFill(
  design: Design,
  { axis1, axis2 }: WorkingFactor,
  torus: SpectralTorus,
): Float64Array {
  const { cols, missing, observed } = design;
  const kept = new Float64Array(torus.rows * torus.cols).fill(observed);
  if (!missing) return kept;
  const reached = missing.filter((_, i) => {
    const [left, right] = [i % cols > 0 ? i - 1 : i, (i + 1) % cols > 0 ? i + 1 : i];
    return [i, left, right, i - cols, i + cols].some((cell) => missing[cell] === 0);
  }).length;
  const q = torus.power(outer(axis1.rows[axis1.order], axis2.rows[axis2.order]), axis2.order + 1);
  // Newton's method climbs to s from below, for the mean is convex in it.
  for (let s = 0, excess = observed; excess > 1e-12 * observed;) {
    let [sum, slope] = [0, 0];
    for (let i = 0; i < q.length; i++) {
      sum += kept[i] = reached / (1 + s * q[i]);
      slope += (q[i] * kept[i]) / (1 + s * q[i]);
    }
    excess = sum / q.length - observed;
    s += (excess * q.length) / slope;
  }
  return kept;
}

/**
 * h: the smoothed periodogram of the pilot's whitened residuals, over what white noise would leave
 * after the same regression. That ratio undoes the bias from many coefficients. One ordinate's
 * worth of flat spectrum on both sides keeps it positive where the design leaves nothing.
 */
function correction(
  design: Design,
  pilot: WorkingFactor,
  torus: SpectralTorus,
  window: Float64Array,
): { eigenvalues: Float64Array; left: Float64Array } {
  const { cols, x, observed } = design;
  const { beta, triangle, residualSumOfSquares } = solvePbe(design, pilot);
  const power = (column: Float64Array): Float64Array =>
    torus.power(whiten(pilot, column, cols), cols);
  const smooth = (spectrum: Float64Array): Float64Array =>
    torus.cosine(weigh(torus.cosine(spectrum), window));
  const expected = keptByFill(design, pilot, torus);
  const fill = filler(design, pilot);
  for (const weights of inverseColumns(triangle))
    addScaled(expected, -1, power(fill(combine(x, weights))));
  const [eigenvalues, left] = [smooth(power(fill(residuals(design, beta)))), smooth(expected)];
  const ordinate = dot(window, window);
  const flat = residualSumOfSquares / (observed - x.length);
  for (let i = 0; i < left.length; i++) {
    left[i] = Math.max(left[i] / left.length, 0);
    eigenvalues[i] = (eigenvalues[i] / left.length + ordinate * flat) / (left[i] + ordinate);
  }
  return { eigenvalues, left };
}

/** |P r|^2, for P the projection of lags on the scores of one AR axis, whose lags are `stride` apart. */
function onScores(
  { order, rows }: ArFactor,
  r: Float64Array,
  length: number,
  stride: number,
): number {
  const scores = new Float64Array(length / 2 + order);
  for (let h = length / 2 - 1; h > 0; h--) {
    scores[h] = r[h * stride];
    for (let k = 1; k <= order; k++) scores[h] -= rows[order][k] * scores[h + k];
  }
  // The scores' covariance is that of the AR process, so its start rows whiten them.
  const white = tabulate(order, (t) =>
    rows[t].reduce((sum, b, k) => sum + b * scores[1 + t - k], 0),
  );
  return 2 * dot(white, white);
}

/** The covariance of the PBE `solution` under `working`. `bandwidth` is the lag window's reach. */
export function sandwichCovariance(
  design: Design,
  working: WorkingFactor,
  solution: Solution,
  pilot: WorkingFactor,
  bandwidth: Pair,
): Sandwich {
  const { rows, cols, x, observed } = design;
  const torus = new SpectralTorus(
    fftLength(rows + bandwidth[0] - 1),
    fftLength(cols + bandwidth[1] - 1),
  );
  const window = lagWindow(torus, bandwidth);
  const fill = filler(design, working);
  const inverse = inverseColumns(solution.triangle);
  // The weights are Q X (X'QX)^-1 = (Q X R^-1) R'^-1; the pilot's W'^-1 takes them to white noise.
  const halves = inverse.map((column) =>
    colour(pilot, applyPrecision(working, fill(combine(x, column)), cols), cols, true),
  );
  const inverseRow = (j: number): number[] => inverse.map((column) => column[j] ?? 0);
  const weights = inverse.map((_, j) => combine(halves, inverseRow(j)));
  const { eigenvalues, left } = correction(design, pilot, torus, window);
  const multiply = cornerProduct({ rows: torus.rows, cols: torus.cols, eigenvalues }, rows, cols);
  weights.forEach((weight, j) => multiply(weight, halves[j]));

  const power = (weight: Float64Array): Float64Array =>
    weigh(torus.power(weight, cols), eigenvalues);
  const scored = (r: Float64Array): number =>
    onScores(pilot.axis1, r, torus.rows, torus.cols) + onScores(pilot.axis2, r, torus.cols, 1);
  // Weights of autocorrelation r give Var(log variance) = 2 (|w r|^2 + |P r|^2 - |P w r|^2) / cells,
  // with w the window, and counting the cells that the regression leaves at their frequencies.
  const freedomOf = (spectrum: Float64Array): { cells: number; df: number } => {
    const r = torus.cosine(spectrum);
    const cells = Math.max(Math.min(dot(spectrum, left) / r[0], observed - x.length), 1);
    const whole = scored(r);
    weigh(r, window);
    return { cells, df: Math.max((cells * r[0] ** 2) / (dot(r, r) + whole - scored(r)), 1) };
  };
  return {
    covariance: symmetric(x.length, (i, j) => dot(weights[i], halves[j])),
    degreesOfFreedom: weights.map((weight) => freedomOf(power(weight)).df),
    // Noise in the level of h is met by df. Noise in its shape inflates the statistic, by as much
    // as the contrasts fill the frequencies that they occupy (Kenward and Roger's first moment).
    jointFreedom(columns, block) {
      const units: Float64Array[] = [];
      const total = new Float64Array(window.length);
      columns.forEach((column, i) => {
        const shares = tabulate(i + 1, (k) => (k < i ? -block.at(i, k) : 1) / block.at(i, i));
        units.push(combine([...units, weights[column]], shares));
        addScaled(total, 1, power(units[i]));
      });
      const { cells, df } = freedomOf(total);
      const filled = dot(total, total) / (columns.length * total.length * observed);
      const noise = dot(window, window) + 2 * (pilot.axis1.order + pilot.axis2.order);
      return { df, scale: Math.exp(-2 * filled * Math.max(noise / cells - 1 / df, 0)) };
    },
  };
}
