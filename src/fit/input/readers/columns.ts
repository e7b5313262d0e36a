import { quote, refuseInput } from "../../refusals.js";
import type { Factor, Variable, Warn } from "../../dataset.js";
import { evidentMark, isGrouped, missingMarkers, parseNumber } from "./numbers.js";
import type { DecimalMark, Spelling } from "./numbers.js";

/** Values as a file spells them, with what is needed to read them and to point at one. */
export interface TextColumn {
  readonly texts: readonly string[];
  readonly spelling: Spelling;
  /** The decimal mark that the rest of the file suggests. */
  readonly likelyMark?: DecimalMark;
  /** Such as `line 7, column "yield"`. */
  place(index: number): string;
}

function decimalMark(column: TextColumn): DecimalMark {
  const { texts, spelling, likelyMark } = column;
  if (spelling.decimal) return spelling.decimal;
  if (likelyMark !== "," && !texts.some((text) => text.includes(","))) return ".";
  const evident = evidentMark(texts);
  if (evident) return evident;
  // What is left reads both ways, as 1,234 does. Only the file's own habit may settle it.
  const open = texts.findIndex((text) => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text));
  if (open < 0) return likelyMark ?? ".";
  if (likelyMark === "," && texts[open].includes(",")) return ",";
  return refuseInput(
    `${column.place(open)}: the mark in ${quote(texts[open])} may be a decimal mark or may ` +
      `separate thousands; say which with --decimal point or --decimal comma`,
  );
}

interface Reading {
  readonly values: Float64Array;
  readonly numbers: number;
  /** The indices of the values that are neither numbers nor missing. */
  readonly others: readonly number[];
}

/** Reads what can be read as a number, and lists the rest. */
export function tryNumbers(column: TextColumn): Reading {
  const { texts, spelling } = column;
  const mark = decimalMark(column);
  const missing = missingMarkers(spelling);
  const missingValues = (spelling.na ?? []).map((text) => parseNumber(text, "."));
  // Among values such as 3.63, a bare 3,630 is a slip and not three thousand.
  const grouping = mark === "." ? "," : ".";
  const groupingIsSlip =
    !spelling.decimal &&
    texts.some((text) => text.includes(grouping)) &&
    texts.some((text) => text.length > 1 && text.includes(mark)) &&
    !texts.some((text) => text.includes(mark) && isGrouped(text, mark));
  const values = new Float64Array(texts.length).fill(NaN);
  const others: number[] = [];
  let numbers = 0;
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index];
    const value = groupingIsSlip && text.includes(grouping) ? NaN : parseNumber(text, mark);
    if (Number.isNaN(value)) {
      if (!missing.has(text)) others.push(index);
    } else if (!missingValues.includes(value)) {
      values[index] = value;
      numbers++;
    }
  }
  return { values, numbers, others };
}

function refuseValue(column: TextColumn, index: number, advice = ""): never {
  return refuseInput(
    `${column.place(index)}: ${quote(column.texts[index])} is not a finite number; ` +
      `correct it, or pass it to --na if it marks a missing value${advice}`,
  );
}

export function readNumbers(column: TextColumn): Float64Array {
  const { values, others } = tryNumbers(column);
  return others.length > 0 ? refuseValue(column, others[0]) : values;
}

/** Levels are in dictionary order, as R sorts them in an English locale. */
function readFactor(column: TextColumn, warn: Warn): Factor {
  const missing = missingMarkers(column.spelling);
  const texts = column.texts.map((text) => text.replace(/\s+/g, " "));
  const levels = [...new Set(texts)].filter((text) => !missing.has(text));
  levels.sort(new Intl.Collator("en").compare);
  const twin = levels.findIndex((level, i) => level.toLowerCase() === levels[i - 1]?.toLowerCase());
  if (twin > 0) {
    const [first, second] = levels
      .slice(twin - 1, twin + 1)
      .map((level) => texts.indexOf(level))
      .sort((a, b) => a - b);
    warn(
      `${column.place(second)}: ${quote(texts[second])} and ${quote(texts[first])} differ only in case, and are two levels`,
    );
  }
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  return { kind: "factor", levels, codes: Int32Array.from(texts, (t) => codeOf.get(t) ?? -1) };
}

/** A number with a unit or a sign of currency, such as "3.5 kg", "<0.1" or "$12.50". */
const DRESSED_NUMBER = /^[^\p{L}\d]{0,3}\d[\d,]*[.,]\d+\D{0,8}$/u;

/** Numbers if all values are; a factor if asked for or if most are words; otherwise a refusal. */
export function readVariable(
  column: TextColumn,
  wanted: Variable["kind"] | undefined,
  warn: Warn,
): Variable {
  if (wanted === "numeric") return { kind: "numeric", values: readNumbers(column) };
  const { values, numbers, others } = tryNumbers(column);
  if (others.length === 0) return { kind: "numeric", values };
  if (wanted === "factor") return readFactor(column, warn);
  const dressed = others.filter((index) => DRESSED_NUMBER.test(column.texts[index])).length;
  if (numbers + dressed >= others.length - dressed) {
    refuseValue(column, others[0], "; for categories, write factor() around the name");
  }
  if (numbers > 0) {
    const first = values.findIndex((value) => !Number.isNaN(value));
    warn(`${column.place(first)}: a number in a column of words; the column was read as a factor`);
  }
  return readFactor(column, warn);
}
