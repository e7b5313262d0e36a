import { formatColumns, formatCsv, type Cell } from "../../render/tables.js";
import type { FitResult, FitSummary } from "../result.js";
import { overview, sections } from "./sections.js";

/** A level's name may hold a line break or an escape sequence, which a terminal would obey. */
const printable = (row: readonly string[]): string[] =>
  row.map((cell) => cell.replace(/\p{Cc}/gu, " "));

export function formatSummary(summary: FitSummary): string {
  const head = formatColumns(
    overview(summary).map(([label, value]) => printable([`${label}:`, value])),
    2,
  );
  const parts = sections(summary).map(
    ({ title, table, note }) =>
      `${title}:\n${formatColumns(table.map(printable))}${note ? `${note}\n` : ""}`,
  );
  return [head, ...parts].join("\n");
}

export function formatJson(result: FitResult): string {
  return `${JSON.stringify({ ...result, covariance: undefined, cells: undefined }, null, 2)}\n`;
}

/** One line for each cell in the fit: its coordinates, response, fitted value and residual. */
export function formatResiduals({ axes, cells }: FitResult): string {
  const coordinates = [cells.row, cells.col].filter((_, axis) => axes[axis].name !== null);
  const columns: ArrayLike<Cell>[] = [...coordinates, cells.response, cells.fitted, cells.residual];
  const header = [...axes.flatMap(({ name }) => name ?? []), "observed", "fitted", "residual"];
  const rows = Array.from(cells.index, (_, index) => columns.map((column) => column[index]));
  return formatCsv([header, ...rows]);
}
