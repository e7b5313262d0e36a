// Tells the labels that R and pandas write around a matrix from its values.

import type { Warn } from "../../dataset.js";
import { quote } from "../../refusals.js";
import { isWords, usualWidth } from "./header.js";
import { isNumber, parseNumber } from "./numbers.js";
import { hasHash, type SampleRow } from "./rows.js";

/** Whether these are the labels that R or pandas gives to rows or columns: V1, V2, ... or 0, 1, ... */
export function areCounters(labels: readonly string[], fewest = 2): boolean {
  const counts = labels.map((label) => Number(/^[VX]?(\d+)$/.exec(label)?.[1]));
  return (
    counts.length >= fewest && counts[0] <= 1 && counts.every((count, i) => count === counts[0] + i)
  );
}

const numbersOf = (texts: readonly string[]): number[] =>
  texts.map((text) => parseNumber(text.replace(",", "."), "."));
const gapsOf = (values: readonly number[]): number[] =>
  values.slice(1).map((value, i) => value - values[i]);

const isMonotone = (texts: readonly string[]): boolean =>
  texts.every(isNumber) &&
  [1, -1].some((sign) => gapsOf(numbersOf(texts)).every((gap) => sign * gap > 0));

function isEven(texts: readonly string[]): boolean {
  const gaps = gapsOf(numbersOf(texts));
  return isMonotone(texts) && gaps.every((gap) => Math.abs(gap / gaps[0] - 1) < 0.02);
}

const isWhole = (text: string): boolean => /^-?\d+$/.test(text);

const COUNTS_UP = "the matrix's first column counts up like labels, but was read as data";

export interface Labels {
  /** The first line of values, and the line of the columns' labels if there is one. */
  readonly firstLine: number;
  readonly headerLine: number | null;
  /** Whether each line starts with its row's label. */
  readonly hasRowLabels: boolean;
}

/** The empty fields before every row of numbers, as where a map starts in a sheet's column B. */
export function marginOf(sample: readonly SampleRow[], missing: ReadonlySet<string>): number {
  const spans = sample
    .filter((row) => !hasHash(row) && !isWords(row, missing))
    .map(({ fields }) => [fields.findIndex(Boolean), fields.findLastIndex(Boolean)])
    .filter(([start]) => start >= 0);
  const least = (some: number[][]): number =>
    some.length > 0 ? Math.min(...some.map(([start]) => start)) : 0;
  // A number on top, such as a year, is a title if a labelled map lies clear of it.
  const [all, rest] = [least(spans), least(spans.slice(1))];
  if (rest === all || spans[0][1] >= rest) return all;
  const labels = findLabels(withoutMargin(sample, rest), missing, undefined, () => undefined);
  return labels?.hasRowLabels && labels.headerLine !== null ? rest : all;
}

export const withoutMargin = (sample: readonly SampleRow[], margin: number): SampleRow[] =>
  sample
    .filter((row) => !hasHash(row))
    .map(({ line, fields, quoted }) => ({
      line,
      fields: fields.slice(margin),
      quoted: quoted.slice(margin),
    }))
    .filter(({ fields }) => fields.some(Boolean));

/** Whether a top row of numbers labels the rows `below` it, and if so whether they have labels too. */
function judgeTop(
  top: SampleRow,
  below: readonly SampleRow[],
): "both" | "columns" | "doubtful" | undefined {
  const { fields } = top;
  const [width, side] = [usualWidth(below), below.map((row) => row.fields[0])];
  const values = below.flatMap((row) => row.fields.slice(width > 1 ? 1 : 0)).filter(isNumber);
  const hasFractions = 2 * values.filter(isWhole).length < values.length;
  const isOnlyQuoted = top.quoted.at(-1) && !below.some(({ quoted }) => quoted.at(-1));
  const hasCorner = fields[0] === "" && fields.length === width;
  if (hasCorner || fields.length === width - 1) {
    const labels = fields.slice(Number(hasCorner));
    // Labels of which one is lost must not pass for data in silence.
    const present = [labels, side].map((texts) => texts.filter(isNumber));
    const doubt =
      hasFractions &&
      present.every((texts) => texts.length > 2 && texts.every(isWhole) && isMonotone(texts))
        ? "doubtful"
        : undefined;
    if (side.includes("") || labels.includes("") || new Set(side).size < side.length) return doubt;
    if (isOnlyQuoted || areCounters(labels, areCounters(side) ? 1 : 2) || !side.some(isNumber))
      return "both";
    const isRamp = isEven(below[0].fields.slice(1)) && width > 3;
    if (isEven(labels) && isEven(side) && labels.length + side.length > 5 && !isRamp) return "both";
    if (!isMonotone(labels) && !isMonotone(side)) return doubt;
    return hasFractions && [...labels, ...side].every(isWhole)
      ? "both"
      : isMonotone(labels) && isMonotone(side)
        ? "doubtful"
        : doubt;
  }
  if (fields.length !== width) return undefined;
  if (isOnlyQuoted) return "columns";
  if (!areCounters(fields, fields[0] === "0" ? 1 : 2)) return undefined;
  if (hasFractions && (width > 2 || fields[0] === "0")) return "columns";
  if (width > 3) return isEven(below[0].fields) ? "doubtful" : "columns";
  // So few small numbers are plausible data, unless no other line has any of them.
  return fields[0] === "0" && !below.some((row) => row.fields.includes("0"))
    ? "doubtful"
    : undefined;
}

