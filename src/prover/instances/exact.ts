// Matrices of fractions. This arithmetic shares nothing with the kernel's.

import { fraction } from "mathjs";
import type { Fraction } from "mathjs";
import { counted, spend } from "../limits.js";

export type Exact = readonly (readonly Fraction[])[];

/** An expression has no value at this instance: it divides by 0, or inverts a singular matrix. */
export class NoValue extends Error {}

export const ZERO = fraction(0);

export function tabulate(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Fraction,
): Exact {
  spend(rows * cols);
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (__, j) => counted(entry(i, j))),
  );
}

export const identity = (size: number): Exact =>
  tabulate(size, size, (i, j) => fraction(i === j ? 1 : 0));
export const transpose = (a: Exact): Exact => tabulate(a[0].length, a.length, (i, j) => a[j][i]);
export const scale = (factor: Fraction, a: Exact): Exact =>
  tabulate(a.length, a[0].length, (i, j) => a[i][j].mul(factor));
export const add = (a: Exact, b: Exact): Exact =>
  tabulate(a.length, a[0].length, (i, j) => a[i][j].add(b[i][j]));
export const isZero = (a: Exact): boolean => a.flat().every(({ n }) => n === 0n);

export function kronecker(a: Exact, b: Exact): Exact {
  const [rows, cols] = [b.length, b[0].length];
  return tabulate(a.length * rows, a[0].length * cols, (i, j) =>
    a[Math.floor(i / rows)][Math.floor(j / cols)].mul(b[i % rows][j % cols]),
  );
}

export function multiply(a: Exact, b: Exact): Exact {
  if ([a, b].some((each) => each.length === 1 && each[0].length === 1)) return kronecker(a, b);
  return tabulate(a.length, b[0].length, (i, j) =>
    a[i].reduce((sum, entry, k) => counted(sum.add(entry.mul(b[k][j]))), ZERO),
  );
}

/** Gauss-Jordan elimination. A singular matrix has no inverse. */
export function eliminate(a: Exact): { determinant: Fraction; inverse?: Exact } {
  const unit = identity(a.length);
  let rows = a.map((row, i) => [...row, ...unit[i]]);
  let determinant = fraction(1);
  for (let k = 0; k < a.length; k++) {
    const found = rows.findIndex((row, i) => i >= k && row[k].n !== 0n);
    if (found < 0) return { determinant: ZERO };
    const pivot = rows[found].map((entry) => entry.div(rows[found][k]));
    determinant = determinant.mul(rows[found][k]).mul(found === k ? 1 : -1);
    rows[found] = rows[k];
    rows = rows.map((row, i) =>
      i === k ? pivot : row.map((entry, j) => counted(entry.sub(row[k].mul(pivot[j])))),
    );
  }
  return { determinant, inverse: rows.map((row) => row.slice(a.length)) };
}

export function inverse(a: Exact): Exact {
  const found = eliminate(a).inverse;
  if (!found) throw new NoValue();
  return found;
}

export function power(a: Exact, exponent: number): Exact {
  const step = exponent < 0 ? inverse(a) : a;
  let result = identity(a.length);
  for (let k = 0; k < Math.abs(exponent); k++) result = multiply(result, step);
  return result;
}

/** It is symmetric, its corner is not negative, and what elimination leaves is semidefinite too. */
export function isSemidefinite(a: Exact): boolean {
  if (a.length === 0) return true;
  const [[corner, ...row]] = a;
  if (
    corner.s < 0n ||
    row.some((entry, j) => !entry.equals(a[j + 1][0]) || (corner.n === 0n && entry.n !== 0n))
  )
    return false;
  const share = corner.n === 0n ? ZERO : corner.inverse();
  return isSemidefinite(
    tabulate(row.length, row.length, (i, j) => a[i + 1][j + 1].sub(row[i].mul(row[j]).mul(share))),
  );
}
