import { arFromPartials } from "../models/ar.js";
import { separable } from "../models/model.js";
import type { Lattice, Pair, WorkingModel } from "../models/types.js";
import { whiten, type WorkingFactor, workingFactor } from "../models/kronecker.js";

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
): Float64Array {
  const white = whiten(factor, values, cols);
  missing?.forEach((isMissing, cell) => {
    const width = Math.min(factor.axis2.order + 1, cols - (cell % cols));
    for (let k = 0; isMissing && k <= factor.axis1.order; k++) {
      white.fill(NaN, cell + k * cols, cell + k * cols + width);
    }
  });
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

/** Burg's recursion along one axis, pooled over the other, on the pairs that have no NaN. */
function burg(forward: Float64Array, cols: number, axis: number, maxOrder: number): number[] {
  const backward = forward.slice();
  const stride = axis === 0 ? cols : 1;
  const partials: number[] = [];
  const counts: number[] = [];
  let unexplained = 1;
  while (partials.length < maxOrder) {
    backward.copyWithin(stride, 0).fill(NaN, 0, stride);
    if (axis === 1) for (let i = 0; i < backward.length; i += cols) backward[i] = NaN;
    let cross = 0;
    let squares = 0;
    let pairs = 0;
    for (let i = 0; i < forward.length; i++) {
      if (Number.isNaN(forward[i] + backward[i])) continue;
      cross += 2 * forward[i] * backward[i];
      squares += forward[i] * forward[i] + backward[i] * backward[i];
      pairs++;
    }
    const partial = cross / squares;
    unexplained *= 1 - partial * partial;
    // Past that share of the variance, rounding would make the coefficients non-stationary.
    if (pairs < 5 || !(unexplained > 1e-10)) break;
    partials.push(partial);
    counts.push(pairs);
    for (let i = 0; i < forward.length; i++) {
      const ahead = forward[i];
      forward[i] -= partial * backward[i];
      backward[i] -= partial * ahead;
    }
  }
  return truncateByBic(partials, counts);
}

/**
 * Chooses AR orders up to `maxOrder` for a field of mean zero. Each axis is first whitened along
 * the other: its lines are then independent, as the criterion's count of cells assumes.
 * The partials are near the maximum likelihood ones, which Yule-Walker's are not on a lattice.
 */
export function selectOrder(field: Lattice, maxOrder: Pair): Partials {
  const whitened = (by: Partials): Float64Array =>
    whitenKnown(workingFactor(workingFromPartials(by)), field);
  let partials: Partials = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    // Lines are still dependent in the first round, where any order would look worth its price.
    const limits = maxOrder.map((order) => (round === 0 ? Math.min(order, 1) : order));
    partials = [
      burg(whitened([[], partials[1]]), field.cols, 0, limits[0]),
      burg(whitened([partials[0], []]), field.cols, 1, limits[1]),
    ];
  }
  return partials;
}
