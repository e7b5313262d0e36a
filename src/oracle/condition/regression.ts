import type { AnyModel, Pair } from "../../models/types.js";
import {
  DOUBLES,
  dot,
  dots,
  invertDefinite,
  range,
  solveDefinite,
  toeplitz,
  transpose,
} from "../dense.js";
import type { Matrix } from "../dense.js";
import { axisCorrelations, design, estimate, residuals } from "../estimates.js";
import type { AxisCorrelations } from "../estimates.js";
import { covarianceMatrix } from "../covariance.js";
import { real } from "../numbers.js";
import type { Real } from "../numbers.js";
import type { Inputs, Outputs, Sample } from "../operations.js";
import { assumedModel } from "../variances.js";
import {
  NO_SOLVE,
  absoluteSum,
  covarianceCondition,
  largest,
  length,
  norm,
  solveCondition,
  toNumbers,
} from "./models.js";
import type { Solve } from "./models.js";

/** A regression with its regressors scaled to length 1, which makes every bound scale-free. */
export interface Scaled {
  readonly cells: Pair[];
  readonly response: number[];
  readonly lengths: number[];
  readonly columns: Matrix<number>;
  readonly solve: Solve;
  /** Z = V^-1 X, a row for each regressor. */
  readonly weighted: Matrix<number>;
  /** A^-1 = (X' V^-1 X)^-1 */
  readonly inverse: Matrix<number>;
  /** G = A^-1 Z' */
  readonly estimator: Matrix<number>;
}

export function scale(sample: Sample, assumed?: AnyModel): Scaled {
  const data = design(sample, 0);
  const [response, ...raw] = toNumbers([data.response, ...data.columns]);
  const lengths = raw.map(length);
  const columns = raw.map((column, j) => column.map((value) => value / lengths[j]));
  const weighted = assumed
    ? solveDefinite(DOUBLES, toNumbers(covarianceMatrix(assumed, data.cells)), columns)
    : columns;
  const inverse = invertDefinite(DOUBLES, dots(DOUBLES, weighted, columns));
  const estimator = dots(DOUBLES, inverse, transpose(weighted));
  // A structured method works on the whole lattice even when cells are missing.
  const solve = assumed ? solveCondition(assumed, sample.y.length, sample.y[0].length) : NO_SOLVE;
  return { cells: data.cells, response, lengths, columns, solve, weighted, inverse, estimator };
}

/**
 * First-order errors of the estimate: A^-1 times those of the normal equations, and G times those
 * of the solve with the residual r. The paper's formula meets this bound, and QR beats it.
 */
export function betaCondition(sample: Sample, beta: number[], assumed?: AnyModel): number[] {
  const { response, lengths, columns, solve, inverse, estimator } = scale(sample, assumed);
  const scaled = beta.map((value, j) => value * lengths[j]);
  const residual = transpose(columns).map((row, i) => response[i] - dot(DOUBLES, row, scaled));
  const equations = solve.inverseNorm * (absoluteSum(scaled) + length(response));
  return lengths.map((size, j) => {
    const ofSolve = length(estimator[j]) * solve.condition * length(residual);
    return (absoluteSum(inverse[j]) * equations + ofSolve) / size;
  });
}

/** The error of an autocovariance, when each value has an error of `size` epsilons. */
export function autocovarianceCondition(values: readonly number[], size: number): number {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  const spread = largest(values.map((value) => value - mean));
  return 2 * size * (spread || size);
}

type Coefficients = { phi1: number[]; phi2: number[] };
type FitCondition = { phi1: number; phi2: number; innovationVariance: number };

export function yuleWalkerCondition(
  cells: readonly Pair[],
  values: Real[],
  size: number,
  fit: Coefficients,
  isOverAll = false,
): FitCondition {
  const sample = axisCorrelations(cells, values, [fit.phi1.length, fit.phi2.length], isOverAll);
  return fitCondition(sample, autocovarianceCondition(toNumbers([values])[0], size), fit);
}

/** The errors of the autocorrelations, through the inverse of their Toeplitz matrix. */
export function fitCondition(
  { variance, correlations }: AxisCorrelations,
  ofCovariance: number,
  { phi1, phi2 }: Coefficients,
): FitCondition {
  const filters = [phi1, phi2].map((phi) => 1 + absoluteSum(phi));
  // Lag P is included, so that a fit on the edge of stationarity counts as ill-conditioned.
  const [down, across] = toNumbers(correlations).map(
    (row, axis) =>
      (norm(invertDefinite(DOUBLES, toeplitz(row))) * filters[axis] * ofCovariance) /
      variance.toNumber(),
  );
  const innovationVariance = ofCovariance * (filters[0] ** 2 + filters[1] ** 2);
  return { phi1: down, phi2: across, innovationVariance };
}

/** The PBE's own error, and that of each phi times the derivative of the PBE by it. */
export function feasibleCondition(
  input: Inputs["feasible-pbe"],
  output: Outputs["feasible-pbe"],
  isOverAll = false,
): { beta: number[]; phi1: number; phi2: number } {
  const data = design(input);
  const start = estimate(data);
  const [response, beta, ...columns] = toNumbers([data.response, start, ...data.columns]);
  const size =
    (largest(response) + absoluteSum(columns.map((column, j) => largest(column) * beta[j]))) *
    Math.sqrt(norm(scale(input).inverse));
  const { phi1, phi2 } = yuleWalkerCondition(
    data.cells,
    residuals(data, start),
    size,
    output,
    isOverAll,
  );

  const working = (phi: number[][]): AnyModel => ({
    kind: "separable",
    axis1: { kind: "ar", phi: phi[0], variance: 1 },
    axis2: { kind: "ar", phi: phi[1], variance: 1 },
  });
  const fitted = [output.phi1, output.phi2];
  const bounds = betaCondition(input, output.beta, working(fitted));
  const step = 2 ** -30;
  for (const [axis, phiError] of [phi1, phi2].entries()) {
    for (const k of range(fitted[axis].length)) {
      const moved = working(fitted.with(axis, fitted[axis].with(k, fitted[axis][k] + step)));
      estimate(data, covarianceMatrix(moved, data.cells)).forEach((value, j) => {
        bounds[j] += (value.minus(real(output.beta[j])).abs().toNumber() / step) * phiError;
      });
    }
  }
  return { beta: bounds, phi1, phi2 };
}

/** The errors of A^-1 Z' Sigma Z A^-1 from A, from Z and from Sigma. */
export function sandwichCondition(
  input: Inputs["exact-covariance"],
  answer: Matrix<number>,
): number {
  const sample = { y: input.x[0], x: input.x };
  const { cells, solve, weighted, inverse, estimator } = scale(sample, assumedModel(input));
  const truth = norm(toNumbers(covarianceMatrix(input.model, cells)));
  const [z, g] = [weighted, estimator].map((rows) => largest(rows.map(length)));
  const ofInverse = norm(inverse) * solve.inverseNorm * norm(answer);
  const ofSolve = solve.condition * g * Math.sqrt(truth * norm(answer));
  const ofMiddle = truth * ((norm(inverse) * z) ** 2 + covarianceCondition(input.model) * g ** 2);
  return ofInverse + ofSolve + ofMiddle;
}
