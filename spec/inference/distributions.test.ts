import fc from "fast-check";
import { expect, test } from "vitest";
import { fTail, logGamma, tCritical } from "../../src/inference/distributions.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between } from "../../src/testing/arbitraries.js";

test("log Gamma meets the factorials and the half-integers", () => {
  let [whole, half] = [1, Math.sqrt(Math.PI)];
  for (let n = 1; n <= 40; n++) {
    // The recursion subtracts from log Gamma(15), which is 25.
    expectClose(logGamma(n), Math.log(whole), 1, Math.max(25, Math.log(whole)) / 8);
    expectClose(logGamma(n - 0.5), Math.log(half), 1, Math.max(25, Math.log(half)) / 8);
    [whole, half] = [whole * n, half * (n - 0.5)];
  }
});

// The exponent cancels log Gamma values of this size.
const condition = (df) => 25 + df * Math.log(df + 2);

test.each([
  [4, 1, 10, 0.07338803477074037],
  [0.01, 1, 3, 0.9266523488008058],
  [2.2, 55, 168, 6.449377793873186e-5],
  [0.5, 55, 168, 0.9982356020168436],
  [900, 1, 2.6, 0.0002245253910698428],
  [30, 531, 21.8, 4.456643715479386e-13],
  [3.84, 1, 1000000, 0.050043798609967244],
  [150, 1, 497, 2.5290722899956393e-30],
  [1.05, 531, 600, 0.28070225174370966],
])("P(F > %d) on %d and %d df is mpmath's", (f, above, below, expected) => {
  expectClose(fTail(f, above, below), expected, condition(above + below));
});

test("the F tail has its closed forms, and its ends", () => {
  fc.assert(
    fc.property(between(0.01, 40), between(0.5, 200), (f, df) => {
      expectClose(fTail(f, 2, df), (1 + (2 * f) / df) ** (-df / 2), condition(df));
      expectClose(fTail(f * f, 1, 1), (2 * Math.atan(1 / f)) / Math.PI, condition(1));
    }),
  );
  expect([fTail(0, 3, 7), fTail(Infinity, 3, 7)]).toEqual([1, 0]);
});

test.each([
  [0.95, 10, 2.2281388519862739],
  [0.5, 30, 0.6827556933212923],
  [0.95, 1e5, 1.9599877075346088],
  [0.999, 1, Math.tan(0.4995 * Math.PI)],
  [0.001, 1, Math.tan(0.0005 * Math.PI)],
])("the %d critical value on %d df is R's, or Cauchy's", (level, df, expected) => {
  expectClose(tCritical(level, df), expected, condition(df) / Math.min(level, 1 - level));
});
