import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { MISTAKES } from "../../src/conformance/diagnosis/catalogue.js";
import { mistakesCaught } from "../../src/conformance/diagnosis/symptoms.js";
import { BUNDLED } from "../../src/conformance/cases/fixtures.js";
import { formatFixtures } from "../../src/conformance/cases/format.js";
import * as api from "../../src/conformance/index.js";
import { makeCase } from "../../src/conformance/cases/make-case.js";
import { CORE_OPS } from "../../src/conformance/protocol.js";
import { scratch } from "./support.js";
import { FURTHER_MUTANTS } from "./later-diagnoses.js";

const { loadFixtures } = api;
const FIXTURES = loadFixtures();
const STANDARD = loadFixtures({ suite: "standard", edition: 2 });
const path = scratch();
const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

describe("the bundled fixtures", () => {
  it("are at least 500, under 3 MB, with answers and refusals for every op", () => {
    expect(FIXTURES.length).toBeGreaterThanOrEqual(500);
    const sizes = readdirSync(BUNDLED).map((name) => statSync(join(BUNDLED, name)).size);
    expect(sizes.reduce((a, b) => a + b)).toBeLessThan(3e6);
    for (const op of CORE_OPS) {
      const own = FIXTURES.filter((fixture) => fixture.op === op);
      expect(own.filter(({ expected }) => expected).length, op).toBeGreaterThanOrEqual(25);
      expect(own.filter(({ error }) => error).length, op).toBeGreaterThanOrEqual(2);
    }
  });

  it.each(CORE_OPS)("of %s are the oracle's, in a sample", (op) => {
    const own = FIXTURES.filter((fixture) => fixture.op === op);
    for (const fixture of [own[0], own[4], own.at(-1)]) {
      const made = makeCase(fixture.id, op, fixture.input);
      expect({ ...made, catches: mistakesCaught(made) }).toEqual(fixture);
    }
    expect(formatFixtures(op, own)).toBe(readFileSync(join(BUNDLED, `${op}.json`), "utf8"));
  });

  it.each(MISTAKES.map(({ id }) => id))("catch %s, which the docs list", (id) => {
    const { samplers, imitations } = MISTAKES.find((mistake) => mistake.id === id);
    // No case lists a mistake of samplers, or one that has only variants. sampler-faults.test.ts
    // and diagnosis.test.ts show that those are caught.
    if (imitations || !(samplers || id in FURTHER_MUTANTS)) {
      expect(STANDARD.filter(({ catches }) => catches?.includes(id)).length).toBeGreaterThanOrEqual(
        5,
      );
    }
    expect(read("../../docs/check.md")).toContain(`| \`${id}\``);
  });
});

describe("choosing cases", () => {
  const ids = (selection) => loadFixtures(selection).map(({ id }) => id);

  it("takes an id whole, with * for any text", () => {
    expect(ids({ ids: ["ar-precision/ar6-n1"] })).toEqual(["ar-precision/ar6-n1"]);
    expect(ids({ ids: ["lse/*ea*-1x*1"] })).toEqual(["lse/mean-1x1"]);
    expect(ids({ ops: ["lse"], ids: ["*/no-noise*"] })).toEqual(["lse/no-noise"]);
  });

  it("refuses a filter that matches nothing", () => {
    expect(() => ids({ ids: ["lse/mean-1x1", "mean-1x1"] })).toThrow('matches "mean-1x1"');
    expect(() => ids({ ops: ["pbe"], ids: ["lse/*"] })).toThrow("of the chosen ops");
    expect(() => ids({ ops: ["ols"] })).toThrow('there is no op "ols"');
  });
});

describe("a user's fixture file", () => {
  const good = {
    id: "a",
    input: { y: [[2]], x: [[[1]]] },
    expected: { beta: [2] },
    tolerance: { beta: 0 },
  };
  const load = (content) => {
    writeFileSync(
      path("own.json"),
      typeof content === "string" ? content : JSON.stringify(content),
    );
    return loadFixtures({ fixtures: [path("own.json")] });
  };
  const withCase = (change) => ({ op: "lse", cases: [{ ...good, ...change }] });

  it("needs no version, condition or catches", () => {
    expect(load(withCase({}))).toEqual([{ ...good, op: "lse" }]);
  });

  it("cannot move a case to another op", () => {
    expect(load(withCase({ op: "nonsense" }))[0].op).toBe("lse");
  });

  it.each([
    ["{", /own.json: .*JSON/],
    ["3", /at the top/],
    [{ ...withCase({}), version: 2 }, /at version/],
    [withCase({ input: { y: [["2"]], x: [] } }), /at cases.0.input.y.0.0/],
    [withCase({ error: "too-large" }), /case a must have either expected or error/],
    [withCase({ tolerance: {} }), /needs a tolerance for beta/],
    [withCase({ tolerance: { beta: [1, 1] } }), /needs a tolerance for beta/],
    [{ op: "lse", cases: [good, good] }, /two cases have the id a/],
  ])("is refused with the place of its fault: %#", (content, message) => {
    expect(() => load(content)).toThrow(message);
  });
});

it("lattice-pbe/conformance exports three functions", () => {
  expect(Object.keys(api).sort()).toEqual(["check", "formatReport", "loadFixtures"]);
});
