// Matrices of fractions. This arithmetic shares nothing with the kernel's.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import { counted, spend } from "../limits.js";

export type Exact = readonly (readonly Fraction[])[];

/** An expression has no value at this instance: it divides by 0, say, or inverts a singular matrix. */
export class NoValue extends Error {}

/** The result of `work`, if it has one. */
export function defined<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoValue) return undefined;
    throw error;
  }
}

export const ZERO = fraction(0);

export function tabulate(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Fraction,
): Exact {
  spend(rows * cols);
  const all: Fraction[][] = [];
  for (let i = 0; i < rows; i++) {
    const row: Fraction[] = (all[i] = []);
    for (let j = 0; j < cols; j++) row[j] = counted(entry(i, j));
  }
  return all;
}

export const identity = (size: number): Exact =>
  tabulate(size, size, (i, j) => fraction(i === j ? 1 : 0));
export const transpose = (a: Exact): Exact => tabulate(a[0].length, a.length, (i, j) => a[j][i]);
export const scale = (factor: Fraction, a: Exact): Exact =>
  tabulate(a.length, a[0].length, (i, j) => a[i][j].mul(factor));
export const add = (a: Exact, b: Exact): Exact =>
  tabulate(a.length, a[0].length, (i, j) => a[i][j].add(b[i][j]));
export const subtract = (a: Exact, b: Exact): Exact => add(a, scale(fraction(-1), b));
export const isSymmetric = (a: Exact): boolean =>
  a.every((row, i) => row.every((entry, j) => entry.equals(a[j][i])));
export const isZero = (a: Exact): boolean => a.flat().every(({ n }) => n === 0n);

export const isScalar = (a: Exact): boolean => a.length === 1 && a[0].length === 1;
export const ofInteger = (value: number | bigint): Exact => [[fraction(value)]];
export const trace = (a: Exact): Exact => [[a.reduce((sum, row, k) => sum.add(row[k]), ZERO)]];
export const vec = (a: Exact): Exact =>
  transpose(a).flatMap((column) => column.map((entry) => [entry]));

export const blocks = (rows: readonly (readonly Exact[])[]): Exact =>
  rows.flatMap((row) => row[0].map((_, i) => row.flatMap((block) => block[i])));

export function kronecker(a: Exact, b: Exact): Exact {
  const [rows, cols] = [b.length, b[0].length];
  return tabulate(a.length * rows, a[0].length * cols, (i, j) =>
    a[Math.floor(i / rows)][Math.floor(j / cols)].mul(b[i % rows][j % cols]),
  );
}

export function multiply(a: Exact, b: Exact): Exact {
  if (isScalar(a) || isScalar(b)) return kronecker(a, b);
  const places = a.map((row) => row.flatMap(({ n }, k) => (n === 0n ? [] : k)));
  return tabulate(a.length, b[0].length, (i, j) =>
    places[i].reduce((sum, k) => counted(sum.add(a[i][k].mul(b[k][j]))), ZERO),
  );
}

/** One step of Gauss-Jordan: the column becomes 1 in the row `at`, and 0 in the others. */
export function pivoted(rows: Exact, at: number, column: number): Fraction[][] {
  const pivot = rows[at].map((entry) => entry.div(rows[at][column]));
  return rows.map((row, i) => {
    if (i === at) return pivot;
    const share = row[column];
    return row.map((entry, j) =>
      share.n === 0n ? entry : counted(entry.sub(share.mul(pivot[j]))),
    );
  });
}

/** Gauss-Jordan elimination. A singular matrix has no inverse. */
export function eliminate(a: Exact): { determinant: Fraction; inverse?: Exact } {
  const unit = identity(a.length);
  let rows = a.map((row, i) => [...row, ...unit[i]]);
  let determinant = fraction(1);
  for (let k = 0; k < a.length; k++) {
    const found = rows.findIndex((row, i) => i >= k && row[k].n !== 0n);
    if (found < 0) return { determinant: ZERO };
    determinant = determinant.mul(rows[found][k]).mul(found === k ? 1 : -1);
    [rows[found], rows[k]] = [rows[k], rows[found]];
    rows = pivoted(rows, k, k);
  }
  return { determinant, inverse: rows.map((row) => row.slice(a.length)) };
}

export function inverse(a: Exact): Exact {
  const found = eliminate(a).inverse;
  if (!found) throw new NoValue();
  return found;
}

/** It is symmetric, and elimination meets no negative pivot, nor a pivot of 0 unless all of its row is 0. */
export function isSemidefinite(a: Exact, isDefinite = false): boolean {
  if (!isSymmetric(a)) return false;
  const rows = [...a];
  return a.every((_, k) => {
    const pivot = rows[k];
    if (pivot[k].n === 0n) return !isDefinite && isZero([pivot]);
    for (let i = k + 1; i < rows.length; i++) {
      const share = rows[i][k].div(pivot[k]);
      if (share.n !== 0n)
        rows[i] = rows[i].map((entry, j) => counted(entry.sub(share.mul(pivot[j]))));
    }
    return pivot[k].s > 0n;
  });
}
