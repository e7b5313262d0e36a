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

/** Sums over the pairs of a forward and a backward error that hold no NaN. */
interface PairSums {
  cross: number;
  squares: number;
  pairs: number;
}

/**
 * Takes `partial` out of the errors that lie `lag` strides apart, from index `from` to before `to`,
 * and sums over those one stride farther apart. A backward error stays at its own cell.
 */
function burgStep(
  forward: Float64Array,
  backward: Float64Array,
  from: number,
  to: number,
  stride: number,
  lag: number,
  partial: number,
  sums: PairSums,
): void {
  const [shift, second] = [lag * stride, from + stride];
  let cross = 0,
    squares = 0,
    pairs = 0;
  for (let i = from; i < to; i++) {
    const before = forward[i],
      behind = backward[i - shift];
    const ahead = (forward[i] = before - partial * behind);
    backward[i - shift] = behind - partial * before;
    const farther = i < second ? NaN : backward[i - shift - stride];
    const square = ahead * ahead + farther * farther;
    if (square >= 0) {
      cross += ahead * farther;
      squares += square;
      pairs++;
    }
  }
  sums.cross += cross;
  sums.squares += squares;
  sums.pairs += pairs;
}

/** Burg's recursion along one axis, pooled over the other. It overwrites `forward` and `backward`. */
function burg(
  forward: Float64Array,
  backward: Float64Array,
  cols: number,
  axis: number,
  maxOrder: number,
): number[] {
  backward.set(forward);
  const [stride, line] = axis === 0 ? [cols, forward.length] : [1, cols];
  const partials: number[] = [];
  const counts: number[] = [];
  for (let lag = 0, unexplained = 1; lag < maxOrder; lag++) {
    const sums = { cross: 0, squares: 0, pairs: 0 };
    for (let start = 0; start < forward.length; start += line) {
      burgStep(
        forward,
        backward,
        start + lag * stride,
        start + line,
        stride,
        lag,
        partials.at(-1) ?? 0,
        sums,
      );
    }
    const partial = (2 * sums.cross) / sums.squares;
    unexplained *= 1 - partial * partial;
    // Past that share of the variance, rounding would make the coefficients non-stationary.
    if (sums.pairs < 5 || !(unexplained > 1e-10)) break;
    partials.push(partial);
    counts.push(sums.pairs);
  }
  return truncateByBic(partials, counts);
}

/**
 * Chooses AR orders up to `maxOrder` for a field of mean zero. Each axis is first whitened along
 * the other: its lines are then independent, as the criterion's count of cells assumes.
 * The partials are near the maximum likelihood ones, which Yule-Walker's are not on a lattice.
 */
export function selectOrder(field: Lattice, maxOrder: Pair): Partials {
  const [forward, backward] = [1, 2].map(() => new Float64Array(field.values.length));
  const along = (axis: number, by: Partials, limit: number): number[] =>
    limit === 0
      ? []
      : burg(
          whitenKnown(workingFactor(workingFromPartials(by)), field, forward),
          backward,
          field.cols,
          axis,
          limit,
        );
  let partials: Partials = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    // Lines are still dependent in the first round, where any order would look worth its price.
    const limits = maxOrder.map((order) => (round === 0 ? Math.min(order, 1) : order));
    partials = [along(0, [[], partials[1]], limits[0]), along(1, [partials[0], []], limits[1])];
  }
  return partials;
}
