import { lstat, mkdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { renderVega, renderVegaLite } from "../../render/chart.js";
import { writeText } from "../../render/files.js";
import { htmlPage } from "../../render/markup.js";
import { type Cell, formatCsv } from "../../render/tables.js";
import type { ComputedCell } from "../experiments/cells.js";
import { convergenceChart } from "./convergence-chart.js";
import type { Experiment } from "../experiments/experiment.js";
import type { Reproduction } from "./layout.js";
import { type Figures, PAGE_TITLE, reproductionPage } from "./page.js";
import { PRINTED } from "../experiments/printed.js";
import { MODEL_NAMES, ORDERS } from "../experiments/setting.js";
import { spectraChart } from "./spectra-chart.js";

// Multiples of the harmonic's period, so that the curves are smooth. The first model goes further.
const SIDES = [8, 16, 32, 60, 180];
const LONG_SIDES = [...SIDES, 440];

const COLUMNS: Record<string, (cell: ComputedCell) => Cell | undefined> = {
  table: (cell) => cell.table,
  regressor: (cell) => cell.regressor,
  model: (cell) => cell.model,
  estimator: (cell) => cell.estimator,
  order1: (cell) => cell.order?.[0],
  order2: (cell) => cell.order?.[1],
  n: (cell) => cell.n,
  quantity: (cell) => cell.quantity,
  printed: (cell) => cell.printed,
  computed: (cell) => cell.computed,
  standardError: (cell) => cell.standardError,
  z: (cell) => cell.z,
  verdict: (cell) => cell.verdict,
  reason: (cell) => cell.reason,
  simulated: (cell) => cell.simulation?.value,
  simulatedZ: (cell) => cell.simulation?.z,
  feasible: (cell) => cell.simulation?.feasible,
  iterated: (cell) => cell.simulation?.iterated,
};

interface OutputFile {
  readonly name: string;
  /** How the file always starts, by which an earlier run's copy is told from someone else's. */
  readonly start: string;
  text(reproduction: Reproduction, figures: Figures): string;
}

function csvFile(
  name: string,
  header: string[],
  rows: (from: Reproduction) => Cell[][],
): OutputFile {
  return { name, start: formatCsv([header]), text: (from) => formatCsv([header, ...rows(from)]) };
}

const SVG_START = "<!-- Written by lattice-pbe reproduce -->\n";

const FILES: readonly OutputFile[] = [
  ...[...new Set(PRINTED.map(({ table }) => table))].map((table) =>
    csvFile(
      table === "text" ? "text.csv" : `table${table}.csv`,
      Object.keys(COLUMNS),
      ({ cells }) =>
        cells
          .filter((cell) => cell.table === table)
          .map((cell) => Object.values(COLUMNS).map((column) => column(cell) ?? null)),
    ),
  ),
  csvFile(
    "table7.csv",
    ["estimator", "stage", "printedSeconds", "measuredSeconds"],
    ({ timings }) =>
      timings.map(({ estimator, stage, printed, measured }) => [
        estimator,
        stage,
        printed,
        measured,
      ]),
  ),
  {
    name: "index.html",
    start: htmlPage(PAGE_TITLE, "").split("<style>")[0],
    text: reproductionPage,
  },
  {
    name: "convergence.svg",
    start: SVG_START,
    text: (_, { convergence }) => `${SVG_START}${convergence[0]}\n`,
  },
];

/** Makes the folder, and refuses it if a file of someone else's is in the way. */
export async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((cause: Error) => {
    throw new Error(`cannot make the folder "${folder}" for --out: ${cause.message}`, { cause });
  });
  for (const { name, start } of FILES) {
    const path = join(folder, name);
    const found = await lstat(path).catch(() => undefined);
    if (found && !(found.isFile() && (await readFile(path, "utf8")).startsWith(start))) {
      throw new Error(`${path} was not written by this command: move it, or choose another --out`);
    }
  }
}

async function drawFigures(experiments: readonly Experiment[]): Promise<Figures> {
  const mixed = experiments.filter(({ regressor }) => regressor === "polynomial-plus-harmonic");
  const spectra: string[] = [];
  for (const k of ORDERS.keys()) spectra.push(await renderVega(spectraChart(mixed, k)));
  const convergence: string[] = [];
  for (const [k, name] of MODEL_NAMES.entries()) {
    const own = experiments.filter(({ model }) => model === name);
    convergence.push(await renderVegaLite(convergenceChart(own, k === 0 ? LONG_SIDES : SIDES)));
  }
  return { spectra, convergence };
}

/** Writes the CSV files, the page and the convergence picture into a prepared folder. */
export async function writeFiles(
  folder: string,
  experiments: readonly Experiment[],
  reproduction: Reproduction,
): Promise<void> {
  const figures = await drawFigures(experiments);
  for (const { name, text } of FILES) writeText(join(folder, name), text(reproduction, figures));
}
