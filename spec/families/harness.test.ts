// The harness must fail what it is there to fail, and report what the draws really did.
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, rounding } from "../../src/testing/accuracy.js";
import { count } from "../../src/testing/arbitraries.js";
import { statement } from "../../src/testing/laws/law.js";
import { combined, formatReach } from "../claims/reach.js";
import { ar, maternOf } from "../support/models.js";
import { examine } from "./harness.js";
import { featuresOf } from "./regions.js";

const sizes = (holds, most = 10) => statement("a law", { n: count(1, most) }, holds);
const at = (wanted) => ({ [`n = ${wanted}`]: ({ rows }) => rows === wanted });
const BLUNT = 2e-8 / rounding(1, 1);

test.each([
  ["is false", sizes(({ n }) => expectClose(n, 1)), {}, "should be within"],
  ["compares nothing", sizes(() => {}), {}, "compared nothing"],
  ["never draws a region", sizes(() => expectClose(1, 1)), at(11), "no draw with n = 11"],
  [
    "is blunt in a region",
    sizes(({ n }) => expectClose(1, 1, n === 3 ? BLUNT : 1)),
    at(3),
    "n = 3",
  ],
  ["sets a region aside", sizes(({ n }) => (fc.pre(n !== 3), expectClose(1, 1))), at(3), "n = 3"],
  [
    "is false only in a rare region",
    sizes(({ n }) => expectClose(n === 77 ? 2 : 1, 1), 200),
    at(77),
    "Counterexample",
  ],
])("a law that %s fails", (_, law, regions, message) => {
  expect(() => examine(law, regions, 20)).toThrow(message);
});

test("the ranges are those of the sharp draws, and the worst error is that of all", () => {
  const law = sizes(({ n }) => expectClose(4 + 4 * n * 2 ** -40, 4, n > 6 ? BLUNT : 1e4));
  const reach = examine(law, {}, 300);
  expect(reach).toMatchObject({ worst: 10 * 2 ** -40, worstSharp: 6 * 2 ** -40 });
  expect(reach.ranges).toEqual({ side: [1, 6] });
  expect(reach.sharp / reach.draws).toSatisfy((share) => share > 0.4 && share < 0.8);
});

test("the table adds the laws of a claim, and rounds an error up", () => {
  const all = combined([
    { draws: 5, sharp: 4, worst: 1.1e-9, worstSharp: 1e-13, ranges: { nu: [1, 10] } },
    { draws: 2, sharp: 1, worst: 3e-12, worstSharp: 2.1e-12, ranges: { nu: [0.2, 3] } },
  ]);
  expect(formatReach([["A", all]])).toMatch(/^A +7 +2e-9 +5 +3e-12 +0\.2\.\.10 +- /m);
});

test("a draw's features are read from its numbers", () => {
  const product = { kind: "separable", axis1: ar([1, -0.25]), axis2: maternOf(2, 3) };
  const model = { kind: "sum", terms: [product, maternOf(0.5, 7)] };
  expect(featuresOf({ model, sides: [4, 9] })).toMatchObject({
    kind: "sum",
    nu: [2, 0.5],
    rho: [3, 7],
    partial: [0.8, -0.25],
    repeated: ["real", "real"],
    hasComplexRoot: false,
    side: [4, 9],
  });
});
