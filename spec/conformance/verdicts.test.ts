// Verdicts that are fair to real code, and that do not mislead.

import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { SEED } from "../support/settings.js";
import { scratch, unruly } from "./support.js";
import { distorted, textbook } from "./textbook.js";

const path = scratch();
const ops = ["pbe"];
const named = (report) => report.diagnoses.map(({ id }) => id);
const times = (factor) => distorted(LIBRARY, (value) => factor * value);

describe("digits", () => {
  it("pass an answer that has them, and no other", async () => {
    const run = (digits) => check(times(1 + 3e-8), { ops, digits });
    const [plain, seven, eight] = [await run(), await run(7), await run(8)];
    expect([plain.ok, seven.ok, eight.ok]).toEqual([false, true, false]);
    expect(formatReport(plain)).toMatch(
      /^All failures are close misses, with at least 7\.5 correct.*--digits 7\./s,
    );
    expect(formatReport(seven)).toContain("Accuracy asked for: 7 correct digits");
    expect(formatReport(plain)).toContain("Accuracy asked for: double precision");
  });

  it("never fail an answer within its tolerance, nor excuse a missed refusal", async () => {
    expect((await check(LIBRARY, { ops, digits: 16 })).ok).toBe(true);
    expect((await check(textbook("rank-unchecked"), { ops: ["lse"], digits: 1 })).ok).toBe(false);
  });

  it("measure an answer of 0 against its condition, and one with no tolerance against itself", () => {
    const accuracy = (expected, tolerance, got) =>
      judge({ expected: { v: expected }, tolerance: { v: tolerance } }, { output: { v: got } })
        .accuracy;
    expect(accuracy(0, 100 * Number.EPSILON * 50, 50 * 0.9e-6)).toBe(6);
    expect(accuracy([2000, 1], 0, [2000, 1.019])).toBe(5);
    expect(accuracy(0, 0, 0.009)).toBe(2);
  });

  it("are suggested for single precision, and the suggestion passes", async () => {
    const single = distorted(LIBRARY, Math.fround);
    const [, digits] = /--digits (\d+)/.exec((await check(single, { ops })).advice[0]);
    expect((await check(single, { ops, digits: Number(digits) })).ok).toBe(true);
  });

  it.each([
    ["an error of 0.2%", () => times(1.002)],
    [
      "one gross error among close misses",
      () => ({ pbe: (input) => times(input.y.length === 9 ? 2 : 1 + 1e-8).pbe(input) }),
    ],
  ])("are not suggested for %s", async (_, make) => {
    expect((await check(make(), { ops })).advice).toEqual([]);
  });
});

it("the worst digits are the least as numbers, and unsupported ops share a line", async () => {
  // Errors of 1e-11 and 1e-9, whose digits are in the other order as text.
  const lse = (input) => times(input.y.length === 1 ? 1 + 1e-11 : 1 + 1e-9).lse(input);
  const ids = ["lse/mean-1x2", "lse/mean-2x1", "pbe/*5x7-ar1*", "glse/paper-model-1*"];
  const report = await check({ lse }, { ids });
  expect(report.ops[0].worstDigits).toBeCloseTo(9, 0);
  expect(formatReport(report)).toMatch(/^lse .*\nUnsupported in every case: glse, pbe\.$/m);
});

describe("skipping", () => {
  const unchecked = textbook("rank-unchecked");
  const noGaps = textbook("missing-as-zero");
  const lse = ["lse"];

  it.each([
    ["refusals", unchecked, /^Only refusals of bad input failed/],
    ["gaps", noGaps, /^Only .*cases with missing cells \(gaps\) failed/],
  ])("%s is suggested first when only they fail", async (group, subject, opening) => {
    const failing = await check(subject, { ops: lse });
    expect(formatReport(failing)).toMatch(opening);
    expect(failing.groups.values.failed).toBe(0);
    expect(failing.groups[group].failed).toBeGreaterThan(0);
    const skipping = await check(subject, { ops: lse, skip: [group], strict: true });
    const expected = loadFixtures({ ops: lse }).filter((each) =>
      group === "gaps" ? each.input.y.flat().includes(null) : each.error,
    );
    expect(skipping).toMatchObject({
      ok: true,
      totals: { skipped: expected.length, passed: 38 - expected.length },
    });
    expect(formatReport(skipping)).toContain(`${expected.length} skipped`);
  });

  it("never asks the adapter, and leaves a skipped size untested", async () => {
    const asked = [];
    const report = await check(
      { lse: (input) => (asked.push(input.y.length), LIBRARY.lse(input)) },
      { ops: lse, skip: ["*-9x12"] },
    );
    expect(asked).not.toContain(9);
    expect(report.largest).toMatchObject({ cells: 35, rows: 6, cols: 7, regressors: 6 });
  });

  it("everything is no pass, and a slip is refused", async () => {
    expect((await check(LIBRARY, { ops: lse, skip: ["*"] })).problems).toEqual([
      "nothing was tested: every case was skipped",
    ]);
    await expect(check(LIBRARY, { skip: ["refusal"] })).rejects.toThrow('cannot skip "refusal"');
    await expect(check(LIBRARY, { skip: "gaps" })).rejects.toThrow("an array");
  });

  it("gaps holds for generated cases too", async () => {
    const report = await check(noGaps, { ops: lse, random: 12, seed: SEED, skip: ["gaps"] });
    expect(report).toMatchObject({ ok: true, groups: { gaps: { passed: 0 } } });
  });
});

