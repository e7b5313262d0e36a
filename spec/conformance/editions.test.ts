import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { FIRST_OPS } from "../../src/conformance/protocol.js";
import { drawsFor } from "../../src/testing/draws.js";
import { laterDraws } from "../../src/testing/later-draws.js";
import { cli } from "../support/cli.js";
import { addedCases, fingerprint, MAIN, PUBLISHED_LATER, scratch } from "./support.js";

const path = scratch();
const LATER = { suite: "standard", edition: 2 };
const ids = (cases) => cases.map(({ id }) => id);
const hash = (text) => createHash("sha256").update(text).digest("hex").slice(0, 16);

describe("edition 1", () => {
  // These hashes come from a build of the release that had no editions.
  it.each([
    ["core", "9868d7280d2ad422"],
    ["standard", "4555adc193d4d5c2"],
    ["full", "c726a9a4f9e165b3"],
  ])("draws in the %s suite what it always drew", (suite, published) => {
    const options = { seed: 1, numRuns: 40, unbiased: true };
    expect(
      hash(JSON.stringify(FIRST_OPS.map((op) => fc.sample(drawsFor(op, suite), options)))),
    ).toBe(published);
  });

  it("says in one line that there is another, and edition 2 does not", async () => {
    const lines = async (options) =>
      formatReport(await check(LIBRARY, { ids: ["lse/mean-1x1"], ...options }))
        .split("\n")
        .filter((line) => line.includes("edition"));
    for (const suite of ["core", "standard"])
      expect(await lines({ suite })).toEqual([
        expect.stringMatching(/^This is edition 1\. --edition 2 adds .*\.$/),
      ]);
    expect(await lines({ edition: 2 })).toEqual([]);
  });

  it("does not pass over what only edition 2 has", async () => {
    await expect(check(LIBRARY, { ops: ["predict"] })).rejects.toThrow(
      "add --suite standard --edition 2",
    );
    for (const options of [{ suite: "standard" }, { random: 1 }])
      await expect(check(LIBRARY, { ...options, ops: ["predict"] })).rejects.toThrow(
        "edition 1 has no case of predict: add --edition 2",
      );
    expect(() => loadFixtures({ suite: "full", ids: ["predict/*"] })).toThrow(
      "a later --edition has more cases",
    );
  });

  it("takes a list of skips or known failures that names later cases", async () => {
    const options = {
      ids: ["lse/mean-1x1"],
      skip: ["predict/*"],
      knownFailures: ["predict/single-cell"],
    };
    expect((await check(LIBRARY, options)).ok).toBe(true);
  });
});

describe("edition 2", () => {
  it.each(["core", "standard", "full"])("holds edition 1 of the %s suite", (suite) => {
    const later = new Set(ids(loadFixtures({ suite, edition: 2 })));
    expect(ids(loadFixtures({ suite })).filter((id) => !later.has(id))).toEqual([]);
  });

  it("keeps every published id, and the inputs of those that are stored", () => {
    // A published edition takes no new case, and no line may change or go.
    const added = addedCases("full");
    expect(ids(added).sort()).toEqual([...PUBLISHED_LATER.keys()].sort());
    for (const fixture of added.filter((each) => !recipeOf(each)))
      expect(fingerprint(fixture), fixture.id).toBe(PUBLISHED_LATER.get(fixture.id));
  });

  it("pins five digits in every case, and seven in nine of ten", () => {
    const errors = addedCases("full").flatMap(
      ({ condition }) => 100 * condition * Number.EPSILON || [],
    );
    expect(Math.max(...errors)).toBeLessThan(2e-5);
    expect(errors.filter((error) => error < 1e-7).length).toBeGreaterThan(0.9 * errors.length);
  });

  it("keeps later ops and models out of the core", () => {
    const drawn = FIRST_OPS.slice(0, 13).map((op) => fc.sample(laterDraws(op, "core"), 20));
    expect(JSON.stringify([addedCases("core"), drawn])).not.toMatch(
      /"sum"|anisotropic|"predict"|"x":\[\]/,
    );
  });

  // The external suite runs the rest, and generated cases too.
  it("is passed by the library, up to 100 cells", async () => {
    const chosen = addedCases("standard").filter(
      (each) => each.op !== "simulate" && sizeOf(each).cells <= 100,
    );
    const report = await check(LIBRARY, { ...LATER, ids: ids(chosen) });
    expect([report.totals.passed, report.edition], formatReport(report)).toEqual([
      chosen.length,
      2,
    ]);
  });

  it("is in the command that repeats a failure, and in the verdict of a random run", async () => {
    const { cases } = await check([process.execPath, MAIN, "serve"], {
      edition: 2,
      ids: ["yule-walker/white-by-cycle-1x120"],
      conventions: ["phi-sign"],
    });
    expect(cases[0].failure.rerun).toContain(" --edition 2 --id yule-walker/white-by-cycle-1x120 ");
    const report = await check(LIBRARY, { edition: 2, ops: ["lse"], random: 3, seed: 4 });
    expect(formatReport(report)).toMatch(/^PASS: 3 passed.*; --random 3 --seed 4 --edition 2$/m);
  });

  it("is exported in a form that loads again, with a schema that has it", async () => {
    const patterns = [
      "predict/turned-ratio-12",
      "simulate/repeats-*",
      "log-likelihood/0-regressors-1x1",
    ];
    await cli([
      "fixtures",
      "--suite",
      "standard",
      "--edition",
      "2",
      "--id",
      patterns.join(),
      "--out",
      path("later"),
    ]);
    expect(loadFixtures({ fixtures: [path("later")] })).toEqual(
      loadFixtures({ ...LATER, ids: patterns }),
    );
    expect(readFileSync(path("later", "schema.json"), "utf8")).toMatch(
      /"otherSeed".*"predict".*"anisotropic-matern"/s,
    );
    const file = path("later", "simulate.json");
    writeFileSync(file, readFileSync(file, "utf8").replace('"otherSeed": 1\n', '"otherSeed": 0\n'));
    expect(() => loadFixtures({ fixtures: [file] })).toThrow("has its own seed as otherSeed");
  });
});

