// The first rows of a file, as text. They decide the delimiter and the header.

import { isNumber } from "./numbers.js";
import { Scanner, type Delimiter } from "./scanner.js";

/** A line's fields, trimmed and unquoted. */
export interface Row {
  readonly line: number;
  readonly fields: string[];
}

export interface SampleRow extends Row {
  /** Whether each field was in quotes. */
  readonly quoted: boolean[];
}

const SAMPLE = { rows: 300, fewestRows: 8, fields: 20_000 };

/** Whether a first field starts with #, other than in a spreadsheet's error such as #N/A or #DIV/0!. */
export const isHashed = (field: string): boolean => /^#(?!N\/A$|[A-Z/0]+[!?]$)/.test(field);

export const hasHash = ({ fields }: Row): boolean => isHashed(fields[0]);

/** The first rows that hold anything. */
export function sampleRows(text: Buffer, delimiter: Delimiter): SampleRow[] {
  const scanner = new Scanner(text, delimiter);
  const sample: SampleRow[] = [];
  let total = 0;
  for (
    let line = 1;
    scanner.next < text.length && sample.length < SAMPLE.rows;
    line += scanner.lines
  ) {
    scanner.read(scanner.next);
    if (scanner.filled() === 0) continue;
    const kept = { length: Math.min(scanner.count, SAMPLE.fields) };
    sample.push({
      line,
      fields: Array.from(kept, (_, k) => scanner.text(k)),
      quoted: Array.from(kept, (_, k) => scanner.isQuoted(k)),
    });
    if ((total += kept.length) > SAMPLE.fields && sample.length >= SAMPLE.fewestRows) break;
  }
  return sample;
}

/** The rows of a sample that are surely data: its last ones, past any title. */
export function dataRows(sample: readonly Row[]): readonly Row[] {
  const rows = sample.filter((row) => !hasHash(row));
  const numeric = rows.filter(({ fields }) => fields.some(isNumber));
  return (numeric.length > 0 ? numeric : rows).slice(
    -Math.ceil(Math.max(numeric.length, 1) / 4) - 2,
  );
}

/** The delimiter that parts most lines, and uncovers the most numbers in them. */
export function detectDelimiter(text: Buffer): Delimiter {
  // A single very long line needs no more than its start.
  const head = text.subarray(0, 200_000);
  const trial = (delimiter: Delimiter): { numbers: number; words: number } => {
    const all = sampleRows(head, delimiter);
    const uncommented = all.filter(({ fields }) => !fields[0].startsWith("# "));
    // With only a header left, the lines that start so are the records.
    const rows = uncommented.length > 1 || all.length < 4 ? uncommented : all;
    const tail = rows.slice(-Math.ceil(rows.length / 2));
    const parted = tail.filter(({ fields }) => fields.length > 1).length;
    const fields = tail.flatMap((row) => row.fields);
    const numbers = fields.filter(isNumber).length;
    return { numbers: 2 * parted > tail.length ? numbers : -1, words: fields.length - numbers };
  };
  let best: Delimiter = " ";
  let most = -1;
  for (const delimiter of ["\t", ";", "|", ","] as const) {
    const { numbers } = trial(delimiter);
    if (numbers > most) [best, most] = [delimiter, numbers];
  }
  // Spaces also stand inside names, so they win only over decimal commas, or among bare numbers.
  const spaced = trial(" ");
  return spaced.numbers > most && (best === "," || spaced.words === 0) ? " " : best;
}
