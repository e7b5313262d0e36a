// What the terminal, the CSV files and the page say alike.
import type { ComputedCell } from "../experiments/cells.js";
import { decimalsOf } from "../experiments/printed.js";
import { estimatorLabel, MODELS, regressorLabel, SIDES } from "../experiments/setting.js";
import { SIMULATION_Z, type SimulationOptions } from "../experiments/simulate.js";
import { type Timing, TIMING_SIDE } from "../experiments/timings.js";
import { AGREEING_Z } from "../experiments/verdict.js";

export interface Reproduction {
  readonly cells: readonly ComputedCell[];
  readonly timings: readonly Timing[];
  /** Present if the cells carry a simulation. */
  readonly simulation?: SimulationOptions;
}

export interface Table {
  readonly name: ComputedCell["table"];
  readonly title: string;
  /** By model, then estimator, then size. */
  readonly cells: readonly ComputedCell[];
}

export const tableLabel = (name: Table["name"]): string =>
  name === "text" ? "In the text" : `Table ${name}`;

export const sizeLabel = (n: number | null): string => (n === null ? "limit" : `N = ${n}`);

export const rowLabels = (cell: ComputedCell): string[] => [
  MODELS[cell.model].label,
  estimatorLabel(cell.estimator, cell.order),
];

export function tablesOf(cells: readonly ComputedCell[]): Table[] {
  const rank = ({ model, order, n }: ComputedCell): string =>
    `${Object.keys(MODELS).indexOf(model)} ${order ?? 0} ${n ?? "limit"}`;
  return [...new Set(cells.map((cell) => cell.table))].map((name) => {
    const own = cells.filter((cell) => cell.table === name);
    const { quantity, regressor } = own[0];
    const what = quantity === "scaled-variance" ? "D Var D" : "Variance over the GLSE's";
    return {
      name,
      title: `${tableLabel(name)}. ${what}, ${regressorLabel(regressor)}`,
      cells: own.sort((a, b) => (rank(a) < rank(b) ? -1 : 1)),
    };
  });
}

/** A value with one digit more than the paper prints in that cell, or two in a limit. */
export const beside = (cell: ComputedCell, value: number | null | undefined): string =>
  value?.toFixed(decimalsOf(cell.printed) + (cell.n === null ? 2 : 1)) ?? "";

export const scoreLabel = (z: number | null | undefined): string =>
  z?.toFixed(1).replace(/^-(0\.0)$/, "$1") ?? "";

export const TIMINGS_TITLE = `Table 7. Seconds at N = ${TIMING_SIDE}: the paper's, and this machine's`;

export const timingRows = (timings: readonly Timing[]): string[][] => [
  ["estimator", "stage", "printed", "measured"],
  ...timings.map(({ estimator, stage, printed, measured }) => [
    estimator,
    stage === "fit" ? "fit the working model" : "estimate",
    printed,
    measured.toPrecision(2),
  ]),
];

export function summary({ cells, simulation }: Reproduction): string[] {
  const limits = cells.filter(({ n }) => n === null);
  const finite = cells.filter(({ n }) => n !== null);
  const share = (some: readonly ComputedCell[]): string =>
    `${some.filter(({ verdict }) => verdict === "agrees").length} of ${some.length}`;
  const sentences = [
    `${share(limits)} limits agree to the printed digits.`,
    `${share(finite)} Monte Carlo cells lie within ${AGREEING_Z} standard errors of the exact value.`,
  ];
  if (!simulation) return sentences;
  const simulated = finite.map((cell) => cell.simulation!);
  const largest = Math.max(...simulated.map(({ z }) => Math.abs(z!)));
  const refitting = SIDES.map((side) => {
    const refits = finite
      .filter(({ n, quantity }) => n === side && quantity === "scaled-variance")
      .map((cell) => cell.simulation!);
    const [once, settled] = (["feasible", "iterated"] as const).map((kind) => {
      const costs = refits.map((refit) => refit[kind]! / refit.value).sort((a, b) => a - b);
      const [least, median, most] = [0, costs.length >> 1, -1].map((k) => costs.at(k)!.toFixed(3));
      return `${least} to ${most} (median ${median})`;
    });
    const fallbacks = refits.reduce((sum, { nonStationaryFits }) => sum + nonStationaryFits!, 0);
    return (
      `At N = ${side}, refitting on every draw multiplies the PBE's variance by ${once}; ` +
      `${fallbacks} refits were non-stationary. Iterating multiplies it by ${settled}.`
    );
  });
  return [
    ...sentences,
    `Simulation (${simulation.draws} draws, seed ${simulation.seed}): ` +
      `${simulated.filter(({ agrees }) => agrees).length} of ${finite.length} cells lie within ` +
      `${SIMULATION_Z} standard errors of the exact value; the largest |z| is ${largest.toFixed(1)}.`,
    ...refitting,
  ];
}
