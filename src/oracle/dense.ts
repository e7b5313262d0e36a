import { Refusal } from "./operations.js";
import type { RefusalCode } from "./operations.js";

export type Matrix<T> = T[][];
type View<T> = readonly (readonly T[])[];

/** The arithmetic that the dense routines need. */
export interface Field<T> {
  of(value: number): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  sign(a: T): number;
}

/** Never for an answer: for error bounds, and for imitating mistakes. */
export const DOUBLES: Field<number> = {
  of: (value) => value,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  sign: Math.sign,
};

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

export function tabulate<T>(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => T,
): Matrix<T> {
  return range(rows).map((i) => range(cols).map((j) => entry(i, j)));
}

export function mapEntries<A, B>(matrix: View<A>, change: (entry: A) => B): Matrix<B> {
  return matrix.map((row) => row.map((entry) => change(entry)));
}

export function transpose<T>(matrix: View<T>): Matrix<T> {
  return tabulate(matrix[0]?.length ?? 0, matrix.length, (i, j) => matrix[j][i]);
}

export function sum<T>(field: Field<T>, terms: readonly T[]): T {
  return terms.reduce((total, term) => field.add(total, term), field.of(0));
}

export function dot<T>(field: Field<T>, a: readonly T[], b: readonly T[]): T {
  return a.reduce((total, entry, i) => field.add(total, field.mul(entry, b[i])), field.of(0));
}

/** The matrix of a[i] . b[j], which is A B'. */
export function dots<T>(field: Field<T>, a: View<T>, b: View<T>): Matrix<T> {
  return a.map((left) => b.map((right) => dot(field, left, right)));
}

/** A B A' for a symmetric B. */
export function congruence<T>(field: Field<T>, outer: View<T>, middle: View<T>): Matrix<T> {
  return dots(field, dots(field, outer, middle), outer);
}

/**
 * Gaussian elimination on one triangle of a symmetric A, with `sides` as further columns. A is
 * positive definite exactly when every pivot is positive, and is refused with `code` otherwise.
 */
function eliminate<T>(
  field: Field<T>,
  matrix: View<T>,
  sides: View<T>,
  code: RefusalCode = "not-positive-definite",
): Matrix<T> {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...sides.map((side) => side[i])]);
  for (const [k, pivotRow] of rows.entries()) {
    if (!(field.sign(pivotRow[k]) > 0)) throw new Refusal(code, `pivot ${k + 1} is not positive`);
    for (let i = k + 1; i < n; i++) {
      if (field.sign(pivotRow[i]) === 0) continue;
      const factor = field.div(pivotRow[i], pivotRow[k]);
      for (let j = i; j < pivotRow.length; j++) {
        rows[i][j] = field.sub(rows[i][j], field.mul(factor, pivotRow[j]));
      }
    }
  }
  return rows;
}

/** Their product is the determinant of a positive definite matrix. */
export function pivots<T>(field: Field<T>, matrix: View<T>): T[] {
  return eliminate(field, matrix, []).map((row, k) => row[k]);
}

/** The solution x of A x = b for each b of `sides`. A must be positive definite. */
export function solveDefinite<T>(
  field: Field<T>,
  matrix: View<T>,
  sides: View<T>,
  code?: RefusalCode,
): Matrix<T> {
  const [n, rows] = [matrix.length, eliminate(field, matrix, sides, code)];
  return sides.map((_, side) => {
    const tail: T[] = [];
    for (let i = n - 1; i >= 0; i--) {
      const known = dot(field, rows[i].slice(i + 1, n), tail);
      tail.unshift(field.div(field.sub(rows[i][n + side], known), rows[i][i]));
    }
    return tail;
  });
}

export function identity<T>(field: Field<T>, n: number): Matrix<T> {
  return tabulate(n, n, (i, j) => field.of(i === j ? 1 : 0));
}

export function invertDefinite<T>(field: Field<T>, matrix: View<T>, code?: RefusalCode): Matrix<T> {
  return solveDefinite(field, matrix, identity(field, matrix.length), code);
}

/** Gauss-Jordan elimination for exact arithmetic, where any pivot but 0 will do. */
export function solveExactly<T>(
  field: Field<T>,
  matrix: View<T>,
  side: readonly T[],
): T[] | undefined {
  let rows = matrix.map((row, i) => [...row, side[i]]);
  for (const k of range(rows.length)) {
    const found = rows.findIndex((row, i) => i >= k && field.sign(row[k]) !== 0);
    if (found < 0) return undefined;
    const unit = rows[found].map((entry) => field.div(entry, rows[found][k]));
    rows[found] = rows[k];
    rows = rows.map((row, i) =>
      i === k ? unit : row.map((entry, j) => field.sub(entry, field.mul(row[k], unit[j]))),
    );
  }
  return rows.map((row) => row[rows.length]);
}

/** The symmetric Toeplitz matrix with this first row. */
export function toeplitz<T>(first: readonly T[]): Matrix<T> {
  return tabulate(first.length, first.length, (i, j) => first[Math.abs(i - j)]);
}
