import {
  refuse,
  representable,
  requireAtMost,
  requireEach,
  requireInteger,
  requirePair,
} from "../numerics/validate.js";
import { combine, largestMagnitude } from "../numerics/vectors.js";
import { anisotropicCovariance, anisotropicDensity, requireAnisotropic } from "./anisotropic.js";
import { arCovariances, arDensity, arFactor } from "./ar.js";
import { maternCovariance, maternDensity, requireMatern } from "./matern.js";
import {
  movingAverageCovariance,
  movingAverageDensity,
  requireMovingAverage,
} from "./moving-average.js";
import type { Axis, AnyModel, Pair, Separable, AnySum, WorkingModel } from "./types.js";

/** Sums inside a sum count as terms too, which also bounds their depth. */
const MAX_TERMS = 100;

/**
 * The model gamma(h1, h2) = gamma_1(h1) gamma_2(h2) of Section 2. Axis 1 runs down the rows, so the
 * row-major vector has the Kronecker product of the two axes' covariances.
 *
 * @returns A model; with two AR axes, a working model.
 * @throws Nothing: the function that takes the model checks its axes.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * covariance(separable(axis, axis), [[1, 2]]); // [0.125]
 */
export function separable<A extends Axis, B extends Axis>(axis1: A, axis2: B): Separable<A | B> {
  return { kind: "separable", axis1, axis2 };
}

export function isWorkingModel(model: AnyModel): model is WorkingModel {
  return model.kind === "separable" && model.axis1.kind === "ar" && model.axis2.kind === "ar";
}

function requireAxis(axis: Axis, place: string): void {
  if (axis?.kind === "matern") requireMatern(axis, place);
  else if (axis?.kind === "ar") arFactor(axis, place);
  else refuse(`${place}.kind`, '"ar" or "matern"', (axis as Axis | undefined)?.kind);
}

export function requireModel(model: AnyModel, place = "model", seen = { terms: 0 }): void {
  switch (model?.kind) {
    case "sum":
      return requireEach(
        model.terms,
        `${place}.terms`,
        (term, termPlace) => {
          requireAtMost(++seen.terms, MAX_TERMS, "the number of terms in the model");
          requireModel(term, termPlace, seen);
        },
        1,
      );
    case "separable":
      requireAxis(model.axis1, `${place}.axis1`);
      return requireAxis(model.axis2, `${place}.axis2`);
    case "matern":
      return requireMatern(model, place);
    case "anisotropic-matern":
      return requireAnisotropic(model, place);
    case "ma":
      return requireMovingAverage(model, place);
    default:
      refuse(
        `${place}.kind`,
        '"separable", "matern", "anisotropic-matern", "ma" or "sum"',
        (model as AnyModel | undefined)?.kind,
      );
  }
}

/** The terms of a sum, with inner sums opened. Any other model is its own one term. */
export const summands = (model: AnyModel): Exclude<AnyModel, AnySum>[] =>
  model.kind === "sum" ? model.terms.flatMap(summands) : [model];

function addUp({ terms }: AnySum, values: (term: AnyModel) => number[], what: string): number[] {
  const each = terms.map((term) => Float64Array.from(values(term)));
  return representable(
    Array.from(
      combine(
        each,
        terms.map(() => 1),
      ),
    ),
    what,
  );
}

export function requireLags(lags: readonly Pair[]): void {
  requireEach(lags, "lags", (lag, place) => requirePair(lag, place, requireInteger));
}

/** An axis's covariance as a function of lags from 0 to `maxLag`. */
export function axisCovariance(axis: Axis, maxLag: number): (lag: number) => number {
  if (axis.kind === "matern") return maternCovariance(axis);
  const gamma = arCovariances(axis, maxLag);
  return (lag) => gamma[lag];
}

/**
 * gamma(h) = E[e(t) e(t + h)] (Section 2).
 *
 * @param lags - Pairs of whole numbers, axis 1 first.
 * @returns One number for each lag.
 * @throws `invalid-input` for a parameter out of range; `non-stationary` for an AR axis that is
 *   not.
 * @example
 * covariance({ kind: "matern", nu: 0.5, rho: 2, variance: 1 }, [[0, 0], [1, 1]]); // [1, 0.368]
 */
export function covariance(model: AnyModel, lags: readonly Pair[]): number[] {
  requireModel(model);
  requireLags(lags);
  if (model.kind === "sum") return addUp(model, (term) => covariance(term, lags), "the covariance");
  let atLag: (lag: Pair) => number;
  if (model.kind === "separable") {
    const [gamma1, gamma2] = [model.axis1, model.axis2].map((axis, k) =>
      axisCovariance(axis, largestMagnitude(lags.map((lag) => lag[k]))),
    );
    atLag = ([h1, h2]) => gamma1(Math.abs(h1)) * gamma2(Math.abs(h2));
  } else if (model.kind === "matern") {
    const gamma = maternCovariance(model);
    atLag = ([h1, h2]) => gamma(Math.hypot(h1, h2));
  } else if (model.kind === "anisotropic-matern") {
    const gamma = anisotropicCovariance(model);
    atLag = (lag) => gamma(...lag);
  } else atLag = (lag) => movingAverageCovariance(model, lag);
  return representable(lags.map(atLag), "the covariance");
}

export function axisDensity(axis: Axis): (lambda: number) => number {
  return axis.kind === "ar" ? arDensity(axis) : (lambda) => maternDensity(axis, [lambda]);
}

/**
 * f(lambda) = (2 pi)^-2 times the sum over all lags h of gamma(h) exp(-i h.lambda) (Section 2), so
 * aliasing is included.
 *
 * @param frequencies - Pairs in radians, axis 1 first.
 * @returns One number for each frequency.
 * @throws `invalid-input` for a parameter out of range; `non-stationary` for an AR axis that is
 *   not.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * spectralDensity(separable(axis, axis), [[0, 0]]); // [0.228]
 */
export function spectralDensity(model: AnyModel, frequencies: readonly Pair[]): number[] {
  requireModel(model);
  requireEach(frequencies, "frequencies", requirePair);
  if (model.kind === "sum") {
    return addUp(model, (term) => spectralDensity(term, frequencies), "the spectral density");
  }
  let atFrequency: (lambda: Pair) => number;
  if (model.kind === "separable") {
    const [f1, f2] = [model.axis1, model.axis2].map(axisDensity);
    atFrequency = ([lambda1, lambda2]) => f1(lambda1) * f2(lambda2);
  } else if (model.kind === "matern") atFrequency = (lambda) => maternDensity(model, lambda);
  else if (model.kind === "anisotropic-matern") atFrequency = anisotropicDensity(model);
  else atFrequency = (lambda) => movingAverageDensity(model, lambda);
  return representable(frequencies.map(atFrequency), "the spectral density");
}
