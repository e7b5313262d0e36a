// A sheet as CSV with a line for each of its rows, so that one reader serves both.

import { quote } from "../../refusals.js";
import { isNumber } from "../readers/numbers.js";
import { refuseDamaged } from "./archive.js";
import { rangeName, type Range } from "./references.js";
import type { Sheet } from "./sheet.js";

export interface Layout {
  readonly text: Buffer;
  /** The sheet's column of the first field. */
  readonly left: number;
  /** The merges whose value was given to each of their cells, and that value. */
  readonly spread: ReadonlyMap<Range, string>;
  /** The lines that held only a table's totals. */
  readonly totalsLines: readonly number[];
}

const fieldOf = (text = ""): string =>
  /[",]|^#(?! )/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

/** The first of two filled rows running that have numbers or dates. Titles and headers lie above it. */
function firstDataRow({ texts, rows }: Sheet): number {
  let first = 0;
  for (let row = 1; row <= rows; row++) {
    const fields = texts.row(row);
    if (!fields.some(Boolean)) continue;
    if (!fields.some((text) => isNumber(text) || /^\d{4}-\d\d/.test(text))) first = 0;
    else if (first > 0) break;
    else first = row;
  }
  return first;
}

/** The part of each range that lies among the sheet's filled rows and columns. */
function clipped(ranges: readonly Range[], { name, rows, cols }: Sheet): Range[] {
  let area = 0;
  return ranges.flatMap((range) => {
    const { top, left } = range;
    const [bottom, right] = [Math.min(range.bottom, rows), Math.min(range.right, cols)];
    if (top > bottom || left > right) return [];
    if ((area += (bottom - top + 1) * (right - left + 1)) > rows * cols)
      refuseDamaged(`${rangeName(range)} of the sheet ${quote(name)} overlaps another range`);
    return { top, left, bottom, right };
  });
}

/** Calls `visit` row by row, with the ranges that cross the row. */
function sweep(
  ranges: readonly Range[],
  { texts }: Sheet,
  visit: (fields: string[], crossing: readonly Range[], row: number) => void,
): void {
  const waiting = ranges.toSorted((a, b) => b.top - a.top);
  let crossing: Range[] = [];
  for (let row = 1; waiting.length + crossing.length > 0; row++) {
    while (waiting.at(-1)?.top === row) crossing.push(waiting.pop() as Range);
    if (crossing.length > 0) visit(texts.row(row), crossing, row);
    crossing = crossing.filter(({ bottom }) => bottom > row);
  }
}

/** A heading stays one text, in its lowest row. Any other value goes to each cell that it covers. */
function spreadMerges(sheet: Sheet, isSeries: boolean): Map<Range, string> {
  const [body, values] = [firstDataRow(sheet), new Map<Range, string>()];
  let above = "";
  const written = (fields: readonly string[]): string => fields.join("\t").trimEnd();
  sweep(clipped(sheet.merges, sheet), sheet, (fields, crossing, row) => {
    const wasEmpty = !fields.some(Boolean);
    for (const merge of crossing) {
      const { top, left, bottom, right } = merge;
      if (row === top) values.set(merge, fields[left] ?? "");
      const value = values.get(merge) as string;
      if (bottom >= body) sheet.texts.count(value.length * (right - left + Number(row > top)));
      // What the file keeps under a merge is not shown.
      for (let col = left; col <= right; col++)
        fields[col] = bottom >= body || (row === bottom && col === left) ? value : "";
    }
    // A row with nothing of its own has no coordinates. In a series it is a gap, unless the
    // record above it is merged in every column, and so only drawn taller.
    const line = written(fields);
    if (wasEmpty && (!isSeries || line === above)) fields.fill("");
    above = line;
  });
  return new Map([...values].filter(([{ bottom }]) => bottom >= body));
}

export function layOut(sheet: Sheet, isSeries: boolean): Layout {
  const { texts, rows } = sheet;
  const totalsLines: number[] = [];
  sweep(clipped(sheet.totals, sheet), sheet, (fields, crossing, row) => {
    for (const { left, right } of crossing) fields.fill("", left, right + 1);
    if (!fields.some(Boolean)) totalsLines.push(row);
  });
  const spread = spreadMerges(sheet, isSeries);
  let [left, right] = [Infinity, 0];
  for (let row = 1; row <= rows; row++)
    texts.row(row).forEach((text, col) => {
      if (text) [left, right] = [Math.min(left, col), Math.max(right, col)];
    });
  const pieces: Buffer[] = [];
  let piece = "";
  for (let row = 1; row <= rows; row++) {
    const fields = texts.row(row);
    for (let col = left; col <= right; col++)
      piece += fieldOf(fields[col]) + (col < right ? "," : "\n");
    if (piece.length < 2 ** 16 && row < rows) continue;
    pieces.push(Buffer.from(piece.normalize()));
    piece = "";
  }
  return { text: Buffer.concat(pieces), left, spread, totalsLines };
}
