// How often the 95% intervals of `fit`, at its default settings, hold the true coefficient.
// Usage: npm run bench:coverage -- [--draws 1000] [--seed 2012] [--table TABLE] [--method iterated]

import { parseArgs } from "node:util";
import { fit } from "#dist/fit/index.js";
import { createSampler } from "#dist/models/simulate.js";
import { tCritical } from "#dist/inference/distributions.js";
import { normalSource } from "#dist/numerics/random.js";
import { MODELS, REGRESSORS, TRUE_BETA } from "#dist/paper/experiments/setting.js";
import { trendLattice } from "#dist/theory/trends.js";
import type { ArAxis, Gaps, Model } from "#dist/index.js";
import { passesTable } from "./coverage-in-passes.js";
import { printHeader, printRow } from "./measure.js";
import { MASKS } from "./problem.js";

const { values: flags } = parseArgs({
  options: {
    draws: { type: "string", default: "1000" },
    seed: { type: "string", default: "2012" },
    table: { type: "string" },
    method: { type: "string", default: "yule-walker" },
  },
});
const TABLES = ["paper", "small", "passes", "gaps", "small-gaps"];
const draws = Number(flags.draws);
if (
  !(Number.isInteger(draws) && draws > 0) ||
  ![...TABLES, undefined].includes(flags.table) ||
  !["yule-walker", "iterated"].includes(flags.method)
) {
  console.error(
    `--draws takes a positive whole number, --table takes one of ${TABLES.join(", ")}, and --method takes iterated`,
  );
  process.exit(2);
}

const method = flags.method as "yule-walker" | "iterated";
const SIDE = 60;
const percent = (count: number): string => ((100 * count) / draws).toFixed(1);

/** A cell's regressors, its true `mean`, and whether it is missing. */
type Cell = {
  readonly mean?: number;
  readonly isGap?: boolean;
  readonly w?: number;
  readonly gen?: string;
};

interface Layout {
  readonly rows: number;
  readonly cols: number;
  readonly formula: string;
  /** The coefficient whose interval is judged. */
  readonly term: string;
  readonly gaps?: Gaps;
  readonly cell?: (index: number) => Cell;
}

interface Tally {
  readonly covered: number;
  readonly textbook: number;
  readonly rejected: number;
  readonly ratio: string;
}

async function simulate(
  { model, rows, cols, formula, cell, term, truth, gaps }: Layout & { model: Model; truth: number },
  seed: number,
): Promise<Tally> {
  const sampler = createSampler(model, rows, cols, seed);
  const cells = Array.from({ length: rows * cols }, (_, index) => {
    const [row, col] = [Math.floor(index / cols) + 1, (index % cols) + 1];
    const { mean = 0, isGap, ...regressors } = cell?.(index) ?? {};
    return { index, mean, isGap, fields: { row, col, ...regressors } };
  }).filter(({ isGap }) => !isGap);
  const tally = { covered: 0, textbook: 0, rejected: 0, variance: 0, squaredError: 0 };
  for (let draw = 0; draw < draws; draw++) {
    const { values } = sampler.draw();
    const records = cells.map(({ index, mean, fields }) => ({
      ...fields,
      z: mean + values[index],
    }));
    const { coefficients, lse, wald, observed } = await fit(records, { formula, method, gaps });
    const column = coefficients.findIndex(({ name }) => name === term);
    const [pbe, plain] = [coefficients[column], lse[column]];
    const margin = tCritical(0.95, observed - lse.length) * plain.standardError;
    tally.covered += Number(pbe.lower <= truth && truth <= pbe.upper);
    tally.textbook += Number(Math.abs(plain.estimate - truth) <= margin);
    tally.rejected += Number(wald[0]?.pValue < 0.05);
    tally.variance += pbe.standardError ** 2;
    tally.squaredError += (pbe.estimate - truth) ** 2;
  }
  return { ...tally, ratio: Math.sqrt(tally.variance / tally.squaredError).toFixed(2) };
}

