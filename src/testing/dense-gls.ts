import { CholeskyDecomposition, inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import type { AnyModel, MovingAverage } from "../models/types.js";
import { expectClose } from "./accuracy.js";
import type { Regression } from "./arbitraries.js";
import { covarianceMatrix, matrixOf, modelCondition, range } from "./dense.js";

export interface DenseGls {
  readonly beta: number[];
  readonly covariance: Matrix;
  /** beta = influence y, on the observed cells. */
  readonly influence: Matrix;
  readonly residualSumOfSquares: number;
  readonly sigma: Matrix;
  /** Of the whitened regressors. */
  readonly norms: number[];
  readonly responseNorm: number;
  readonly condition: number;
}

const normCondition = (matrix: Matrix, inverted: Matrix): number =>
  Math.max(...matrix.clone().abs().sum("row")) * Math.max(...inverted.clone().abs().sum("row"));

export const WHITE_NOISE: MovingAverage = { kind: "ma", theta: [[1]], innovationVariance: 1 };

/** GLS on the observed cells, with what bounds its error. */
export function denseGls(y: Regression["y"], x: Regression["x"], model: AnyModel): DenseGls {
  const cells = y.flat().flatMap((value, i) => (value === null ? [] : [i]));
  const sigma = covarianceMatrix(model, y.length, y[0].length).selection(cells, cells);
  const whitener = inverse(new CholeskyDecomposition(sigma).lowerTriangularMatrix);
  const columns = (grids: readonly Regression["y"][]): Matrix => {
    const vectors = grids.map((grid) => grid.flat());
    return matrixOf(cells.length, grids.length, (i, j) => vectors[j][cells[i]] as number);
  };
  const [design, response] = [whitener.mmul(columns(x)), whitener.mmul(columns([y]))];
  const norms = range(x.length).map((j) => design.getColumnVector(j).norm() || 1);
  const scaled = design.clone().divRowVector(norms);
  const svd = new SingularValueDecomposition(scaled);
  const pseudoInverse = svd.inverse().divColumnVector(norms);
  const sigmaCondition = normCondition(sigma, whitener.transpose().mmul(whitener));
  return {
    beta: pseudoInverse.mmul(response).to1DArray(),
    covariance: pseudoInverse.mmul(pseudoInverse.transpose()),
    influence: pseudoInverse.mmul(whitener),
    residualSumOfSquares:
      Matrix.sub(response, design.mmul(pseudoInverse.mmul(response))).norm() ** 2,
    sigma,
    norms,
    responseNorm: response.norm(),
    condition: (sigmaCondition + modelCondition(model)) * svd.condition ** 2,
  };
}

/** The least squares bound: each coefficient's share of the fit, against the size of y. */
export function expectBeta(
  got: readonly number[],
  expected: readonly number[],
  dense: DenseGls,
  size = dense.responseNorm,
): void {
  const shares = (beta: readonly number[]): number[] =>
    beta.map((value, j) => value * dense.norms[j]);
  expectClose(shares(got), shares(expected), dense.condition, size);
}

export function expectEstimate(
  estimate: { beta: number[]; covariance: number[][] },
  dense: DenseGls,
): void {
  expectBeta(estimate.beta, dense.beta, dense);
  const scaled = (matrix: Matrix | number[][]): Matrix =>
    Matrix.checkMatrix(matrix).clone().mulRowVector(dense.norms).mulColumnVector(dense.norms);
  expectClose(scaled(estimate.covariance), scaled(dense.covariance), dense.condition);
}
