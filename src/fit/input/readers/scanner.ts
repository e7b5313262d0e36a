// Finds the fields of delimited text in its bytes. No string is made until one is asked for.

import { parsePlain, POWERS } from "./plain-number.js";
import type { DecimalMark } from "./numbers.js";

/** " " stands for any run of spaces and tabs. */
export type Delimiter = "\t" | ";" | "|" | "," | " ";

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, HASH, BACKSLASH] = [9, 10, 13, 32, 34, 35, 92];

/** How a field is written. Inside quotes, a quote is doubled (RFC 4180) or follows a backslash (R). */
const [BARE, DOUBLED, ESCAPED] = [0, 1, 2];

function grown(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

export class Scanner {
  /** The number of fields in the record last read. */
  count = 0;
  /** Where the next record starts, and how many lines this one has. */
  next = 0;
  lines = 1;
  /** Whether a quote is left open. The fields are then those of its first line, quotes and all. */
  isBroken = false;
  /** Three numbers for each field: its start, its end and how it is written. */
  private fields: Int32Array = new Int32Array(96);
  private readonly separator: number;

  /** `width` is the number of fields that a record should have, if that is known. */
  constructor(
    readonly bytes: Buffer,
    delimiter: Delimiter,
    private readonly width = 0,
  ) {
    this.separator = delimiter.charCodeAt(0);
  }

  /** Reads the record that starts at `start`. */
  read(start: number): void {
    this.lines = 1;
    this.isBroken = false;
    if (this.splitBare(start, QUOTE)) return;
    const dialects = this.separator === SPACE ? [ESCAPED, DOUBLED] : [DOUBLED, ESCAPED];
    const fits = (dialect: number): boolean =>
      this.splitQuoted(start, dialect) && this.count === this.width;
    if (dialects.some(fits)) return;
    // A stray quote in a comment must not swallow the records below it.
    const isComment = this.bytes[start] === HASH;
    if (
      dialects.some((dialect) => this.splitQuoted(start, dialect) && !(isComment && this.lines > 1))
    )
      return;
    this.lines = 1;
    this.isBroken = true;
    this.splitBare(start, -1);
  }

  /** Field k, trimmed and unquoted; empty past the last. */
  text(k: number): string {
    if (k >= this.count) return "";
    const text = this.bytes.toString("utf8", this.fields[3 * k], this.fields[3 * k + 1]).trim();
    if (!this.isQuoted(k) || !text.includes('"')) return text;
    return text.replace(this.fields[3 * k + 2] === DOUBLED ? /""/g : /""|\\"/g, '"');
  }

  isQuoted(k: number): boolean {
    return k < this.count && this.fields[3 * k + 2] !== BARE;
  }

  /** Field k's first byte that is not white space, or 0 if it has none. */
  initial(k: number): number {
    if (k >= this.count) return 0;
    for (let at = this.fields[3 * k]; at < this.fields[3 * k + 1]; at++) {
      const byte = this.bytes[at];
      if (byte > SPACE) return byte < 128 || this.text(k) ? byte : 0;
    }
    return 0;
  }

  /** The number of fields up to the last that is not empty. */
  filled(): number {
    let count = this.count;
    while (count > 0 && this.initial(count - 1) === 0) count--;
    return count;
  }

  /** Whether the line is white space alone. Tabs that part fields make a row of empty ones. */
  isBlank(): boolean {
    return this.count <= 1 && this.initial(0) === 0 && !this.isQuoted(0);
  }

  /** Field k as `parsePlain` reads it. */
  number(k: number, mark: DecimalMark): number {
    return k < this.count
      ? parsePlain(this.bytes, this.fields[3 * k], this.fields[3 * k + 1], mark === "." ? 46 : 44)
      : NaN;
  }

  /**
   * `read` and `number` in one sweep: field k goes to targets[k][record], where that is given. False if
   * the line has a quote or a field that is no plain number, and so needs the slower way.
   */
  readNumbers(
    start: number,
    mark: DecimalMark,
    targets: readonly (Float64Array | Int32Array | undefined)[],
    record: number,
  ): boolean {
    const { bytes, separator } = this;
    const point = mark === "." ? 46 : 44;
    if (separator === SPACE || separator === point) return false;
    for (let k = 0, at = start; k < targets.length; k++, at++) {
      const from = at;
      let digits = 0,
        pointAt = -1,
        byte = bytes[at];
      if (byte === 45) byte = bytes[++at];
      for (; ; byte = bytes[++at]) {
        if ((byte - 48) >>> 0 <= 9 && at < bytes.length) digits = 10 * digits + (byte - 48);
        else if (byte === point && pointAt < 0) pointAt = at;
        else break;
      }
      const end = at;
      for (; byte !== separator && byte !== NEWLINE && at < bytes.length; byte = bytes[++at])
        if (byte === QUOTE) return false;
      if (byte !== separator && k + 1 < targets.length) return false;
      const target = targets[k];
      if (!target) continue;
      const isShort = end === at && end - from <= 15 && bytes[end - 1] >= 48 && end > from;
      const size = pointAt < 0 ? digits : digits / POWERS[end - pointAt - 1];
      const value = !isShort
        ? parsePlain(bytes, from, at, point)
        : bytes[from] === 45
          ? -size
          : size;
      target[record] = value;
      if (Math.abs(value) === Infinity || !Object.is(target[record], value)) return false;
    }
    return true;
  }

  private add(from: number, to: number, writing: number): void {
    const at = 3 * this.count++;
    if (at === this.fields.length) this.fields = grown(this.fields);
    this.fields[at] = from;
    this.fields[at + 1] = to;
    this.fields[at + 2] = writing;
  }

  /** Splits one line at its delimiters. It gives up at the byte `stop`. */
  private splitBare(start: number, stop: number): boolean {
    const { bytes, separator } = this;
    const length = bytes.length,
      isSpaced = separator === SPACE;
    let from = start;
    let at = start;
    this.count = 0;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (byte === separator || (isSpaced && (byte === TAB || byte === RETURN))) {
        if (!isSpaced || at > from) this.add(from, at, BARE);
        from = at + 1;
      } else if (byte <= QUOTE) {
        if (byte === NEWLINE) break;
        if (byte === stop) return false;
      }
    }
    if (!isSpaced || at > from) this.add(from, at, BARE);
    this.next = at + 1;
    return true;
  }

  private isPadding(at: number): boolean {
    const byte = this.bytes[at];
    return byte === SPACE || byte === RETURN || (byte === TAB && this.separator !== TAB);
  }

  private endsLine(at: number): boolean {
    return at >= this.bytes.length || this.bytes[at] === NEWLINE;
  }

  private endsField(at: number): boolean {
    return (
      this.endsLine(at) ||
      (this.separator === SPACE ? this.isPadding(at) : this.bytes[at] === this.separator)
    );
  }

  /** The index of the quote that closes the one at `open`, or -1. */
  private closingQuote(open: number, dialect: number): number {
    const { bytes } = this;
    for (let at = open + 1; at < bytes.length; at++) {
      if (bytes[at] === NEWLINE) this.lines++;
      else if (bytes[at] === BACKSLASH && dialect === ESCAPED && bytes[at + 1] === QUOTE) at++;
      else if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
    }
    return -1;
  }

  /** Splits a record that may run over lines. False if a quote does not close at the end of its field. */
  private splitQuoted(start: number, dialect: number): boolean {
    this.count = 0;
    this.lines = 1;
    let at = start;
    for (; ; at++) {
      while (this.isPadding(at)) at++;
      if (this.separator === SPACE && this.endsLine(at)) break;
      const from = at;
      if (this.bytes[at] === QUOTE) {
        const close = this.closingQuote(at, dialect);
        if (close < 0) return false;
        for (at = close + 1; !this.endsField(at); at++) if (!this.isPadding(at)) return false;
        this.add(from + 1, close, dialect);
      } else {
        while (!this.endsField(at)) at++;
        this.add(from, at, BARE);
      }
      if (this.endsLine(at)) break;
    }
    this.next = at + 1;
    return true;
  }
}
