import { Matrix } from "ml-matrix";
import { expect } from "vitest";
import { LatticeError } from "../../src/numerics/errors.js";

/** As in LAPACK's suite, a result passes if error / (condition x epsilon x scale) is below this. */
export const THRESHOLD = 30;

/** Past this condition number a comparison would keep under four digits, and prove little. */
export const MAX_CONDITION = 1e10;

export function entries(value): number[] {
  if (value instanceof Matrix) return value.to1DArray();
  return typeof value === "number" ? [value] : Array.from(value).flatMap(entries);
}

export const largest = (value) => entries(value).reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/** Compares numbers, arrays or matrices. `scale` defaults to the largest expected magnitude. */
export function expectClose(got, expected, condition = 1, scale = largest(expected)) {
  const [left, right] = [entries(got), entries(expected)];
  expect(condition, "a condition this large makes the check vacuous").toBeLessThan(MAX_CONDITION);
  expect(left.length).toBe(right.length);
  const error = largest(left.map((value, i) => value - right[i]));
  expect(error).toBeLessThanOrEqual(THRESHOLD * Number.EPSILON * condition * scale);
}

/** Expects a typed refusal with this code, and this message or one that matches. */
export function expectRefusal(action, code: string, message: string | RegExp) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(LatticeError);
  expect({ name: thrown.name, code: thrown.code, message: thrown.message }).toEqual({
    name: "LatticeError",
    code,
    message: typeof message === "string" ? message : expect.stringMatching(message),
  });
}
