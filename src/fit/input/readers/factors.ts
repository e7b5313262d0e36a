// A column of text as a factor, and the doubts that its levels raise.

import type { Factor, Warn } from "../../dataset.js";
import { quote } from "../../refusals.js";
import { DOUBTFUL_MARKERS, missingMarkers } from "./numbers.js";
import type { TextColumn } from "./text-column.js";

/** Past this many, further doubts of one kind are only counted. */
const MOST_NAMED = 3;

/** As a sheet that is saved as text writes them. */
const SPREADSHEET_ERROR = /^#(NAME\?|(REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC)!)$/;

/** Dictionary order, as R sorts in an English locale. */
export const inDictionaryOrder = (): ((a: string, b: string) => number) =>
  new Intl.Collator("en").compare;

/** The indices of the items that share their key with an earlier one, each with that one's. */
function twinsBy(keys: readonly (string | undefined)[]): [earlier: number, later: number][] {
  const firsts = new Map<string, number>();
  return keys.flatMap((key, index): [number, number][] => {
    if (key === undefined) return [];
    const earlier = firsts.get(key);
    if (earlier === undefined) firsts.set(key, index);
    return earlier === undefined ? [] : [[earlier, index]];
  });
}

function warnOfTwins(
  column: TextColumn,
  twins: readonly [number, number][],
  say: (earlier: string, later: string) => string,
  warn: Warn,
): void {
  const { texts, codes } = column.dictionary();
  twins.slice(0, MOST_NAMED).forEach(([earlier, later], k) => {
    const rest =
      k === MOST_NAMED - 1 && twins.length > MOST_NAMED
        ? ` (and ${twins.length - MOST_NAMED} more such pairs)`
        : "";
    warn(
      `${column.place(codes.indexOf(later))}: ${quote(texts[later])} and ${quote(texts[earlier])} ${say(texts[earlier], texts[later])}${rest}`,
    );
  });
}

const withoutWidth = (level: string): string => level.normalize("NFKC").toLowerCase();

/** A mark between digits is kept, since 1-11 and 11-1 are two lines, and so is a minus before one. */
const skeleton = (level: string): string =>
  withoutWidth(level).replace(/[\p{P}\p{Cf}\s´`]+/gu, (marks, at: number, whole: string) =>
    /\d/.test(whole[at + marks.length] ?? "") &&
    (at === 0 ? marks === "-" : /\d/.test(whole[at - 1]))
      ? "-"
      : "",
  );

function difference(a: string, b: string): string {
  if (a.toLowerCase() === b.toLowerCase()) return "case";
  return withoutWidth(a) === withoutWidth(b)
    ? "the width of their characters"
    : "punctuation or spaces";
}

/** The markers of a missing value among words, with a warning for each that could go either way. */
function missingWords(column: TextColumn, warn: Warn): ReadonlySet<string> {
  const { texts, codes } = column.dictionary();
  const missing = new Set(missingMarkers(column.spelling));
  for (const marker of DOUBTFUL_MARKERS) {
    if (!texts.includes(marker) || column.spelling.na?.includes(marker)) continue;
    const place = column.place(codes.indexOf(texts.indexOf(marker)));
    if (column.markers?.includes(marker)) {
      warn(
        `${place}: ${quote(marker)} was read as missing, since the file writes it among numbers too`,
      );
    } else {
      missing.delete(marker);
      warn(
        `${place}: ${quote(marker)} was read as a level; if it marks a missing value, pass it to --na`,
      );
    }
  }
  const errors = texts.filter((text) => SPREADSHEET_ERROR.test(text) && !missing.has(text));
  if (errors.length > 0) {
    const place = column.place(codes.indexOf(texts.indexOf(errors[0])));
    warn(`${place}: ${quote(errors[0])} is a spreadsheet's error value, and was read as missing`);
  }
  return new Set([...missing, ...errors]);
}

export function readFactor(column: TextColumn, warn: Warn): Factor {
  const { texts, codes } = column.dictionary();
  const missing = missingWords(column, warn);
  const spelt = texts.map((text) => text.replace(/\s+/g, " "));
  const levels = [...new Set(spelt)].filter((text) => !missing.has(text)).sort(inDictionaryOrder());
  const twins = twinsBy(
    spelt.map((level) => (missing.has(level) ? undefined : skeleton(level) || undefined)),
  );
  warnOfTwins(
    column,
    twins.filter(([a, b]) => spelt[a] !== spelt[b]),
    (a, b) => `differ only in ${difference(a, b)}, and are two levels`,
    warn,
  );
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recoded = spelt.map((text) => codeOf.get(text) ?? -1);
  return { kind: "factor", levels, codes: codes.map((code) => recoded[code]) };
}

/** Identifiers such as 7.1 and 7.10, or 01 and 1, are one number. R names a level by 15 digits. */
export function warnOfMergers(column: TextColumn, values: Float64Array, warn: Warn): void {
  const { texts, codes } = column.dictionary();
  const numbers = new Float64Array(texts.length);
  codes.forEach((code, index) => (numbers[code] = values[index]));
  warnOfTwins(
    column,
    twinsBy(
      Array.from(numbers, (value) => (Number.isNaN(value) ? undefined : value.toPrecision(15))),
    ),
    () =>
      "are the same number, and so one level; to keep them apart, write as.character() in place of factor()",
    warn,
  );
}
