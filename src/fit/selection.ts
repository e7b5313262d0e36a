// The records that `where` keeps, and the groups into which `by` parts them.

import { indicesWhere } from "../numerics/vectors.js";
import type { Frame, Warn } from "./dataset.js";
import { evaluateNumbers } from "./formula/evaluate.js";
import { factorOf } from "./formula/levels.js";
import { deparse, namesIn, type Expression } from "./formula/syntax.js";
import { isNumber, parseNumber } from "./input/readers/numbers.js";
import { findColumn } from "./input/readers/table.js";
import { counted, quote, refuseInput } from "./refusals.js";

export interface Part {
  /** The values of the `by` columns, parted by commas. */
  readonly group: string;
  readonly records: Int32Array;
}

export function recordsWhere(condition: Expression, frame: Frame, warn: Warn): Int32Array {
  const doubts: string[] = [];
  const { values, isLogical } = evaluateNumbers(condition, {
    frame,
    warn: (message) => doubts.push(message),
  });
  const text = deparse(condition);
  if (
    !isLogical &&
    !(
      condition.type === "name" &&
      values.every((value) => value === 0 || value === 1 || Number.isNaN(value))
    )
  ) {
    refuseInput(`--where needs a condition, such as site == "North", and ${text} is a number`);
  }
  if (namesIn(condition).length === 0) refuseInput(`--where ${text} names no column`);
  const records = indicesWhere(values.length, (record) => values[record] === 1);
  if (records.length === 0) refuseInput([`no record has ${text}`, ...doubts].join(": "));
  const unknown = indicesWhere(values.length, (record) => Number.isNaN(values[record]));
  if (unknown.length > 0)
    warn(
      `--where left out ${counted(unknown.length, "record")} in which a value that it needs is missing, from ${frame.place(unknown[0])} on`,
    );
  doubts.forEach((message) => warn(message));
  return records;
}

/** The full names of the `by` columns. A name that no column has may be a list. */
export function groupingColumns(by: string | readonly string[], { names }: Frame): string[] {
  const listed = [by]
    .flat()
    .flatMap((name) =>
      names.includes(name) ? [name] : name.split(",").map((part) => part.trim()),
    );
  return [...new Set(listed.map((name) => names[findColumn(names, name)]))];
}

/** Splits parts further by one column. Values go by their spelling, and numbers in their order. */
function split(parts: readonly Part[], name: string, frame: Frame, warn: Warn): Part[] {
  const { levels, codes } = factorOf(frame.variable(name, "text"), name);
  const numbers = levels.every(isNumber)
    ? levels.map((level) => parseNumber(level.replace(",", "."), "."))
    : [...levels.keys()];
  const twin = numbers.findIndex(
    (value, k) => k > 0 && k < 1e4 && numbers.lastIndexOf(value, k - 1) >= 0,
  );
  if (twin >= 0)
    warn(
      `${name} has both ${quote(levels[numbers.indexOf(numbers[twin])])} and ${quote(levels[twin])}, which make two groups`,
    );
  const lacking: number[] = [];
  const finer = parts.flatMap(({ group, records }) => {
    const members = new Map<number, number[]>([[-1, lacking]]);
    for (const record of records) {
      if (!members.has(codes[record])) members.set(codes[record], []);
      members.get(codes[record])?.push(record);
    }
    members.delete(-1);
    return [...members]
      .sort(([a], [b]) => numbers[a] - numbers[b] || a - b)
      .map(([code, list]) => ({
        group: group ? `${group}, ${levels[code]}` : levels[code],
        records: Int32Array.from(list),
      }));
  });
  if (finer.length === 0) refuseInput(`${name} is missing in every record`);
  if (lacking.length > 0)
    warn(
      `${name} is missing in ${counted(lacking.length, "record")}, from ${frame.place(lacking[0])} on, and no group holds them`,
    );
  return finer;
}

export function partsBy(
  names: readonly string[],
  frame: Frame,
  records: Int32Array | undefined,
  warn: Warn,
): Part[] {
  const all = { group: "", records: records ?? indicesWhere(frame.size, () => true) };
  return names.reduce((parts, name) => split(parts, name, frame, warn), [all]);
}
