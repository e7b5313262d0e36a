import { arFromPartials } from "../models/ar.js";
import { separable } from "../models/model.js";
import type { Lattice, Pair, WorkingModel } from "../models/types.js";
import { whiten, type WorkingFactor, workingFactor } from "../models/kronecker.js";
import { burgOnErrors, burgOnSums } from "./burg.js";

/** The partial autocorrelations along each axis. Their counts are the orders. */
export type Partials = readonly [readonly number[], readonly number[]];

/** Rounds of fitting each axis given the other. */
const ROUNDS = 4;

/** The working model with these partial autocorrelations, and this marginal variance. */
export function workingFromPartials([down, across]: Partials, variance = 1): WorkingModel {
  return separable(arFromPartials(down, variance), arFromPartials(across));
}

/** Writes `mark` at each cell whose filter reaches a missing one. */
export function markBroken(
  { axis1, axis2 }: WorkingFactor,
  { cols, values, missing }: Lattice,
  mark: number,
): Float64Array {
  for (let cell = 0; missing && cell < missing.length; cell++) {
    if (!missing[cell]) continue;
    // A run of missing cells in one row spoils one rectangle.
    const [first, rowEnd] = [cell, cell - (cell % cols) + cols];
    while (cell + 1 < rowEnd && missing[cell + 1]) cell++;
    const end = Math.min(cell + 1 + axis2.order, rowEnd);
    for (let k = 0; k <= axis1.order; k++) values.fill(mark, first + k * cols, end + k * cols);
  }
  return values;
}

/** W v, with NaN at those cells. The missing ones must hold 0. */
export const whitenKnown = (
  factor: WorkingFactor,
  field: Lattice,
  into?: Float64Array,
): Float64Array =>
  markBroken(factor, { ...field, values: whiten(factor, field.values, field.cols, into) }, NaN);

/** The leading partials that minimise BIC = sum over k of n_k log(1 - partial_k^2) + log n_k. */
export function truncateByBic(partials: readonly number[], counts: readonly number[]): number[] {
  let [criterion, least, order] = [0, 0, 0];
  partials.forEach((partial, k) => {
    criterion += counts[k] * Math.log(1 - partial * partial) + Math.log(counts[k]);
    if (criterion < least) [least, order] = [criterion, k + 1];
  });
  return partials.slice(0, order);
}

/**
 * Chooses AR orders up to `maxOrder` for a field of mean zero. Each axis is first whitened along
 * the other: its lines are then independent, as the criterion's count of cells assumes.
 * The partials are near the maximum likelihood ones, which Yule-Walker's are not on a lattice.
 */
export function selectOrder(field: Lattice, maxOrder: Pair): Partials {
  const { cols, values, missing } = field;
  // The second is seldom needed, and takes no memory until it is written to.
  const [white, backward] = [1, 2].map(() => new Float64Array(values.length));
  function along(axis: number, by: Partials, limit: number): number[] {
    if (limit === 0) return [];
    whitenKnown(workingFactor(workingFromPartials(by)), field, white);
    const { partials, counts } =
      (!missing && burgOnSums(white, cols, axis, limit)) ||
      burgOnErrors(white, backward, cols, axis, limit);
    return truncateByBic(partials, counts);
  }
  let partials: Partials = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    // Lines are still dependent in the first round, where any order would look worth its price.
    const limits = maxOrder.map((order) => (round === 0 ? Math.min(order, 1) : order));
    partials = [along(0, [[], partials[1]], limits[0]), along(1, [partials[0], []], limits[1])];
  }
  return partials;
}
