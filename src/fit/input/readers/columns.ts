// From a column's texts to its numbers, or to the decision that it is a factor.

import { quote, refuseInput } from "../../refusals.js";
import type { Variable, Wanted, Warn } from "../../dataset.js";
import { readFactor, warnOfMergers } from "./factors.js";
import { evidentMark, isGrouped, missingMarkers, parseNumber } from "./numbers.js";
import type { DecimalMark } from "./numbers.js";
import { decoded, type TextColumn } from "./text-column.js";

function decimalMark(column: TextColumn): DecimalMark {
  const { spelling, likelyMark } = column;
  const { texts, codes } = column.dictionary();
  if (spelling.decimal) return spelling.decimal;
  if (likelyMark !== "," && !texts.some((text) => text.includes(","))) return ".";
  const evident = evidentMark(texts);
  if (evident) return evident;
  // What is left reads both ways, as 1,234 does. Only the file's own habit may settle it.
  const open = texts.findIndex((text) => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text));
  if (open < 0) return likelyMark ?? ".";
  if (likelyMark === "," && texts[open].includes(",")) return ",";
  return refuseInput(
    `${column.place(codes.indexOf(open))}: the mark in ${quote(texts[open])} may be a decimal mark or may ` +
      `separate thousands; say which with --decimal point or --decimal comma`,
  );
}

interface Reading {
  readonly values: Float64Array;
  /** The counts of numbers, and of values that are neither numbers nor missing. */
  readonly numbers: number;
  readonly others: number;
  /** The index of the first of those. */
  readonly firstOther: number;
}

/** Reads what can be read as a number, and counts the rest. */
export function tryNumbers(column: TextColumn): Reading {
  const { spelling } = column;
  const missingValues = (spelling.na ?? []).map((text) => parseNumber(text, "."));
  const isMarked = (value: number): boolean => missingValues.includes(value);
  let values = column.plain();
  let [others, firstOther, numbers] = [0, -1, 0];
  if (!values) {
    const dictionary = column.dictionary();
    const { texts, codes } = dictionary;
    const [mark, missing] = [decimalMark(column), missingMarkers(spelling)];
    // Among values such as 3.63, a bare 3,630 is a slip and not three thousand.
    const grouping = mark === "." ? "," : ".";
    const groupingIsSlip =
      !spelling.decimal &&
      texts.some((text) => text.length > 1 && text.includes(mark)) &&
      !texts.some((text) => text.includes(mark) && isGrouped(text, mark));
    const parsed = texts.map((text) =>
      groupingIsSlip && text.includes(grouping) ? NaN : parseNumber(text, mark),
    );
    const isOther = parsed.map((value, code) => Number.isNaN(value) && !missing.has(texts[code]));
    values = decoded(dictionary, parsed);
    for (const code of codes) others += Number(isOther[code]);
    firstOther = codes.indexOf(isOther.indexOf(true));
  }
  if (missingValues.some(Number.isFinite))
    values = values.map((value) => (isMarked(value) ? NaN : value));
  for (let index = 0; index < values.length; index++) if (!Number.isNaN(values[index])) numbers++;
  return { values, numbers, others, firstOther };
}

function refuseValue(column: TextColumn, index: number, advice = ""): never {
  return refuseInput(
    `${column.place(index)}: ${quote(column.text(index))} is not a finite number; ` +
      `correct it, or pass it to --na if it marks a missing value${advice}`,
  );
}

/** 1 and 0 for a column of TRUE and FALSE. */
function readTruths(column: TextColumn): Float64Array | undefined {
  const [dictionary, missing] = [column.dictionary(), missingMarkers(column.spelling)];
  const truths = dictionary.texts.map((text) =>
    missing.has(text) ? NaN : ["false", "true"].indexOf(text.toLowerCase()),
  );
  return truths.includes(-1) ? undefined : decoded(dictionary, truths);
}

export function readNumbers(column: TextColumn): Float64Array {
  const { values, others, firstOther } = tryNumbers(column);
  return others === 0 ? values : (readTruths(column) ?? refuseValue(column, firstOther));
}

/** A number with a unit or a sign of currency, such as "3.5 kg", "<0.1" or "$12.50". */
const DRESSED_NUMBER = /^[^\p{L}\d]{0,3}\d[\d,]*[.,]\d+\D{0,8}$/u;

/** Numbers if all values are; a factor if asked for or if most are words; otherwise a refusal. */
export function readVariable(column: TextColumn, wanted: Wanted | undefined, warn: Warn): Variable {
  if (wanted === "numeric") return { kind: "numeric", values: readNumbers(column) };
  if (wanted === "text") return readFactor(column, warn);
  const { values, numbers, others, firstOther } = tryNumbers(column);
  if (others === 0) {
    if (wanted === "factor") warnOfMergers(column, values, warn);
    return { kind: "numeric", values };
  }
  if (wanted === "factor") return readFactor(column, warn);
  const { texts, codes } = column.dictionary();
  const isDressed = texts.map((text) => DRESSED_NUMBER.test(text));
  const dressed = codes.reduce(
    (sum, code, i) => sum + Number(isDressed[code] && Number.isNaN(values[i])),
    0,
  );
  if (numbers + dressed >= others - dressed) {
    refuseValue(column, firstOther, "; for categories, write factor() around the name");
  }
  if (numbers > 0) {
    const first = values.findIndex((value) => !Number.isNaN(value));
    warn(`${column.place(first)}: a number in a column of words; the column was read as a factor`);
  }
  return readFactor(column, warn);
}
