export type DecimalMark = "." | ",";

/** How a file spells its values. */
export interface Spelling {
  /** The decimal mark, where the user states it. */
  readonly decimal?: DecimalMark;
  /** Further markers of a missing value. */
  readonly na?: readonly string[];
}

const MISSING = ["", ".", "NA", "NaN", "nan", "-nan", "N/A", "n/a", "#N/A", "<NA>", "\\N"];
/** Among numbers these are missing. Among words they may be a null allele or someone's initials. */
export const DOUBTFUL_MARKERS = ["NULL", "null", "na", "NAN"];

export const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+(?:\.\d+)?$/,
  ",": /^[+-]?[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+(?:,\d+)?$/,
};

export function missingMarkers(spelling: Spelling): ReadonlySet<string> {
  return new Set([...MISSING, ...DOUBTFUL_MARKERS, ...(spelling.na ?? [])]);
}

export function isGrouped(text: string, mark: DecimalMark): boolean {
  return GROUPED[mark].test(text);
}

/** The finite number that `text` spells, or NaN. Unlike `Number`, it takes no hex and no blank. */
export function parseNumber(text: string, mark: DecimalMark): number {
  if (mark === "," || !PLAIN.test(text)) {
    // A typeset minus, and Fortran's exponent with its sign.
    text = text.replace("\u2212", "-").replace(/[dD](?=[+-])/, "e");
    if (isGrouped(text, mark)) text = text.replace(mark === "." ? /[^\d.+-]/g : /[^\d,+-]/g, "");
    if (mark === ",") text = text.includes(".") || text.endsWith(",") ? "" : text.replace(",", ".");
    if (!PLAIN.test(text)) return NaN;
  }
  const value = Number(text);
  return Number.isFinite(value) ? value : NaN;
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
}

/** The mark under which more of `texts` are numbers; undefined if they do not tell. */
export function evidentMark(texts: Iterable<string>): DecimalMark | undefined {
  let lead = 0;
  for (const text of texts) {
    if (!text.includes(",") && !text.includes(".")) continue;
    lead += Number(Number.isNaN(parseNumber(text, ",")));
    lead -= Number(Number.isNaN(parseNumber(text, ".")));
  }
  return lead === 0 ? undefined : lead > 0 ? "." : ",";
}
