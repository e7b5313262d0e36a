import { describe, expect, it } from "vitest";
import { check, loadFixtures } from "../../src/conformance/index.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { makeCase } from "../../src/conformance/cases/make-case.js";
import { CORE_OPS } from "../../src/conformance/protocol.js";
import { DEPTH, SEED } from "../support/settings.js";
import { distorted, textbook } from "./textbook.js";

const FIXTURES = loadFixtures();
const LIKELIHOODS = ["standard-errors", "log-likelihood"];
const LATER = loadFixtures({ suite: "standard", ops: LIKELIHOODS }).filter(
  (fixture) => !recipeOf(fixture),
);
const failures = (report) =>
  report.cases.filter(({ status }) => status !== "passed").map((c) => [c.id, c.failure?.message]);

describe.each([
  ["the structured library", () => LIBRARY],
  ["the dense textbook formulas", textbook],
])("%s", (_, make) => {
  it("passes every fixture", async () => {
    const report = await check(make());
    expect(failures(report)).toEqual([]);
    expect(report.totals.passed).toBe(FIXTURES.length);
  });

  it("passes generated cases", async () => {
    const report = await check(make(), { random: 4 * DEPTH, seed: SEED });
    expect(failures(report)).toEqual([]);
    expect(report.ops.map(({ passed }) => passed)).toEqual(CORE_OPS.map(() => 4 * DEPTH));
  });
});

it("the textbook's standard errors and likelihoods pass, though y'Py cancels", async () => {
  const fixed = await check(textbook(), { suite: "standard", ids: LATER.map(({ id }) => id) });
  expect(failures(fixed)).toEqual([]);
  const drawn = await check(textbook(), { ops: LIKELIHOODS, random: 10 * DEPTH, seed: SEED });
  expect(failures(drawn)).toEqual([]);
});

describe.each([...CORE_OPS, ...LIKELIHOODS])("an error of 1e-7 in %s", (op) => {
  const answered = [...FIXTURES, ...LATER].filter(
    (fixture) => fixture.op === op && fixture.expected,
  );
  const wellConditioned = answered.filter(({ condition }) => condition <= 1e6);
  const fails = (fixture, output) => judge(fixture, { output }).status === "failed";
  const scaled = (fields, factor) => distorted({ op: () => fields }, (v) => v * factor).op();

  it("fails every well-conditioned case, and most cases are such", () => {
    expect(wellConditioned.length).toBeGreaterThan(0.85 * answered.length);
    const survivors = wellConditioned.filter((f) => !fails(f, scaled(f.expected, 1 + 1e-7)));
    expect(survivors.map(({ id }) => id)).toEqual([]);
  });

  it("fails most cases when it is in one field alone", () => {
    for (const name of Object.keys(answered[0].expected)) {
      const present = answered.filter((f) => [f.expected[name]].flat().length > 0);
      const caught = present.filter((f) =>
        fails(f, { ...f.expected, [name]: scaled(f.expected, 1 - 1e-7)[name] }),
      );
      expect(caught.length, name).toBeGreaterThan(0.8 * present.length);
    }
  });
});

describe("a tolerance", () => {
  it("is 100 x condition x epsilon", () => {
    // Sigma = 4 I: its condition number is 1, and each white axis adds 1 for its parameters.
    const made = makeCase("a", "ar-precision", {
      axis: { kind: "ar", phi: [], variance: 4 },
      n: 2,
    });
    expect(made.condition).toBeCloseTo(3, 0);
    expect(made.tolerance.matrix / (100 * 3 * Number.EPSILON * 0.25)).toBeCloseTo(1, 1);
  });

  it("follows the scale of each regressor", () => {
    const sample = (scale) => ({ y: [[1, 2, 4]], x: [[[1, 1, 1]], [[0, scale, 2 * scale]]] });
    const [plain, scaled] = [1, 1e6].map(
      (scale) => makeCase("a", "lse", sample(scale)).tolerance.beta,
    );
    expect(scaled[0]).toBe(plain[0]);
    expect(scaled[1] / plain[1]).toBeCloseTo(1e-6, 12);
  });

  it("is a sharp bound", () => {
    const fixture = { expected: { values: [1, 8] }, tolerance: { values: [0.5, 0.25] } };
    expect(judge(fixture, { output: { values: [1.5, 7.75] } }).status).toBe("passed");
    expect(judge(fixture, { output: { values: [1.5, 7.7499] } }).worst).toEqual({
      path: "values[1]",
      expected: 8,
      got: 7.7499,
      tolerance: 0.25,
    });
  });
});
