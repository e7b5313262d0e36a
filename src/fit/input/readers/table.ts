import type { Reading, Warn } from "../../dataset.js";
import { listSome, quote, refuseInput } from "../../refusals.js";
import type { Spelling } from "./numbers.js";
import { columnOf, type TextColumn } from "./text-column.js";

/** A long table, not yet typed. */
export interface Table {
  readonly names: readonly string[];
  readonly size: number;
  readonly reading: Reading;
  column(name: string): TextColumn;
  place(record: number): string;
  /** The table of these records alone. `warn` hears what concerns only them. */
  keep(records: Int32Array, warn: Warn): Table;
}

/** A name with its case, spaces and punctuation set aside. */
export function looseName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The index of the column of this name or, failing that, of the only one spelled nearly so. */
export function findColumn(names: readonly string[], name: string): number {
  const indices = (matches: (other: string) => boolean): number[] =>
    names.flatMap((other, index) => (other !== "" && matches(other) ? [index] : []));
  const exact = indices((other) => other === name);
  if (exact.length > 1) refuseInput(`the header has ${exact.length} columns named ${quote(name)}`);
  const found = exact.length > 0 ? exact : indices((other) => looseName(other) === looseName(name));
  if (found.length === 1) return found[0];
  const known = listSome(names.filter(Boolean).map(quote));
  return refuseInput(`there is no column ${quote(name)}; the columns are ${known}`);
}

export const placeInColumn =
  (place: Table["place"], name: string) =>
  (record: number): string =>
    `${place(record)}, column ${quote(name)}`;

/** A record that a program holds. Null, undefined and NaN are missing values. */
export type DataRecord = Readonly<Record<string, string | number | boolean | null | undefined>>;

const spell = (value: DataRecord[string]): string =>
  typeof value === "boolean" ? String(value).toUpperCase() : String(value ?? "").trim();

export function tableFromRecords(records: readonly DataRecord[], spelling: Spelling): Table {
  const found = new Set<string>();
  records.forEach((record, index) => {
    if (typeof record !== "object" || record === null || Array.isArray(record)) {
      refuseInput(`record ${index + 1} is not an object of named values`);
    }
    for (const name in record) if (Object.hasOwn(record, name)) found.add(name);
  });
  if (found.size === 0) refuseInput("there are no records");
  const names = [...found];
  function tableOf(kept: Int32Array): Table {
    const place = (record: number): string => `record ${kept[record] + 1}`;
    return {
      names,
      size: kept.length,
      reading: { records: records.length, headerLine: null, passedOver: [] },
      place,
      keep: (some) => tableOf(some.map((record) => kept[record])),
      column(asked) {
        const name = names[findColumn(names, asked)];
        const valueAt = (index: number): DataRecord[string] => records[kept[index]][name];
        const numberAt = (index: number): number => {
          const value = valueAt(index) ?? NaN;
          return typeof value === "number" ? value + 0 : Infinity;
        };
        const text = (index: number): string => spell(valueAt(index));
        return columnOf(
          kept.length,
          { text, numberAt, place: placeInColumn(place, name) },
          { spelling },
        );
      },
    };
  }
  return tableOf(Int32Array.from(records.keys()));
}