/** `rows` have no comments. `given` is the user's word on whether the first row and column are labels. */
export function findLabels(
  rows: readonly SampleRow[],
  missing: ReadonlySet<string>,
  given: boolean | undefined,
  warn: Warn,
): Labels | undefined {
  const isTitle = (row: SampleRow): boolean =>
    isWords(row, missing) &&
    !(
      row.fields.length === 2 &&
      isNumber(row.fields[1]) &&
      usualWidth(rows) === 2 &&
      row !== rows[0]
    );
  const first = rows.findIndex((row) => !isTitle(row));
  if (first < 0) return undefined;
  const [above, top, below] = [rows[first - 1], rows[first], rows.slice(first + 1)];
  const width = usualWidth(rows.slice(first));
  const side = rows.slice(first).map(({ fields }) => fields[0]);
  const plain = { firstLine: top.line, headerLine: null, hasRowLabels: false };
  if (given === false || below.length === 0) return plain;
  const labelled = { firstLine: below[0].line, headerLine: top.line, hasRowLabels: true };

  // A line of words above the numbers names the columns if it has their count.
  if (
    above &&
    (above.fields.length === width ||
      (above.fields.length === width - 1 && (width > 2 || above.quoted[0])))
  ) {
    const hasRowLabels =
      given || above.fields.length < width || above.fields[0] === "" || !side.some(isNumber);
    if (above.fields.filter(Boolean).length >= width - 1)
      return { firstLine: top.line, headerLine: above.line, hasRowLabels };
  }
  // pandas puts the name of the index in the corner.
  const hasNamedCorner =
    top.fields[0] !== "" &&
    !isNumber(top.fields[0]) &&
    !missing.has(top.fields[0]) &&
    isMonotone(top.fields.slice(1));
  if (
    given ||
    (hasNamedCorner &&
      !hasHash(top) &&
      !top.fields[0].startsWith("#") &&
      side.slice(1).every(isNumber) &&
      isMonotone(side.slice(1)))
  )
    return labelled;
  const verdict = judgeTop(top, below);
  if (verdict === "both") return labelled;
  if (verdict === "doubtful") {
    warn(
      `line ${top.line} may hold labels, but was read as data; if it does, pass --labels, or else --no-labels`,
    );
  }
  if (verdict === "columns") {
    warn(`line ${top.line} was read as the labels of the columns; if it is data, pass --no-labels`);
    return { ...labelled, hasRowLabels: false };
  }
  const isQuoted = rows.slice(first).every(({ quoted }) => quoted[0] && !quoted.at(-1));
  const isNamed = side.every((text) => text !== "" && !isNumber(text) && !missing.has(text));
  if (width > 1 && (isQuoted || isNamed || areCounters(side, 4))) {
    const isRamp =
      !isQuoted && !isNamed && isEven(rows.slice(first).map(({ fields }) => fields[1] ?? ""));
    warn(
      isRamp
        ? COUNTS_UP
        : `the first column, from ${quote(side[0])} on, was read as the labels of the rows; if it is data, pass --no-labels`,
    );
    return { ...plain, hasRowLabels: !isRamp };
  }
  if (width > 3 && side[0] === "0" && areCounters(side)) warn(COUNTS_UP);
  return plain;
}

/** Rows are taken as evenly spaced neighbours, whatever their labels say. */
export function warnIfUneven(labels: readonly string[], what: string, warn: Warn): void {
  if (labels.length > 2 && labels.every(isNumber) && !isEven(labels)) {
    warn(
      `the labels of the ${what} are not evenly spaced, but the ${what} were taken as neighbours, in the file's order`,
    );
  }
}