async function paperTable(seed: number): Promise<void> {
  printHeader("True model", "Regressor", "Coverage, %", "SE / true error", "Textbook LSE, %");
  const coverages: number[] = [];
  for (const { label, model } of Object.values(MODELS)) {
    for (const [name, trend] of Object.entries(REGRESSORS)) {
      const { values } = trendLattice(trend, SIDE, SIDE);
      const cell = (index: number): Cell => ({ w: values[index], mean: TRUE_BETA * values[index] });
      const design = { rows: SIDE, cols: SIDE, formula: "z ~ w - 1", term: "w", truth: TRUE_BETA };
      const { covered, textbook, ratio } = await simulate({ ...design, model, cell }, seed++);
      coverages.push((100 * covered) / draws);
      printRow(label, name.replaceAll("-", " "), percent(covered), ratio, percent(textbook));
    }
  }
  const within = coverages.filter((coverage) => coverage >= 92 && coverage <= 98).length;
  const lowest = Math.min(...coverages);
  console.log(`\n${within} of 18 lie within 92-98%; the lowest is ${lowest.toFixed(1)}%.\n`);
}

async function smallTable(seed: number): Promise<void> {
  const ar = (...phis: number[][]): { label: string; model: Model } => {
    const [axis1, axis2] = phis.map((phi): ArAxis => ({ kind: "ar", phi, variance: 1 }));
    return {
      label: phis
        .flat()
        .map((phi) => `AR(1) at ${phi}`)
        .join(" × "),
      model: { kind: "separable", axis1, axis2 },
    };
  };
  const noise = normalSource(seed)(new Float64Array(500));
  const trial = (rows: number, cols: number, varieties: number): Layout & { name: string } => {
    const ranks = Array.from({ length: rows * cols }, (_, i) => i).sort(
      (a, b) => noise[a] - noise[b],
    );
    const cell = (index: number): Cell => ({ gen: `G${ranks[index] % varieties}` });
    return {
      name: `${rows} × ${cols}, ${varieties} varieties`,
      rows,
      cols,
      cell,
      formula: "z ~ gen",
      term: "genG1",
    };
  };
  const plane = { rows: 20, cols: 25, formula: "z ~ row + col", term: "row" };
  const fields = [
    trial(10, 15, 25),
    trial(8, 10, 40),
    {
      name: "12 × 12, row effects",
      rows: 12,
      cols: 12,
      formula: "z ~ factor(row)",
      term: "factor(row)2",
    },
    { name: "20 × 25, plane", ...plane },
    {
      name: "20 × 25, plane, 30% missing",
      ...plane,
      cell: (index: number): Cell => ({ isGap: noise[index] > 0.524 }),
    },
    { name: "5 × 6, plane", ...plane, rows: 5, cols: 6 },
  ];
  const line = { name: "series of 100, line", rows: 100, cols: 1, formula: "z ~ row", term: "row" };
  const cases = [
    ...fields.flatMap((design) =>
      [ar([0.45], [0.65]), MODELS.matern1].map((errors) => ({ ...design, ...errors })),
    ),
    ...[0.5, 0.9].map((phi) => ({ ...line, ...ar([phi], []) })),
  ];
  printHeader("Design", "True model", "Coverage, %", "SE / true error", "Wald test rejects, %");
  for (const each of cases) {
    const { covered, rejected, ratio } = await simulate({ ...each, truth: 0 }, ++seed);
    printRow(
      each.name,
      each.label,
      percent(covered),
      ratio,
      each.term === "row" ? "" : percent(rejected),
    );
  }
}

/** Both kinds of gaps on the same fields, which are small enough for the spectral sandwich. */
async function smallGapsTable(seed: number): Promise<void> {
  const slope = { rows: SIDE, cols: SIDE, formula: "z ~ row", term: "row", truth: 0 };
  console.log();
  printHeader(
    "Mask",
    "Local: coverage, %",
    "SE / true error",
    "Exact: coverage, %",
    "SE / true error",
  );
  for (const [k, [name, maskFor]] of Object.entries(MASKS).entries()) {
    const [mask, figures]: [Uint8Array, string[]] = [maskFor(SIDE), []];
    const cell = (index: number): Cell => ({ isGap: mask[index] !== 0 });
    for (const gaps of ["local", "exact"] as const) {
      const { covered, ratio } = await simulate(
        { ...slope, ...MODELS.matern1, cell, gaps },
        seed + k,
      );
      figures.push(percent(covered), ratio);
    }
    printRow(name, ...figures);
  }
}

const isAsked = (table: string): boolean => (flags.table ?? table) === table;
if (isAsked("paper")) await paperTable(Number(flags.seed));
if (isAsked("small")) await smallTable(Number(flags.seed) + 100);
if (isAsked("passes")) passesTable(draws, Number(flags.seed) + 200, method, false);
if (isAsked("gaps")) passesTable(draws, Number(flags.seed) + 300, method, true);
if (isAsked("small-gaps")) await smallGapsTable(Number(flags.seed) + 400);
