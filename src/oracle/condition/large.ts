// The error bounds of regression.ts for lattices too large to form Sigma. Its norms are bounded from
// the model, and the rounding of sums over the lattice is no longer left to the threshold.

import type { Axis, AnyModel } from "../../models/types.js";
import { stretched } from "../anisotropic.js";
import { arShare } from "../autoregression.js";
import { DOUBLES, sum } from "../dense.js";
import type { Matrix } from "../dense.js";
import { combination, lengthOf, longDot, longGram } from "../large/arithmetic.js";
import { ROUGH, convolve, gaussians, termsOf } from "../large/convolution.js";
import type { Shape } from "../large/convolution.js";
import { invertGram } from "../large/regression.js";
import type { Regression, Regressors } from "../large/regression.js";
import { demand } from "../operations.js";
import {
  absoluteSum,
  alongOneAxis,
  covarianceCondition,
  largest,
  modelError,
  norm,
  toNumbers,
} from "./models.js";
import { autocovarianceCondition } from "./regression.js";

/** Up to this many cells, sound code may form and invert Sigma. */
export const MOST_DENSE_CELLS = 2500;

/**
 * The error of a plain sum of n terms: about sqrt(n) epsilons, and n / 4 at worst, as when the
 * terms are equal. The second part, times the threshold of 100, admits that worst case.
 */
export const sumGrowth = (n: number): number => Math.sqrt(n) + n / 400;

/** The least of 2 pi times the density of exp(-rate h^2) on the integers, which is at pi. */
const gaussianFloor = (rate: number): number =>
  Math.max(
    1 - 2 * Math.exp(-rate),
    2 * Math.sqrt(Math.PI / rate) * Math.exp(-(Math.PI ** 2) / (4 * rate)),
  );

/** No eigenvalue of a covariance matrix lies below the least of its spectrum. */
function spectrumFloor(model: AnyModel | Axis, dimensions = 2): number {
  switch (model.kind) {
    case "ar": {
      const share = arShare(model.phi);
      return (model.variance * share.toNumber()) / (1 + absoluteSum(model.phi)) ** 2;
    }
    case "matern": {
      const floors = gaussians(model, 2).map(
        ({ weight, rate }) => weight * gaussianFloor(rate) ** dimensions,
      );
      return model.variance * sum(DOUBLES, floors);
    }
    // Each Gaussian is that of the longer range times a correlation, which cannot lower the least eigenvalue.
    case "anisotropic-matern":
      return spectrumFloor(stretched(model).isotropic);
    case "ma": {
      const margin = 2 - absoluteSum(model.theta.flat());
      demand(margin > 0, "theta[0][0] must outweigh the other terms");
      return model.innovationVariance * margin ** 2;
    }
    case "sum":
      return absoluteSum(model.terms.map((term) => spectrumFloor(term)));
    case "separable":
      return spectrumFloor(model.axis1, 1) * spectrumFloor(model.axis2, 1);
  }
}

/** Bounds on a solve with the covariance of a lattice, or of any part of it. */
export interface Norms {
  readonly norm: number;
  readonly inverseNorm: number;
  /** The error of Sigma's entries, and the part of a solution's relative error that is not from them. */
  readonly entry: number;
  readonly ofMethod: number;
}

export const IDENTITY: Norms = { norm: 1, inverseNorm: 1, entry: 0, ofMethod: 1 };

export function normsOf(model: AnyModel, shape: Shape): Norms {
  const sizeOf = (each: AnyModel, on: Shape): number =>
    sum(
      DOUBLES,
      termsOf(each, on, ROUGH).map(
        ({ down, across }) => absoluteSum([...down.values]) * absoluteSum([...across.values]),
      ),
    );
  const [size, inverseNorm] = [sizeOf(model, shape), 1 / spectrumFloor(model)];
  // An explicit inverse errs by its condition number. On a large lattice only an axis can have one.
  let inverted = shape.rows * shape.cols <= MOST_DENSE_CELLS ? size * inverseNorm : 1;
  if (model.kind === "separable") {
    for (const [axis, rows] of [
      [model.axis1, shape.rows],
      [model.axis2, shape.cols],
    ] as const) {
      inverted = Math.max(
        inverted,
        sizeOf(alongOneAxis(axis), { rows, cols: 1 }) / spectrumFloor(axis, 1),
      );
    }
  }
  const { entry, shared } = modelError(model);
  return { norm: size, inverseNorm, entry, ofMethod: inverted + shared };
}

