import type { Fraction } from "mathjs";
import { ZERO, pivoted } from "../instances/exact.js";

/** Weights that combine the columns into the target, with 0 for each column that is not needed. */
export function solution(
  columns: readonly (readonly Fraction[])[],
  target: readonly Fraction[],
): Fraction[] | undefined {
  let rows = target.map((entry, i) => [...columns.map((column) => column[i]), entry]);
  const pivots = new Map<number, number>();
  columns.forEach((_, j) => {
    const used = [...pivots.values()];
    const at = rows.findIndex((row, i) => row[j].n !== 0n && !used.includes(i));
    if (at < 0) return;
    rows = pivoted(rows, at, j);
    pivots.set(j, at);
  });
  const used = [...pivots.values()];
  if (rows.some((row, i) => !used.includes(i) && row[columns.length].n !== 0n)) return undefined;
  return columns.map((_, j) => rows[pivots.get(j) ?? -1]?.[columns.length] ?? ZERO);
}