describe("a verdict's scope", () => {
  it("leaves out the sizes that were unsupported", async () => {
    const lse = (input) =>
      input.y.length > 40 || input.y[0].length > 40 ? "unsupported" : LIBRARY.lse(input);
    const report = await check(
      { lse },
      { suite: "standard", ops: ["lse"], skip: ["*regressors*"] },
    );
    expect(formatReport(report)).toMatch(
      /Largest sizes tested: 1,155 cells, 33 rows, 35 columns.*--suite full\.\nThis is edition 1\. [^\n]*\n$/s,
    );
  });

  it("is absent from a report that an earlier release stored, which still prints", async () => {
    const { version, ok, random, diagnoses, problems, warnings, cases } = await check(LIBRARY, {
      ids: ["lse/mean-1x1"],
    });
    const totals = { passed: 1, failed: 0, known: 0, unsupported: 0 };
    const stored = {
      version,
      ok,
      random,
      totals,
      ops: [{ op: "lse", ...totals, worstDigits: 16 }],
      diagnoses,
      problems,
      warnings,
      cases,
    };
    expect(formatReport(stored)).toMatch(/\nPASS: 1 passed, 0 failed, 0 unsupported\n$/);
  });
});

describe("known failures", () => {
  const single = distorted(LIBRARY, Math.fround);
  const listOf = ({ cases }) =>
    cases.flatMap(({ id, failure }) =>
      failure ? { id, kind: failure.kind, digits: failure.accuracy } : [],
    );

  it("accept the failure that they pin, or a lesser one, and no worse", async () => {
    const knownFailures = listOf(await check(times(1 + 1e-5), { ops }));
    const run = (subject) => check(subject, { ops, knownFailures });
    expect(await run(times(1 + 2e-5))).toMatchObject({ ok: true, warnings: [] });
    expect((await run(times(1 + 9e-6))).ok).toBe(true);
    expect((await run(times(1 + 1e-4))).totals.known).toBe(0);
    const constant = await run(distorted(LIBRARY, () => 42.5));
    expect(constant).toMatchObject({ ok: false, totals: { known: 0 } });
    expect(formatReport(constant)).toMatch(/listed with [45](\.\d)? correct digits, and now has 0/);
    expect(formatReport(await run(times(NaN)))).toContain(
      "listed as wrong-value, and is now not-finite",
    );
  });

  it("as bare ids still accept anything, with a warning", async () => {
    const knownFailures = listOf(await check(single, { ops })).map(({ id }) => id);
    const wrongWhereSingleIs = distorted(
      LIBRARY,
      (value) => Math.fround(value) + 1e3 * (Math.fround(value) - value),
    );
    const report = await check(wrongWhereSingleIs, { ids: knownFailures, knownFailures });
    expect(report).toMatchObject({
      ok: true,
      warnings: [expect.stringContaining("any wrong answer")],
    });
  });

  it("of a larger suite are not stale in a smaller one", async () => {
    const knownFailures = [{ id: "pbe/ar2-by-ar2-65x9", kind: "crash" }];
    expect((await check(LIBRARY, { ops, knownFailures })).ok).toBe(true);
  });
});

describe("single precision", () => {
  it.each([1.002, 1.0001, 1.00001])(
    "is not blamed for an exact answer times %d",
    async (factor) => {
      const subject = distorted(LIBRARY, (value) => Math.fround(factor * value));
      expect(named(await check(subject, { ops: ["pbe", "ar-precision", "yule-walker"] }))).toEqual(
        [],
      );
      expect(named(await check(subject, { ids: ["lse/nearly-collinear-5x7"] }))).toEqual([]);
    },
  );

  it("nor for errors of 0.2% that differ from element to element", async () => {
    const subject = distorted(LIBRARY, (value) =>
      Math.fround(value * (1 + 0.002 * Math.sin(1e6 * value))),
    );
    expect(named(await check(subject, { ops: ["pbe", "lse", "kronecker-solve"] }))).toEqual([]);
  });
});

