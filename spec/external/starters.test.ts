import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { scratch } from "../conformance/support.js";
import { cli } from "../support/cli.js";

const PYTHON = process.env.PYTHON ?? "python3";
const EXAMPLES = resolve("examples/adapters");
const read = (file) => readFileSync(file, "utf8");
const path = scratch();
vi.stubEnv("PYTHONDONTWRITEBYTECODE", "1");
vi.stubEnv("PYTHONPATH", EXAMPLES);
vi.stubEnv("EXAMPLES", EXAMPLES);

const SMALL = loadFixtures({ suite: "standard", edition: 2 })
  .filter((fixture) => !fixture.error && sizeOf(fixture).cells <= 130)
  .map(({ id }) => id);

/** The Octave example's functions, under names that the starter does not use. */
function octaveExample() {
  const text = read(`${EXAMPLES}/octave_adapter.m`).split("% fgetl looks")[0];
  const names =
    "answer covariance density autocovariance yule_walker feasible_pbe exact_covariance asymptotic_covariance standard_errors log_likelihood reml simulate";
  return text.replace(new RegExp(`\\b(${names.replaceAll(" ", "|")})\\(`, "g"), "example_$1(");
}

const LANGUAGES = {
  python: {
    adapter: "adapter.py",
    command: [PYTHON],
    end: "if __name__",
    filled: () => read("spec/external/starters/filled.py"),
    runner: (folder) => [PYTHON, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", folder],
    refusals: ["test_conformance.py", "TEST_REFUSALS = False", "TEST_REFUSALS = True"],
    lse: (first, factor = 1) => `
def helper():
    raise ValueError("<b>broken</b>")
def lse(y, X):
    ${first}
    seen = ~np.isnan(y)
    q, r = np.linalg.qr(X[seen])
    return ${factor} * np.linalg.solve(r, q.T @ y[seen])`,
    chatter: 'print("{chatter}"); __import__("os").system("echo child")',
    overwrite: "y *= 2; X *= 2",
    onIntegers: "y = y.copy(); y[:] = y / 3; y = y * 3",
  },
  r: {
    adapter: "adapter.R",
    command: ["Rscript"],
    end: "if (sys.nframe()",
    filled: () => read("spec/external/starters/filled.R"),
    runner: (folder) => ["Rscript", "-e", `testthat::test_dir("${folder}", reporter = "check")`],
    refusals: ["test-conformance.R", "test_refusals <- FALSE", "test_refusals <- TRUE"],
    lse: (first, factor = 1) => `
helper <- function() stop("<b>broken</b>")
lse <- function(y, X) {
  ${first}
  ${factor} * qr.solve(matrix(X, ncol = dim(X)[3])[!is.na(y), , drop = FALSE], y[!is.na(y)], tol = 1e-12)
}`,
    chatter: 'print("{chatter}"); warning("careful")',
    // What compiled code can do to its caller's array.
    overwrite: 'force(y); assign("y", 2 * y, parent.frame())',
    onIntegers: "y <- y * 100000L / 100000",
  },
  octave: {
    adapter: "adapter.m",
    command: ["octave-cli", "--quiet", "--no-history"],
    end: "addpath(",
    filled: () => octaveExample() + read("spec/external/starters/filled.m"),
    lse: (first, factor = 1) => `
function helper(), error("<b>broken</b>"); end
function beta = lse(y, X)
  ${first};
  beta = ${factor} * (reshape(X, numel(y), [])(~isnan(y), :) \\ y(~isnan(y))(:));
end`,
    chatter: 'disp("{chatter}"), unsuppressed = 1, warning("careful")',
    overwrite: 'evalin("caller", "values{1} *= 2;")',
  },
};

describe.each(Object.entries(LANGUAGES))("the %s starter", (language, parts) => {
  const { adapter, command, end, filled, runner, refusals, lse, chatter, overwrite } = parts;
  const folder = path(`my ${language} code`);
  const file = `${folder}/${adapter}`;
  const fillIn = (code) =>
    writeFileSync(
      file,
      read(`examples/starters/${language}/${adapter}`).replace(end, () => `${code}\n\n${end}`),
    );
  const run = (ids, options) =>
    check([...command, file], { suite: "standard", edition: 2, ids, timeout: 120, ...options });
  const runTests = () => {
    const [program, ...args] = runner(folder);
    const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8" });
    return { status, text: stdout + stderr };
  };

  beforeAll(async () => expect((await cli(["init", language, folder])).status).toBe(0));

  it("answers unsupported to everything as it comes, which is no pass", async () => {
    fillIn("");
    const report = await run(undefined, { suite: "core" });
    expect(report.totals.unsupported).toBe(loadFixtures({ edition: 2 }).length);
    expect(report.problems).toEqual([expect.stringContaining("nothing was tested")]);
    if (runner)
      expect(runTests()).toMatchObject({
        status: 1,
        text: expect.stringContaining("nothing was tested"),
      });
  });

  it("passes every op once it is filled in", async () => {
    fillIn(filled());
    const report = await run(SMALL);
    expect(report.totals.passed, formatReport(report)).toBe(SMALL.length);
    expect(report.ops).toHaveLength(18);
  });

  it.runIf(runner)("passes its own test file, with no Node", () => {
    fillIn(filled());
    const { status, text } = runTests();
    expect(status, text).toBe(0);
    expect(Number(/(\d+) passed|PASS (\d+)/.exec(text).slice(1).join(""))).toBeGreaterThan(1800);
  });

  it.runIf(runner)(
    "fails its own test file on an error of 1e-9, on NaN, and on a missed refusal",
    () => {
      for (const factor of ["(1 + 1e-9)", language === "r" ? "NaN" : "np.nan"]) {
        fillIn(lse(chatter, factor));
        expect(runTests()).toMatchObject({
          status: 1,
          text: expect.stringMatching(/beta\[\d\] is /),
        });
      }
      fillIn(lse(chatter));
      expect(runTests().status).toBe(0);
      const [name, before, after] = refusals;
      writeFileSync(`${folder}/${name}`, read(`${folder}/${name}`).replace(before, after));
      expect(runTests()).toMatchObject({
        status: 1,
        text: expect.stringContaining("lse/refuses-"),
      });
    },
  );

  it("keeps what a function prints out of the replies", async () => {
    fillIn(lse(chatter));
    const report = await run(["lse/plane-*", "lse/missing-*", "lse/mean-*"]);
    expect(report.ok, formatReport(report)).toBe(true);
  });

  it("reports an exception with its traceback, and goes on", async () => {
    fillIn(lse("helper()"));
    const { cases } = await run(["lse/*"], { suite: "core", skip: ["refusals"] });
    const failures = cases.flatMap(({ failure }) => failure ?? []);
    expect(failures.length).toBeGreaterThan(25);
    for (const { kind, message } of failures) {
      expect([kind, message]).toEqual([
        "crash",
        expect.stringMatching(/Traceback.*lse.*helper.*<b>broken<\/b>$/s),
      ]);
    }
  });

  it("passes a refusal on", async () => {
    fillIn(lse('refuse("rank-deficient", "100% \\"dependent\\"")'));
    const { cases } = await run(["lse/mean-5x7", "lse/refuses-zero-regressor"]);
    expect(cases.map(({ status }) => status)).toEqual(["failed", "passed"]);
    expect(cases[0].failure.message).toContain('100% "dependent"');
  });

  it.runIf(parts.onIntegers)("shows a fault that only integer arrays have", async () => {
    fillIn(lse(parts.onIntegers));
    const { cases } = await run(["lse/mean-5x7", "lse/6x5-whole"]);
    expect(cases.map(({ status }) => status)).toEqual(["passed", "failed"]);
  });

  it("notices a function that overwrites its input", async () => {
    fillIn(lse(overwrite));
    const { cases } = await run(["lse/mean-5x7"]);
    expect(cases[0].failure.message).toMatch(/lse\(\) overwrote its input y/);
  });
});

it("the function that docs/validating.md fills in passes", async () => {
  const [, code] = /```python\n(def pbe.*?)```/s.exec(read("docs/validating.md"));
  await cli(["init", "python", path("manual"), "--suite", "core"]);
  const file = path("manual", "adapter.py");
  writeFileSync(
    file,
    read(file).replace(/def pbe.*?NotImplementedError\n/s, () => code),
  );
  const report = await check([PYTHON, file], {
    suite: "standard",
    edition: 2,
    ops: ["pbe"],
    skip: ["refusals"],
    timeout: 120,
  });
  expect(report.ok, formatReport(report)).toBe(true);
});
