// D Var D as the user's lattice grows in its own proportions, and the size from which it stays near its limit.

import type { WorkingFactor } from "../../models/kronecker.js";
import type { EstimatorChoice, Pair } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { tabulate } from "../../numerics/vectors.js";
import { periodOf } from "../../theory/any-size/correction.js";
import { diagonalOf, measured } from "../../theory/any-size/rounding.js";
import { shakenChoice, type TrendProblem } from "../../theory/any-size/trend-problem.js";
import { MAX_SIDE } from "../../theory/any-size/waves.js";
import { chosenFactor } from "../../theory/choice.js";
import { wrapFrequency } from "../../theory/measure.js";
import { isTooLarge } from "./on-lattice.js";

/** The search starts from this shorter side. */
export const LARGEST_SIDE = 10_000_000;

/** D Var D swings with the waves' phases at the far edges, so each size is tried at up to this many. */
const PHASES = 6;

/** The shorter sides that the search comes down by: closer together where D Var D bends most. */
const RUNGS = [
  ...[LARGEST_SIDE, 1e6, 1e5, 30_000, 10_000, 3000, 1000, 500, 300, 200, 100],
  ...[70, 50, 30, 20, 15, 10, 7, 5, 4, 3, 2, 1],
];

const FAR_INSIDE = 3;

/** The least number from n on that has at most two significant digits. */
function roundedUp(n: number): number {
  const unit = 10 ** Math.max(0, String(Math.ceil(n)).length - 2);
  return unit * Math.ceil(n / unit);
}

/** The least n of two significant digits, above `far` and up to `near`, at which `excess` falls to 0. */
function crossing(excess: (n: number) => number, far: number, near: number): number {
  for (let step = 0; roundedUp(far + 1) < near; step++) {
    // The excess is nearly linear in 1 / n. Should that fail, every fourth step halves the interval.
    const share = excess(near) / (excess(near) - excess(far));
    const isTrusted = step % 4 < 3 && share > 0 && share < 1;
    const guess = 1 / (1 / near + (isTrusted ? share : 0.5) * (1 / far - 1 / near));
    const below = near - 10 ** Math.max(0, String(near - 1).length - 2);
    const n = Math.min(below, roundedUp(Math.max(far + 1, guess)));
    if (excess(n) <= 0) near = n;
    else far = n;
  }
  return near;
}

/** The diagonal of D Var D on one lattice: twice the same, or a lower and an upper bound. */
export interface Span {
  readonly lower: number[];
  readonly upper: number[];
}

/** One estimator on lattices of one shape, each named by its shorter side. */
export class Growth {
  readonly rungs: readonly number[];
  private readonly factor: WorkingFactor | undefined;
  private readonly offsets: number[];
  private readonly known = new Map<string, number[] | null>();

  constructor(
    private readonly problem: TrendProblem,
    readonly choice: EstimatorChoice,
    private readonly shape: Pair,
  ) {
    this.factor = chosenFactor(choice);
    const frequencies = problem.study().frequencies;
    // A product of two waves repeats after half a turn, and one near pi beats as slowly as one near 0.
    const slowest = Math.min(
      ...frequencies.map((each) => Math.abs(wrapFrequency(2 * each))).filter((each) => each > 1e-9),
    );
    const period = periodOf(frequencies) ?? Infinity;
    const step = period <= PHASES ? 1 : Math.max(1, (2 * Math.PI) / slowest / PHASES);
    this.offsets = tabulate(Math.min(period, PHASES), (k) => Math.round(k * step));
    this.rungs = RUNGS.filter((n) => Math.max(...this.sides(n)) <= MAX_SIDE / 2);
  }

  sides(n: number): Pair {
    const [rows, cols] = this.shape.map((side) => Math.round((n * side) / Math.min(...this.shape)));
    return [rows, cols];
  }

  /** The diagonal of D Var D or of a bound on it, or null where the lattice is too small for the trends. */
  private diagonal(n: number, end: keyof Span): number[] | null {
    const isExact = this.problem.hasExact(this.choice);
    const key = `${n} ${isExact || end}`;
    if (!this.known.has(key)) {
      const [study, sides] = [this.problem.study(), this.sides(n)];
      try {
        this.known.set(
          key,
          diagonalOf(isExact ? study.exact(this.factor, sides) : study[end](sides)),
        );
      } catch (error) {
        if (!(error instanceof LatticeError) || isTooLarge(error)) throw error;
        this.known.set(key, null);
      }
    }
    return this.known.get(key) ?? null;
  }

  /** The span at a size, or null if it does not keep three digits. */
  span(n: number): Span | null {
    const { problem, choice } = this;
    const [upper, lower] = [this.diagonal(n, "upper"), this.diagonal(n, "lower")];
    if (!upper || !lower) return null;
    const compute = (run: number): number[][] => {
      const [study, factor] = [problem.study(run), chosenFactor(shakenChoice(choice, run))];
      return problem.hasExact(choice)
        ? study.exact(factor, this.sides(n))
        : study.upper(this.sides(n));
    };
    try {
      measured(compute, { limit: 1e-3 });
      return { lower, upper };
    } catch (error) {
      if (!(error instanceof LatticeError) || isTooLarge(error)) throw error;
      return null;
    }
  }

  /**
   * The smallest lattice, to two digits, from which `limit` is within `tolerance` of coefficient
   * k's D Var D at every size tried. It is null if the largest is not that close.
   */
  closeFrom(k: number, limit: number, tolerance: number): Pair | null {
    const gapAt = (n: number, end: keyof Span): number =>
      Math.abs(limit / (this.diagonal(n, end)?.[k] ?? 0) - 1);
    const worstGap = (n: number): number => {
      let gap = 0;
      for (const offset of this.offsets) {
        const isInReach = Math.max(...this.sides(n + offset)) <= MAX_SIDE;
        if (gap <= tolerance && isInReach) gap = Math.max(gap, gapAt(n + offset, "upper"));
      }
      return gap <= tolerance ? Math.max(gap, gapAt(n, "lower")) : gap;
    };
    const { rungs } = this;
    const isClose = (n: number): boolean => worstGap(n) <= tolerance;
    // Down the rungs with one look at those that are far inside, then back up over any that fail in full.
    let first = rungs.findIndex(
      (n) => !(gapAt(n, "upper") <= tolerance / FAR_INSIDE || isClose(n)),
    );
    if (first < 0) first = rungs.length;
    while (first > 0 && !isClose(rungs[first - 1])) first--;
    if (first === 0) return null;
    const [far, near] = [rungs[first] ?? 0, rungs[first - 1]];
    // The phase that is worst at the rung is nearly always worst below it too, and costs less than all.
    const worst = this.offsets.find((offset) => gapAt(near + offset, "upper") === worstGap(near));
    const found = crossing((n) => gapAt(n + (worst ?? 0), "upper") - tolerance, far, near);
    const excess = (n: number): number => worstGap(n) - tolerance;
    return this.sides(isClose(found) ? found : crossing(excess, found, near));
  }
}
