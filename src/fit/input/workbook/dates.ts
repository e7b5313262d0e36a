// Which number formats show a date, and a stored date as ISO text. No time zone enters.

const DAY = 86_400_000;

/** A "time" has no calendar: it is a time of day, or a duration. */
export type Shown = "date" | "time" | "number";

/** Day 0 is in 1899 or 1904. Excel's own "1900" also counts a 29 February 1900, which never was. */
export type Calendar = "1900" | "1899" | "1904";

/** ECMA-376, 18.8.30, with the East Asian and Thai formats. */
export function shownByNumber(id: number): Shown {
  const within = (first: number, last: number): boolean => id >= first && id <= last;
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80))
    return "time";
  return within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81) ? "date" : "number";
}

export function shownByCode(code: string): Shown {
  const [signs] = code
    .slice(0, 255)
    .toLowerCase()
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am\/pm|a\/p/g, "")
    .replace(/(s\]?)[.,]0+/g, "$1")
    .split(";");
  if (/[0#?]|general/.test(signs)) return "number";
  if (/[yd]/.test(signs)) return "date";
  return /[hs]|\[m/.test(signs) ? "time" : /m|^[eb]+$/.test(signs) ? "date" : "number";
}

/** Undefined past the year 9999, where Excel shows no date either. */
function isoText(time: number): string | undefined {
  // A time is stored as a fraction of a day, which can miss its second by a little.
  const second = Math.round(time / 1000) * 1000;
  const moment = new Date(Math.abs(time - second) < 50 ? second : Math.round(time / 10) * 10);
  const year = moment.getUTCFullYear();
  return year >= 0 && year <= 9999
    ? moment.toISOString().replace(/((T00:00:00)?\.000)?Z$/, "")
    : undefined;
}

export function serialText(days: number, shown: Shown, calendar: Calendar): string | undefined {
  const isEarly = calendar === "1900" && shown === "date" && days >= 1 && days < 61;
  if (isEarly && days >= 60) return "1900-02-29";
  const start = calendar === "1904" ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, isEarly ? 31 : 30);
  return isoText(start + days * DAY);
}

/** A cell of type d. What is not plain ISO 8601 stays as it is, for the reader of coordinates to judge. */
export function stampText(stamp: string): string {
  const [whole, day = "1899-12-30", clock = "00:00"] =
    /^(\d{4}-\d\d-\d\d)?[T ]?(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?Z?$/.exec(stamp) ?? [];
  // Date takes 30 February for a day in March.
  const isValid = whole && isoText(Date.parse(day)) === day;
  return (isValid && isoText(Date.parse(`${day}T${clock}Z`))) || stamp;
}
