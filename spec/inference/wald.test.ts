import { expect, test } from "vitest";
import { describeCoefficients, sequentialTest, waldTest } from "../../src/inference/wald.js";

test("a Wald test is withheld where only rounding tells its estimates apart", () => {
  const spread = (gap) => ({
    covariance: [
      [4, 4],
      [4, 4 + 4 * gap],
    ],
    jointFreedom: () => ({ df: 9, scale: 1 }),
  });
  const term = { term: "a", columns: [0, 1] };
  expect([0, 0.5e-11].map((gap) => waldTest(term, [2, 2], spread(gap)))).toEqual([
    undefined,
    undefined,
  ]);
  expect(waldTest(term, [2, 2], spread(2e-11))).toMatchObject({
    term: "a",
    f: 0.5,
    df: 2,
    denominatorDf: 9,
  });
  expect(
    sequentialTest(
      term,
      {
        beta: [0, 2],
        triangle: [
          [3, 1],
          [0, 1],
        ],
      },
      { ofEffects: () => spread(1) },
    ).f,
  ).toBe(0.5);
});

test("an error of 0 gives no t and no p-value", () => {
  expect(
    describeCoefficients(["a"], [2], { covariance: [[0]], degreesOfFreedom: [5] }, 0.95),
  ).toMatchObject([{ t: null, pValue: null, lower: 2, upper: 2 }]);
});
