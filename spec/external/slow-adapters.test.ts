// Adapters whose faults take seconds to show: they hang, outlive the run, or answer at great length.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { check, formatReport } from "../../src/conformance/index.js";
import {
  eventually,
  expectGivenUp,
  isRunning,
  outcomes,
  PATIENT,
  pids,
  run,
} from "../conformance/processes.js";
import { MAIN, MEANS, scratch, unruly } from "../conformance/support.js";

const path = scratch();

describe.concurrent("an adapter process", () => {
  it("passes with a warning when it never flushes", async () => {
    const report = await run("buffered", 4);
    expect(report).toMatchObject({ ok: true, totals: { passed: 4 } });
    expect(report.warnings).toEqual([expect.stringContaining("Flush standard output")]);
  });

  it("loses the rest of an op to two timeouts", async () => {
    const report = await run("hang-on-one-row", 4);
    expect(outcomes(report)).toEqual(["passed", "timeout", "timeout", "not-run"]);
    expect(formatReport(report)).toContain("1 not run: 2 cases of this op timed out");
  });

  it.each([
    ["hang", 0.2, "timed out: no reply in 0.2 s"],
    ["no-newline", 4, "no newline ends its output"],
  ])("is given up when it answers nothing: %s", expectGivenUp);

  it.each([
    ["orphan", PATIENT],
    ["orphan-hang", 2],
  ])("leaves no process behind: %s", async (mode, timeout) => {
    await check(unruly(mode, path(mode)), { ids: MEANS, timeout });
    await eventually(() => !pids(path(mode)).some(isRunning));
  });

  it.skipIf(process.platform === "win32").for(["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])(
    "ends with check, on %s",
    async (signal) => {
      const file = path(signal);
      const args = [
        "check",
        "--op",
        "lse",
        "--timeout",
        "600",
        "--",
        ...unruly("orphan-hang", file),
      ];
      const parent = spawn(process.execPath, [MAIN, ...args], { cwd: path() });
      await eventually(() => existsSync(file) && pids(file).length === 2);
      expect(pids(file).every(isRunning)).toBe(true);
      parent.kill(signal);
      expect(await once(parent, "exit")).toEqual([null, signal]);
      await eventually(() => !pids(file).some(isRunning));
    },
  );
});

it("a reply may be as long as its case needs", async () => {
  const ids = ["ar-precision/ar6-n1030"];
  const padded = `const line = await new Promise((take) => process.stdin.once("data", take));
    const row = "[" + Array(1030).fill("0.00000000000000000") + "]";
    console.log('{"id":"' + JSON.parse(line).id + '","output":{"matrix":[' + Array(1030).fill(row) + "]}}");`;
  const report = await check([process.execPath, "--input-type=module", "-e", padded], {
    suite: "full",
    ids,
    knownFailures: ids,
    timeout: PATIENT,
  });
  expect(report.cases[0].failure).toMatchObject({
    kind: "wrong-value",
    expected: expect.stringMatching(/\.\.\.$/),
  });
});
