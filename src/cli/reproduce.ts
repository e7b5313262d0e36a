import { type Command, InvalidArgumentError } from "commander";
import type { ComputedCell } from "../paper/experiments/cells.js";
import type { Experiment } from "../paper/experiments/experiment.js";
import type { SimulationOptions } from "../paper/experiments/simulate.js";
import type { Context } from "./io.js";

interface Options extends SimulationOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly simulate?: boolean;
}

const between =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };

async function withSimulation(
  cells: readonly ComputedCell[],
  experiments: readonly Experiment[],
  options: SimulationOptions,
  context: Context,
): Promise<ComputedCell[]> {
  const { simulateExperiment } = await import("../paper/experiments/simulate.js");
  const { cellKey } = await import("../paper/experiments/printed.js");
  const results = new Map(
    experiments.flatMap((experiment, k) => {
      const { model, regressor } = experiment;
      context.err(`simulating ${k + 1} of ${experiments.length}: ${model}, ${regressor}\n`);
      return [...simulateExperiment(experiment, options)];
    }),
  );
  return cells.map((cell) => ({ ...cell, simulation: results.get(cellKey(cell)) }));
}

async function reproduce(options: Options, context: Context): Promise<void> {
  const { paperExperiments } = await import("../paper/experiments/experiment.js");
  const { computeCells, isUnexpected } = await import("../paper/experiments/cells.js");
  const { measureTimings } = await import("../paper/experiments/timings.js");
  const { formatReproduction } = await import("../paper/output/text.js");
  const { prepareFolder, writeFiles } = await import("../paper/output/files.js");
  const { json, out, simulate, draws, seed } = options;
  if (out !== undefined) await prepareFolder(out);

  const experiments = paperExperiments();
  const simulation = simulate ? { draws, seed } : undefined;
  let cells = computeCells(experiments);
  if (simulation) cells = await withSimulation(cells, experiments, simulation, context);
  const timings = json && out === undefined ? [] : measureTimings();
  const reproduction = { cells, timings, simulation };
  if (out !== undefined) {
    await writeFiles(out, experiments, reproduction);
    context.err(`wrote index.html, convergence.svg and the tables as CSV to ${out}\n`);
  }
  const records = cells.map((cell) => JSON.stringify(cell));
  context.out(json ? `[\n${records.join(",\n")}\n]\n` : formatReproduction(reproduction));

  const unexpected = cells.filter(isUnexpected).length;
  if (unexpected > 0) {
    context.err(`${unexpected} of the cells disagree for no known reason\n`);
    context.fail();
  }
}

export function registerReproduce(program: Command, context: Context): void {
  program
    .command("reproduce")
    .description("recompute the paper's tables exactly, and judge each printed number")
    .option("--json", "print the 320 records as JSON, each with `computed` and its verdict")
    .option("--out <dir>", "write the tables as CSV, and an HTML page with the figures")
    .option(
      "--simulate",
      "also run the paper's Monte Carlo procedure, and the feasible and the iterated PBE",
    )
    .option("--draws <n>", "fields for each experiment of --simulate", between(50, 100_000), 1000)
    .option("--seed <n>", "seed of --simulate", between(0, 2 ** 32 - 1), 1)
    .action((options: Options, command: Command) => {
      for (const name of ["draws", "seed"]) {
        if (!options.simulate && command.getOptionValueSource(name) === "cli") {
          throw new Error(`--${name} needs --simulate: the exact values use no random numbers`);
        }
      }
      return reproduce(options, context);
    });
}
