import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Model } from "#dist/index.js";
import type { Problem } from "./problem.js";

/** A path from the project's root. This file runs from build/bench. */
export const inProject = (name: string): string =>
  fileURLToPath(new URL(`../../${name}`, import.meta.url));

export interface Timed {
  readonly ms: number;
  /** The estimate, if the work gives one. */
  readonly beta: readonly number[];
}

/** The best time in ms of at least three runs that last two seconds together, as for the peers. */
export function time(work: () => object | number): Timed {
  let ms = Infinity;
  let result: unknown;
  for (let runs = 0, end = performance.now() + 2000; runs < 3 || performance.now() < end; runs++) {
    const start = performance.now();
    result = work();
    ms = Math.min(ms, performance.now() - start);
  }
  return { ms, beta: (result as Partial<Timed>).beta ?? [] };
}

/** Without the settings that would slow a baseline: OpenBLAS's kernels, and Node's start. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(OPENBLAS|NODE)_/.test(name)),
);

/** glibc keeps the memory that a peer frees, so that its temporaries cost no page faults. */
export const PEER_ENV = {
  ...CLEAN_ENV,
  MALLOC_MMAP_MAX_: "0",
  MALLOC_TRIM_THRESHOLD_: "4000000000",
};

/** Runs a program that prints JSON. */
export function runJson<T>(
  command: string,
  args: readonly string[],
  env = CLEAN_ENV,
  input?: Uint8Array,
): T {
  return JSON.parse(
    execFileSync(command, args, {
      env,
      input,
      encoding: "utf8",
      stdio: ["pipe", "pipe", "inherit"],
    }),
  ) as T;
}

/** Times a peer on the same doubles, which it reads from a file before its clock starts. */
export function peer(method: string, { y, x }: Problem, model: Model): Timed {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-bench-"));
  try {
    const file = join(folder, "columns");
    for (const { values } of [...x, y]) writeFileSync(file, values, { flag: "a" });
    const job = JSON.stringify({ method, file, rows: y.rows, cols: y.cols, model });
    const [command, script] =
      method === "nlme"
        ? ["Rscript", "nlme.R"]
        : [process.env.PYTHON ?? "python3", "python_peers.py"];
    return runJson(command, [inProject(`bench/peers/${script}`), job], PEER_ENV);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The largest relative difference between two estimates. */
export function disagreement(beta: readonly number[], reference: readonly number[]): number {
  return Math.max(...reference.map((value, j) => Math.abs(beta[j] / value - 1)));
}

export const printRow = (...cells: (string | number)[]): void =>
  console.log(`| ${cells.join(" | ")} |`);

export function printHeader(...cells: string[]): void {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

/** SciPy stops at a residual of 1e-10, and normal equations lose about as much. */
const AGREEMENT = 1e-8;

export const round = (value: number): number => Number(value.toPrecision(3));

export function requireAgreement(work: string, difference: number): void {
  if (difference <= AGREEMENT) return;
  console.error(`${work}: the answers differ by ${difference}`);
  process.exitCode = 1;
}
