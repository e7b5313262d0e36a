import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it, vi } from "vitest";
import { BUNDLED } from "../../src/conformance/cases/fixtures.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";
import { expectTranscript, isQuick, TRANSCRIPTS } from "../support/transcripts.js";
import { DEPTH, SEED } from "../support/settings.js";

const PYTHON = process.env.PYTHON ?? "python3";
const OCTAVE = ["octave-cli", "--quiet", "--no-history"];
const inProject = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
const example = (name) => inProject(`examples/adapters/${name}`);
const path = scratch();
const timeout = 120;
vi.stubEnv("PYTHONDONTWRITEBYTECODE", "1");

async function passing(command, options = {}) {
  const report = await check(command, { timeout, ...options });
  expect(report.ok, formatReport(report)).toBe(true);
  return report;
}

/** A copy of an example with one passage changed. */
function edited(name, before, after) {
  const text = readFileSync(example(name), "utf8");
  expect(text).toContain(before);
  writeFileSync(path(name), text.replace(before, after));
  return path(name);
}

describe.each([
  ["NumPy", [PYTHON, example("numpy_adapter.py")], 12],
  ["R", ["Rscript", example("r_adapter.R")], 5],
  ["Octave", [...OCTAVE, example("octave_adapter.m")], 5],
])("the %s adapter", (_, command, runs) => {
  it("passes the standard suite", async () => {
    const report = await passing(command, { strict: true, suite: "standard", edition: 2 });
    expect(report.totals.passed).toBe(loadFixtures({ suite: "standard", edition: 2 }).length);
    expect(report.warnings).toEqual([]);
  });

  it("passes generated cases", async () => {
    for (const [suite, edition] of [
      ["core", 1],
      ["standard", 2],
    ]) {
      const report = await passing(command, {
        strict: true,
        suite,
        edition,
        random: runs * DEPTH,
        seed: SEED,
      });
      expect(report.totals.passed).toBe(report.ops.length * runs * DEPTH);
    }
  });
});

describe.each([
  [
    "statsmodels",
    [PYTHON, example("statsmodels_adapter.py")],
    { covariance: 41, lse: 78, glse: 26, pbe: 138 },
  ],
  ["nlme", ["Rscript", example("nlme_adapter.R")], { lse: 75, glse: 25, pbe: 23 }],
])("%s", (_, command, counts) => {
  it("passes every fixture that it can do", async () => {
    const { ops } = await passing(command, { suite: "standard", ops: Object.keys(counts) });
    const tested = ops.filter(({ passed }) => passed > 0).map(({ op, passed }) => [op, passed]);
    expect(Object.fromEntries(tested)).toEqual(counts);
  });

  it("passes generated cases", async () => {
    await passing(command, { ops: Object.keys(counts), random: 25 * DEPTH, seed: SEED });
  });
});

describe("common setups", () => {
  const ids = ["lse/*", "yule-walker/order-1-*", "ar-precision/*-n1"];

  it("R without auto_unbox passes", async () => {
    await passing(["Rscript", edited("r_adapter.R", "auto_unbox = TRUE, ", "")], {
      ids,
      strict: true,
    });
  });

  it("R's four decimals are named", async () => {
    const report = await check(["Rscript", edited("r_adapter.R", ", digits = NA", "")], {
      timeout,
    });
    expect(report.diagnoses.map(({ id }) => id)).toEqual(["rounded-output"]);
    expect(report.diagnoses[0].cases.length).toBeGreaterThan(0.95 * report.totals.failed);
  });

  it.each([
    [
      "Python that never flushes",
      () => [PYTHON, "-E", edited("numpy_adapter.py", ", flush=True", "")],
    ],
    [
      "Octave that reads with fgetl",
      () => [
        ...OCTAVE,
        edited(
          "octave_adapter.m",
          '~isempty(line = fscanf(stdin, " %[^\\n]", "C"))',
          "ischar(line = fgetl(stdin))",
        ),
      ],
    ],
  ])("%s passes, with a warning", async (_, command) => {
    expect((await passing(command(), { ids, timeout: 8 })).warnings).toHaveLength(1);
  });

  it("NumPy in single precision is named", async () => {
    const script = edited(
      "numpy_adapter.py",
      "np.nanmean(part(h1, h2) * part(-h1, -h2))",
      "float(np.mean(part(h1, h2) * part(-h1, -h2), dtype=np.float32))",
    );
    const report = await check([PYTHON, script], { ops: ["sample-autocovariance"], timeout });
    expect(report.diagnoses.map(({ id }) => id)).toEqual(["single-precision"]);
  });
});

it("conjugate gradients to 1e-10 are close misses, and pass with the digits suggested", async () => {
  writeFileSync(path("numpy_adapter.py"), readFileSync(example("numpy_adapter.py")));
  const command = [PYTHON, edited("structured_adapter.py", "goal = 1e-14", "goal = 1e-10")];
  const { advice } = await check(command, { ops: ["glse"], timeout });
  await passing(command, { ops: ["glse"], digits: Number(/--digits (\d+)/.exec(advice[0])[1]) });
});

it.each(TRANSCRIPTS.filter(({ command }) => !isQuick(command)))(
  "$page shows what $command prints",
  expectTranscript,
);

it("the adapter of docs/validating.md passes", async () => {
  const [, script] = /```python\n(import json.*?)```/s.exec(
    readFileSync(inProject("docs/validating.md"), "utf8"),
  );
  writeFileSync(path("adapter.py"), script);
  const report = await passing([PYTHON, path("adapter.py")], { ops: ["lse"], strict: true });
  expect(report.totals.passed).toBe(38);
});

it("the standard suite's JSON Schema accepts sums, the later ops, and a simulation with no answer", async () => {
  const ids = "*/sum-*,reml/order-0-*,simulate/*";
  await cli(["fixtures", "--suite", "standard", "--id", ids, "--out", path("later")]);
  const program = `
import glob, json, sys, jsonschema
valid = jsonschema.Draft7Validator(json.load(open(sys.argv[1] + "/schema.json"))).is_valid
texts = [open(name).read() for name in glob.glob(sys.argv[1] + "/*.json") if "schema" not in name[-11:]]
print(len(texts), *(sum(valid(json.loads(text.replace('"terms"', word))) for text in texts) for word in ('"terms"', '"parts"')))`;
  expect(execFileSync(PYTHON, ["-c", program, path("later")], { encoding: "utf8" })).toBe(
    "7 7 1\n",
  );
});

it("the JSON Schema accepts each fixture file, and no case without an answer", () => {
  const program = `
import glob, json, sys, jsonschema
schema = json.load(open(sys.argv[1] + "/schema.json"))
jsonschema.Draft7Validator.check_schema(schema)
valid = jsonschema.Draft7Validator(schema).is_valid
files = [json.load(open(name)) for name in glob.glob(sys.argv[1] + "/*.json") if "schema" not in name[-11:]]
before = sum(map(valid, files))
for file in files:
    del file["cases"][0]["expected"]
print(before, sum(map(valid, files)))`;
  expect(execFileSync(PYTHON, ["-c", program, BUNDLED], { encoding: "utf8" })).toBe("13 0\n");
});
