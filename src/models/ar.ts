// The causal autoregression AR(P) along one axis (Section 2), and its banded factor (Appendix B).

import { LatticeError } from "../numerics/errors.js";
import {
  refuse,
  requireAtMost,
  requireEach,
  requireFinite,
  requirePositive,
} from "../numerics/validate.js";
import type { ArAxis, WorkingModel } from "./types.js";

export const MAX_ORDER = 1000;
const MAX_LAG = 10_000_000;

/** Anderson's banded factor B of an AR(P) axis: Sigma^-1 = B'B / innovationVariance at any size. */
export interface ArFactor {
  readonly order: number;
  /**
   * Row t of B is rows[min(t, P)], read leftward from the diagonal. The start rows t < P are the
   * errors of the best predictors from t values, scaled to the innovation variance.
   */
  readonly rows: readonly Float64Array[];
  readonly innovationVariance: number;
}

/** W = B1 (x) B2, so that V^-1 = W'W / innovationVariance. */
export interface WorkingFactor {
  readonly axis1: ArFactor;
  readonly axis2: ArFactor;
  readonly innovationVariance: number;
  readonly model: WorkingModel;
}

/** One step up the Durbin-Levinson recursion. */
export function extendPredictor(phi: readonly number[], partial: number): number[] {
  return [...phi.map((value, j) => value - partial * phi[phi.length - 1 - j]), partial];
}

/** The next partial autocorrelation, after a predictor with this error variance. `gamma` is 0 past its end. */
export function nextPartial(
  phi: readonly number[],
  variance: number,
  gamma: ArrayLike<number>,
): number {
  const t = phi.length + 1;
  const partial =
    phi.reduce((rest, a, j) => rest - a * (gamma[t - 1 - j] ?? 0), gamma[t] ?? 0) / variance;
  if (Math.abs(partial) < 1) return partial;
  throw new LatticeError("not-positive-definite", "the covariance is singular in double precision");
}

/** Runs Durbin-Levinson downward, which is also the test of stationarity. */
export function arFactor(axis: ArAxis, place = "axis"): ArFactor {
  if (axis?.kind !== "ar") refuse(`${place}.kind`, '"ar"', axis?.kind);
  requireEach(axis.phi, `${place}.phi`, requireFinite);
  requireAtMost(axis.phi.length, MAX_ORDER, `the order of ${place}`);
  requirePositive(axis.variance, `${place}.variance`);
  const rows: Float64Array[] = [];
  let varianceRatio = 1;
  for (let phi = axis.phi; ;) {
    const scale = Math.sqrt(varianceRatio);
    rows.unshift(Float64Array.of(scale, ...phi.map((value) => -scale * value)));
    if (phi.length === 0) break;
    const partial = phi[phi.length - 1];
    if (!(Math.abs(partial) < 1)) {
      throw new LatticeError(
        "non-stationary",
        `${place} is not stationary: its partial autocorrelation at lag ${phi.length} is ` +
          `${partial}, outside (-1, 1)`,
      );
    }
    const shrink = (1 - partial) * (1 + partial);
    varianceRatio *= shrink;
    phi = phi.slice(0, -1).map((value, j, lower) => {
      return (value + partial * lower[lower.length - 1 - j]) / shrink;
    });
  }
  return { order: axis.phi.length, rows, innovationVariance: axis.variance * varianceRatio };
}

/**
 * The AR axis with these partial autocorrelations k_1, ..., k_P. Durbin and Levinson's recursion
 * gives its coefficients: at order m, phi_j becomes phi_j - k_m phi_(m-j), and phi_m is k_m.
 *
 * @param variance - That of z_t, not of the noise.
 * @returns An axis of order P.
 * @throws `non-stationary` for a partial autocorrelation outside (-1, 1).
 * @example
 * arFromPartials([0.5, 0.2]).phi; // [0.4, 0.2]
 */
