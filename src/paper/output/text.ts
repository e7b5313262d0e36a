import { formatColumns } from "../../render/tables.js";
import type { ComputedCell } from "../experiments/cells.js";
import {
  beside,
  type Reproduction,
  rowLabels,
  scoreLabel,
  summary,
  tablesOf,
  timingRows,
  TIMINGS_TITLE,
} from "./layout.js";
import { REASON_NAMES, REASONS } from "../experiments/reasons.js";

function row(cell: ComputedCell): string[] {
  const { n, printed, computed, z, simulation } = cell;
  const shown = [
    ...rowLabels(cell),
    String(n ?? "limit"),
    printed,
    beside(cell, computed),
    scoreLabel(z),
  ];
  if (!simulation) return shown;
  const { value, feasible, iterated } = simulation;
  return [
    ...shown,
    beside(cell, value),
    scoreLabel(simulation.z),
    beside(cell, feasible),
    beside(cell, iterated),
  ];
}

function remark({ verdict, reason, simulation }: ComputedCell): string {
  const own = verdict === "agrees" ? verdict : `DISAGREES: ${reason ?? "no known reason"}`;
  return simulation?.agrees === false ? `${own}; THE SIMULATION DISAGREES` : own;
}

/** All seven tables for a terminal, with the summary last, where it stays on the screen. */
export function formatReproduction(reproduction: Reproduction): string {
  const header = ["true model", "estimator", "N", "printed", "computed", "z"];
  if (reproduction.simulation) header.push("simulated", "z", "feasible", "iterated");
  const tables = tablesOf(reproduction.cells).map(({ title, cells }) => {
    const lines = formatColumns([header, ...cells.map(row)], 2).split("\n");
    const remarks = ["verdict", ...cells.map(remark)];
    const body = remarks.map((text, k) => `${lines[k].padEnd(lines[0].length)}  ${text}\n`);
    return `${title}\n${body.join("")}`;
  });
  const reasons = REASON_NAMES.map((reason) => {
    const count = reproduction.cells.filter((cell) => cell.reason === reason).length;
    return `${reason} (${count}): ${REASONS[reason].explanation}\n`;
  });
  return [
    ...tables,
    `${TIMINGS_TITLE}\n${formatColumns(timingRows(reproduction.timings), 2)}`,
    `Reasons for disagreement\n${reasons.join("")}`,
    `${summary(reproduction).join("\n")}\n`,
  ].join("\n");
}
