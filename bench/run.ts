// npm run bench [-- SECTION...]: this library beside its peers, as ratios from one run.
// It exits with 1 if two answers disagree.

import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { arFromCoefficients, feasiblePbe, glse, lse, pbe, separable } from "#dist/index.js";
import { benchEfficiency } from "./efficiency.js";
import { benchCommand, benchLargeRasters } from "./fit.js";
import { benchGapVariance, costsOf } from "./gaps.js";
import {
  CLEAN_ENV,
  disagreement,
  inProject,
  peer,
  printHeader,
  printRow,
  requireAgreement,
  round,
  runJson,
  time,
  type Timed,
} from "./measure.js";
import { MASKS, MATERN, problem, WORKING } from "./problem.js";

/** Prints a time, and returns a function that prints others beside it, so that it is measured once. */
function baseline(work: string, ours: Timed): (other: string, timed: Timed) => void {
  printRow(`**${work}**`, `${round(ours.ms)} ms`, 1);
  return (other, timed) => printRow(other, `${round(timed.ms)} ms`, round(timed.ms / ours.ms));
}

/** Passes on a peer's time, if its estimate is ours. */
function agreeing(ours: Timed, ...job: Parameters<typeof peer>): Timed {
  const theirs = peer(...job);
  requireAgreement(job[0], disagreement(ours.beta, theirs.beta));
  return theirs;
}

interface Memory {
  readonly peak: number;
  readonly extra: number;
  readonly ms: number;
  readonly error: number;
}

function memory(job: string, rows: number, cols: number, mask?: Uint8Array): Memory {
  // A child's peak starts at its parent's size, so a small shell stands between.
  const command = [process.execPath, inProject("build/bench/memory.js"), job, `${rows}`, `${cols}`];
  const result = runJson<Memory>("sh", ["-c", '"$0" "$@"; exit $?', ...command], CLEAN_ENV, mask);
  requireAgreement(`${job} at ${rows} x ${cols}`, result.error);
  return result;
}

function sumTogether([a, b, c, d]: Float64Array[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] + b[i] + (c[i] + d[i]);
  return total;
}

const SECTIONS: Record<string, () => void> = {
  pbe() {
    for (const side of [1000, 3000]) {
      const data = problem(side, side);
      const { y, x } = data;
      const ours = time(() => pbe(y, x, WORKING));
      const beside = baseline(`PBE, ${side} × ${side}`, ours);
      beside("NumPy, in strips", agreeing(ours, "strips", data, WORKING));
      beside("NumPy, on whole arrays", agreeing(ours, "numpy", data, WORKING));
      beside(
        "one loop that only sums the data",
        time(() => sumTogether([y, ...x].map(({ values }) => values))),
      );
      beside(
        "our LSE",
        time(() => lse(y, x)),
      );
      beside(
        "our feasible PBE",
        time(() => feasiblePbe(y, x, [2, 2])),
      );
    }
  },

  gaps() {
    const data = problem(1000, 1000);
    const { x } = data;
    const beside = baseline(
      "PBE, 1000 × 1000, complete",
      time(() => pbe(data.y, x, WORKING)),
    );
    for (const [name, maskFor] of Object.entries(MASKS)) {
      const missing = maskFor(1000);
      const y = { ...data.y, missing, values: data.y.values.map((v, i) => (missing[i] ? NaN : v)) };
      const { local, dropping } = costsOf({ y, x }, WORKING, WORKING);
      const ours = time(() => pbe(y, x, WORKING, { gaps: "local" }));
      requireAgreement("local gaps", disagreement(ours.beta, local.beta));
      beside(
        `${name}, exact`,
        time(() => pbe(y, x, WORKING)),
      );
      beside(`${name}, local: variance ${local.ratio.toFixed(3)}`, ours);
      beside(
        `${name}, NumPy dropping cells: variance ${dropping.ratio.toFixed(3)}`,
        agreeing({ ...ours, ...dropping }, "dropping", { y, x }, WORKING),
      );
    }
  },

  dense() {
    const firstOrder = separable(arFromCoefficients([0.6]), arFromCoefficients([0.4]));
    for (const [side, working, method, name] of [
      [60, WORKING, "statsmodels", "statsmodels' GLS"],
      [40, firstOrder, "nlme", "nlme::gls"],
    ] as const) {
      const data = problem(side, side, working);
      const ours = time(() => pbe(data.y, data.x, working));
      const order = working.axis1.phi.length;
      baseline(`PBE, ${side} × ${side}, order (${order}, ${order})`, ours)(
        name,
        agreeing(ours, method, data, working),
      );
    }
  },

  glse() {
    for (const [rows, cols] of [
      [100, 100],
      [260, 300],
    ]) {
      const data = problem(rows, cols, MATERN);
      const ours = time(() => glse(data.y, data.x, MATERN));
      const beside = baseline(`GLSE, ${rows} × ${cols}, to a residual of 1e-14`, ours);
      beside("SciPy, to 1e-10", agreeing(ours, "scipy", data, MATERN));
      beside(
        "our GLSE, to 1e-10",
        time(() => glse(data.y, data.x, MATERN, { tolerance: 1e-10 })),
      );
      if (rows === 100) beside("a dense Cholesky", agreeing(ours, "cholesky", data, MATERN));
    }
  },

  startup() {
    const launch = (...args: string[]): Timed =>
      time(() => execFileSync(process.execPath, args, { env: CLEAN_ENV }));
    const main = inProject("dist/cli/main.js");
    const beside = baseline("Starting Node", launch("-e", "0"));
    beside("`--help`", launch(main, "--help"));
    beside(
      "`fit` on the wheat sample",
      launch(main, "fit", inProject("examples/wheat.csv"), "--formula", "yield ~ row + col"),
    );
  },

  memory() {
    console.log();
    printHeader("PBE", "Memory beyond the input");
    for (const rows of [1000, 10_000]) {
      printRow(`${rows} × 1000, complete`, `${round(memory("complete", rows, 1000).extra)} MB`);
    }
    for (const [name, maskFor] of Object.entries(MASKS)) {
      const mask = maskFor(2000);
      for (const job of [name, `${name}, local`])
        printRow(`2000 × 2000, ${job}`, `${round(memory(job, 2000, 2000, mask).extra)} MB`);
    }
    const { peak, ms } = memory("stream", 20_000, 20_000);
    printRow(`20,000 × 20,000 from rows, in ${round(ms / 1000)} s`, `${round(peak)} MB in all`);
  },

  variance: benchGapVariance,
  fit: benchCommand,
  rasters: benchLargeRasters,
  efficiency: benchEfficiency,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => Object.hasOwn(SECTIONS, name))) {
  console.error(`error: the sections are ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
if (chosen.some((name) => ["pbe", "gaps", "dense", "glse", "startup"].includes(name)))
  printHeader("Work", "Time", "Over the bold time above");
for (const name of Object.keys(SECTIONS)) if (chosen.includes(name)) SECTIONS[name]();
