import { formatColumns, formatCsv } from "../../render/tables.js";
import { cellsInParts } from "../cells.js";
import type { FitResult, FitSummary, GroupFit } from "../result.js";
import { overview, sections } from "./sections.js";

/** A level's name may hold a line break or an escape sequence, which a terminal would obey. */
const printable = (row: readonly string[]): string[] =>
  row.map((cell) => cell.replace(/\p{Cc}/gu, " "));

export function formatSummary(
  summary: FitSummary & { group?: string },
  isTerminal = false,
): string {
  const head = formatColumns(
    [...(summary.group === undefined ? [] : [["Group", summary.group]]), ...overview(summary)].map(
      ([label, value]) => printable([`${label}:`, value]),
    ),
    2,
  );
  const parts = sections(summary, isTerminal).map(
    ({ title, table, note }) =>
      `${title}:\n${formatColumns(table.map(printable))}${note ? `${printable(note.split("\n")).join("\n")}\n` : ""}`,
  );
  return [head, ...parts].join("\n");
}

/** The fields are copied by name, since reading `cells` would make them. */
const summaryOf = (result: FitResult): object =>
  Object.fromEntries(
    Object.keys(result).flatMap((key) =>
      key === "cells" || key === "covariance" ? [] : [[key, result[key as keyof FitResult]]],
    ),
  );

export function formatJson(results: FitResult | readonly GroupFit[]): string {
  return `${JSON.stringify("version" in results ? summaryOf(results) : results.map(summaryOf), null, 2)}\n`;
}

const LINES_AT_ONCE = 20_000;

/** CSV in parts, with a line for each cell in a fit: its group, coordinates, response, fitted value and residual. */
export function* formatResiduals(
  results: readonly (FitResult & { group?: string })[],
): Generator<string> {
  const [{ axes, group: first }] = results;
  yield formatCsv([
    [
      ...(first === undefined ? [] : ["group"]),
      ...axes.flatMap(({ name }) => name ?? []),
      "observed",
      "fitted",
      "residual",
    ],
  ]);
  for (const result of results) {
    const group = result.group === undefined ? [] : [result.group];
    for (const cells of cellsInParts.get(result)?.() ?? [result.cells]) {
      const coordinates = [cells.row, cells.col].filter((_, axis) => axes[axis].name !== null);
      const columns = [...coordinates, cells.response, cells.fitted, cells.residual];
      for (let from = 0; from < cells.index.length; from += LINES_AT_ONCE) {
        const lines = Array.from(cells.index.subarray(from, from + LINES_AT_ONCE), (_, k) =>
          columns.map((column) => column[from + k]),
        );
        yield formatCsv(group.length > 0 ? lines.map((line) => [...group, ...line]) : lines);
      }
    }
  }
}
