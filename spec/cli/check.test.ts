import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { check as checkFunctions, formatReport } from "../../src/conformance/index.js";
import { formatJunit } from "../../src/conformance/reports/junit.js";
import { checkCommandLine, resolveCommand } from "../../src/conformance/reports/replay.js";
import { MAIN, MEANS, scratch, unruly } from "../conformance/support.js";
import { textbook } from "../conformance/textbook.js";
import { cli } from "../support/cli.js";

const path = scratch();
const write = (name, text) => (writeFileSync(path(name), text), path(name));
const check = (flags, adapter = unruly("good"), isTerminal = false) =>
  cli(["check", "--timeout", "120", ...flags, "--", ...adapter], "", isTerminal);

/** Cases that the good adapter passes, fails and does not support. */
const OWN = write(
  "it's mine.json",
  JSON.stringify({
    op: "lse",
    cases: [
      ["right", [[[1]]], [2]],
      ["<wrong>", [[[1]]], [2.5]],
      ["wide", [[[1]], [[2]]], [0, 0]],
    ].map(([id, x, beta]) => ({
      id,
      input: { y: [[2]], x },
      expected: { beta },
      tolerance: { beta: 0.01 },
    })),
  }),
);
const own = (...flags) => check(["--fixtures", OWN, ...flags]);

