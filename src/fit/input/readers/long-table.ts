// A delimited table. Its bytes stay as they are, and a column is read from them when it is asked for.

import type { Warn } from "../../dataset.js";
import { kindOfName } from "../lattice/names.js";
import { habitsOf, type Delimited } from "./delimited.js";
import { findRecords } from "./records.js";
import type { Header } from "./header.js";
import { Scanner } from "./scanner.js";
import { findColumn, placeInColumn, type Table } from "./table.js";
import { columnOf, plainMark, type TextColumn } from "./text-column.js";

type Plain = Float64Array | Int32Array;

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

  /** Row and column numbers take half the room as whole numbers. */
  const isIndex = (k: number): boolean =>
    kindOfName(names[k]) === "space" &&
    /^\d{1,9}$/.test(file.sample[file.sample.length - 1].fields[k] ?? "");

  /** By field, each of the `wanted` columns if it is plain numbers; and whole ones too, if `isWhole`. */
  function readPlain(
    starts: Int32Array,
    wanted: readonly number[],
    isWhole: (k: number) => boolean,
  ): (Plain | undefined)[] {
    const columns = Array.from({ length: Math.max(...wanted) + 1 }, (_, k): Plain | undefined =>
      !wanted.includes(k)
        ? undefined
        : isWhole(k)
          ? new Int32Array(starts.length)
          : new Float64Array(starts.length),
    );
    for (let record = 0, left = wanted.length; record < starts.length && left > 0; record++) {
      if (scanner.readNumbers(starts[record], mark, columns, record)) continue;
      scanner.read(starts[record]);
      for (const k of wanted) {
        const column = columns[k];
        if (!column) continue;
        const value = (column[record] = scanner.number(k, mark));
        if (Math.abs(value) === Infinity || !Object.is(column[record], value)) {
          columns[k] = undefined;
          left--;
        }
      }
    }
    return columns;
  }

  function tableOf(starts: Int32Array, lineOf: (record: number) => number, ownWarn: Warn): Table {
    const place = (record: number): string => `line ${lineOf(record)}`;
    const known = new Map<number, TextColumn>();
    let together: (Plain | undefined)[] | undefined;
    const early = (k: number): Plain | undefined =>
      likely.includes(k) ? (together ??= readPlain(starts, likely, isIndex))[k] : undefined;
    function columnAt(k: number): TextColumn {
      file.annotations?.onUse(
        { name: names[k], fields: [k, k], size: starts.length, lineOf },
        ownWarn,
      );
      const text = (record: number): string => (scanner.read(starts[record]), scanner.text(k));
      return {
        ...columnOf(starts.length, { text, place: placeInColumn(place, names[k]) }, habits),
        wholeNumbers: () => (isIndex(k) ? (early(k) as Int32Array | undefined) : undefined),
        plain() {
          const values = early(k);
          if (values instanceof Int32Array) return new Float64Array(values);
          return likely.includes(k) && !isIndex(k)
            ? values
            : (readPlain(starts, [k], () => false)[k] as Float64Array | undefined);
        },
      };
    }
    return {
      names,
      size: starts.length,
      reading: account.reading(header.isImplied ? null : header.line),
      place,
      keep: (records, theirWarn) =>
        tableOf(
          records.map((record) => starts[record]),
          (record) => lineOf(records[record]),
          theirWarn,
        ),
      column(name) {
        const k = findColumn(names, name);
        if (!likely.includes(k)) return columnAt(k);
        if (!known.has(k)) known.set(k, columnAt(k));
        return known.get(k) as TextColumn;
      },
    };
  }
  return tableOf(account.starts, (record) => account.lineOf(record), warn);
}
