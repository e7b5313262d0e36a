import { checkGridSize, refuseInput } from "../../refusals.js";
import type { Warn } from "../../dataset.js";
import { bandOf, type Raster } from "../rasters/raster.js";
import { Account } from "./account.js";
import { readNumbers } from "./columns.js";
import { habitsOf, refuseBlankInSeries, type Delimited } from "./delimited.js";
import { findLabels, marginOf, withoutMargin, warnIfUneven, type Labels } from "./matrix-labels.js";
import { missingMarkers } from "./numbers.js";
import { isHashed } from "./rows.js";
import { Scanner } from "./scanner.js";
import { columnOf, plainMark } from "./text-column.js";

/** The lines of the matrix, and the fields from `from` to before `to` that any of them fills. */
function findRows(
  file: Delimited,
  { firstLine, headerLine, hasRowLabels }: Labels,
  margin: number,
): { account: Account; from: number; to: number } {
  const [scanner, account] = [new Scanner(file.text, file.delimiter), new Account(file.text)];
  const counts = new Map<number, number>();
  const empties: [start: number, line: number][] = [];
  let [from, to] = [Infinity, 0];
  for (let line = 1; scanner.next < file.text.length; line += scanner.lines) {
    const start = scanner.next;
    scanner.read(start);
    const filled = scanner.filled();
    if (line === headerLine || file.annotations?.totalsLines.has(line)) continue;
    if (filled === 0 && (scanner.isBlank() || line < firstLine)) account.passOver("blank", line);
    else if (line < firstLine) account.passOver("above the header", line, scanner.lines);
    else if (filled === 0) empties.push([start, line]);
    else if (
      scanner.initial(0) === 35 &&
      (!hasRowLabels || margin > 0) &&
      isHashed(scanner.text(0))
    )
      account.passOver("comment", line);
    else if (scanner.initial(0) === 35 && /^#(\s|$)/.test(scanner.text(0)))
      account.passOver("comment", line);
    else {
      // A row of empty fields is a missing row, unless no values follow it.
      for (const empty of empties.splice(0)) account.keep(...empty);
      account.keep(start, line);
      for (let k = 0; hasRowLabels && k < margin; k++)
        if (scanner.initial(k) !== 0)
          refuseInput(
            `line ${line} has a value to the left of the labels of the rows; if they are data, pass --no-labels`,
          );
      let first = hasRowLabels ? margin + 1 : 0;
      while (first < Math.min(from, filled) && scanner.initial(first) === 0) first++;
      if (first < filled) from = Math.min(from, first);
      counts.set(scanner.count, (counts.get(scanner.count) ?? 0) + 1);
      to = Math.max(to, filled);
    }
  }
  for (const [, line] of empties) account.passOver("blank", line);
  const [usual] = [...counts].reduce((most, entry) => (entry[1] >= most[1] ? entry : most));
  // Labelled columns count even if they are empty. Otherwise a spreadsheet may add some on either side.
  const labels = file.sample.find(({ line }) => line === headerLine)?.fields;
  if (labels && hasRowLabels)
    return {
      account,
      from: margin + 1,
      to: Math.min(usual, Math.max(to, labels.findLastIndex(Boolean) + 1)),
    };
  return { account, from: Math.min(from, usual - 1), to: Math.min(to, usual) };
}

/** A plain matrix: each line is a row of the lattice. `hasLabels` is the user's word on its edges. */
export function readMatrix(file: Delimited, hasLabels: boolean | undefined, warn: Warn): Raster {
  const missing = missingMarkers(file.spelling);
  const margin = marginOf(file.sample, missing);
  const labels =
    findLabels(withoutMargin(file.sample, margin), missing, hasLabels, warn) ??
    refuseInput("the file holds no numbers");
  const { account, from, to } = findRows(file, labels, margin);
  const { starts } = account;
  const [rows, cols] = [starts.length, to - from];
  if (cols < 1) refuseInput("the file holds labels, and no numbers");
  checkGridSize(rows, cols, "the file holds");
  file.annotations?.onUse(
    {
      fields: [margin, to - 1],
      size: rows,
      lineOf: (row) => account.lineOf(row),
    },
    warn,
  );
  if (from > (labels.hasRowLabels ? margin + 1 : 0))
    warn("the empty columns on the left were not counted");
  const scanner = new Scanner(file.text, file.delimiter);
  const rowLabels: string[] = [];
  let line = 0;
  starts.forEach((start, row) => {
    scanner.read(start);
    const [previous, filled] = [line, scanner.filled()];
    line = account.lineOf(row);
    if (filled === 0) warn(`line ${line} has only empty fields, and was read as a missing row`);
    else if (scanner.count < to || filled > to) {
      refuseInput(`line ${line} has ${scanner.count} values, but the other rows have ${to}`);
    }
    if (cols === 1 && row > 0 && line > previous + 1) refuseBlankInSeries(line - 1);
    if (labels.hasRowLabels && row < 1e4) rowLabels.push(scanner.text(margin));
  });
  warnIfUneven(rowLabels, "rows", warn);
  warnIfUneven(
    file.sample.find(({ line }) => line === labels.headerLine)?.fields.slice(-cols) ?? [],
    "columns",
    warn,
  );

  let current = -1;
  /** Moves to a value's line, and gives its field. */
  const seek = (index: number): number => {
    const row = Math.floor(index / cols);
    if (row !== current) scanner.read(starts[(current = row)]);
    return from + index - row * cols;
  };
  const habits = habitsOf(file);
  const mark = plainMark(habits);
  const access = {
    text: (index: number) => scanner.text(seek(index)),
    numberAt: (index: number) => scanner.number(seek(index), mark),
    place: (index: number) =>
      `line ${account.lineOf(Math.floor(index / cols))}, value ${(index % cols) + 1}`,
  };
  const values = readNumbers(columnOf(rows * cols, access, habits));
  const reading = { ...account.reading(labels.headerLine), hasRowLabels: labels.hasRowLabels };
  return { rows, cols, bands: [bandOf(values, cols)], reading };
}
