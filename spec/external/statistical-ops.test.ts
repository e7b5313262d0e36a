// The two ops that are not judged to rounding: what must fail does, and what must pass does.

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, it, vi } from "vitest";
import { check, formatReport } from "../../src/conformance/index.js";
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

// The example adapters ask for tight convergence. These take each optimiser as it comes.
it.each([
  ["SciPy's L-BFGS-B", [PYTHON], "numpy_adapter.py", ", tol=1e-12", ""],
  [
    "SciPy's Nelder-Mead",
    [PYTHON],
    "numpy_adapter.py",
    "best, bounds=bounds, tol=1e-12",
    'best + 0.3, bounds=bounds, method="Nelder-Mead"',
  ],
  [
    "R's BFGS",
    ["Rscript"],
    "r_adapter.R",
    "nlminb(best, function(at) profile(at)$deviance, lower = -0.99, upper = 0.99)$par",
    'tanh(optim(best, function(at) profile(tanh(at))$deviance / 2, method = "BFGS")$par)',
  ],
])(
  "%s meets the tolerances of reml at its default settings",
  async (_, command, name, before, after) => {
    const text = readFileSync(`examples/adapters/${name}`, "utf8");
    expect(text).toContain(before);
    writeFileSync(
      path(name),
      text.replace(before, () => after),
    );
    const report = await check([...command, path(name)], { ...options, ops: ["reml"] });
    expect(report.ok, formatReport(report)).toBe(true);
  },
);
