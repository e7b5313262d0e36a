import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";

const PYTHON = process.env.PYTHON ?? "python3";
const path = scratch();

// The AR(2) with phi = (3/4, -9/16) has the partial autocorrelations 12/25 and -9/16.
const SHARE = (1 - (12 / 25) ** 2) * (1 - (9 / 16) ** 2);

it.each([
  [
    "python",
    [PYTHON, "-B", "-c"],
    "from adapter import *; phi = [0.75, -0.5625]; print(innovation_variance(phi, 2), marginal_variance(phi, 2), marginal_variance([], 3))",
  ],
  [
    "r",
    ["Rscript", "-e"],
    'source("lattice_pbe_glue.R"); phi <- c(0.75, -0.5625); cat(sprintf("%.15g", c(innovation_variance(phi, 2), marginal_variance(phi, 2), marginal_variance(numeric(0), 3))))',
  ],
  [
    "octave",
    ["octave-cli", "--quiet", "--no-history", "--eval"],
    'lattice_pbe_glue; phi = [0.75; -0.5625]; fprintf(stderr, "%.15g ", innovation_variance(phi, 2), marginal_variance(phi, 2), marginal_variance([], 3))',
  ],
])(
  "the %s starter converts between the two variances",
  async (language, [program, ...flags], code) => {
    await cli(["init", language, path(language), "--suite", "core"]);
    const { stdout, stderr } = spawnSync(program, [...flags, code], {
      cwd: path(language),
      input: "",
      encoding: "utf8",
    });
    const numbers = (language === "octave" ? stderr : stdout)
      .trim()
      .split(/\s+/)
      .slice(0, 3)
      .map(Number);
    expect(numbers, stderr).toEqual(
      [2 * SHARE, 2 / SHARE, 3].map((value) => expect.closeTo(value, 12)),
    );
  },
);

it.each(["prepend", "importlib"])(
  "the pytest starter runs inside a package, with --import-mode=%s",
  async (mode) => {
    const folder = path(mode, "checks");
    await cli(["init", "python", folder, "--suite", "core"]);
    writeFileSync(`${folder}/__init__.py`, "");
    const lse =
      "\ndef lse(y, X):\n    return np.linalg.lstsq(X[~np.isnan(y)], y[~np.isnan(y)], rcond=None)[0]\n";
    writeFileSync(`${folder}/adapter.py`, readFileSync(`${folder}/adapter.py`, "utf8") + lse);
    const flags = [
      "-B",
      "-m",
      "pytest",
      "-q",
      "-p",
      "no:cacheprovider",
      `--import-mode=${mode}`,
      "-k",
      "mean",
      "checks",
    ];
    expect(execFileSync(PYTHON, flags, { cwd: path(mode), encoding: "utf8" })).toMatch(
      /\d+ passed/,
    );
  },
);
