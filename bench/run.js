// npm run bench [-- SECTION...]: this library beside its peers, as ratios from one run.
// It exits with 1 if two answers disagree. A missed target is reported, and is no failure.

import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { arFromCoefficients, feasiblePbe, glse, lse, pbe, separable } from "../dist/index.js";
import { CLEAN_ENV, disagreement, pathTo, peer, runJson, time } from "./measure.js";
import { MASKS, MATERN, problem, WORKING } from "./problem.js";

/** SciPy stops at a residual of 1e-10, and normal equations lose about as much. */
const AGREEMENT = 1e-8;

const round = (value) => Number(value.toPrecision(3));

function report(work, measured, figure, target = "", isMet = undefined) {
  const verdict = isMet === undefined ? "" : isMet ? "met" : "MISSED";
  console.log(`| ${work} | ${measured} | ${figure} | ${target} | ${verdict} |`);
}

function requireAgreement(work, difference) {
  if (difference <= AGREEMENT) return;
  console.error(`${work}: the answers differ by ${difference}`);
  process.exitCode = 1;
}

const times = (a, b) => `${round(a.ms)} ms, ${round(b.ms)} ms`;

function faster(work, ours, theirs, target) {
  const [ratio, difference] = [theirs.ms / ours.ms, disagreement(ours.beta, theirs.beta)];
  requireAgreement(work, difference);
  const measured = `${times(ours, theirs)}; agree to ${difference.toExponential(0)}`;
  report(
    work,
    measured,
    `${round(ratio)}x faster`,
    target && `${target}x`,
    target && ratio >= target,
  );
}

function within(work, ours, reference, target) {
  const ratio = ours.ms / reference.ms;
  report(
    work,
    times(ours, reference),
    `${round(ratio)}x`,
    target && `${target}x`,
    target && ratio <= target,
  );
}

function memory(job, rows, cols) {
  // A child's peak starts at its parent's size, so a small shell stands between.
  const command = [process.execPath, pathTo("memory.js"), job, rows, cols];
  const result = runJson("sh", ["-c", '"$0" "$@"; exit $?', ...command]);
  requireAgreement(`${job} at ${rows} x ${cols}`, result.error);
  return result;
}

function sum(values) {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

function sumTogether([a, b, c, d]) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] + b[i] + (c[i] + d[i]);
  return total;
}

const SECTIONS = {
  pbe() {
    for (const side of [1000, 3000]) {
      const data = problem(side, side);
      const { y, x } = data;
      const columns = [y, ...x].map(({ values }) => values);
      const [name, ours] = [`${side} x ${side}`, time(() => pbe(y, x, WORKING))];
      faster(`PBE ${name}, against NumPy`, ours, peer("numpy", data, WORKING), 3);
      faster(
        `PBE ${name}, against NumPy in cache-sized strips`,
        ours,
        peer("strips", data, WORKING),
      );
      within(
        `PBE ${name}, against summing each array`,
        ours,
        time(() => columns.map(sum)),
        5,
      );
      within(
        `PBE ${name}, against summing all four in one loop`,
        ours,
        time(() => sumTogether(columns)),
        5,
      );
      within(
        `feasible PBE ${name}, against our LSE`,
        time(() => feasiblePbe(y, x, [2, 2])),
        time(() => lse(y, x)),
        3,
      );
    }
  },

  dense() {
    const data = problem(60, 60);
    faster(
      "PBE 60 x 60, against statsmodels GLS",
      time(() => pbe(data.y, data.x, WORKING)),
      peer("statsmodels", data, WORKING),
      10_000,
    );
    const firstOrder = separable(arFromCoefficients([0.6]), arFromCoefficients([0.4]));
    const small = problem(40, 40, firstOrder);
    faster(
      "PBE 40 x 40 at order (1, 1), against nlme::gls",
      time(() => pbe(small.y, small.x, firstOrder)),
      peer("nlme", small, firstOrder),
    );
  },

  glse() {
    for (const [rows, cols] of [
      [100, 100],
      [260, 300],
    ]) {
      const data = problem(rows, cols, MATERN);
      const [name, scipy] = [`GLSE ${rows} x ${cols}`, peer("scipy", data, MATERN)];
      const [matched, ours] = [{ tolerance: 1e-10 }, {}].map((options) =>
        time(() => glse(data.y, data.x, MATERN, options)),
      );
      faster(`${name}, against SciPy, both to 1e-10`, matched, scipy, 1);
      faster(`${name} to our default 1e-14, against the same`, ours, scipy, 1);
      if (rows === 100)
        faster(`${name}, against a dense Cholesky`, ours, peer("cholesky", data, MATERN));
    }
  },

  scaling() {
    const [small, large] = [1000, 3162].map((side) => {
      const { y, x } = problem(side, side);
      return time(() => pbe(y, x, WORKING));
    });
    within("PBE 3162 x 3162, against 1000 x 1000", large, small, 12);
    const [short, tall] = [1000, 10_000].map((rows) => memory("complete", rows, 1000).extra);
    // One more copy of one column would add 69 MB; the compiler's own memory varies by a few.
    report(
      "PBE memory beyond its input, 10,000 x 1000 against 1000 x 1000",
      `${round(tall)} MB, ${round(short)} MB`,
      `${round(tall - short)} MB more`,
      "no growth",
      tall - short < 8,
    );
  },

  gaps() {
    const { y, x } = problem(1000, 1000);
    for (const [name, maskFor] of Object.entries(MASKS)) {
      const masked = { ...y, missing: maskFor(1000) };
      within(
        `PBE 1000 x 1000 with ${name}, against none`,
        time(() => pbe(masked, x, WORKING)),
        time(() => pbe(y, x, WORKING)),
        30,
      );
      const [small, large] = [1000, 2000].map((side) => memory(name, side, side).extra);
      report(
        "its memory at 2000 x 2000, against 1000 x 1000",
        `${round(large)} MB, ${round(small)} MB`,
        `${round(large / small)}x`,
        "nearer 4x (linear) than 8x (banded)",
        large / small < 6,
      );
    }
  },

  stream() {
    const { peak, ms } = memory("stream", 20_000, 20_000);
    report(
      "PBE from rows, 20,000 x 20,000",
      `${round(ms / 1000)} s`,
      `${round(peak)} MB`,
      "300 MB",
      peak < 300,
    );
  },

  startup() {
    const launch = (...args) =>
      time(() => execFileSync(process.execPath, args, { env: CLEAN_ENV }));
    const [bare, main] = [launch("-e", "0"), pathTo("../dist/cli/main.js")];
    within("--help, against node -e 0", launch(main, "--help"), bare, 3);
    const wheat = [pathTo("../examples/wheat.csv"), "--formula", "yield ~ row + col"];
    within("fit on the wheat sample, against node -e 0", launch(main, "fit", ...wheat), bare, 5);
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => Object.hasOwn(SECTIONS, name))) {
  console.error(`error: the sections are ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}\n`);
console.log("| work | ours, theirs | result | target | |\n| --- | --- | --- | --- | --- |");
for (const name of chosen) SECTIONS[name]();
