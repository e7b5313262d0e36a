import { readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { BUNDLED } from "../../src/conformance/cases/fixtures.js";
import { recipeCase, recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { largestOf, secondsFor, sizeOf } from "../../src/conformance/cases/size.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { CORE_OPS, OPS } from "../../src/conformance/protocol.js";
import { drawsFor } from "../../src/testing/draws.js";
import { cli } from "../support/cli.js";
import { SEED } from "../support/settings.js";
import { fingerprint, PUBLISHED, scratch } from "./support.js";

const path = scratch();
const [CORE, STANDARD, FULL] = ["core", "standard", "full"].map((suite) => loadFixtures({ suite }));
const ids = (cases) => cases.map(({ id }) => id);
const largest = (cases, op) => largestOf(cases.filter((each) => each.op === op).map(sizeOf));

describe("the suites", () => {
  it("each hold the one before, and the core is the default", () => {
    expect(CORE).toHaveLength(663);
    expect(ids(loadFixtures())).toEqual(ids(CORE));
    expect(ids(STANDARD)).toEqual(expect.arrayContaining(ids(CORE)));
    expect(ids(FULL)).toEqual(expect.arrayContaining(ids(STANDARD)));
  });

  it("keep every published id, and the inputs of those that are quick to make", () => {
    // A published edition takes no new case, and no line may change or go.
    expect(ids(FULL).sort()).toEqual([...PUBLISHED.keys()].sort());
    const quick = STANDARD.filter(
      (each) => !recipeOf(each) || (sizeOf(each).cells < 300 && sizeOf(each).order < 9),
    );
    for (const fixture of quick)
      expect(fingerprint(fixture), fixture.id).toBe(PUBLISHED.get(fixture.id));
  });

  it.each(["lse", "glse", "pbe", "feasible-pbe", "standard-errors", "log-likelihood"])(
    "take %s to 2,500 and to a million cells",
    (op) => {
      expect([STANDARD, FULL].map((cases) => largest(cases, op).cells)).toEqual([2500, 1e6]);
      expect(largest(STANDARD, op).missing).toBeGreaterThan(200);
      expect(largest(FULL, op).regressors).toBeGreaterThanOrEqual(40);
    },
  );

  it("keep dense code's cases within 2,500 cells, and the files under 5 MB", () => {
    expect(largestOf(STANDARD.map(sizeOf)).cells).toBe(2500);
    const root = join(BUNDLED, "..");
    const sizes = readdirSync(root, { recursive: true }).map(
      (name) => statSync(join(root, name)).size,
    );
    expect(sizes.reduce((a, b) => a + b)).toBeLessThan(5e6);
  });

  it("pin five digits in every added case, and seven in nine of ten", () => {
    const added = FULL.filter(
      ({ id, op, error }) =>
        !ids(CORE).includes(id) && !error && op !== "reml" && op !== "simulate",
    );
    const errors = added
      .flatMap(({ condition }) => condition ?? [])
      .map((condition) => 100 * condition * Number.EPSILON);
    expect(Math.max(...errors)).toBeLessThan(2e-5);
    expect(errors.filter((error) => error < 1e-7).length).toBeGreaterThan(0.9 * added.length);
  });

  it("keep the later ops and sums out of the core, generated cases included", async () => {
    const asked = [];
    const listener = Object.fromEntries(
      OPS.map((op) => [op, (input) => (asked.push([op, input]), "unsupported")]),
    );
    await check(listener);
    await check(listener, { random: 2, seed: SEED });
    expect([...new Set(asked.map(([op]) => op))]).toEqual(CORE_OPS);
    const drawn = CORE_OPS.map((op) => fc.sample(drawsFor(op, "core"), 50));
    expect(JSON.stringify([asked, drawn])).not.toContain('"sum"');
  });

  it("do not pass over an op that is named", async () => {
    const message = "the core suite has no case of reml: add --suite standard";
    await expect(check(LIBRARY, { ops: ["lse", "reml"] })).rejects.toThrow(message);
    expect(() => loadFixtures({ ops: ["reml"] })).toThrow(message);
    expect(
      (await check(LIBRARY, { ops: ["log-likelihood"], random: 2, seed: SEED })).totals.passed,
    ).toBe(2);
  });

  it("export sums and simulations in a form that loads again, with a schema that has them", async () => {
    const selection = {
      suite: "standard",
      ids: ["covariance/sum-*", "simulate/*-4x5", "reml/order-0-*"],
    };
    await cli([
      "fixtures",
      "--suite",
      "standard",
      "--id",
      selection.ids.join(),
      "--out",
      path("later"),
    ]);
    expect(loadFixtures({ fixtures: [path("later")] })).toEqual(loadFixtures(selection));
    expect(readFileSync(path("later", "schema.json"), "utf8")).toMatch(/"reml".*"sum"/s);
  });

  it("are refused by name, and beside a user's own files", () => {
    expect(() => loadFixtures({ suite: "huge" })).toThrow('no suite "huge"');
    expect(() => loadFixtures({ suite: "full", fixtures: [BUNDLED] })).toThrow(
      "takes no --fixtures",
    );
    expect(() => loadFixtures({ ids: ["pbe/ar2-by-ar2-65x9"] })).toThrow("a larger --suite");
  });

  it("print and export a recipe's case whole, in the released form", async () => {
    const flags = [
      "fixtures",
      "--suite",
      "full",
      "--id",
      "kronecker-solve/ar2-by-ar2-65x67,pbe/ar2-by-ar2-65x9",
    ];
    const printed = (await cli(flags)).stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(printed.map(Object.keys)).toEqual(
      printed.map(() => ["id", "op", "input", "expected", "tolerance", "condition"]),
    );
    expect(printed[0].expected.grid).toHaveLength(65);
    await cli([...flags, "--out", path("whole")]);
    expect(loadFixtures({ fixtures: [path("whole")] })).toEqual(printed);
    expect(readFileSync(path("whole", "pbe.json"), "utf8")).not.toContain("recipe");
  });

  it("allow time that grows with the case", () => {
    const seconds = (id) =>
      secondsFor(
        FULL.find((each) => each.id === `pbe/${id}`),
        10,
      );
    expect(CORE.every((each) => secondsFor(each, 10) === 10)).toBe(true);
    expect(["ar3-by-ar4-50x50", "ar1-by-complex-ar2-1000x1000"].map(seconds)).toEqual([63, 263]);
  });
});

// The external suite runs the rest, and generated cases too.
it("the library passes the standard suite's cases of up to 100 cells", async () => {
  const chosen = STANDARD.filter((each) => sizeOf(each).cells <= 100 && sizeOf(each).order < 20);
  const report = await check(LIBRARY, { suite: "standard", ids: ids(chosen) });
  expect(report.totals.passed, formatReport(report)).toBe(chosen.length);
});

describe("generated cases", () => {
  const sample = (op, suite) => fc.sample(drawsFor(op, suite), { numRuns: 600, unbiased: true });
  const share = (items, holds) => items.filter(holds).length / items.length;
  const sizes = (draws) =>
    draws.flatMap(({ recipe }) =>
      recipe ? sizeOf(recipeCase("pbe", { recipe: { ...recipe, gaps: "none" } })) : [],
    );

  it("of the standard suite reach its sizes and stay within them", () => {
    const drawn = sizes(sample("pbe", "standard"));
    expect(largestOf(drawn).cells).toBeLessThanOrEqual(2500);
    expect(share(drawn, ({ cells }) => cells > 1000)).toBeGreaterThan(0.2);
    expect(share(drawn, ({ rows, cols }) => rows > 64 && cols > 1)).toBeGreaterThan(0.1);
    expect(share(drawn, ({ order }) => order > 8)).toBeGreaterThan(0.2);
    expect(share(drawn, ({ regressors }) => regressors > 16)).toBeGreaterThan(0.05);
  });

  it("of the full suite pass 65,536 cells often, and a million never", () => {
    const drawn = sizes(sample("lse", "full"));
    expect(largestOf(drawn).cells).toBeLessThanOrEqual(1e6);
    expect(share(drawn, ({ cells }) => cells > 65_536)).toBeGreaterThan(0.2);
  });

  it("hold special values", () => {
    const texts = (op) =>
      sample(op, "standard").flatMap(({ input }) => (input ? JSON.stringify(input) : []));
    expect(share(texts("glse"), (text) => text.includes('"nu":1.5,'))).toBeGreaterThan(0.01);
    expect(share(texts("glse"), (text) => text.includes('"sum"'))).toBeGreaterThan(0.1);
    expect(share(texts("pbe"), (text) => text.includes("[0.999]"))).toBeGreaterThan(0.08);
    expect(share(texts("feasible-pbe"), (text) => text.includes("null"))).toBeGreaterThan(0.15);
  });
});
