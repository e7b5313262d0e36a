import { Matrix } from "ml-matrix";

/** As in LAPACK's suite, a result passes if error / (condition x epsilon x scale) is below this. */
export const THRESHOLD = 30;

/** Past this condition number a comparison would keep under four digits, and prove little. */
export const MAX_CONDITION = 1e10;

export type Numbers = number | Matrix | ArrayLike<Numbers>;

/** The numbers in order. Anything else throws, so that `null` or "1" never passes for one. */
export function entries(value: Numbers): number[] {
  if (typeof value === "number") return [value];
  if (Matrix.isMatrix(value)) return value.to1DArray();
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value).flatMap(entries);
  throw new Error(
    `expected numbers, and got ${value instanceof Promise ? "a promise" : JSON.stringify(value)}`,
  );
}

export const largest = (value: Numbers): number =>
  entries(value).reduce((a, b) => Math.max(a, Math.abs(b)), 0);

export const rounding = (condition: number, scale: number): number =>
  THRESHOLD * Number.EPSILON * condition * scale;

/** NaN is never at most anything. */
export function expectAtMost(value: number, most: number, what: string): void {
  if (!(value <= most)) throw new Error(`${what} is ${value}, and should be at most ${most}`);
}

/** Compares numbers, arrays or matrices. `scale` defaults to the largest expected magnitude. */
export function expectClose(
  got: Numbers,
  expected: Numbers,
  condition = 1,
  scale = largest(expected),
): void {
  const [left, right] = [entries(got), entries(expected)];
  if (!(condition < MAX_CONDITION))
    throw new Error(`a condition of ${condition} makes the check vacuous`);
  if (left.length !== right.length)
    throw new Error(`expected ${right.length} numbers, and got ${left.length}`);
  const tolerance = rounding(condition, scale);
  const at = left.findIndex((value, i) => !(Math.abs(value - right[i]) <= tolerance));
  if (at >= 0)
    throw new Error(
      `entry ${at} is ${left[at]}, and should be within ${tolerance} of ${right[at]}`,
    );
}
