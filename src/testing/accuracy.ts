import { Matrix } from "ml-matrix";

/** As in LAPACK's suite, a result passes if error / (condition x epsilon x scale) is below this. */
export const THRESHOLD = 30;

/** Past this condition number a comparison would keep under four digits, and prove little. */
export const MAX_CONDITION = 1e10;

export type Numbers = number | Matrix | ArrayLike<Numbers>;

/** The numbers in order. Anything else throws, so that `null` or "1" never passes for one. */
export function entries(value: Numbers, found: number[] = []): number[] {
  if (typeof value === "number") found.push(value);
  else if (Matrix.isMatrix(value)) entries(value.to1DArray(), found);
  else if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    for (let i = 0; i < value.length; i++) entries(value[i], found);
  } else {
    throw new Error(
      `expected numbers, and got ${value instanceof Promise ? "a promise" : JSON.stringify(value)}`,
    );
  }
  return found;
}

export const largest = (value: Numbers): number =>
  entries(value).reduce((a, b) => Math.max(a, Math.abs(b)), 0);

export const rounding = (condition: number, scale: number): number =>
  THRESHOLD * Number.EPSILON * condition * scale;

/** NaN is never at most anything. */
export function expectAtMost(value: number, most: number, what: string): void {
  if (!(value <= most)) throw new Error(`${what} is ${value}, and should be at most ${most}`);
}

/** A comparison's error and the most that it allowed, both over its scale. */
export interface Comparison {
  readonly error: number;
  readonly bound: number;
}

let comparisons: Comparison[] | undefined;

/** Runs a check, and returns the comparisons that it made. */
export function comparisonsIn(check: () => void): Comparison[] {
  comparisons = [];
  try {
    check();
    return comparisons;
  } finally {
    comparisons = undefined;
  }
}

/** An excess that should be no more than rounding. */
export function expectSmall(excess: number, condition: number, scale: number, what: string): void {
  if (!(condition < MAX_CONDITION))
    throw new Error(`a condition of ${condition} makes the check vacuous`);
  expectAtMost(excess, rounding(condition, scale), what);
  comparisons?.push({ error: Math.max(0, excess) / scale || 0, bound: rounding(condition, 1) });
}

/** Compares numbers, arrays or matrices. `scale` defaults to the largest expected magnitude. */
export function expectClose(
  got: Numbers,
  expected: Numbers,
  condition = 1,
  scale = largest(expected),
): void {
  const [left, right] = [entries(got), entries(expected)];
  if (left.length !== right.length)
    throw new Error(`expected ${right.length} numbers, and got ${left.length}`);
  const tolerance = rounding(condition, scale);
  const errors = left.map((value, i) => Math.abs(value - right[i]));
  const at = condition < MAX_CONDITION ? errors.findIndex((error) => !(error <= tolerance)) : -1;
  if (at >= 0)
    throw new Error(
      `entry ${at} is ${left[at]}, and should be within ${tolerance} of ${right[at]}`,
    );
  expectSmall(largest(errors), condition, scale, "the error");
}