it.each([0, 3, 1.5, "2", null])("there is no edition %j", async (edition) => {
  const message = `there is no edition ${JSON.stringify(edition)}; the editions are 1, 2`;
  expect(() => loadFixtures({ edition })).toThrow(message);
  await expect(check(LIBRARY, { edition, random: 1 })).rejects.toThrow(message);
});

describe("a fault that edition 1 lets through fails edition 2", () => {
  const fitted = (change) => ({
    reml: (input) => ({ ...LIBRARY.reml(input), ...change(LIBRARY.reml(input)) }),
  });
  const clamp = (limit) => (phi) => phi.map((value) => Math.max(-limit, Math.min(limit, value)));
  const bounded = (limit) =>
    fitted(({ phi1, phi2 }) => ({ phi1: clamp(limit)(phi1), phi2: clamp(limit)(phi2) }));
  const jittered = (input) => {
    const white = (variance) => ({ kind: "ar", phi: [], variance });
    const terms = [input.model, { kind: "separable", axis1: white(1e-10), axis2: white(1) }];
    return LIBRARY.simulate({ ...input, model: { kind: "sum", terms } });
  };
  let calls = 0;

  it.each([
    ["phi within 0.9", bounded(0.9), "reml/0.97-by-0.2-20x15", /phi-bounded/],
    ["phi within 0.99", bounded(0.99), "reml/0.3-by-0.99-16x22", /phi-bounded/],
    ["each coefficient within 1", bounded(1), "reml/cycle-by-white-150x1", /phi-bounded/],
    [
      "a floor on the variance",
      fitted(({ variance }) => ({ variance: Math.max(1e-12, variance) })),
      "reml/0.5-by-0.3-10x9-units-1e-8",
      /variance is 1e-12/,
    ],
    [
      "a fixed jitter in a sampler",
      { simulate: jittered },
      "simulate/0.6-by-white-12x1-units-1e-8",
      /jitter-added/,
    ],
    [
      "one seed for every request",
      { simulate: (input) => LIBRARY.simulate({ ...input, seed: 5 }) },
      "simulate/repeats-*-seed-1911",
      /seeds 1911 and 1912 gave the same fields/,
    ],
    [
      "a seed cut to 16 bits",
      { simulate: (input) => LIBRARY.simulate({ ...input, seed: input.seed % 65536 }) },
      "simulate/repeats-*-seed-2147483647",
      /gave the same fields/,
    ],
    [
      "seed 0 taken for none",
      { simulate: (input) => LIBRARY.simulate({ ...input, seed: input.seed || 10 + calls++ }) },
      "simulate/repeats-*-seed-0",
      /asked twice with seed 0, the adapter gave different fields/,
    ],
  ])("%s", async (_, code, id, finding) => {
    const report = await check(code, { ...LATER, ids: [id] });
    expect(report.totals.failed).toBe(1);
    expect(formatReport(report)).toMatch(finding);
    if (id.includes("repeats")) expect(report.diagnoses).toEqual([]);
  });

  it("and a sampler that follows its seed passes", async () => {
    expect((await check(LIBRARY, { ...LATER, ids: ["simulate/repeats-*-seed-0"] })).ok).toBe(true);
  });
});
