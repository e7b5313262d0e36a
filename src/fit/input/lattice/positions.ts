// Where each record lies along one axis: at a number, a date or a label.

import type { LatticeAxis, Warn } from "../../dataset.js";
import { quote, refuseInput } from "../../refusals.js";
import { readNumbers, tryNumbers } from "../readers/columns.js";
import { inDictionaryOrder } from "../readers/factors.js";
import { missingMarkers } from "../readers/numbers.js";
import { decoded, type TextColumn } from "../readers/text-column.js";
import { tally } from "./axis.js";
import { expandDigits, monthNumber, readDates } from "./dates.js";
import { kindOfName } from "./names.js";

export interface Positions extends Pick<LatticeAxis, "unit" | "unordered"> {
  readonly values: Float64Array | Int32Array;
  /** What the numbers mean, if the file has labels for them. */
  readonly meaning?: string;
}

type LabelReader = (labels: readonly string[]) => Omit<Positions, "values"> & { values: number[] };

const readDated: LabelReader = (labels) => {
  const { values, unit } = readDates(labels);
  return { values, unit, meaning: `${unit}s since 1970` };
};

/** R1, R2, ..., R10: one number in the same surrounding text. */
const readNumbered: LabelReader = (labels) => {
  const parts = labels.map((label) => /^(\D*)(\d+)(\D*)$/.exec(label.toLowerCase()));
  const shapes = parts.map((part) => part && `${part[1]}0${part[3]}`);
  const usual = shapes.toSorted()[shapes.length >> 1];
  const values = parts.map((part, i) => (part && shapes[i] === usual ? Number(part[2]) : NaN));
  return { values, meaning: "the numbers in them" };
};

/** A, B, ..., Z, AA, as a spreadsheet counts. */
const readLettered: LabelReader = (labels) => {
  const count = (label: string): number =>
    [...label].reduce((sum, letter) => 26 * sum + parseInt(letter, 36) - 9, 0);
  const values = labels.map((label) => (/^[a-z]{1,2}$/i.test(label) ? count(label) : NaN));
  return { values, meaning: "A = 1, B = 2, ..." };
};

const readMonths: LabelReader = (labels) => ({
  values: labels.map(monthNumber),
  meaning: "January = 1, February = 2, ...",
});

const evenlySpaced = (sorted: ArrayLike<number>): boolean =>
  Array.from(sorted).every((value, k) => k < 2 || value - sorted[k - 1] === sorted[1] - sorted[0]);

/** Numbers such as 200112 and 200201 are dates if all are valid as such, and as numbers would lie otherwise. */
function asDigitDates(
  column: TextColumn,
  values: Float64Array,
  isTime: boolean,
): Positions | undefined {
  if (!expandDigits(String(values[0]))) return undefined;
  const { distinct } = tally(values);
  const dated = readDated(Array.from(distinct, (value) => expandDigits(String(value))));
  const wrong = dated.values.findIndex(Number.isNaN);
  const isEven = evenlySpaced(distinct);
  if (wrong >= 0) {
    // One slip among dates must not turn them all into numbers.
    if (!isTime || isEven || 10 * dated.values.filter(Number.isNaN).length > distinct.length)
      return undefined;
    const record = values.indexOf(distinct[wrong]);
    refuseInput(
      `${column.place(record)}: ${quote(column.text(record))} is no date, unlike the others; if these are plain numbers, give their --step`,
    );
  }
  const isShifted = dated.values.every(
    (value, k) => value - dated.values[0] === distinct[k] - distinct[0],
  );
  if (isShifted || (isEven && !isTime)) return undefined;
  const positionOf = new Map(Array.from(distinct, (value, k) => [value, dated.values[k]]));
  return { ...dated, values: values.map((value) => positionOf.get(value) as number) };
}

