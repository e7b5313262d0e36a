import { isNumber } from "./numbers.js";
import { dataRows, hasHash, type Row } from "./rows.js";

export interface Header extends Row {
  /** Bare numbers get names that no line holds. `line` is then the last before them. */
  readonly isImplied?: boolean;
}

/** The commonest number of fields, and of equally common ones the latest. */
export function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  let usual = 0;
  for (const { fields } of rows) {
    const count = (counts.get(fields.length) ?? 0) + 1;
    counts.set(fields.length, count);
    if (count >= (counts.get(usual) ?? 0)) usual = fields.length;
  }
  return usual;
}

/** A header's names, lined up with the `width` fields of the rows below it where that can be done. */
function alignNames(
  fields: readonly string[],
  below: readonly Row[],
  width: number,
  score: (names: readonly string[]) => number,
): string[] {
  const names = [...fields];
  // NumPy and gnuplot write the header as a comment; NIST puts "Data:" before it.
  if (names.length === width + 1 && /^(#|.*:)$/.test(names[0])) names.shift();
  else if (names[0].length > 1) names[0] = names[0].replace(/^#\s*/, "");
  if (names.length >= width || below.every((row) => !row.fields.slice(names.length).join(""))) {
    return names;
  }
  const hasRowNames =
    names.length === width - 1 && new Set(below.map((row) => row.fields[0])).size === below.length;
  // A space typed for a delimiter.
  const parted = names.flatMap((name) => name.split(/\s+/));
  if (parted.length === width && (!hasRowNames || score(parted) > score(names))) return parted;
  return hasRowNames ? ["", ...names] : names;
}

/** Whether a row is words rather than data: a title, a comment or a header. */
export function isWords(row: Row, missing: ReadonlySet<string>): boolean {
  const present = row.fields.filter((field) => !missing.has(field));
  return (
    /^#(\s|$)/.test(row.fields[0]) ||
    present.filter((field) => !isNumber(field)).length > present.length / 2
  );
}

/**
 * Finds the header below any title: the first row with the most of the `expected` names, or else
 * the first full row of words. Undefined for bare numbers.
 */
export function findHeader(
  sample: readonly Row[],
  expected: (name: string) => boolean,
  missing: ReadonlySet<string>,
): Row | undefined {
  const data = dataRows(sample);
  const width = usualWidth(data);
  const filled = (fields: readonly string[]): number => fields.filter(Boolean).length;
  const score = (names: readonly string[]): number => new Set(names.filter(expected)).size;
  const usuallyFilled = Math.min(...data.map(({ fields }) => filled(fields)));
  let header: Row | undefined;
  let best = 0;
  sample.forEach((row, index) => {
    const isCandidate = isWords(row, missing) || score(row.fields) > 0;
    if (!isCandidate) return;
    const below = sample.slice(index + 1).filter(({ fields }) => fields.length === width);
    const fields = alignNames(row.fields, below, width, score);
    const fits = fields.length === width && filled(fields) >= Math.max(usuallyFilled - 1, 1);
    const hits = score(fields);
    // One known word does not make a header of a title or a comment.
    const isTitle = !fits || hasHash(row) || (width > 1 && filled(fields) === 1);
    const rank = isTitle && hits < (fits ? 1 : 2) ? 0 : 2 * hits + Number(fits);
    if (rank > best) [header, best] = [{ line: row.line, fields }, rank];
  });
  return header;
}
