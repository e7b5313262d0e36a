import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { formatFixtures } from "../../src/conformance/cases/format.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { CORE_OPS } from "../../src/conformance/protocol.js";
import { besselK } from "../../src/oracle/bessel.js";
import { scratch } from "../conformance/support.js";
import { DEPTH } from "../support/settings.js";

const PYTHON = process.env.PYTHON ?? "python3";
const WITNESS = fileURLToPath(new URL("mpmath_witness.py", import.meta.url));
const path = scratch();

/** These take mpmath minutes, so they wait for a deep run. */
const SLOW =
  /^spectral-density\/(paper-model-[1-3]|long-|matern-(long|nu-0.2|nu-2.5|nu-50|exp))|9x12/;

const everyField = ({ expected }, value) =>
  Object.fromEntries(Object.keys(expected).map((name) => [name, value]));

const ofSums = (op) =>
  ["covariance", "glse"].includes(op)
    ? loadFixtures({ suite: "standard", ids: [`${op}/*nugget*`, `${op}/sum-*`] })
    : [];

it("the maxima of reml are mpmath's, to seven decimals", async () => {
  const cases = loadFixtures({ suite: "standard", ops: ["reml"] })
    .filter((fixture) => fixture.expected && sizeOf(fixture).cells <= (DEPTH > 1 ? 130 : 72))
    .filter(({ id }) => !id.includes("units"))
    .map((fixture) => ({ ...fixture, tolerance: everyField(fixture, 1e-7) }));
  writeFileSync(path("reml"), formatFixtures("reml", cases));
  const report = await check([PYTHON, WITNESS], { fixtures: [path("reml")], timeout: 300 });
  expect(cases.length).toBeGreaterThanOrEqual(8);
  expect(report.totals.passed, formatReport(report)).toBe(cases.length);
}, 3_600_000);

it("the oracle's Bessel K agrees with mpmath to 50 digits", () => {
  const points = [0, 0.01, 0.2, 0.5, 1, 1.3, 2, 7.25, 50, 200].flatMap((nu) =>
    [1e-8, 1e-3, 0.3, 1, 2, 9.7, 60, 700].map((x) => [nu, x]),
  );
  const input = points.map((point) => JSON.stringify(point)).join("\n");
  const lines = execFileSync(PYTHON, [WITNESS, "bessel"], { input, encoding: "utf8" }).split("\n");
  points.forEach(([nu, x], i) => {
    const error = besselK(nu, x).div(lines[i]).minus(1).abs().toNumber();
    expect(error, `nu ${nu}, x ${x}`).toBeLessThan(1e-50);
  });
});

it.each([
  "covariance",
  "spectral-density",
  "ar-precision",
  "kronecker-solve",
  "prediction-coefficients",
  "lse",
  "glse",
  "pbe",
  "yule-walker",
  "standard-errors",
  "log-likelihood",
])(
  "the answers for %s are mpmath's, to the last bit",
  async (op) => {
    const cases = loadFixtures({ ops: [op], suite: CORE_OPS.includes(op) ? "core" : "standard" })
      .concat(ofSums(op))
      .filter(
        (fixture) =>
          !recipeOf(fixture) && fixture.expected && (DEPTH > 1 || !SLOW.test(fixture.id)),
      )
      .map((fixture) => ({ ...fixture, tolerance: everyField(fixture, 0) }));
    writeFileSync(path(op), formatFixtures(op, cases));
    const report = await check([PYTHON, WITNESS], { fixtures: [path(op)], timeout: 300 });
    expect(report.totals.passed, formatReport(report)).toBe(cases.length);
  },
  3_600_000,
);

it.each([
  ["covariance", ["*turned*"], 14],
  ["spectral-density", DEPTH > 1 ? ["*/turned-nu-*"] : ["*/turned-nu-2.5-back"], 1],
  ["glse", ["*/5x6-turned-nu-*"], 4],
  ["log-likelihood", ["*/0-regressors-*", "*-0-regressors"], 15],
  [
    "predict",
    ["*/ar1-*", "*/turned-*", "*/ma-*", "*/known-*", "*/quadratic*", "*/missing-*", "*-counts"],
    25,
  ],
])(
  "those of edition 2 for %s are too",
  async (op, patterns, least) => {
    const cases = loadFixtures({ suite: "standard", edition: 2, ops: [op], ids: patterns })
      .filter((fixture) => !recipeOf(fixture) && fixture.expected)
      .map((fixture) => ({ ...fixture, tolerance: everyField(fixture, 0) }));
    writeFileSync(path(`later-${op}`), formatFixtures(op, cases));
    const report = await check([PYTHON, WITNESS], {
      fixtures: [path(`later-${op}`)],
      timeout: 300,
    });
    expect(cases.length).toBeGreaterThanOrEqual(least);
    expect(report.totals.passed, formatReport(report)).toBe(cases.length);
  },
  3_600_000,
);
