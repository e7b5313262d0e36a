// Burg's recursion along one axis of a lattice, pooled over the other.

import { addLaggedSums } from "../estimators/lagged-sums.js";
import { extendPredictor } from "../models/ar.js";
import type { Pair } from "../models/types.js";
import { dot, tabulate } from "../numerics/vectors.js";

/** The partial autocorrelations, each with the number of pairs behind it. */
export interface BurgFit {
  readonly partials: number[];
  readonly counts: number[];
  /** The share of the variance that they leave, with any that was tried and not kept. */
  readonly unexplained: number;
}

/** Past this share of the variance, rounding would make the coefficients non-stationary. */
const LEAST_UNEXPLAINED = 1e-10;
/** Lagged sums lose as many digits as the fit explains. Past this share the errors themselves are summed. */
const LEAST_FOR_SUMS = 1e-4;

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

/** `sumsAt` gives the sums for the next lag, from the partials so far. */
function recur(maxOrder: number, sumsAt: (partials: readonly number[]) => PairSums): BurgFit {
  const fit = { partials: [] as number[], counts: [] as number[], unexplained: 1 };
  while (fit.partials.length < maxOrder) {
    const { cross, squares, pairs } = sumsAt(fit.partials);
    const partial = (2 * cross) / squares;
    fit.unexplained *= 1 - partial * partial;
    if (pairs < 5 || !(fit.unexplained > LEAST_UNEXPLAINED)) break;
    fit.partials.push(partial);
    fit.counts.push(pairs);
  }
  return fit;
}

/** On the pairs that have no NaN. It overwrites `forward` and `backward`. */
export function burgOnErrors(
  forward: Float64Array,
  backward: Float64Array,
  cols: number,
  axis: number,
  maxOrder: number,
): BurgFit {
  backward.set(forward);
  const [stride, line] = axis === 0 ? [cols, forward.length] : [1, cols];
  return recur(maxOrder, (partials) => {
    const [sums, lag] = [{ cross: 0, squares: 0, pairs: 0 }, partials.length];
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
    return sums;
  });
}

/**
 * The same for a complete lattice, in one pass: each error is a filter of the values, so its sums
 * follow from their lagged sums, less those at the ends of the lines. Undefined if that would lose digits.
 */
export function burgOnSums(
  values: Float64Array,
  cols: number,
  axis: number,
  maxOrder: number,
): BurgFit | undefined {
  const rows = values.length / cols;
  const [length, lines, stride, gap] = axis === 0 ? [rows, cols, cols, 1] : [cols, rows, 1, cols];
  if (length <= 2 * maxOrder) return undefined;
  const whole = addLaggedSums(
    new Float64Array(maxOrder + 1),
    values,
    cols,
    tabulate(maxOrder + 1, (h): Pair => (axis === 0 ? [h, 0] : [0, h])),
  );
  const across = (t: number): Float64Array =>
    new Float64Array(lines).map((_, line) => values[t * stride + line * gap]);
  const [heads, tails] = [
    tabulate(maxOrder, across),
    tabulate(maxOrder, (t) => across(length - 1 - t)),
  ];
  const atEnd = (end: readonly Float64Array[], count: number, h: number): number =>
    tabulate(count, (t) => dot(end[t], end[t + h])).reduce((a, b) => a + b, 0);
  const fit = recur(maxOrder, (partials) => {
    const lag = partials.length + 1;
    const forward = [1, ...partials.reduce<number[]>(extendPredictor, []).map((phi) => -phi), 0];
    const backward = forward.toReversed();
    // The sum of z(t - i) z(t - j), over t from `lag` on.
    const products = tabulate(lag + 1, (i) =>
      tabulate(lag + 1, (j) => {
        const h = Math.abs(i - j);
        return whole[h] - atEnd(heads, lag - Math.max(i, j), h) - atEnd(tails, Math.min(i, j), h);
      }),
    );
    const form = (a: readonly number[], b: readonly number[]): number =>
      dot(
        a,
        products.map((row) => dot(row, b)),
      );
    return {
      cross: form(forward, backward),
      squares: form(forward, forward) + form(backward, backward),
      pairs: lines * (length - lag),
    };
  });
  return fit.unexplained > LEAST_FOR_SUMS ? fit : undefined;
}
