// The trials are not trusted, so these tests hand the check what a faulty search might offer.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fraction } from "../../src/prover/fractions.js";
import { Check, MOST_POINTS } from "../../src/prover/instances/check.js";
import { Evaluator } from "../../src/prover/instances/evaluate.js";
import { defined, ofInteger } from "../../src/prover/instances/exact.js";
import { GROWTHS } from "../../src/prover/instances/instance.js";
import { pointsOf } from "../../src/prover/instances/ranges.js";
import { withinLimits } from "../../src/prover/limits.js";
import { readChecked } from "../../src/prover/prove.js";
import { guideFor } from "../../src/prover/search/guide.js";
import { range } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import { SECONDS, linesOf } from "./support.js";

describe("the points of a range", () => {
  const H = -3;
  function found(text, most = MOST_POINTS) {
    const theory = readChecked(
      `integer h\nfunction f(i, j)\nlet less(a, b) = a - 2 * b\nassume up(i, j): f(i, j) >= 0 for ${text}`,
    );
    const evaluator = new Evaluator(theory, () => ofInteger(H));
    return withinLimits(() => pointsOf(evaluator, theory.assumptions.statements[0], most), SECONDS);
  }

  // Each draw is a text, with its meaning at (i, j).
  const small = fc.integer({ min: -4, max: 4 });
  const joined = (parts, table) =>
    fc
      .tuple(fc.constantFrom(...Object.entries(table)), parts, parts)
      .map(([[form, apply], [a, ofA], [b, ofB]]) => [
        form.replace(/[AB]/g, (name) => (name === "A" ? a : b)),
        (point) => apply(ofA(point), ofB(point)),
      ]);
  const leaf = fc.oneof(
    fc.constantFrom(["i", ([i]) => i], ["j", ([, j]) => j], ["h", () => H]),
    fc.constantFrom(
      ["(-i)", ([i]) => -i],
      ["(-2 * j)", ([, j]) => -2 * j],
      ["(i * 3)", ([i]) => 3 * i],
    ),
    small.map((value) => [`(${value})`, () => value]),
  );
  const term = fc.oneof(
    leaf,
    joined(leaf, {
      "(A + B)": (a, b) => a + b,
      "(A - B)": (a, b) => a - b,
      "less(A, B)": (a, b) => a - 2 * b,
      "(A > 0 ? A : B)": (a, b) => (a > 0 ? a : b),
    }),
  );
  const comparison = joined(term, {
    "A == B": (a, b) => a === b,
    "A != B": (a, b) => a !== b,
    "A >= B": (a, b) => a >= b,
    "A < B": (a, b) => a < b,
  });
  const condition = fc.oneof(
    comparison,
    joined(comparison, { "A and B": (a, b) => a && b, "A or B": (a, b) => a || b }),
  );

  it("are those that a walk through every point finds", () => {
    const side = range(9).map((k) => k - 4);
    const square = side.flatMap((i) => side.map((j) => [i, j]));
    fc.assert(
      fc.property(condition, ([text, holds]) => {
        const { points, isWhole } = found(`-4 <= i <= 4 and -4 <= j <= 4 and (${text})`);
        expect([isWhole, points.toSorted()]).toEqual([true, square.filter(holds).sort()]);
      }),
      runs(300),
    );
  });

  it.each([
    ["i >= 0 and j == 0", false],
    ["i <= -1990 and j == 0", false],
    ["i != 0 and j == 0", false],
    ["(i == 0 or i == 9007199254740993) and j == 0", false],
    ["(i == 0 or i == -9007199254740993) and j == 0", false],
    ["0 <= i <= 2000 and j == 0", true],
    // It is empty, but intervals see that only point by point.
    ["0 <= i <= 1000000 and j == 0 and i + i == i + i + 1", true],
  ])("are not called complete for %s", (text, isBounded) =>
    expect(found(text)).toMatchObject({ isWhole: false, isBounded }),
  );

  it("are sampled from 0 outward", () =>
    expect(found("-9 <= i <= 900 and j == 0", 3).points.every(([i]) => Math.abs(i) < 4)).toBe(
      true,
    ));
});

/** Values are by cell, as in "f(2)". A list under "f(...)" is the tail: a value, and the text of its growth. */
function checkOf(file, values) {
  const theory = readChecked(linesOf(file));
  const exactOf = (value) =>
    (Array.isArray(value) ? value : [[value]]).map((row) =>
      row.map((entry) => fraction(2 * entry).div(2)),
    );
  const [cells, tails] = [new Map(), new Map()];
  for (const [key, value] of Object.entries(values)) {
    const [name, ...args] = key.match(/[\w.-]+/g);
    if (args[0] !== "...") cells.set(key, { name, args: args.map(Number), value: exactOf(value) });
    else
      tails.set(name, {
        value: exactOf(value[0]),
        growth: GROWTHS.find(({ text }) => text === value[1]),
      });
  }
  return new Check(theory, theory.claims.at(-1), { cells, tails }, guideFor);
}
const isWitness = (file, values) =>
  withinLimits(() => defined(() => checkOf(file, values).isWitness()) ?? false, SECONDS);

const [UNIT, SINGULAR, SKEW] = ["1 0;0 1", "1 1;1 1", "1 1;-1 1"].map((text) =>
  text.split(";").map((row) => row.split(" ").map(Number)),
);
const ENDLESS = "function f(k) ;; assume up(k):";