/** The relative error of a solution of Sigma z = b. */
export function largeSolveCondition(model: AnyModel, shape: Shape): number {
  const { norm: size, inverseNorm, entry } = normsOf(model, shape);
  return entry * size * inverseNorm + modelError(model).shared;
}

/**
 * A bound on each entry of (X' Sigma^-1 X)^-1. By Gauss and Markov, the LSE's variances bound its
 * diagonal, and those bound the rest.
 */
export function inverseBound(data: Regressors, model: AnyModel): Matrix<number> {
  const terms = termsOf(model, data, ROUGH);
  const deviations = toNumbers(invertGram(longGram(data.x))).map((row) => {
    const weights = combination(data.x, row);
    return longDot(weights, convolve(terms, data, weights))
      .sqrt()
      .toNumber();
  });
  return deviations.map((a) => deviations.map((b) => a * b));
}

/** For GLS: the norms of its covariance, (X' Sigma^-1 X)^-1 or a bound on it, and |Sigma^-1 r| if known. */
interface Weighting {
  readonly norms: Norms;
  readonly inverse: Matrix<number>;
  readonly wLength?: number;
}

/**
 * As `betaCondition`, with A = X' Sigma^-1 X for regressors of length 1. It has three parts:
 * - Applying Sigma^-1 spoils each normal equation, and A^-1 carries that to the estimate.
 * - A long sum errs in proportion to its whitened terms. Collinearity magnifies that by the roots
 *   of the variance inflation factors, which are taken from the unweighted design.
 * - An error E in Sigma moves the estimate by G E Sigma^-1 r, and |G_j|^2 <= |Sigma^-1| (A^-1)_jj.
 */
export function largeBetaCondition(
  data: Regression,
  beta: readonly number[],
  weighting?: Weighting,
): number[] {
  const plain = toNumbers(invertGram(longGram(data.x)));
  const { norms, inverse, wLength }: Weighting = weighting ?? { norms: IDENTITY, inverse: plain };
  const lengths = data.x.map(lengthOf);
  const residual = lengthOf(combination([data.y, ...data.x], [1, ...beta.map((value) => -value)]));
  const size = absoluteSum(beta.map((value, j) => value * lengths[j])) + lengthOf(data.y);
  const inflation = absoluteSum(plain.map((row, k) => Math.sqrt(row[k]) * lengths[k]));
  const ofSums = sumGrowth(data.y.length) * inflation * size;
  const ofSolve =
    norms.entry * norms.norm * (wLength ?? norms.inverseNorm * residual) +
    norms.ofMethod * residual;
  return inverse.map((row, j) => {
    const ofEquations =
      absoluteSum(row.map((value, k) => value * lengths[k])) * norms.inverseNorm * size;
    return ofEquations + Math.sqrt(row[j] * norms.inverseNorm) * (ofSums + ofSolve);
  });
}

/** The error of an autocovariance of the observed `values`, each with an error of `size` epsilons. */
export function largeAutocovarianceCondition(
  values: Float64Array,
  present: Float64Array,
  size = 0,
): number {
  const observed = Array.from(values.filter((_, i) => present[i] === 1));
  return autocovarianceCondition(
    observed,
    Math.max(size, sumGrowth(values.length) * largest(observed)),
  );
}

/** As `sandwichCondition`. `inverse` is A^-1, and z and g the longest columns of Z and G', all scaled. */
export function largeSandwichCondition(
  model: AnyModel,
  shape: Shape,
  assumed: Norms,
  {
    inverse,
    z,
    g,
    answer,
  }: { inverse: Matrix<number>; z: number; g: number; answer: Matrix<number> },
): number {
  const [truth, growth] = [normsOf(model, shape).norm, sumGrowth(shape.rows * shape.cols)];
  const ofInverse = norm(inverse) * (assumed.inverseNorm + growth * z) * norm(answer);
  const solve = assumed.entry * assumed.norm * assumed.inverseNorm + assumed.ofMethod;
  const ofSolve = solve * g * Math.sqrt(truth * norm(answer));
  const ofMiddle =
    truth * (growth * (norm(inverse) * z) ** 2 + covarianceCondition(model) * g ** 2);
  return ofInverse + ofSolve + ofMiddle;
}
