import * as rational from "./rational.js";
import type { Rational } from "./rational.js";

/** Every value is a matrix; a scalar is 1 x 1. */
export type Matrix = readonly (readonly Rational[])[];

const shape = (a: Matrix): string => `${a.length} x ${a[0].length}`;
const sum = (terms: readonly Rational[]): Rational => terms.reduce(rational.add);

export function scalar(a: Matrix): Rational {
  if (shape(a) !== "1 x 1") throw new Error(`a ${shape(a)} matrix is not a scalar`);
  return a[0][0];
}

export const scale = (r: Rational, a: Matrix): Matrix =>
  a.map((row) => row.map((entry) => rational.multiply(r, entry)));

export const negate = (a: Matrix): Matrix => a.map((row) => row.map(rational.negate));
export const transpose = (a: Matrix): Matrix => a[0].map((_, j) => a.map((row) => row[j]));

export function add(a: Matrix, b: Matrix): Matrix {
  if (shape(a) !== shape(b)) throw new Error(`shapes differ: ${shape(a)} and ${shape(b)}`);
  return a.map((row, i) => row.map((entry, j) => rational.add(entry, b[i][j])));
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  if (shape(a) === "1 x 1") return scale(scalar(a), b);
  if (shape(b) === "1 x 1") return scale(scalar(b), a);
  if (a[0].length !== b.length) throw new Error(`cannot multiply ${shape(a)} by ${shape(b)}`);
  return a.map((row) =>
    b[0].map((_, j) => sum(row.map((entry, k) => rational.multiply(entry, b[k][j])))),
  );
}

export const kronecker = (a: Matrix, b: Matrix): Matrix =>
  a.flatMap((outer) => b.map((inner) => outer.flatMap((entry) => scale(entry, [inner])[0])));

function cofactor(a: Matrix, i: number, j: number): Rational {
  if (a.length === 1) return rational.integer(1n);
  const minor = determinant(a.toSpliced(i, 1).map((row) => row.toSpliced(j, 1)));
  return (i + j) % 2 === 0 ? minor : rational.negate(minor);
}

export function determinant(a: Matrix): Rational {
  if (a.length !== a[0].length) throw new Error(`a ${shape(a)} matrix is not square`);
  return sum(a[0].map((entry, j) => rational.multiply(entry, cofactor(a, 0, j))));
}

export const adjugate = (a: Matrix): Matrix =>
  a.map((row, i) => row.map((_, j) => cofactor(a, j, i)));
