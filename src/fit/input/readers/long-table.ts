// A delimited table. Its bytes stay as they are, and a column is read from them when it is asked for.

import type { Warn } from "../../dataset.js";
import { habitsOf, type Delimited } from "./delimited.js";
import { findRecords } from "./records.js";
import type { Header } from "./header.js";
import { Scanner } from "./scanner.js";
import { findColumn, placeInColumn, type Table } from "./table.js";
import { columnOf, plainMark, type TextColumn } from "./text-column.js";

/** So many of the columns that the fit will need are read in one pass. */
const MOST_TOGETHER = 6;

/** Reads the records below `header`. `isExpected` says which columns are likely to be asked for. */
export function readTable(
  file: Delimited,
  header: Header,
  isExpected: (name: string) => boolean,
  warn: Warn,
): Table {
  const account = findRecords(file, header, warn);
  const names = header.fields.slice(0, header.fields.findLastIndex((name) => name !== "") + 1);
  const scanner = new Scanner(file.text, file.delimiter, header.fields.length);
  const habits = habitsOf(file);
  const mark = plainMark(habits);
  const likely = [...names.keys()].filter((k) => isExpected(names[k])).slice(0, MOST_TOGETHER);

  /** Each of these columns, if it is plain numbers. */
  function readPlain(starts: Int32Array, wanted: readonly number[]): (Float64Array | undefined)[] {
    const columns: (Float64Array | undefined)[] = wanted.map(() => new Float64Array(starts.length));
    for (let record = 0, left = wanted.length; record < starts.length && left > 0; record++) {
      scanner.read(starts[record]);
      for (let j = 0; j < wanted.length; j++) {
        const column = columns[j];
        if (column && Math.abs((column[record] = scanner.number(wanted[j], mark))) === Infinity) {
          columns[j] = undefined;
          left--;
        }
      }
    }
    return columns;
  }

  function tableOf(starts: Int32Array, lines: Int32Array): Table {
    const place = (record: number): string => `line ${lines[record]}`;
    const known = new Map<number, TextColumn>();
    let together: (Float64Array | undefined)[] | undefined;
    function columnAt(k: number): TextColumn {
      const text = (record: number): string => (scanner.read(starts[record]), scanner.text(k));
      return {
        ...columnOf(starts.length, { text, place: placeInColumn(place, names[k]) }, habits),
        plain: () =>
          likely.includes(k)
            ? (together ??= readPlain(starts, likely))[likely.indexOf(k)]
            : readPlain(starts, [k])[0],
      };
    }
    return {
      names,
      size: starts.length,
      reading: account.reading(header.isImplied ? null : header.line),
      place,
      keep: (records) =>
        tableOf(
          records.map((record) => starts[record]),
          records.map((record) => lines[record]),
        ),
      column(name) {
        const k = findColumn(names, name);
        if (!likely.includes(k)) return columnAt(k);
        if (!known.has(k)) known.set(k, columnAt(k));
        return known.get(k) as TextColumn;
      },
    };
  }
  return tableOf(account.starts.all, account.lines.all);
}