describe("a failure that needs size", () => {
  const wrongIf = (op, isWrong) => ({
    [op]: (input) => times(isWrong(input) ? 1.01 : 1)[op](input),
  });
  const onsets = ({ cases }) => cases.flatMap(({ failure }) => failure?.onset ?? []);

  it.each([
    ["lse", ({ y }) => y.length > 64 && y.length % 64 > 0, /^right up to 64 rows, wrong from 65 /],
    ["lse", ({ y }) => y[0].length > 100, /^right up to 100 columns, wrong from 101 /],
    ["lse", ({ x }) => x.length > 20, /^right up to 20 regressors, wrong from 21 /],
    ["yule-walker", ({ order }) => order[0] > 9, /^right up to order 9, wrong from 10/],
    ["ar-precision", ({ axis }) => axis.phi.length > 8, /^right up to order 8, wrong from 9$/],
  ])("of %s says where it starts: %#", async (op, isWrong, onset) => {
    const report = await check(wrongIf(op, isWrong), {
      suite: "standard",
      ops: [op],
      skip: ["*ar33*"],
    });
    expect(onsets(report)).toEqual([expect.stringMatching(onset)]);
    expect(formatReport(report)).toContain(`Size: ${op} is right up to`);
  });

  it("is not claimed of a failure at every size", async () => {
    expect(onsets(await check(times(1.01), { suite: "standard", ids: ["lse/65x9"] }))).toEqual([]);
  });

  it("is shrunk by --random, and saved whole", async () => {
    const subject = wrongIf("lse", ({ y }) => y.length > 64);
    const report = await check(subject, {
      suite: "standard",
      ops: ["lse"],
      random: 200,
      seed: SEED,
      save: path("tall"),
    });
    const { onset, counterexample } = report.cases.at(-1).failure;
    expect(onset).toMatch(/^right up to 64 rows, wrong from 65 /);
    expect([counterexample.input.y.length, counterexample.input.y[0].length]).toEqual([65, 1]);
    const replay = (each) => check(each, { fixtures: [counterexample.file] });
    expect([(await replay(subject)).ok, (await replay(LIBRARY)).ok]).toEqual([false, true]);
  });

  it("is diagnosed too, if the mistake is a known one", async () => {
    const pbe = (input) => (input.y.flat().length > 500 ? LIBRARY.lse(input) : LIBRARY.pbe(input));
    const report = await check(
      { pbe },
      { suite: "standard", ids: ["pbe/ar2-by-ar2-*x9", "pbe/ar2-by-ar2-129x5"] },
    );
    expect(report.diagnoses).toMatchObject([{ id: "covariance-ignored", cases: { length: 2 } }]);
  });
});

describe.concurrent("an adapter that keeps state", () => {
  const timeout = 120;
  const rerun = (command) => spawnSync(command, { shell: true, encoding: "utf8" });

  it("is told so, with the fewest requests that show it and a rerun that fails", async () => {
    const report = await check(unruly("cache-by-size"), {
      ops: ["lse"],
      skip: ["refusals"],
      ids: ["*-5x7", "lse/mean-1x*"],
      timeout,
    });
    const failures = report.cases.flatMap(({ failure }) => failure ?? []);
    expect(named(report)).toEqual(["keeps-state"]);
    expect(failures.map(({ sequence }) => sequence)).toEqual(
      ["polynomial", "harmonic", "mean-plus-harmonic"].map((name) => [
        "lse/mean-5x7",
        `lse/${name}-5x7`,
      ]),
    );
    expect(rerun(failures[1].rerun)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("lse/mean-5x7, then lse/harmonic-5x7"),
    });
  });

  it("may need more than one earlier request", async () => {
    const { cases } = await check(unruly("spoilt-by-two"), {
      ids: ["*/mean-5x7", "lse/harmonic-5x7", "lse/mean-1x*", "lse/mean-2x1"],
      ops: ["lse"],
      timeout,
    });
    expect(cases.at(-1).failure.sequence).toEqual(["lse/mean-5x7", "lse/mean-1x1", "lse/mean-2x1"]);
  });

  it("has its sequence saved by --random, so that the counterexample fails", async () => {
    const adapter = unruly("cache-by-size");
    const { cases } = await check(adapter, {
      ops: ["lse"],
      random: 200,
      seed: SEED,
      save: path("state"),
      timeout,
    });
    const { sequence, counterexample } = cases.at(-1).failure;
    expect(sequence).toHaveLength(2);
    const replayed = await check(adapter, { fixtures: [counterexample.file], timeout });
    expect(replayed.cases.map(({ status }) => status)).toEqual(["passed", "failed"]);
  });

  it("gets no rerun if no sequence repeats the failure", async () => {
    const { cases } = await check(unruly("wrong-once", "", path("marker")), {
      ids: ["lse/mean-5x7", "lse/mean-1x1"],
      timeout,
    });
    expect(cases[1].failure).toMatchObject({
      diagnoses: ["keeps-state"],
      sequence: null,
      rerun: null,
    });
  });
});
