// For the tests of adapters that misbehave as processes.
import { existsSync, readFileSync } from "node:fs";
import { expect, vi } from "vitest";
import { check, formatReport } from "../../src/conformance/index.js";
import { MEANS, unruly } from "./support.js";

export const PATIENT = 120;
export const run = (mode, timeout = PATIENT) => check(unruly(mode), { ids: MEANS, timeout });
export const outcomes = (report) =>
  report.cases.map(({ status, failure }) => failure?.kind ?? status);
export const firstFailure = (report) => report.cases.find(({ failure }) => failure).failure;

/** A killed process that nobody has reaped yet is a zombie, which counts as ended. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    const stat = `/proc/${pid}/stat`;
    return !existsSync(stat) || !/\) Z/.test(readFileSync(stat, "utf8"));
  } catch {
    return false;
  }
}
export const pids = (file) => readFileSync(file, "utf8").trim().split("\n").map(Number);
export const eventually = (holds) => vi.waitUntil(holds, { timeout: 1000 * PATIENT });

export async function expectGivenUp(mode, timeout, message) {
  const report = await run(mode, timeout);
  expect(outcomes(report).slice(1)).toEqual(["not-run", "not-run", "not-run"]);
  expect(report.problems.at(-1)).toContain(message);
  expect(formatReport(report)).toContain("FAIL: 0 passed, 4 failed (3 of them not run)");
}
