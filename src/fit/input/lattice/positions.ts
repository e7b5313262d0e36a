import { readNumbers, tryNumbers, type TextColumn } from "../readers/columns.js";
import { missingMarkers } from "../readers/numbers.js";
import { quote, refuseInput } from "../../refusals.js";

const DAY = 86_400_000;

type LabelReader = (labels: readonly string[]) => { values: number[]; meaning: string };

/** ISO dates count days from 1970, or months if they all fall on the same day of theirs. */
const readDates: LabelReader = (labels) => {
  const dates = labels.map((label) => {
    const date = new Date(/^\d{4}-\d\d(-\d\d)?$/.test(label) ? label : NaN);
    // Date takes 30 February for a day in March.
    return date.getUTCMonth() + 1 === Number(label.slice(5, 7)) ? date : new Date(NaN);
  });
  const valid = dates.filter((date) => !Number.isNaN(date.getTime()));
  const isMonthly =
    valid.every((date) => date.getUTCDate() === valid[0].getUTCDate()) ||
    valid.every((date) => new Date(date.getTime() + DAY).getUTCDate() === 1);
  const count = (date: Date): number =>
    isMonthly ? 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth() : date.getTime() / DAY;
  return { values: dates.map(count), meaning: `${isMonthly ? "months" : "days"} since 1970` };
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

/** The number at which each record lies on an axis; for labels, also what the numbers mean. */
export function readPositions(column: TextColumn): { values: Float64Array; meaning?: string } {
  const { texts } = column;
  const { values, numbers, others } = tryNumbers(column);
  if (numbers + others.length < texts.length) {
    const missing = missingMarkers(column.spelling);
    const first = texts.findIndex((text) => missing.has(text));
    refuseInput(
      `${column.place(first < 0 ? values.findIndex(Number.isNaN) : first)}: the coordinate is missing`,
    );
  }
  if (others.length === 0) return { values };
  if (numbers >= others.length) return { values: readNumbers(column) };
  const labels = [...new Set(texts)];
  const unread = (reading: { values: number[] }): number =>
    reading.values.filter(Number.isNaN).length;
  const [best] = [readDates, readNumbered, readLettered]
    .map((read) => read(labels))
    .sort((a, b) => unread(a) - unread(b));
  if (unread(best) > 0) {
    const label = labels[best.values.findIndex(Number.isNaN)];
    refuseInput(
      `${column.place(texts.indexOf(label))}: ${quote(label)} has no place on an axis; ` +
        `use numbers, labels such as R1, R2, ... or A, B, ..., dates such as 2024-01-31, or --series`,
    );
  }
  const positionOf = new Map(labels.map((label, index) => [label, best.values[index]]));
  return {
    values: Float64Array.from(texts, (text) => positionOf.get(text) as number),
    meaning: best.meaning,
  };
}
