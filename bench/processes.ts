// Whole processes that print JSON, timed from outside.

import { spawnSync } from "node:child_process";
import { CLEAN_ENV, printHeader, printRow, round } from "./measure.js";

export interface Run {
  readonly seconds: number;
  /** Of all its threads. Other work on the machine changes this less. */
  readonly cpuSeconds: number;
  readonly megabytes: number;
  readonly output: unknown;
}

/** GNU time gives the CPU time and the peak memory. */
function measure(command: readonly string[]): Run {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(
    "/usr/bin/time",
    ["-f", "%U %S %M", ...command],
    {
      env: CLEAN_ENV,
      encoding: "utf8",
    },
  );
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(" ")}: ${error?.message ?? stderr}`);
  const [user, system, kilobytes] = stderr.trim().split(/\s/).slice(-3).map(Number);
  return {
    seconds,
    cpuSeconds: user + system,
    megabytes: kilobytes / 1024,
    output: JSON.parse(stdout),
  };
}

/** Runs the commands in turn, `rounds` times over, and prints each one's median beside the first one's. */
export function compare(commands: Record<string, readonly string[]>, rounds = 5): Run[] {
  const all = Array.from({ length: rounds }, () => Object.values(commands).map(measure));
  const medians = all[0].map(
    (_, k) => all.map((runs) => runs[k]).sort((a, b) => a.seconds - b.seconds)[rounds >> 1],
  );
  Object.keys(commands).forEach((name, k) => {
    const figures = (["seconds", "cpuSeconds", "megabytes"] as const).flatMap((key) => [
      medians[k][key],
      medians[k][key] / medians[0][key],
    ]);
    printRow(k === 0 ? `**${name}**` : name, ...figures.map(round));
  });
  return medians;
}

export function printProcessHeader(): void {
  console.log();
  printHeader(
    "Command",
    ...["Seconds", "CPU seconds", "Peak MB"].flatMap((name) => [name, "Ratio"]),
  );
}
