import { LIMITS, listSome, quote, refuseInput, refuseAsTooLarge } from "../../refusals.js";
import type { TextColumn } from "./columns.js";
import { evidentMark, type DecimalMark, type Spelling } from "./numbers.js";
import { hasHash, isEmpty, splitRows, type Delimiter, type Row } from "./rows.js";

/** A long table, not yet typed. */
export interface Table {
  readonly names: readonly string[];
  readonly size: number;
  column(name: string): TextColumn;
  place(record: number): string;
}

/** A text file with its delimiter found. */
export interface Delimited {
  readonly text: string;
  readonly delimiter: Delimiter;
  readonly sample: readonly Row[];
  readonly spelling: Spelling;
}

/** Semicolons go with decimal commas, unless the numbers say otherwise. */
export function likelyMark({ sample, delimiter }: Delimited): DecimalMark | undefined {
  return evidentMark(sample.flatMap((row) => row.fields)) ?? (delimiter === ";" ? "," : undefined);
}

/** A full row that starts with # is data, such as the entry "#12", unless a space follows. */
export function isComment(row: Row, width: number): boolean {
  const { fields } = row;
  return /^#(\s|$)/.test(fields[0]) || (fields.length !== width && hasHash(row));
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

function makeTable(
  names: readonly string[],
  columns: readonly (readonly string[])[],
  place: (record: number) => string,
  reading: Pick<TextColumn, "spelling" | "likelyMark">,
): Table {
  return {
    names,
    size: columns[0].length,
    place,
    column(name) {
      const index = findColumn(names, name);
      const where = (record: number): string => `${place(record)}, column ${quote(names[index])}`;
      return { ...reading, texts: columns[index], place: where };
    },
  };
}

export function refuseBlankInSeries(line: number): never {
  return refuseInput(
    `line ${line} is blank, which in a single column may be a missing value or nothing; ` +
      `write NA there, or remove the line`,
  );
}

/** Reads the records below `header`. */
export function readTable(file: Delimited, header: Row): Table {
  const names = header.fields;
  const named = names.findLastIndex((name) => name !== "") + 1;
  const columns = Array.from({ length: named }, (): string[] => []);
  const lines: number[] = [];
  for (const row of splitRows(file.text, file.delimiter, header.line + 1)) {
    const { line, fields } = row;
    if (line <= header.line || isEmpty(row) || isComment(row, names.length)) continue;
    // Files joined end to end repeat their header.
    if (fields[0] === names[0] && fields.every((field, index) => field === names[index])) continue;
    if (
      fields.length < named ||
      (fields.length > names.length && fields.slice(names.length).some(Boolean))
    ) {
      refuseInput(
        `line ${line} has ${fields.length} fields, but there are ${named} columns` +
          (header.line > 0 ? ` in the header on line ${header.line}` : ""),
      );
    }
    if (named === 1 && line > (lines.at(-1) ?? line) + 1) refuseBlankInSeries(line - 1);
    if (lines.push(line) > LIMITS.cells) {
      refuseAsTooLarge(`line ${line}: the limit is ${LIMITS.cells} records`);
    }
    for (let index = 0; index < named; index++) columns[index].push(fields[index]);
  }
  if (lines.length === 0)
    refuseInput(`there are no records below the header on line ${header.line}`);
  const reading = { spelling: file.spelling, likelyMark: likelyMark(file) };
  return makeTable(names.slice(0, named), columns, (record) => `line ${lines[record]}`, reading);
}

/** A record that a program holds. Null, undefined and NaN are missing values. */
export type DataRecord = Readonly<Record<string, string | number | boolean | null | undefined>>;

export function tableFromRecords(records: readonly DataRecord[], spelling: Spelling): Table {
  const names = new Set<string>();
  records.forEach((record, index) => {
    if (typeof record !== "object" || record === null || Array.isArray(record)) {
      refuseInput(`record ${index + 1} is not an object of named values`);
    }
    for (const name of Object.keys(record)) names.add(name);
  });
  if (names.size === 0) refuseInput("there are no records");
  const spell = (value: DataRecord[string]): string =>
    typeof value === "boolean" ? String(value).toUpperCase() : String(value ?? "").trim();
  const columns = [...names].map((name) => records.map((record) => spell(record[name])));
  return makeTable([...names], columns, (record) => `record ${record + 1}`, { spelling });
}
