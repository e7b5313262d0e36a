import { requireUsableValues, toLattice } from "../models/lattice.js";
import { requireLags } from "../models/model.js";
import type { Grid, Lattice, Pair } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";

/** What divides a sum of lagged products: N(h), as in the paper, or the number of observed cells. */
export type Divisor = "pairs" | "cells";

/** The sum of a(t + h) b(t) over the t for which both cells are on the lattice. */
export function laggedProduct(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
  cols: number,
  [h1, h2]: Pair,
): number {
  const rows = a.length / cols;
  const shift = h1 * cols + h2;
  let total = 0;
  for (let t = Math.max(0, -h1); t < Math.min(rows, rows - h1); t++) {
    const end = t * cols + Math.min(cols, cols - h2);
    let sum = 0;
    for (let i = t * cols + Math.max(0, -h2); i < end; i++) sum += a[i + shift] * b[i];
    total += sum;
  }
  return total;
}

/** Passes on a count of pairs that is not 0. */
export function requirePairs(
  count: number,
  { rows, cols }: Pick<Lattice, "rows" | "cols">,
  lag: Pair,
): number {
  if (count > 0) return count;
  throw new LatticeError(
    "invalid-input",
    `no two observed cells of the ${rows} x ${cols} lattice lie at lag (${lag.join(", ")})`,
  );
}

/** Centred sample autocovariances of a lattice whose values have been checked. */
export function autocovariances(
  lattice: Lattice,
  lags: readonly Pair[],
  divisor: Divisor,
): number[] {
  const { rows, cols, values, missing } = lattice;
  const present = missing && new Uint8Array(missing).map((flag) => (flag ? 0 : 1));
  const pairs = (lag: Pair): number =>
    present
      ? laggedProduct(present, present, cols, lag)
      : Math.max(0, rows - Math.abs(lag[0])) * Math.max(0, cols - Math.abs(lag[1]));
  const observed = pairs([0, 0]);
  // Measured from one of its own values, a constant grid centres to exactly 0.
  const origin = values[present ? present.indexOf(1) : 0];
  const centred = new Float64Array(values.length);
  let sum = 0;
  for (let i = 0; i < values.length; i++) if (!missing?.[i]) sum += centred[i] = values[i] - origin;
  for (let i = 0; i < values.length; i++) if (!missing?.[i]) centred[i] -= sum / observed;
  return lags.map(
    (lag) =>
      laggedProduct(centred, centred, cols, lag) /
      requirePairs(divisor === "pairs" ? pairs(lag) : observed, lattice, lag),
  );
}

/**
 * The sample autocovariance of Section 4: the mean of (z(t) - m) (z(t + h) - m) over the N(h) pairs
 * of observed cells at lag h, with m the mean of the observed cells.
 *
 * @param grid - rows x cols, with `null` at missing cells.
 * @returns One number for each lag.
 * @throws `invalid-input` for a lag with no pairs, or a value that is not finite.
 * @example
 * sampleAutocovariance([[1, 2, 6]], [[0, 0], [0, 1]]); // [4.667, -0.5]
 */
export function sampleAutocovariance(grid: Grid, lags: readonly Pair[]): number[] {
  const lattice = toLattice(grid, "grid");
  requireUsableValues(lattice, "grid");
  requireLags(lags);
  return autocovariances(lattice, lags, "pairs");
}
