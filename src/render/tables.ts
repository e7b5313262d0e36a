import { element, escapeMarkup } from "./markup.js";

export type Cell = string | number | null;

function csvField(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  // A spreadsheet would run such text as a formula; the apostrophe keeps it text.
  const runnable = /^\s*[=+\-@]|^[\t\r]/.test(cell) && !Number.isFinite(Number(cell));
  const text = runnable ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** CSV with one line a row; `null` is an empty field. */
export function formatCsv(rows: readonly (readonly Cell[])[]): string {
  return rows.map((row) => `${row.map(csvField).join(",")}\n`).join("");
}

/** Aligned columns for a terminal: the first `textColumns` to the left, the rest to the right. */
export function formatColumns(rows: readonly (readonly string[])[], textColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  }
  const pad = (cell: string, index: number): string =>
    index < textColumns ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  return rows.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}

export const labelCell = (text: string): string => element("th", text, ' class="label"');

/** A box that scrolls sideways when `html` is wider than the page. */
export const scrolling = (html: string): string => `<div class="scroll">${html}</div>`;

/** A chart in such a box. `svg` is trusted, and `description` is text. */
export const figure = (svg: string, description: string): string =>
  `<figure role="img" aria-label="${escapeMarkup(description)}">${scrolling(svg)}</figure>`;

/** An HTML table of text, with a header row. The first `textColumns` are labels, set to the left. */
export function formatHtmlTable(
  [header = [], ...rows]: readonly (readonly string[])[],
  textColumns = 1,
): string {
  const line = (cells: readonly string[], name: string): string =>
    `<tr>${cells.map((text, k) => (k < textColumns ? labelCell(text) : element(name, text))).join("")}</tr>`;
  const body = rows.map((cells) => line(cells, "td")).join("\n");
  return scrolling(`<table><thead>${line(header, "th")}</thead><tbody>${body}</tbody></table>`);
}
