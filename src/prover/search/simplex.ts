// Phase one of the simplex method, in exact fractions, with Bland's rule against cycling.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import { counted } from "../limits.js";

/** Its coordinates that are not 0, by name. */
export type Vector = ReadonlyMap<string, Fraction>;

const [ZERO, ONE] = [fraction(0), fraction(1)];
const isPositive = ({ s, n }: Fraction): boolean => s > 0n && n !== 0n;

/** A column is of no use if it has a coordinate that nothing else could cancel. */
function usable(columns: readonly Vector[], target: Vector): number[] {
  for (let kept = columns.map((_, k) => k); ;) {
    const signs = new Set(
      kept.flatMap((k) => [...columns[k]].map(([name, { s }]) => `${s} ${name}`)),
    );
    const next = kept.filter((k) =>
      [...columns[k]].every(
        ([name, { s }]) => target.get(name)?.s === s || signs.has(`${-s} ${name}`),
      ),
    );
    if (next.length === kept.length) return kept;
    kept = next;
  }
}

/** Positive weights, by column, with which the columns add up to the target. */
export function nonnegativeCombination(
  columns: readonly Vector[],
  target: Vector,
): Map<number, Fraction> | undefined {
  const kept = usable(columns, target);
  const vectors = [...kept.map((k) => columns[k]), target];
  const rows = [...new Set(vectors.flatMap((vector) => [...vector.keys()]))].map((name) =>
    vectors.map((vector) =>
      (vector.get(name) ?? ZERO).mul(target.get(name)?.s === -1n ? ONE.neg() : ONE),
    ),
  );
  const end = kept.length;
  // Each row starts with an artificial variable as its basis, and the cost is their sum.
  const basis = rows.map((_, i) => end + i);
  const cost = vectors.map((_, j) => rows.reduce((sum, row) => sum.add(row[j]), ZERO));
  while (cost[end].n !== 0n) {
    const column = cost.findIndex(isPositive);
    if (column === end) return undefined;
    const ratio = (i: number): Fraction => rows[i][end].div(rows[i][column]);
    const at = rows
      .flatMap((row, i) => (isPositive(row[column]) ? i : []))
      .reduce((best, i) =>
        (ratio(i).compare(ratio(best)) || basis[i] - basis[best]) < 0 ? i : best,
      );
    const pivot = (rows[at] = rows[at].map((entry) => entry.div(rows[at][column])));
    for (const row of [...rows, cost]) {
      const factor = row[column];
      if (row === pivot || factor.n === 0n) continue;
      pivot.forEach(
        (entry, j) => void (entry.n !== 0n && (row[j] = counted(row[j].sub(factor.mul(entry))))),
      );
    }
    basis[at] = column;
  }
  return new Map(
    basis.flatMap((j, i) =>
      j < end && isPositive(rows[i][end]) ? [[kept[j], rows[i][end]] as const] : [],
    ),
  );
}