export function arFromPartials(partials: readonly number[], variance = 1): ArAxis {
  requireEach(partials, "partials", (partial, place) => {
    requireFinite(partial, place);
    if (Math.abs(partial) >= 1) {
      throw new LatticeError("non-stationary", `${place} is ${partial}, outside (-1, 1)`);
    }
  });
  requireAtMost(partials.length, MAX_ORDER, "the number of partials");
  return arFromCoefficients(partials.reduce<number[]>(extendPredictor, []), variance);
}

/**
 * The AR axis z_t = phi_1 z_(t-1) + ... + phi_P z_(t-P) + noise.
 *
 * @param phi - P coefficients; none gives white noise.
 * @param variance - That of z_t, not of the noise.
 * @returns The axis.
 * @throws `non-stationary` unless every root of 1 - phi_1 z - ... lies outside the unit circle.
 * @example
 * arFromCoefficients([0.5], 2).variance; // 2
 */
export function arFromCoefficients(phi: readonly number[], variance = 1): ArAxis {
  const axis: ArAxis = { kind: "ar", phi, variance };
  arFactor(axis);
  return axis;
}

/** A real root, or a complex one that stands for itself and its conjugate. */
export type ArRoot = number | { readonly re: number; readonly im: number };

/**
 * The AR axis with 1 - phi_1 z - ... - phi_P z^P = the product of (1 - z / root), which is how
 * Section 4 gives its AR(2).
 *
 * @param variance - That of z_t, not of the noise.
 * @returns An axis whose order counts a complex root twice.
 * @throws `non-stationary` for a root on or inside the unit circle.
 * @example
 * arFromRoots([{ re: 2 / 3, im: 2 / Math.sqrt(3) }]).phi; // [0.75, -0.5625]
 */
export function arFromRoots(roots: readonly ArRoot[], variance = 1): ArAxis {
  let polynomial = [1];
  requireEach(roots, "roots", (root, place) => {
    const isReal = typeof root === "number";
    const [re, im] = isReal ? [root, 0] : [root?.re, root?.im];
    for (const part of [re, im]) requireFinite(part, place);
    const squared = re * re + im * im;
    if (squared <= 1) {
      throw new LatticeError("non-stationary", `${place} is not outside the unit circle`);
    }
    const factor = isReal ? [1, -1 / re] : [1, (-2 * re) / squared, 1 / squared];
    const product = new Array<number>(polynomial.length + factor.length - 1).fill(0);
    polynomial.forEach((a, i) => factor.forEach((b, j) => (product[i + j] += a * b)));
    polynomial = product;
    requireAtMost(polynomial.length - 1, MAX_ORDER, "the number of roots");
  });
  return arFromCoefficients(
    polynomial.slice(1).map((value) => -value),
    variance,
  );
}

/** gamma(0), ..., gamma(maxLag). Each row of B is uncorrelated with the values before it. */
export function arCovariances(axis: ArAxis, maxLag: number): Float64Array {
  requireAtMost(maxLag, MAX_LAG, "the largest lag on an AR axis");
  const { order, rows } = arFactor(axis);
  const gamma = new Float64Array(maxLag + 1);
  gamma[0] = axis.variance;
  for (let lag = 1; lag <= maxLag; lag++) {
    const row = rows[Math.min(lag, order)];
    for (let k = 1; k < row.length; k++) gamma[lag] -= (row[k] / row[0]) * gamma[lag - k];
  }
  return gamma;
}

/** sigma^2 / (2 pi |1 - phi_1 e^(i lambda) - ...|^2) */
export function arDensity(axis: ArAxis): (lambda: number) => number {
  const { innovationVariance } = arFactor(axis);
  return (lambda) => {
    const re = axis.phi.reduce((sum, phi, k) => sum - phi * Math.cos((k + 1) * lambda), 1);
    const im = axis.phi.reduce((sum, phi, k) => sum - phi * Math.sin((k + 1) * lambda), 0);
    return innovationVariance / (2 * Math.PI * (re * re + im * im));
  };
}
