// First-order errors of standard errors and likelihoods. Regressors are scaled to length 1, and
// A = X' Sigma^-1 X. The bounds admit an explicit inverse of Sigma, and y'Py in place of r' Sigma^-1 r.

import type { AnyModel } from "../../models/types.js";
import { covarianceMatrix } from "../covariance.js";
import { DOUBLES, dot, dots, solveDefinite, transpose } from "../dense.js";
import type { Matrix } from "../dense.js";
import type { Outputs, Sample } from "../operations.js";
import { absoluteSum, length, toNumbers } from "./models.js";
import type { Solve } from "./models.js";
import { scale } from "./regression.js";

/** The sizes that the bounds need, from a dense fit or from a construction. */
export interface FitSizes {
  /** Of the whole lattice, since a structured method works on the missing cells too. */
  readonly cells: number;
  readonly observed: number;
  readonly solve: Solve;
  /** The error of a sum over the lattice, against the size of its terms. */
  readonly growth: number;
  readonly inverse: Matrix<number>;
  /** For each regressor j, |Sigma^-1 X a_j| and |X a_j|, where a_j is a column of A^-1. */
  readonly influence: readonly (readonly [weighted: number, plain: number])[];
  /** |y| + the sum of |beta_j| */
  readonly size: number;
  readonly residualForm: number;
  /** |Sigma^-1 r| |r| */
  readonly residualProduct: number;
}

export function denseSizes(input: Sample & { model: AnyModel }): FitSizes {
  const { cells, response, columns, solve, inverse, estimator } = scale(input, input.model);
  const [beta] = dots(DOUBLES, [response], estimator);
  const r = response.map(
    (value, i) =>
      value -
      dot(
        DOUBLES,
        columns.map((column) => column[i]),
        beta,
      ),
  );
  const [w] = solveDefinite(DOUBLES, toNumbers(covarianceMatrix(input.model, cells)), [r]);
  const plain = dots(DOUBLES, inverse, transpose(columns));
  return {
    cells: input.y.length * input.y[0].length,
    observed: cells.length,
    solve,
    growth: 1,
    inverse,
    influence: estimator.map((row, j) => [length(row), length(plain[j])]),
    size: absoluteSum(beta) + length(response),
    residualForm: Math.abs(dot(DOUBLES, r, w)),
    residualProduct: length(r) * length(w),
  };
}

/** The rounding of the terms that cancel in y'Py, that of the sum, and that of the solve with r. */
export const formError = ({
  solve,
  growth,
  size,
  residualForm,
  residualProduct,
}: FitSizes): number =>
  solve.inverseNorm * size ** 2 + growth * residualForm + solve.condition * residualProduct;

/** The relative error of each diagonal entry of A^-1: from the sums in A, and from the solve with X. */
const varianceErrors = ({ solve, growth, inverse, influence }: FitSizes): number[] =>
  inverse.map((row, j) => {
    const [weighted, plain] = influence[j];
    const ofSums = growth * solve.inverseNorm * absoluteSum(row) ** 2;
    return (ofSums + solve.condition * weighted * plain) / row[j];
  });

export function standardErrorCondition(
  sizes: FitSizes,
  { values }: Outputs["standard-errors"],
): Outputs["standard-errors"] {
  const { observed, inverse, residualForm } = sizes;
  const ofForm = formError(sizes);
  return {
    residualVariance: ofForm / (observed - inverse.length),
    // A root's error is half the relative error of its square, unless that square is only rounding.
    values: varianceErrors(sizes).map((relative, j) =>
      residualForm > 0 ? (values[j] * (relative + ofForm / residualForm)) / 2 : 0,
    ),
  };
}

/** Each pivot of Sigma errs by the condition of a solve, and its logarithm by that much absolutely. */
export function likelihoodCondition(sizes: FitSizes, restricted: boolean): number {
  const { cells, solve, growth, inverse, influence } = sizes;
  const logarithms = 2 + Math.abs(Math.log(solve.norm)) + Math.abs(Math.log(solve.inverseNorm));
  const ofDeterminant = cells * (solve.condition + growth * logarithms);
  // log det A moves by the trace of A^-1 times the error of A.
  const ofInformation = absoluteSum(
    inverse.map(
      (row, j) => growth * solve.inverseNorm * absoluteSum(row) + solve.condition * influence[j][0],
    ),
  );
  return (ofDeterminant + formError(sizes) + (restricted ? ofInformation : 0)) / 2;
}
