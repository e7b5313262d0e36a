import { expect, test } from "vitest";
import { yuleWalker } from "../../src/index.js";
import { withDivisorFallback } from "../../src/inference/divisor-fallback.js";

const fitRow = (...row) => withDivisorFallback((divisor) => yuleWalker([row], [0, 1], { divisor }));

test("N(h) is kept where it gives a stationary fit", () => {
  // The centred values are -2, -1, 3: the mean lag-1 product is -1/2, and the variance 14/3.
  expect(fitRow(1, 2, 6)).toEqual({
    fit: expect.objectContaining({ phi2: [expect.closeTo(-3 / 28, 14)] }),
  });
});

test.each([
  ["a non-stationary fit", [1, -2, 2, -2, 1], -12 / 14, "non-stationary"],
  ["a lag with no pairs", [1, null, 2], 0, "invalid-input"],
])("the number of cells takes its place after %s", (_, row, phi, code) => {
  expect(fitRow(...row)).toMatchObject({
    fit: { phi2: [expect.closeTo(phi, 14)] },
    refusal: { code },
  });
});

test("an error that is no refusal is not hidden", () => {
  const broken = (divisor) => divisor === "pairs" && JSON.parse("{");
  expect(() => withDivisorFallback(broken)).toThrow(SyntaxError);
});
