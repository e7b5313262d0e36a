// Dense twins of the library's structures, in ml-matrix and from the definitions. They call
// nothing in src, and are quick enough for sizes that the 50-digit oracle is not.

import {
  CholeskyDecomposition,
  EigenvalueDecomposition,
  inverse,
  Matrix,
  SingularValueDecomposition,
  solve,
} from "ml-matrix";
import { expectClose } from "./accuracy.js";

export const range = (n: number) => Array.from({ length: n }, (_, i) => i);
export const gridOf = (rows, cols, at) => range(rows).map((i) => range(cols).map((j) => at(i, j)));
export const matrixOf = (rows, cols, at) => new Matrix(gridOf(rows, cols, at));
export const transposed = (grid) => gridOf(grid[0].length, grid.length, (i, j) => grid[j][i]);

/** In increasing order, of the symmetric part. */
export function eigenvalues(matrix) {
  const symmetric = Matrix.add(matrix, new Matrix(matrix).transpose()).div(2);
  return new EigenvalueDecomposition(symmetric, { assumeSymmetric: true }).realEigenvalues;
}

export const conditionOf = (matrix) => new SingularValueDecomposition(matrix).condition;

/** |1 - phi_1 e^(i lambda) - ...|^2 */
export function arGain({ phi }, lambda: number) {
  const polynomial = [1, ...phi.map((value) => -value)];
  const part = (wave) => polynomial.reduce((sum, a, k) => sum + a * wave(k * lambda), 0);
  return part(Math.cos) ** 2 + part(Math.sin) ** 2;
}

/** About max f / min f. It bounds the covariance's condition, and its sensitivity to phi. */
export function arCondition(axis) {
  const gains = range(1025).map((k) => arGain(axis, (k * Math.PI) / 1024));
  return axis.phi.reduce((sum, a) => sum + Math.abs(a), 1) ** 2 / Math.min(...gains);
}

/** Solves the Yule-Walker equations for gamma at unit innovation variance. */
function unitArCovariances({ phi }) {
  const equations = Matrix.eye(phi.length + 1);
  for (const k of range(phi.length + 1)) {
    phi.forEach((a, j) => {
      const lag = Math.abs(k - j - 1);
      equations.set(k, lag, equations.get(k, lag) - a);
    });
  }
  return solve(equations, Matrix.eye(phi.length + 1, 1)).to1DArray();
}

export const innovationVariance = (axis) => axis.variance / unitArCovariances(axis)[0];

const HALF_INTEGER_MATERN = {
  0.5: () => 1,
  1.5: (z) => 1 + z,
  2.5: (z) => 1 + z + (z * z) / 3,
};

/** For an AR axis, or a Matérn whose nu has a closed form. */
export function axisGamma(axis) {
  if (axis.kind === "matern") {
    return (distance) => {
      const z = (2 * Math.sqrt(axis.nu) * Math.abs(distance)) / axis.rho;
      return axis.variance * HALF_INTEGER_MATERN[axis.nu](z) * Math.exp(-z);
    };
  }
  const gamma = unitArCovariances(axis).map((value, _, [first]) => (axis.variance * value) / first);
  return (lag) => {
    while (gamma.length <= Math.abs(lag)) {
      gamma.push(axis.phi.reduce((sum, a, j) => sum + a * gamma[gamma.length - 1 - j], 0));
    }
    return gamma[Math.abs(lag)];
  };
}

export function modelGamma(model) {
  if (model.kind === "matern") return (h1, h2) => axisGamma(model)(Math.hypot(h1, h2));
  if (model.kind === "separable") {
    const [down, across] = [model.axis1, model.axis2].map(axisGamma);
    return (h1, h2) => down(h1) * across(h2);
  }
  const terms = model.theta.flatMap((row, l) => row.map((weight, m) => ({ l, m, weight })));
  return (h1, h2) =>
    terms
      .flatMap((a) =>
        terms.map((b) => (a.l - b.l === h1 && a.m - b.m === h2 ? a.weight * b.weight : 0)),
      )
      .reduce((sum, product) => sum + model.innovationVariance * product, 0);
}

/** How far rounding in a model's parameters can move its covariances. */
export function modelCondition(model) {
  const axes = model.kind === "separable" ? [model.axis1, model.axis2] : [];
  return axes.reduce((sum, axis) => sum + (axis.kind === "ar" ? arCondition(axis) : 1), 1);
}

export function axisMatrix(axis, n: number) {
  const gamma = axisGamma(axis);
  return matrixOf(n, n, (i, j) => gamma(i - j));
}

/** The covariance of the row-major vector of a rows x cols lattice. */
export function covarianceMatrix(model, rows: number, cols: number) {
  const gamma = modelGamma(model);
  const table = gridOf(rows, 2 * cols - 1, (h1, k) => gamma(h1, k - cols + 1));
  const below = (i, j) =>
    table[Math.floor(i / cols) - Math.floor(j / cols)][(i % cols) - (j % cols) + cols - 1];
  return matrixOf(rows * cols, rows * cols, (i, j) => below(Math.max(i, j), Math.min(i, j)));
}

const normCondition = (matrix, inverted = inverse(matrix)) =>
  Math.max(...matrix.clone().abs().sum("row")) * Math.max(...inverted.clone().abs().sum("row"));

export const WHITE_NOISE = { kind: "ma", theta: [[1]], innovationVariance: 1 };

/** GLS on the observed cells, with what bounds its error. */
export function denseGls(y, x, model) {
  const cells = y.flat().flatMap((value, i) => (value === null ? [] : [i]));
  const sigma = covarianceMatrix(model, y.length, y[0].length).selection(cells, cells);
  const whitener = inverse(new CholeskyDecomposition(sigma).lowerTriangularMatrix);
  const columns = (grids) => {
    const vectors = grids.map((grid) => grid.flat());
    return matrixOf(cells.length, grids.length, (i, j) => vectors[j][cells[i]]);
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
    /** beta = influence y, on the observed cells. */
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
export function expectBeta(got, expected, dense, size = dense.responseNorm) {
  const shares = (beta) => beta.map((value, j) => value * dense.norms[j]);
  expectClose(shares(got), shares(expected), dense.condition, size);
}

export function expectEstimate(estimate, dense) {
  expectBeta(estimate.beta, dense.beta, dense);
  const scaled = (matrix) =>
    new Matrix(matrix).mulRowVector(dense.norms).mulColumnVector(dense.norms);
  expectClose(scaled(estimate.covariance), scaled(dense.covariance), dense.condition);
}
