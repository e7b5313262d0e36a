import { refuseInput } from "../../refusals.js";
import { isNumber } from "./numbers.js";

/** A line's fields, trimmed and unquoted. A blank line has none. */
export interface Row {
  readonly line: number;
  readonly fields: string[];
}

/** " " stands for any run of spaces and tabs. */
export type Delimiter = "\t" | ";" | "|" | "," | " ";

/** Rows that decide the delimiter and the header. */
const SAMPLE_ROWS = 300;

function splitPlain(line: string, delimiter: Delimiter): string[] {
  if (line.trim() === "") return delimiter === "\t" && line.includes("\t") ? [""] : [];
  if (delimiter === " ") return line.trim().split(/\s+/);
  const fields = line.split(delimiter);
  for (let index = 0; index < fields.length; index++) fields[index] = fields[index].trim();
  return fields;
}

/** The index of the quote that closes the one at `open`, or -1. `""` and R's `\"` do not close. */
function closingQuote(text: string, open: number, ends: (at: number) => boolean): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    if (text[at - 1] === "\\" && !ends(at + 1) && text.slice(at + 1, at + 3) !== '""') {
      if (text[at + 1] !== '"' || ends(at + 2)) continue;
    }
    if (text[at + 1] !== '"') return at;
    at++;
  }
  return -1;
}

/** Splits the record at `start`, which may run over lines. Undefined if a quote is left open. */
function splitQuoted(
  text: string,
  start: number,
  delimiter: Delimiter,
): { fields: string[]; end: number } | undefined {
  const endsLine = (at: number): boolean => at >= text.length || text[at] === "\n";
  const isPadding = (at: number): boolean =>
    text[at] === " " || (text[at] === "\t" && delimiter !== "\t");
  const ends = (at: number): boolean =>
    endsLine(at) || (delimiter === " " ? isPadding(at) : text[at] === delimiter);
  const fields: string[] = [];
  for (let at = start; ; at++) {
    while (isPadding(at)) at++;
    if (delimiter === " " && endsLine(at)) return { fields, end: at };
    const from = at;
    if (text[at] === '"') {
      const close = closingQuote(text, at, ends);
      if (close < 0) return undefined;
      const inside = text.slice(from + 1, close);
      fields.push(inside.replace(/""|\\"(?!")/g, '"').trim());
      for (at = close + 1; !ends(at); at++) if (!isPadding(at)) return undefined;
    } else {
      while (!ends(at)) at++;
      fields.push(text.slice(from, at).trim());
    }
    if (endsLine(at)) return { fields, end: at };
  }
}

/** The rows of `text` in turn. A broken quote is refused from line `strictFrom` on. */
export function* splitRows(
  text: string,
  delimiter: Delimiter,
  strictFrom = Infinity,
): Generator<Row> {
  for (let start = 0, line = 1; start < text.length; line++) {
    let end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    const content = text.slice(start, end);
    const hasQuote = content.includes('"') && !content.startsWith("#");
    const quoted = hasQuote ? splitQuoted(text, start, delimiter) : undefined;
    if (hasQuote && !quoted && line >= strictFrom) {
      refuseInput(`line ${line}: a quotation mark is not closed at the end of its field`);
    }
    yield { line, fields: quoted?.fields ?? splitPlain(content, delimiter) };
    if (quoted && quoted.end > end) {
      line += text.slice(start, quoted.end).split("\n").length - 1;
      end = quoted.end;
    }
    start = end + 1;
  }
}

/** Whether a row starts with #, other than in a spreadsheet's error such as #N/A or #DIV/0!. */
export function hasHash({ fields }: Row): boolean {
  return /^#(?!N\/A$|[A-Z/0]+[!?]$)/.test(fields[0]);
}

export function isEmpty({ fields }: Row): boolean {
  return fields.every((field) => field === "");
}

/** The first rows that hold anything. */
export function sampleRows(text: string, delimiter: Delimiter): Row[] {
  const sample: Row[] = [];
  for (const row of splitRows(text, delimiter)) {
    if (!isEmpty(row) && sample.push(row) === SAMPLE_ROWS) break;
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
export function detectDelimiter(text: string): Delimiter {
  // A single very long line needs no more than its start.
  const head = text.slice(0, 200_000);
  const trial = (delimiter: Delimiter): { numbers: number; words: number } => {
    const rows = sampleRows(head, delimiter).filter(({ fields }) => !fields[0].startsWith("# "));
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
