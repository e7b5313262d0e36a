import { expect } from "vitest";
import { LatticeError } from "../../src/numerics/errors.js";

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
