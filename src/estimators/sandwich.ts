// The PBE's error is a_j' e for known weights a_j, so its covariance is a_i' Sigma a_j: Theorem 4's
// sandwich at finite N. Sigma comes from the spectral estimate f = (pilot's density) * h, where the
// pilot is a separable AR fit that carries the peaks, and h is a smooth correction to it.

import type { ArFactor } from "../models/ar.js";
import { applyPrecision } from "../models/precision.js";
import type { Pair } from "../models/types.js";
import { WHITE, whiten, type WorkingFactor } from "../models/whitening.js";
import type { Cholesky } from "../numerics/cholesky.js";
import { cornerProduct, fftLength, fourierTransform } from "../numerics/fft.js";
import { inverseColumns } from "../numerics/triangular.js";
import { addScaled, combine, dot, symmetric, tabulate } from "../numerics/vectors.js";
import type { Design } from "./design.js";
import { findGaps } from "./gaps.js";
import { residuals, type Solution } from "./least-squares.js";
import { solveWorking } from "./pbe.js";

export interface Sandwich {
  readonly covariance: number[][];
  /** Satterthwaite's, for each coefficient's variance. */
  readonly degreesOfFreedom: number[];
  /** For a Wald test of `columns`, whose covariance is `block`: F * scale has `df` below the line. */
  jointFreedom(columns: readonly number[], block: Cholesky): { df: number; scale: number };
}

interface Correction {
  /** h at each frequency of the torus. */
  readonly eigenvalues: Float64Array;
  /** The residual degrees of freedom that the lattice would have if all frequencies were like this one. */
  readonly share: Float64Array;
}

function parzen(u: number): number {
  return u < 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * Math.max(1 - u, 0) ** 3;
}

/** Even functions of lag or frequency, on a torus with room for the lattice and the lag window. */
class Torus {
  readonly rows: number;
  readonly cols: number;
  readonly window: Float64Array;
  private readonly transform: (data: Float64Array) => void;
  private readonly buffer: Float64Array;

  constructor(design: Design, bandwidth: Pair) {
    const [rows, cols] = [design.rows, design.cols].map((n, axis) =>
      fftLength(n + bandwidth[axis] - 1),
    );
    const [down, across] = [rows, cols].map((n, axis) =>
      tabulate(n, (h) => parzen(Math.min(h, n - h) / bandwidth[axis])),
    );
    [this.rows, this.cols] = [rows, cols];
    this.window = new Float64Array(rows * cols).map(
      (_, i) => down[Math.floor(i / cols)] * across[i % cols],
    );
    this.transform = fourierTransform(rows, cols);
    this.buffer = new Float64Array(2 * rows * cols);
  }

  /** The DFT of a real array with `cols` columns: its squared modulus, or for an even one, itself. */
  spectrum(values: Float64Array, cols: number, squared: boolean): Float64Array {
    const data = this.buffer.fill(0);
    for (let i = 0; i < values.length; i++)
      data[2 * (i + Math.floor(i / cols) * (this.cols - cols))] = values[i];
    this.transform(data);
    const result = new Float64Array(this.window.length);
    for (let i = 0; i < result.length; i++) {
      result[i] = squared ? data[2 * i] ** 2 + data[2 * i + 1] ** 2 : data[2 * i];
    }
    return result;
  }

  lagged(power: Float64Array): Float64Array {
    return this.spectrum(power, this.cols, false);
  }

  smooth(power: Float64Array): Float64Array {
    const tapered = this.lagged(power);
    for (let i = 0; i < tapered.length; i++) tapered[i] *= this.window[i] / tapered.length;
    return this.lagged(tapered);
  }
}

/** Overwrites v with B'^-1 v along one axis, whose positions are `stride` apart. */
function solveTransposed(
  { rows, order }: ArFactor,
  values: Float64Array,
  length: number,
  stride: number,
): void {
  for (let i = values.length - 1; i >= 0; i--) {
    const row = rows[Math.min(Math.floor(i / stride) % length, order)];
    values[i] /= row[0];
    for (let k = 1; k < row.length; k++) values[i - k * stride] -= row[k] * values[i];
  }
}

/**
 * The mean periodogram of white noise once the fill has been projected out of it. A cell deep in a
 * gap costs all frequencies alike. Scattered ones leave 1 / (1 + s q), with q the pilot's inverse
 * density, as random projections do; s makes the total that of the observed cells.
 */
function keptByGaps(
  { rows, cols, missing, observed }: Design,
  pilot: WorkingFactor,
  torus: Torus,
): Float64Array {
  if (!missing) return torus.window.map(() => observed);
  const isSeen = (i: number, inside: boolean): boolean => inside && missing[i] === 0;
  const reached = missing.filter(
    (gap, i) =>
      !gap ||
      isSeen(i - cols, true) ||
      isSeen(i + cols, true) ||
      isSeen(i - 1, i % cols > 0) ||
      isSeen(i + 1, (i + 1) % cols > 0),
  ).length;
  const [down, across] = [pilot.axis1, pilot.axis2].map(
    ({ rows: filters, order }, axis) => filters[Math.min(order, [rows, cols][axis] - 1)],
  );
  const filter = Float64Array.from([...down].flatMap((a) => [...across].map((b) => a * b)));
  const inverseDensity = torus.spectrum(filter, across.length, true);
  const kept = torus.window.map(() => 1);
  // Newton's method climbs to s from below, for the mean is convex in it.
  for (let [s, excess] = [0, 1]; excess > 1e-9;) {
    let [sum, slope] = [0, 0];
    for (let i = 0; i < kept.length; i++) {
      sum += kept[i] = 1 / (1 + s * inverseDensity[i]);
      slope += inverseDensity[i] * kept[i] * kept[i];
    }
    excess = sum / kept.length - observed / reached;
    s += (excess * kept.length) / slope;
  }
  return kept.map((share) => reached * share);
}