describe("check", () => {
  it("passes this library, in any folder and with nothing on the PATH", () => {
    const args = [MAIN, "check", "--strict", "--timeout", "120", "--", "lattice-pbe", "serve"];
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: path(),
      env: {},
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/\nPASS: \d{3,} passed, 0 failed, 0 unsupported\n/);
    expect(stdout).toMatch(
      /Largest sizes tested: 120 cells, 20 rows, 12 columns.*Not tested: .*--suite standard.*million\)\.\nThis is edition 1\. [^\n]*\n$/s,
    );
  });

  it("shows a failure, with a command that reruns it alone", async () => {
    const { status, stdout, stderr } = await own();
    expect([status, stderr]).toEqual([1, ""]);
    const [, rerun] = /rerun +(.*)/.exec(stdout);
    expect(stdout).toBe(`FAIL <wrong>
  beta[0] is 2, not 2.5: off by 5.0e-1, with tolerance 1.0e-2
  expected   {"beta":[2.5]}
  got        {"beta":[2]}
  rerun      ${rerun}

op   passed  failed  unsupported  most cells  worst digits
lse       1       1            1           1           0.6

FAIL: 1 passed, 1 failed, 1 unsupported (not tested)
Largest sizes tested: 1 cell, 1 row, 1 column, 1 regressor.
Accuracy asked for: double precision, within each case's tolerance.
`);
    const again = spawnSync(rerun, { shell: true, encoding: "utf8" });
    expect(again.stdout).toContain("FAIL: 0 passed, 1 failed, 0 unsupported");
  });

  it("prints a JSON report of a permanent form", async () => {
    const counts = { passed: 1, failed: 1, known: 0, unsupported: 1, skipped: 0 };
    const none = { passed: 0, failed: 0, known: 0, unsupported: 0, skipped: 0 };
    const largest = { cells: 1, rows: 1, cols: 1, missing: 0, regressors: 1, order: 0, lag: 0 };
    expect(JSON.parse((await own("--json")).stdout)).toEqual({
      suite: null,
      edition: null,
      digits: null,
      conventions: [],
      largest,
      advice: [],
      groups: { values: counts, gaps: none, refusals: none },
      version: 1,
      ok: false,
      random: null,
      totals: counts,
      ops: [{ op: "lse", ...counts, worstDigits: 0.6, largest }],
      diagnoses: [],
      problems: [],
      warnings: [],
      cases: [
        {
          id: "right",
          op: "lse",
          group: "values",
          cells: 1,
          status: "passed",
          digits: 16,
          failure: null,
        },
        {
          id: "<wrong>",
          op: "lse",
          group: "values",
          cells: 1,
          status: "failed",
          digits: 0.6,
          failure: {
            kind: "wrong-value",
            message: expect.any(String),
            expected: { beta: [2.5] },
            got: { beta: [2] },
            worst: { path: "beta[0]", expected: 2.5, got: 2, tolerance: 0.01 },
            stderr: "",
            diagnoses: [],
            rerun: expect.stringContaining("--id '<wrong>'"),
            counterexample: null,
            accuracy: 0.6,
            onset: null,
            sequence: null,
          },
        },
        {
          id: "wide",
          op: "lse",
          group: "values",
          cells: 1,
          status: "unsupported",
          digits: null,
          failure: null,
        },
      ],
    });
  });

  it("writes JUnit, over an earlier report but no other file", async () => {
    const file = path("reports", "junit.xml");
    await own("--junit", file);
    await own("--junit", file, "--strict");
    const xml = readFileSync(file, "utf8");
    expect(xml).toContain(
      '<testsuites name="lattice-pbe" tests="4" failures="2" errors="0" skipped="1">',
    );
    expect(xml).toContain('<testcase classname="lse" name="right"/>');
    expect(xml).toContain('name="&lt;wrong&gt;"><failure message="beta[0] is 2, not 2.5');
    expect(xml).toContain('name="wide"><skipped message="unsupported">');
    expect(xml).toContain('<testcase classname="run" name="problem-1"><failure message="--strict');
    expect((await own("--junit", OWN)).stderr).toContain("is not a JUnit report");
  });

  it("fails a run that tested nothing, and with --strict one that left something out", async () => {
    expect(await check(["--op", "pbe", "--op", "glse"])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("nothing was tested: every case was unsupported"),
    });
    const empty = write("empty.json", '{"op":"lse","cases":[]}');
    expect((await check(["--fixtures", empty])).stdout).toContain("no case was selected");
    expect((await own("--id", "right,wide")).status).toBe(0);
    expect((await own("--id", "right,wide", "--strict")).status).toBe(1);
  });

  it("draws progress on a terminal, and clears it", async () => {
    const { stderr } = await check(["--id", MEANS.join()], unruly("good"), true);
    expect(stderr.split("\r\x1b[K")).toEqual(["", ...MEANS.map((id, i) => `${i}/4 ${id}`), ""]);
  });

  it("logs a line for each op of the full suite where there is no terminal", async () => {
    const { stderr } = await check(["--suite", "full", "--id", `${MEANS.join()},pbe/mean-1x1*`]);
    expect(stderr).toBe("0/5 lse\n4/5 pbe\n");
  });

  it("keeps the suite and the digits in a rerun, and counts what it skips", async () => {
    const { stdout } = await check(
      [
        "--suite",
        "standard",
        "--digits",
        "5",
        "--id",
        MEANS.join(),
        "--skip",
        "*-2x1",
        "--junit",
        path("s.xml"),
      ],
      unruly("nan"),
    );
    expect(stdout).toContain(
      "check --suite standard --id lse/mean-5x7 --digits 5 --timeout 120 -- ",
    );
    expect(readFileSync(path("s.xml"), "utf8")).toMatch(
      /<skipped message="skipped">.*<system-out>Largest sizes tested: 35 cells/s,
    );
  });

  it("saves what --random finds, and gives the seed", async () => {
    const flags = ["--random", "50", "--seed", "-5", "--op", "lse", "--save", path("found")];
    const { status, stdout } = await check(flags, unruly("nan"));
    expect(status).toBe(1);
    expect(stdout).toMatch(/input +\{"y".*saved +\S*found.lse-random-\w{10}\.json\n/s);
    expect(stdout).toContain("; --random 50 --seed -5\n");
  });

  it.each([
    [["--op", "ols"], 'there is no op "ols"'],
    [["--random", "x"], "must be a number"],
    [["--random", "0"], "random must be a whole number"],
    [["--random", "1", "--seed", "0.5"], "seed must be a whole number"],
    [["--random", "1", "--id", "a"], "takes no fixtures, ids or known failures"],
    [["--random", "1", "--write-known-failures", "a"], "no known failures to write"],
    [["--seed", "1"], "a seed needs --random"],
    [["--digits", "0"], "digits must be a number from 1 to 16"],
    [["--suite", "big"], 'there is no suite "big"'],
    [["--skip", "gap"], 'cannot skip "gap"'],
    [["--timeout", "0"], "timeout must be"],
    [["--fixtures", "absent.json"], "cannot read fixtures from absent.json"],
    [["--known-failures", "absent.txt"], "cannot read known failures from absent.txt"],
  ])("refuses %j", async (flags, message) => {
    expect(await check(flags)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  it("refuses to run without an adapter", async () => {
    expect(await check([], [])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("after --"),
    });
  });
});

describe("known failures", () => {
  const withList = (text, ...flags) => own("--known-failures", write("known.txt", text), ...flags);

  it("are written in a permanent format, to a new file only, and then pass", async () => {
    const file = path("written.txt");
    expect((await own("--write-known-failures", file)).status).toBe(1);
    expect(readFileSync(file, "utf8")).toBe(
      "# lattice-pbe known failures, format 2: a case id, its kind of failure, and its correct digits\n" +
        "<wrong> wrong-value 0.6\n",
    );
    expect((await own("--write-known-failures", file)).status).toBe(2);
    const { status, stdout } = await own("--known-failures", file, "--junit", path("known.xml"));
    expect(status).toBe(0);
    expect(stdout).toContain("PASS: 1 passed, 0 failed, 1 known to fail, 1 unsupported");
    expect(readFileSync(path("known.xml"), "utf8")).toContain('<skipped message="known failure: ');
  });

  it.each([
    ["right", "right passes"],
    ["wide", "wide is unsupported"],
    ["gone", "gone is the id of no case"],
  ])("fail the run when stale: %s", async (id, message) => {
    const { status, stdout } = await withList(`\ufeff<wrong>\r\n\r\n  ${id} # why\r\n`);
    expect(status).toBe(1);
    expect(stdout).toContain(`stale known failure: ${message}`);
  });

  it("in format 1 keep their meaning, with a warning", async () => {
    const { status, stderr } = await withList(
      "# lattice-pbe known failures, format 1: one case id a line\n<wrong> # crash\n",
    );
    expect([status, stderr]).toEqual([0, expect.stringContaining("--write-known-failures")]);
  });

  it.each(["wrong-value", "wrong-value x", "wrong-value 3 4", "wrong-value 17", "crash 3"])(
    "are refused as %s",
    async (pin) => {
      expect(await withList(`<wrong> ${pin}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("line 1: wrong-value needs"),
      });
    },
  );

  it("are not stale for being filtered out", async () => {
    expect((await withList("<wrong>", "--id", "right")).status).toBe(0);
  });

  it("stand one to a line", async () => {
    expect((await withList("#\nright wide")).stderr).toContain("line 2: write one case id a line");
  });
});

describe("the reports", () => {
  it("name a mistake and its remedy, and show a few failures unless verbose", async () => {
    const report = await checkFunctions(textbook("not-centred"), {
      ops: ["sample-autocovariance"],
    });
    const [{ title, remedy }] = report.diagnoses;
    const shown = (text) => text.match(/^FAIL sample/gm).length;
    expect(formatReport(report).replace(/(?<!\.)\n {2}/g, " ")).toContain(
      `${title} [not-centred], which explains ${report.totals.failed} failures.\n  ${remedy}`,
    );
    expect(shown(formatReport(report))).toBe(2);
    expect(shown(formatReport(report, { verbose: true }))).toBe(report.totals.failed);
    expect(formatJunit(report)).toContain(remedy);
  });

  it("keep an adapter's text as text", async () => {
    const lse = () => {
      throw new Error("\x1b[2J</failure>\0");
    };
    const report = await checkFunctions({ lse }, { ids: [MEANS[0]] });
    expect(formatReport(report)).toContain("\ufffd[2J</failure>\ufffd");
    expect(formatJunit(report)).toContain("\ufffd[2J&lt;/failure&gt;\ufffd");
  });
});

describe("the name lattice-pbe", () => {
  afterEach(() => vi.unstubAllEnvs());

  it("is used where a shell will find it", () => {
    mkdirSync(path("bin"));
    symlinkSync(MAIN, path("bin", "lattice-pbe"));
    vi.stubEnv("PATH", path("bin")).stubEnv("npm_command", "exec");
    expect(checkCommandLine([], ["a b"])).toBe("npx lattice-pbe check -- 'a b'");
    expect(resolveCommand(["lattice-pbe", "serve"])).toEqual(["lattice-pbe", "serve"]);
    vi.stubEnv("npm_command", undefined);
    expect(checkCommandLine([], ["a"])).toBe("lattice-pbe check -- a");
    vi.stubEnv("PATH", undefined);
    expect(resolveCommand(["lattice-pbe", "serve"])).toEqual([process.execPath, MAIN, "serve"]);
  });
});
