// Matrices of a fixed size, entry by entry.

import { spend } from "../limits.js";
import type { Rational } from "./forms.js";
import * as rational from "./rational.js";

export type Entries = readonly (readonly Rational[])[];

export function tabulate(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Rational,
): Entries {
  spend(2 * rows * cols);
  return Array.from({ length: rows }, (_, i) =>
    Array.from({ length: cols }, (__, j) => entry(i, j)),
  );
}

export const identity = (size: number): Entries =>
  tabulate(size, size, (i, j) => rational.number(i === j ? 1 : 0));
export const scale = (r: Rational, a: Entries): Entries =>
  a.map((row) => row.map((entry) => rational.multiply(r, entry)));
export const transpose = (a: Entries): Entries => a[0].map((_, j) => a.map((row) => row[j]));
export const add = (a: Entries, b: Entries): Entries =>
  a.map((row, i) => row.map((entry, j) => rational.add(entry, b[i][j])));

export const multiply = (a: Entries, b: Entries): Entries =>
  tabulate(a.length, b[0].length, (i, j) =>
    rational.total(a[i].map((entry, k) => rational.multiply(entry, b[k][j]))),
  );

export const kronecker = (a: Entries, b: Entries): Entries =>
  a.flatMap((outer) => b.map((inner) => outer.flatMap((entry) => scale(entry, [inner])[0])));

function cofactor(a: Entries, i: number, j: number): Rational {
  if (a.length === 1) return rational.number(1);
  const minor = determinant(a.toSpliced(i, 1).map((row) => row.toSpliced(j, 1)));
  return (i + j) % 2 === 0 ? minor : rational.negate(minor);
}

export const determinant = (a: Entries): Rational =>
  rational.total(a[0].map((entry, j) => rational.multiply(entry, cofactor(a, 0, j))));

export const adjugate = (a: Entries): Entries =>
  tabulate(a.length, a.length, (i, j) => cofactor(a, j, i));
