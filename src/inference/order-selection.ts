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

/** W v, with NaN at each cell whose filter reaches a missing one. Those must hold 0. */
export function whitenKnown(
  factor: WorkingFactor,
  { cols, values, missing }: Lattice,
  into?: Float64Array,
): Float64Array {
  const white = whiten(factor, values, cols, into);
  for (
    let cell = missing ? missing.indexOf(1) : -1;
    missing && cell >= 0;
    cell = missing.indexOf(1, cell)
  ) {
    // A run of missing cells in one row spoils one rectangle.
    const [first, rowEnd] = [cell, cell - (cell % cols) + cols];
    while (cell < rowEnd && missing[cell]) cell++;
    const end = Math.min(cell + factor.axis2.order, rowEnd);
    for (let k = 0; k <= factor.axis1.order; k++) white.fill(NaN, first + k * cols, end + k * cols);
  }
  return white;
}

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