// prettier-ignore
it.each([
  ["size n", { n: 1 }, [{ n: 0 }, { n: -1 }, { n: 1.5 }, { n: UNIT }]],
  ["integer h", { h: -1 }, [{ h: 0.5 }, { h: UNIT }]],
  ["scalar s", { s: 0.5 }, [{ s: [[1, 2]] }, { s: [[1], [2]] }]],
  ["size n ;; matrix A(n, 2)", { n: 2, A: SKEW }, [{ n: 1 }, { A: [[1], [2]] }, { A: [[1, 2], [3]] }]],
  ["matrix A(2, 2) ;; assume symmetric(A)", { A: SINGULAR }, [{ A: SKEW }]],
  ["matrix A(2, 2) ;; assume semidefinite(A)", { A: SINGULAR }, [{ A: SKEW }, { A: [[1, 2], [2, 1]] }]],
  ["matrix A(2, 2) ;; assume positive(A)", { A: UNIT }, [{ A: SINGULAR }, { A: SKEW }]],
  ["matrix A(2, 2) ;; assume invertible(A)", { A: SKEW }, [{ A: SINGULAR }]],
  ["function f(k) ;; assume even(f) ;; assume f(-2) == 1", { "f(2)": 1 }, [{ "f(2)": 0, "f(-2)": 1 }]],
  ["function f(k) ;; assume f(3) == 6", { "f(...)": [2, "k"] }, [{ "f(3)": 5 }]],
  ["function f(k) ;; assume positive(f)", { "f(...)": [1, "2^k"] }, [{ "f(...)": [1, "k"] }, { "f(...)": [-1, ""] }, { "f(7)": 0 }]],
  ["family M(2, 2) ;; assume semidefinite(M)", { "M(...)": [SINGULAR, ""] }, [{ "M(...)": [UNIT, "(-1)^k"] }]],
  ["family M(2, 2) ;; assume invertible(M)", { "M(...)": [SKEW, ""] }, [{ "M(...)": [UNIT, "k"] }]],
  ["family M(2, 2) ;; assume symmetric(M)", { "M(...)": [UNIT, "k"] }, [{ "M(...)": [SKEW, ""] }]],
  ["size n ;; scalar s ;; assume s > 0 for n > 5", { n: 5, s: -1 }, [{ n: 6 }]],
  // A range with no end goes to the kernel, with the values written into each kind of expression.
  [`${ENDLESS} f(k) >= 1 for k >= 0`, { "f(...)": [1, ""], "f(-1)": 0 }, [{ "f(5000)": 0 }, { "f(...)": [1, "k"] }]],
  [`${ENDLESS} sum(j, 0, 1, f(k + j)) >= 2 for k >= 0`, { "f(...)": [1, ""] }, [{ "f(5000)": 0.5 }]],
  [`${ENDLESS} [f(k); 1]' * [1; f(k + 1)] >= 2 for k >= 0`, { "f(...)": [1, ""] }, [{ "f(5000)": 0.5 }]],
  [`${ENDLESS} (k > 9 ? f(k) : 1) >= 1 for k >= 0`, { "f(...)": [1, ""], "f(9)": 0 }, [{ "f(10)": 0 }]],
  ["function f(k) ;; let g(j) = f(j + 1) ;; assume up(k): g(k) >= 1 for k >= 0", { "f(...)": [1, ""], "f(0)": 0 }, [{ "f(1)": 0 }]],
  ["function f(k) ;; assume even(f) ;; assume up(k): f(k) >= 1 for k < 0", { "f(...)": [1, "k"] }, [{ "f(5000)": 0 }]],
  [`size n ;; ${ENDLESS} f(k) >= 1 for k > n`, { n: 3, "f(...)": [1, ""], "f(3)": 0 }, [{ n: 2 }]],
  [`size n ;; ${ENDLESS} f(k) >= trace(I(n)) for k > 0`, { n: 3, "f(...)": [3, ""] }, [{ n: 4 }]],
])("a witness of %s", (assumptions, sound, changes) => {
  const file = `${assumptions} ;; claim 1 == 1`;
  expect(isWitness(file, sound)).toBe(true);
  for (const change of changes) expect(isWitness(file, { ...sound, ...change }), JSON.stringify(change)).toBe(false);
});

it("a cell must be filed under its own name", () => {
  const theory = readChecked("scalar s, t\nassume positive(s)\nclaim s > 0");
  const cells = new Map([["s", { name: "t", args: [], value: ofInteger(-1) }]]);
  const check = new Check(theory, theory.claims[0], { cells, tails: new Map() }, guideFor);
  expect(withinLimits(() => check.counterexample(), SECONDS)).toBeUndefined();
});

it.each([
  [{ k: 2, s: 1 }, true],
  [{ k: 1, s: 1 }, false],
  [{ k: 2.5, s: 1 }, false],
  [{ k: 2, s: 4 }, false],
  [{ k: 2, s: 0 }, false],
])(
  "a counterexample meets the assumptions and the range, and breaks the claim: %j",
  (values, isOne) => {
    const check = checkOf(
      "scalar s ;; assume s > 0 ;; claim big(k): s >= 2 * k for k >= 2",
      values,
    );
    expect(withinLimits(() => check.counterexample() !== undefined, SECONDS)).toBe(isOne);
  },
);
