import { checkGridSize, refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { readNumbers } from "./columns.js";
import { isWords, usualWidth } from "./header.js";
import { missingMarkers } from "./numbers.js";
import type { Raster } from "./raster.js";
import { isEmpty, splitRows, type Row } from "./rows.js";
import { isComment, likelyMark, refuseBlankInSeries, type Delimited } from "./table.js";

/** Whether these are the labels that R or pandas gives to rows or columns: V1, V2, ... or 0, 1, ... */
export function areCounters(labels: readonly string[]): boolean {
  const counts = labels.map((label) => Number(/^[VX]?(\d+)$/.exec(label)?.[1]));
  return counts.length > 1 && counts[0] <= 1 && counts.every((count, i) => count === counts[0] + i);
}

/** Drops a title, and the labels of the rows and columns. */
function stripLabels(rows: Row[], missing: ReadonlySet<string>): Row[] {
  let first = rows.findIndex((row) => !isEmpty(row) && !isWords(row, missing));
  if (first < 0) refuseInput("the file holds no numbers");
  const top = rows[first].fields;
  if (top[0] === "" && areCounters(top.slice(1))) first++;
  const body = rows.slice(first, rows.findLastIndex((row) => !isEmpty(row)) + 1);
  const header = rows.slice(0, first).findLast((row) => !isEmpty(row))?.fields ?? [];
  const width = usualWidth(body);
  const hasRowLabels =
    header[0] === "" ? header.length === width : header.length === width - 1 && areCounters(header);
  return hasRowLabels ? body.map(({ line, fields }) => ({ line, fields: fields.slice(1) })) : body;
}

/** A plain matrix: each line is a row of the lattice. */
export function readMatrix(file: Delimited, warn: Warn): Raster {
  const all = [...splitRows(file.text, file.delimiter)].filter(({ fields }) => fields.length > 0);
  const body = stripLabels(all, missingMarkers(file.spelling));
  const width = usualWidth(body.filter((row) => !isEmpty(row)));
  const rows = body.filter((row) => !isComment(row, width));
  // A delimiter may end every line, and a spreadsheet may add empty columns on either side.
  const isUnused = (index: number): boolean => rows.every(({ fields }) => !fields[index]);
  let [from, to] = [0, width];
  while (to > 1 && isUnused(to - 1)) to--;
  while (from < to - 1 && isUnused(from)) from++;
  if (from > 0) warn("the empty columns on the left were not counted");
  const cols = to - from;
  checkGridSize(rows.length, cols, "the file holds");
  const texts: string[] = [];
  rows.forEach((row, index) => {
    const { line, fields } = row;
    if (isEmpty(row)) warn(`line ${line} has only empty fields, and was read as a missing row`);
    else if (fields.length < to || fields.findLastIndex(Boolean) >= to) {
      refuseInput(`line ${line} has ${fields.length} values, but the other rows have ${width}`);
    }
    if (cols === 1 && index > 0 && line > rows[index - 1].line + 1) refuseBlankInSeries(line - 1);
    for (let col = from; col < to; col++) texts.push(fields[col] ?? "");
  });
  const edges = { row: texts.slice(0, cols), column: rows.map((_, index) => texts[index * cols]) };
  for (const [edge, labels] of Object.entries(edges)) {
    if (labels.length > 3 && labels.length < texts.length && areCounters(labels)) {
      warn(`the matrix's first ${edge} counts up like labels, but was read as data`);
    }
  }
  const values = readNumbers({
    texts,
    spelling: file.spelling,
    likelyMark: likelyMark(file),
    place: (index) => `line ${rows[Math.floor(index / cols)].line}, value ${(index % cols) + 1}`,
  });
  return { rows: rows.length, cols, bands: [{ values }] };
}
