// The matrix C in D Var D = limit + C / rows + O(1 / rows^2), by extrapolation in 1 / rows.

import type { WorkingFactor } from "../../models/kronecker.js";
import type { Pair } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { largestMagnitude, symmetric } from "../../numerics/vectors.js";
import type { Terms } from "./reduced-lattice.js";
import { diagonalOf, discrepancy } from "./rounding.js";
import { reachOf } from "./separable-terms.js";
import type { TrendStudy } from "./study.js";
import { MAX_SIDE } from "./waves.js";

type Matrix = number[][];

const MAX_PERIOD = 100_000;
const MAX_REACH = 2 ** 21;

/** An estimate that has settled this far is taken without trying larger lattices. */
const SETTLED = 1e-11;

/** The least number of cells in which every frequency makes whole turns, or null if there is none in reach. */
export function periodOf(frequencies: readonly number[]): number | null {
  const turns = [...new Set(frequencies)].map((frequency) => frequency / (2 * Math.PI));
  const isWhole = (count: number, period: number): boolean =>
    Math.abs(count - Math.round(count)) <= 1e-14 * Math.max(period, Math.abs(count));
  for (let period = 1; period <= MAX_PERIOD; period++) {
    if (turns.every((each) => isWhole(each * period, period))) return period;
  }
  return null;
}

/** Trends that look on rows x cols as these do on rows x (factor cols), but for their waves. */
export function stretched(trends: readonly Terms[], factor: number): Terms[] {
  return trends.map((terms) =>
    terms.map((term) => ({ ...term, coefficient: term.coefficient * factor ** term.power[1] })),
  );
}

/** The side from which each trend's terms of the highest degree outweigh its others. */
function crossoverOf(trends: readonly Terms[]): number {
  const degree = ({ power }: Terms[number]): number => power[0] + power[1];
  const sides = trends.flatMap((all) => {
    const terms = all.filter(({ coefficient }) => coefficient !== 0);
    const top = Math.max(...terms.map(degree));
    const lead = largestMagnitude(
      terms.map((term) => (degree(term) === top ? term.coefficient : 0)),
    );
    return terms
      .filter((term) => degree(term) < top)
      .map((term) => Math.abs(term.coefficient / lead) ** (1 / (top - degree(term))));
  });
  return largestMagnitude(sides);
}

/** C can be 0, so its entries are judged beside the limit's too. */
export function correctionScales(correction: Matrix, limit: Matrix): number[] {
  return diagonalOf(correction).map((value, k) => Math.abs(value) + limit[k][k]);
}

/**
 * C along the lattices of n x (shape n), by Richardson's table on n (D Var D - limit) as n doubles.
 * As in Ridders's method, the entry that is closest to its neighbours wins.
 *
 * @param start - Scales the first n, so that a second run shares neither rounding nor truncation.
 */
export function correctionAlong(
  study: TrendStudy,
  factor: WorkingFactor | undefined,
  limit: Matrix,
  { shape, period, start }: { shape: number; period: number; start: number },
): Matrix {
  // Terms that die out with the correlations are not powers of 1 / n, and must be gone first.
  const reach = reachOf(study.terms, 1e-13, MAX_REACH);
  const least = Math.max(64, reach, 8 * crossoverOf(study.trends));
  let best: { value: Matrix; error: number } | undefined;
  let previous: Matrix[] = [];
  let rises = 0;
  for (let n = start * period * Math.ceil(least / period); shape * n <= MAX_SIDE; n *= 2) {
    const exact = study.exact(factor, [n, shape * n] satisfies Pair);
    const row = [symmetric(limit.length, (i, j) => n * (exact[i][j] - limit[i][j]))];
    let lowest = Infinity;
    previous.forEach((earlier, k) => {
      const value = symmetric(limit.length, (i, j) => {
        return row[k][i][j] + (row[k][i][j] - earlier[i][j]) / (2 ** (k + 1) - 1);
      });
      const error = discrepancy(value, earlier, correctionScales(value, limit));
      lowest = Math.min(lowest, error);
      if (!best || error < best.error) best = { value, error };
      row.push(value);
    });
    // Rounding grows with n, and once it shows no later estimate is better. One rise can be chance.
    rises = best && best.error < 1e-6 && lowest > best.error ? rises + 1 : 0;
    if (rises === 3 || lowest < SETTLED) break;
    previous = row;
  }
  if (best) return best.value;
  throw new LatticeError("too-large", `the expansion only holds from sides of ${Math.ceil(least)}`);
}
