import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { formatFixtures } from "../../src/conformance/cases/format.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { besselK } from "../../src/oracle/bessel.js";
import { scratch } from "../conformance/support.js";
import { DEPTH } from "../support/settings.js";

const PYTHON = process.env.PYTHON ?? "python3";
const WITNESS = fileURLToPath(new URL("mpmath_witness.py", import.meta.url));
const path = scratch();

/** These take mpmath minutes, so they wait for a deep run. */
const SLOW =
  /^spectral-density\/(paper-model-[1-3]|long-|matern-(long|nu-0.2|nu-2.5|nu-50|exp))|9x12/;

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
])(
  "the answers for %s are mpmath's, to the last bit",
  async (op) => {
    const cases = loadFixtures({ ops: [op] })
      .filter(({ id, expected }) => expected && (DEPTH > 1 || !SLOW.test(id)))
      .map((fixture) => ({ ...fixture, tolerance: { [Object.keys(fixture.expected)[0]]: 0 } }));
    writeFileSync(path(op), formatFixtures(op, cases));
    const report = await check([PYTHON, WITNESS], { fixtures: [path(op)], timeout: 300 });
    expect(report.totals.passed, formatReport(report)).toBe(cases.length);
  },
  3_600_000,
);
