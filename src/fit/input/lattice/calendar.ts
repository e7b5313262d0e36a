// A time that a table spreads over several columns, such as year and month.

import type { Table } from "../readers/table.js";
import { columnOf, type TextColumn } from "../readers/text-column.js";
import { quote, refuseInput } from "../../refusals.js";
import { dayOfYear, monthNumber, readDates } from "./dates.js";
import { plainName } from "./names.js";

const [YEAR, MONTH, DAY, HOUR] = [
  /^(year|yr|yyyy)$/,
  /^(month|mon|mo|mm)$/,
  /^(day|dd|dy)$/,
  /^(hour|hr|hh)$/,
];

const month = (text: string): string => String(monthNumber(text) || text).padStart(2, "0");

/** The columns of each way to write a time, the finest first, and how they join into ISO text. */
const FORMS: readonly (readonly [readonly RegExp[], (parts: readonly string[]) => string])[] = [
  [[YEAR, MONTH, DAY, HOUR], ([y, m, d, h]) => `${y}-${month(m)}-${d.padStart(2, "0")} ${h}:00`],
  [[/^date$/, /^time$/], ([date, time]) => `${date} ${time}`],
  [[/^date$/, HOUR], ([date, hour]) => `${date} ${hour}:00`],
  [[YEAR, MONTH, DAY], ([y, m, d]) => `${y}-${month(m)}-${d.padStart(2, "0")}`],
  [[YEAR, /^(doy|yday|dayofyear|day)$/], ([y, d]) => dayOfYear(Number(y), Number(d))],
  [[YEAR, MONTH], ([y, m]) => `${y}-${month(m)}`],
  [[YEAR, /^(quarter|qtr)$/], ([y, q]) => `${y}Q${q.replace(/^q/i, "")}`],
];

/**
 * The whole time, where the column `name` is only a part of it: that is, where it repeats, or a
 * larger part changes. `parts` are the columns that were joined.
 */
export function joinTime(
  table: Table,
  name: string,
  responses: readonly string[],
): { column: TextColumn; parts: string[] } | undefined {
  const free = table.names.filter((other) => !responses.includes(other));
  for (const [patterns, join] of FORMS) {
    const parts = patterns.flatMap(
      (pattern) => free.find((other) => pattern.test(plainName(other))) ?? [],
    );
    if (parts.length < patterns.length || !parts.includes(name)) continue;
    const columns = parts.map((part) => table.column(part));
    const dictionaries = columns.map((column) => column.dictionary());
    const own = parts.indexOf(name);
    const isWhole =
      dictionaries[own].texts.length === table.size &&
      dictionaries.slice(0, own).every(({ texts }) => texts.length === 1);
    if (isWhole) return undefined;
    const partsAt = (record: number): string[] =>
      dictionaries.map(({ texts, codes }) => texts[codes[record]]);
    const place = (record: number): string =>
      `${table.place(record)}, columns ${parts.map(quote).join(" and ")}`;
    const column = columnOf(
      table.size,
      { text: (record) => join(partsAt(record)), place },
      { spelling: {} },
    );
    const { texts, codes } = column.dictionary();
    const { values } = readDates(texts);
    const wrong = codes.indexOf(values.findIndex(Number.isNaN));
    if (wrong < 0) return { column, parts };
    if (2 * values.filter(Number.isNaN).length < values.length)
      refuseInput(`${place(wrong)}: ${partsAt(wrong).map(quote).join(" and ")} are no date`);
  }
  return undefined;
}
