// The two ops that are not judged to rounding: what must fail does, and what must pass does.

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, it, vi } from "vitest";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { scratch } from "../conformance/support.js";

const PYTHON = process.env.PYTHON ?? "python3";
const path = scratch();
const options = { suite: "standard", skip: ["refusals"], timeout: 120 };
vi.stubEnv("PYTHONDONTWRITEBYTECODE", "1");
vi.stubEnv("PYTHONPATH", resolve("examples/adapters"));

const sampled = (name) =>
  check([PYTHON, "spec/external/faulty_samplers.py", name], { ...options, ops: ["simulate"] });

it.each(["embedding-clipped", "field-wraps-around", "no-burn-in", "wrong-triangle"])(
  "%s fails, and alone is named",
  async (id) => {
    const report = await sampled(id);
    expect(report.diagnoses.map((each) => each.id)).toEqual([id]);
    expect(report.diagnoses[0].cases.length).toBeGreaterThanOrEqual(4);
  },
);

it.each([
  ["1.1", []],
  ["1.03", ["simulate/ar1-by-ar1-1x1"]],
])(
  "a standard deviation of %s times the right one fails all cases but %j",
  async (factor, spared) => {
    const { cases, diagnoses } = await sampled(factor);
    expect(cases.filter(({ status }) => status === "passed").map(({ id }) => id)).toEqual(spared);
    expect(diagnoses).toEqual([]);
  },
);

/** A copy of an example with one passage changed, on the fits of edition 2 that dense code does quickly. */
function fittedBy(command, name, before, after, edition = 2) {
  const text = readFileSync(`examples/adapters/${name}`, "utf8");
  expect(text).toContain(before);
  writeFileSync(
    path(name),
    text.replace(before, () => after),
  );
  const ids = loadFixtures({ suite: "standard", edition, ops: ["reml"] })
    .filter((fixture) => sizeOf(fixture).cells <= 513)
    .map(({ id }) => id);
  return check([...command, path(name)], { ...options, edition, ids });
}

// The example adapters ask for tight convergence. These take each optimiser as it comes.
it.each([
  ["SciPy's L-BFGS-B", [PYTHON], "numpy_adapter.py", ", tol=1e-12", ""],
  [
    "SciPy's Nelder-Mead",
    [PYTHON],
    "numpy_adapter.py",
    "best, bounds=[(-4, 4)] * best.size, tol=1e-12",
    'best + 0.3, bounds=[(-4, 4)] * best.size, method="Nelder-Mead"',
  ],
  [
    "R's BFGS",
    ["Rscript"],
    "r_adapter.R",
    "nlminb(best, function(at) profile(at)$deviance, lower = -4, upper = 4)$par",
    'optim(best, function(at) profile(at)$deviance / 2, method = "BFGS")$par',
  ],
])("%s meets the tolerances of reml at its default settings", async (_, ...edit) => {
  const report = await fittedBy(...edit);
  expect(report.ok, formatReport(report)).toBe(true);
});

it.each([
  [
    "stops after ten steps",
    "tol=1e-12",
    'tol=1e-12, options={"maxiter": 10}',
    /short of the greatest log-likelihood/,
  ],
  [
    "keeps each partial autocorrelation within 0.9",
    "(-4, 4)",
    "(-np.arctanh(0.9), np.arctanh(0.9))",
    /phi-bounded/,
  ],
])("an optimiser that %s fails only edition 2", async (_, before, after, finding) => {
  expect((await fittedBy([PYTHON], "numpy_adapter.py", before, after, 1)).ok).toBe(true);
  const report = await fittedBy([PYTHON], "numpy_adapter.py", before, after);
  expect(report.ok).toBe(false);
  expect(formatReport(report)).toMatch(finding);
});

it.each([1000, 2000])("a burn-in of %d steps fails, and is named", async (steps) => {
  const ids = ["simulate/0.999-by-white-10x1", "simulate/white-by-0.9999-1x50"];
  const report = await check([PYTHON, "spec/external/faulty_samplers.py", `burn-in-${steps}`], {
    ...options,
    edition: 2,
    ids,
  });
  expect(report.diagnoses.map(({ id }) => id)).toEqual(["short-burn-in"]);
});