/** Longitudes that jump by 360 inside the region are made to run on. */
function unwrapped(name: string, values: Float64Array, warn: Warn): Positions | undefined {
  const { distinct } = tally(values);
  const [least, most] = [distinct[0], distinct[distinct.length - 1]];
  const gaps = distinct.subarray(1).map((value, k) => value - distinct[k]);
  const widest = gaps.reduce((a, b) => Math.max(a, b), 0);
  const seam = least + 360 - most;
  if (least < -180 || most > 360 || seam < 0 || widest <= Math.max(90, 2 * seam)) return undefined;
  const edge = distinct[gaps.indexOf(widest)];
  const [crossed, change] =
    least < 0 ? ["180", `up to ${edge} were raised`] : ["0", `over ${edge} were lowered`];
  warn(
    `${quote(name)} crosses ${crossed} degrees, so its values ${change} by 360, in the formula too`,
  );
  return {
    values: values.map((value) => value + (least < 0 ? 360 : 0) - (value > edge ? 360 : 0)),
  };
}

/** The numbers of a column, or undefined if it holds labels. */
function plainPositions(column: TextColumn): Float64Array | undefined {
  const { values, numbers, others } = tryNumbers(column);
  if (numbers + others < values.length) {
    const [{ texts, codes }, missing] = [column.dictionary(), missingMarkers(column.spelling)];
    const first = codes.indexOf(texts.findIndex((text) => missing.has(text)));
    refuseInput(
      `${column.place(first < 0 ? values.findIndex(Number.isNaN) : first)}: the coordinate is missing`,
    );
  }
  return others === 0 ? values : numbers >= others ? readNumbers(column) : undefined;
}

/** `hasStep` is whether the user gave the spacing, which then is that of the numbers as they stand. */
export function readPositions(
  name: string,
  column: TextColumn,
  hasStep: boolean,
  warn: Warn,
): Positions {
  const whole = column.spelling.na ? undefined : column.wholeNumbers?.();
  if (whole) return { values: whole };
  const values = plainPositions(column);
  if (values) {
    const kind = kindOfName(name);
    const special =
      kind === "longitude"
        ? unwrapped(name, values, warn)
        : kind !== "space" && !hasStep
          ? asDigitDates(column, values, kind === "time")
          : undefined;
    return special ?? { values };
  }
  const dictionary = column.dictionary();
  const unread = (reading: { values: number[] }): number =>
    reading.values.filter(Number.isNaN).length;
  let best = readDated(dictionary.texts);
  for (const read of unread(best) > 0 ? [readNumbered, readLettered, readMonths] : []) {
    const other = read(dictionary.texts);
    if (unread(other) < unread(best)) best = other;
  }
  if (unread(best) > 0) {
    const code = best.values.findIndex(Number.isNaN);
    refuseInput(
      `${column.place(dictionary.codes.indexOf(code))}: ${quote(dictionary.texts[code])} has no place on an axis; ` +
        `use numbers, labels such as R1, R2, ... or A, B, ..., dates such as 2024-01-31, times such as 2024-01-31 14:00 ` +
        `(all with a zone, or none), or --series. Labels with no order need an --order of 0 on their axis`,
    );
  }
  return { ...best, values: decoded(dictionary, best.values) };
}

/** Identifiers, each a line of its own. Undefined for a column that is rather a flawed coordinate. */
export function readUnordered(column: TextColumn): Positions | undefined {
  const [dictionary, missing] = [column.dictionary(), missingMarkers(column.spelling)];
  const { texts, codes } = dictionary;
  const isFlawed = texts.some((text) => missing.has(text) || /^-?\d*[.,]\d+$/.test(text));
  if (isFlawed || 2 * texts.length > codes.length) return undefined;
  const rankOf = new Map(texts.toSorted(inDictionaryOrder()).map((text, rank) => [text, rank + 1]));
  return {
    values: decoded(
      dictionary,
      texts.map((text) => rankOf.get(text) as number),
    ),
    unordered: true,
  };
}
