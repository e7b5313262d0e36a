// Dense twins of the library's structures, in ml-matrix and from the definitions. They call
// nothing in the library, and are quick enough for sizes that the 50-digit oracle is not.

import { EigenvalueDecomposition, Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import type { ArAxis, Atom, Axis, AnyModel, Pair, WorkingModel } from "../models/types.js";
import { anisotropicGamma, maternGamma } from "./matern-twin.js";

type Rows<T> = readonly (readonly T[])[];

export const range = (n: number): number[] => Array.from({ length: n }, (_, i) => i);
export const gridOf = <T>(rows: number, cols: number, at: (i: number, j: number) => T): T[][] =>
  range(rows).map((i) => range(cols).map((j) => at(i, j)));
export const matrixOf = (
  rows: number,
  cols: number,
  at: (i: number, j: number) => number,
): Matrix => new Matrix(gridOf(rows, cols, at));
export const transposed = <T>(grid: Rows<T>): T[][] =>
  gridOf(grid[0].length, grid.length, (i, j) => grid[j][i]);

/** In increasing order, of the symmetric part. */
export function eigenvalues(matrix: Matrix | number[][]): number[] {
  const symmetric = Matrix.add(matrix, Matrix.checkMatrix(matrix).transpose()).div(2);
  return new EigenvalueDecomposition(symmetric, { assumeSymmetric: true }).realEigenvalues;
}

export const conditionOf = (matrix: Matrix | number[][]): number =>
  new SingularValueDecomposition(matrix).condition;

/** |1 - phi_1 e^(i lambda) - ...|^2 */
export function arGain({ phi }: ArAxis, lambda: number): number {
  const polynomial = [1, ...phi.map((value) => -value)];
  const part = (wave: (angle: number) => number): number =>
    polynomial.reduce((sum, a, k) => sum + a * wave(k * lambda), 0);
  return part(Math.cos) ** 2 + part(Math.sin) ** 2;
}

/** The reciprocals of the roots of 1 - phi_1 z - ..., as the eigenvalues of its companion matrix. */
export function arPoles({ phi }: ArAxis): { re: number; im: number }[] {
  if (phi.length === 0) return [];
  const companion = matrixOf(phi.length, phi.length, (i, j) => (i ? Number(i === j + 1) : phi[j]));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues.map((re, k) => ({ re, im: imaginaryEigenvalues[k] }));
}

/** The frequencies near which an AR density can peak, however narrowly. */
export const arPeaks = (axis: ArAxis): number[] =>
  arPoles(axis).map(({ re, im }) => Math.abs(Math.atan2(im, re)));

/** About max f / min f. It bounds the covariance's condition, and its sensitivity to phi. */
export function arCondition(axis: ArAxis): number {
  const frequencies = [...range(33).map((k) => (k * Math.PI) / 32), ...arPeaks(axis)];
  const least = Math.min(...frequencies.map((lambda) => arGain(axis, lambda)));
  return axis.phi.reduce((sum, a) => sum + Math.abs(a), 1) ** 2 / least;
}

/** Solves the Yule-Walker equations for gamma at unit innovation variance. */
function unitArCovariances({ phi }: ArAxis): number[] {
  const equations = Matrix.eye(phi.length + 1);
  for (const k of range(phi.length + 1)) {
    phi.forEach((a, j) => {
      const lag = Math.abs(k - j - 1);
      equations.set(k, lag, equations.get(k, lag) - a);
    });
  }
  return solve(equations, Matrix.eye(phi.length + 1, 1)).to1DArray();
}

export const innovationVariance = (axis: ArAxis): number =>
  axis.variance / unitArCovariances(axis)[0];

export function axisGamma(axis: Axis): (lag: number) => number {
  if (axis.kind === "matern") return (distance) => maternGamma(axis, distance);
  const gamma = unitArCovariances(axis).map((value, _, [first]) => (axis.variance * value) / first);
  return (lag) => {
    while (gamma.length <= Math.abs(lag)) {
      gamma.push(axis.phi.reduce((sum, a, j) => sum + a * gamma[gamma.length - 1 - j], 0));
    }
    return gamma[Math.abs(lag)];
  };
}

export function modelGamma(model: AnyModel): (h1: number, h2: number) => number {
  if (model.kind === "sum") {
    const gammas = model.terms.map(modelGamma);
    return (h1, h2) => gammas.reduce((sum, gamma) => sum + gamma(h1, h2), 0);
  }
  if (model.kind === "matern") return (h1, h2) => maternGamma(model, Math.hypot(h1, h2));
  if (model.kind === "anisotropic-matern") return (h1, h2) => anisotropicGamma(model, h1, h2);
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
export function modelCondition(model: AnyModel): number {
  if (model.kind === "sum") return Math.max(...model.terms.map(modelCondition));
  // Turning a lag rounds it by a share of its length, which the shorter range magnifies.
  if (model.kind === "anisotropic-matern")
    return (2 * Math.max(...model.rho)) / Math.min(...model.rho);
  const axes = model.kind === "separable" ? [model.axis1, model.axis2] : [];
  return axes.reduce((sum, axis) => sum + (axis.kind === "ar" ? arCondition(axis) : 1), 1);
}

/** The model's Matérn and AR parts, whether they stand alone, on an axis or in a sum. An anisotropic Matérn has one for each range. */
export function axesOf(model: AnyModel): Axis[] {
  if (model.kind === "sum") return model.terms.flatMap(axesOf);
  if (model.kind === "separable") return [model.axis1, model.axis2];
  if (model.kind === "anisotropic-matern") {
    return model.rho.map((rho) => ({
      kind: "matern",
      nu: model.nu,
      rho,
      variance: model.variance,
    }));
  }
  return model.kind === "matern" ? [model] : [];
}

/** The same for each value of its density, where a Matérn is a power of about 2 nu of its rounded argument. */
export const densityCondition = (model: AnyModel): number =>
  axesOf(model).reduce(
    (sum, axis) => sum + (axis.kind === "matern" ? 2 + 2 * axis.nu : 0),
    modelCondition(model),
  );

export function axisMatrix(axis: Axis, n: number): Matrix {
  const gamma = range(n).map(axisGamma(axis));
  return matrixOf(n, n, (i, j) => gamma[Math.abs(i - j)]);
}

/** The covariance of the row-major vector of a rows x cols lattice. */
export function covarianceMatrix(model: AnyModel, rows: number, cols: number): Matrix {
  const gamma = modelGamma(model);
  const table = gridOf(rows, 2 * cols - 1, (h1, k) => gamma(h1, k - cols + 1));
  const below = (i: number, j: number): number =>
    table[Math.floor(i / cols) - Math.floor(j / cols)][(i % cols) - (j % cols) + cols - 1];
  return matrixOf(rows * cols, rows * cols, (i, j) => below(Math.max(i, j), Math.min(i, j)));
}

/** The integral of `weight` against a measure. By default that is R(0, 0). */
export const totalMass = (
  atoms: readonly Atom[],
  weight: (lambda: Pair) => number = () => 1,
): Matrix =>
  atoms
    .map(({ lambda, mass }) => new Matrix(mass as number[][]).mul(weight(lambda)))
    .reduce((sum, mass) => sum.add(mass));

/** White noise with the same variances. */
export const atOrderZero = ({ axis1, axis2 }: WorkingModel): WorkingModel => ({
  kind: "separable",
  axis1: { ...axis1, phi: [] },
  axis2: { ...axis2, phi: [] },
});