/** Fills the gaps of columns as `factor` predicts them. */
function filler(
  { missing, cols }: Design,
  factor: WorkingFactor,
): (column: Float64Array) => Float64Array {
  const gaps = missing && findGaps(factor, missing, cols);
  return (column) => {
    gaps?.fill(column);
    return column;
  };
}

/**
 * h: the smoothed periodogram of the pilot's whitened residuals, over what white noise would leave
 * after the same regression. That ratio undoes the bias from many coefficients. One ordinate's
 * worth of flat spectrum on both sides keeps it positive where the design leaves nothing.
 */
function correction(design: Design, pilot: WorkingFactor, torus: Torus): Correction {
  const { cols, x, observed } = design;
  const { beta, triangle, residualSumOfSquares } = solveWorking(design, pilot);
  const fill = filler(design, pilot);
  const power = (column: Float64Array): Float64Array =>
    torus.spectrum(whiten(pilot, fill(column), cols), cols, true);
  const expected = keptByGaps(design, pilot, torus);
  for (const weights of inverseColumns(triangle))
    addScaled(expected, -1, power(combine(x, weights)));
  const found = torus.smooth(power(residuals(design, beta)));
  const ordinate = dot(torus.window, torus.window);
  const flat = residualSumOfSquares / (observed - x.length);
  const share = torus.smooth(expected).map((value) => Math.max(value, 0) + ordinate);
  return { eigenvalues: found.map((value, i) => (value + ordinate * flat) / share[i]), share };
}

/**
 * n Var(log variance) / 2 for weights whose whitened autocorrelation is r. With w the lag window
 * and P the projection on the pilot's scores, it is |w r|^2 + |P r|^2 - |P w r|^2.
 */
function spread(lagged: Float64Array, pilot: WorkingFactor, torus: Torus): number {
  const tapered = lagged.map((value, i) => value * torus.window[i]);
  const projected = (r: Float64Array, axis1: ArFactor, length: number, stride: number): number => {
    const { order, rows } = axis1;
    const scores = new Float64Array(length / 2 + order + 1);
    for (let h = length / 2 - 1; h > 0; h--) {
      scores[h] = r[h * stride] - dot(rows[order].subarray(1), scores.subarray(h + 1));
    }
    const white = whiten({ ...WHITE, axis1 }, scores.subarray(1, order + 1), 1);
    return 2 * dot(white, white);
  };
  const onScores = (r: Float64Array): number =>
    projected(r, pilot.axis1, torus.rows, torus.cols) + projected(r, pilot.axis2, torus.cols, 1);
  return (dot(tapered, tapered) + onScores(lagged) - onScores(tapered)) / lagged[0] ** 2;
}

/** The covariance of the PBE `solution` under `working`. `bandwidth` is the lag window's reach. */
export function sandwich(
  design: Design,
  working: WorkingFactor,
  solution: Solution,
  pilot: WorkingFactor,
  bandwidth: Pair,
): Sandwich {
  const { rows, cols, x, observed } = design;
  const torus = new Torus(design, bandwidth);
  const fill = filler(design, working);
  const inverse = inverseColumns(solution.triangle);
  // The weights are Q X (X'QX)^-1 = (Q X R^-1) R'^-1; the pilot's W'^-1 takes them to white noise.
  const halves = inverse.map((column) => {
    const half = applyPrecision(working, fill(combine(x, column)), cols);
    solveTransposed(pilot.axis1, half, rows, cols);
    solveTransposed(pilot.axis2, half, cols, 1);
    return half;
  });
  const weights = inverse.map((_, j) =>
    combine(
      halves,
      inverse.map((column) => column[j] ?? 0),
    ),
  );
  const { eigenvalues, share } = correction(design, pilot, torus);
  const multiply = cornerProduct({ rows: torus.rows, cols: torus.cols, eigenvalues }, rows, cols);
  weights.forEach((weight, j) => multiply(weight, halves[j]));
  const power = (weight: Float64Array): Float64Array =>
    torus.spectrum(weight, cols, true).map((value, i) => value * eigenvalues[i]);
  const ordinate = dot(torus.window, torus.window);
  const freedomOf = (spectrum: Float64Array): { left: number; df: number } => {
    const lagged = torus.lagged(spectrum);
    const left = Math.max(
      Math.min(dot(spectrum, share) / lagged[0] - ordinate, observed - x.length),
      1,
    );
    return { left, df: Math.max(left / spread(lagged, pilot, torus), 1) };
  };
  return {
    covariance: symmetric(x.length, (i, j) => dot(weights[i], halves[j])),
    degreesOfFreedom: weights.map((weight) => freedomOf(power(weight)).df),
    // Noise in the level of h is met by df. Noise in its shape inflates the statistic, by as much
    // as the contrasts fill the frequencies that they occupy (Kenward and Roger's first moment).
    jointFreedom(columns, block) {
      const units: Float64Array[] = [];
      const total = new Float64Array(eigenvalues.length);
      columns.forEach((column, i) => {
        const shares = tabulate(i + 1, (k) => (k < i ? -block.at(i, k) : 1) / block.at(i, i));
        units.push(combine([...units, weights[column]], shares));
        addScaled(total, 1, power(units[i]));
      });
      const { left, df } = freedomOf(total);
      const filled = dot(total, total) / (columns.length * total.length * observed);
      const noise = ordinate + 2 * (pilot.axis1.order + pilot.axis2.order);
      return { df, scale: Math.exp(-2 * filled * Math.max(noise / left - 1 / df, 0)) };
    },
  };
}
