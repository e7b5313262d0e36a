import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const pathTo = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The best time in ms of at least three runs that last two seconds together, as for the peers. */
export function time(work) {
  let [ms, result] = [Infinity, undefined];
  for (let runs = 0, end = performance.now() + 2000; runs < 3 || performance.now() < end; runs++) {
    const start = performance.now();
    result = work();
    ms = Math.min(ms, performance.now() - start);
  }
  return { ms, beta: result?.beta };
}

/** Without the settings that would slow a baseline: OpenBLAS's kernels, and Node's start. */
export const CLEAN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(OPENBLAS|NODE)_/.test(name)),
);

/** Runs a program that prints JSON. */
export function runJson(command, args) {
  return JSON.parse(
    execFileSync(command, args, { env: CLEAN_ENV, stdio: ["ignore", "pipe", "inherit"] }),
  );
}

/** Times a peer on the same doubles, which it reads from a file before its clock starts. */
export function peer(method, { y, x }, model) {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-bench-"));
  try {
    const file = join(folder, "columns");
    for (const { values } of [...x, y]) writeFileSync(file, values, { flag: "a" });
    const job = JSON.stringify({ method, file, rows: y.rows, cols: y.cols, model });
    return method === "nlme"
      ? runJson("Rscript", [pathTo("peers/nlme.R"), job])
      : runJson(process.env.PYTHON ?? "python3", [pathTo("peers/python_peers.py"), job]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The largest relative difference between two estimates. */
export function disagreement(beta, reference) {
  return Math.max(...reference.map((value, j) => Math.abs(beta[j] / value - 1)));
}
