import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ARBITRARIES } from "../../src/testing/op-inputs.js";
import { check, loadFixtures } from "../../src/conformance/index.js";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { SEED } from "../support/settings.js";
import { scratch, unruly } from "./support.js";
import { textbook } from "./textbook.js";

const path = scratch();
const random = (subject, op, options = {}) =>
  check(subject, { random: 200, seed: SEED, ops: [op], ...options });
const ids = (report) => report.cases.map(({ id }) => id);

describe("generated cases", () => {
  it("are distinct, and fixed by the seed whichever ops are chosen", async () => {
    const run = (ops, seed) => check(LIBRARY, { random: 8, seed, ops });
    const alone = ids(await run(["lse"], SEED));
    expect(new Set(alone).size).toBe(8);
    expect(ids(await run(["yule-walker", "lse"], SEED)).slice(8)).toEqual(alone);
    expect(ids(await run(["lse"], SEED + 2 ** 32))).not.toEqual(alone);
  });

  it("report a fresh seed that repeats them", async () => {
    const first = await check(LIBRARY, { random: 3, ops: ["lse"] });
    expect(await check(LIBRARY, { random: 3, ops: ["lse"], seed: first.random.seed })).toEqual(
      first,
    );
  });

  it("reach every kind of model, strong and negative correlation, gaps and thin lattices", () => {
    const inputs = fc.sample(ARBITRARIES.glse, { numRuns: 1000, unbiased: true });
    const axes = inputs.flatMap(({ model }) => [model.axis1, model.axis2]).filter((a) => a?.phi);
    const share = (items, holds) => items.filter(holds).length / items.length;
    for (const kind of ["separable", "matern", "ma"]) {
      expect(share(inputs, ({ model }) => model.kind === kind)).toBeGreaterThan(0.15);
    }
    expect(share(axes, ({ phi }) => phi[0] > 0.7)).toBeGreaterThan(0.04);
    expect(share(axes, ({ phi }) => phi[0] < -0.7)).toBeGreaterThan(0.04);
    expect(share(axes, ({ phi }) => phi.length === 2 && phi[0] ** 2 < -4 * phi[1])).toBeGreaterThan(
      0.04,
    );
    expect(share(inputs, ({ y }) => y.flat().includes(null))).toBeGreaterThan(0.3);
    expect(share(inputs, ({ y }) => y.length === 1)).toBeGreaterThan(0.1);
    expect(share(inputs, ({ y }) => y.length !== y[0].length)).toBeGreaterThan(0.7);
  });
});

describe("a failure", () => {
  it("shrinks to the least input that shows it", async () => {
    const op = "ar-precision";
    const mutant = (input) =>
      input.n >= 4 && input.axis.phi.length >= 2 ? { matrix: [] } : LIBRARY[op](input);
    const { failure } = (await random({ [op]: mutant }, op)).cases.at(-1);
    expect(failure.counterexample).toEqual({
      input: { axis: { kind: "ar", phi: [0, 0], variance: 1 }, n: 4 },
      file: null,
    });
  });

  it("keeps its diagnosis when shrunk", async () => {
    const report = await random(textbook("innovation-variance"), "ar-precision");
    expect(report.totals.failed).toBe(1);
    expect(report.cases.at(-1).failure.diagnoses).toEqual(["innovation-variance"]);
  });

  it("shrinks across the process boundary, and is saved as a fixture that replays", async () => {
    const adapter = unruly("crash-on-missing");
    const { id, failure } = (
      await random(adapter, "lse", { save: path("a"), timeout: 120 })
    ).cases.at(-1);
    const { input, file } = failure.counterexample;
    expect(input.y.flat()).toContain(null);
    expect(input.y.flat().filter(Boolean).length).toBeLessThanOrEqual(2);
    expect(failure.rerun).toContain(`check --fixtures ${file} --timeout 120 -- `);
    const replayed = await check(adapter, { fixtures: [file], timeout: 120 });
    expect(replayed.cases).toMatchObject([{ id, failure: { kind: "crash" } }]);
    expect((await check(LIBRARY, { fixtures: [path("a")] })).ok).toBe(true);
  });

  it("is no counterexample if the adapter was never asked", async () => {
    const options = { ops: ["lse", "pbe"], save: path("dead"), timeout: 120 };
    const { cases } = await random(unruly("dead"), "lse", options);
    expect(cases.map(({ failure }) => failure)).toMatchObject([
      { kind: "crash" },
      { kind: "not-run", counterexample: null, rerun: null },
    ]);
  });

  it("is saved in a permanent format, and never over another file", async () => {
    const op = "ar-precision";
    const save = async (folder = path("b")) =>
      random({ [op]: () => ({ matrix: [] }) }, op, { save: folder });
    const fileOf = (report) => report.cases[0].failure.counterexample.file;
    const file = fileOf(await save());
    expect(file).toBe(path("b", "ar-precision-random-acd4fd5c3b.json"));
    expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({
      version: 1,
      op,
      cases: [
        {
          id: "ar-precision/random-acd4fd5c3b",
          input: { axis: { kind: "ar", phi: [], variance: 1 }, n: 1 },
          expected: { matrix: [[1]] },
          tolerance: { matrix: 6.7e-14 },
          condition: 3,
        },
      ],
    });
    expect(fileOf(await save())).toBe(file);
    writeFileSync(file, "mine");
    expect(loadFixtures({ fixtures: [fileOf(await save())] })).toHaveLength(1);
    expect(readFileSync(file, "utf8")).toBe("mine");
    expect((await save(file)).warnings).toEqual([expect.stringContaining("cannot write")]);
  });
});
