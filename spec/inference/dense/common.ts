// The files of this folder are the second witness of `fit`. They follow docs/standard-errors.md with
// dense matrices and plain sums, and import nothing from the estimators or the inference.

import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { covarianceMatrix, innovationVariance } from "../../../src/testing/dense.js";

export const sum = (items, term = (item) => item) =>
  items.reduce((total, item, index) => total + term(item, index), 0);
export const root = (matrix) =>
  new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix;
export const projector = (columns) =>
  columns.mmul(inverse(columns.transpose().mmul(columns))).mmul(columns.transpose());

/** L with L L' the model's covariance over its innovation variance. Its inverse is W. */
export const colouring = (model, rows, cols) =>
  root(
    covarianceMatrix(model, rows, cols).div(
      innovationVariance(model.axis1) * innovationVariance(model.axis2),
    ),
  );

/** P(F > f), by tanh-sinh quadrature of the beta density. */
export function tailOfF(f, d1, d2) {
  const upTo = (end) => {
    let total = 0;
    for (let u = -4.5; u <= 4.5; u += 1 / 64) {
      const odds = Math.exp(Math.PI * Math.sinh(u));
      const [below, above] = [odds / (1 + odds), 1 / (1 + odds)];
      const [x, rest] = [end * below, 1 - end + end * above];
      total += x ** (d2 / 2 - 1) * rest ** (d1 / 2 - 1) * end * below * above * Math.cosh(u);
    }
    return total;
  };
  return upTo(d2 / (d2 + d1 * f)) / upTo(1);
}

/** The twins take far longer than the code that they judge, and the mutation runner loads a test file again for each mutant. */
export function once(name, make) {
  const kept = (globalThis.denseTwins ??= new Map());
  if (!kept.has(name)) kept.set(name, make());
  return kept.get(name);
}
