// The quick way from a field's bytes to its number. It gives the double that `Number` gives.

import { PLAIN } from "./numbers.js";

/** Every power of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const COMMON_MARKERS = ["NA", "NaN", "nan", "."];
const SPLITTER = 134217729; // 2^27 + 1

/** a b - fl(a b), exactly (Dekker). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return (
    aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh)
  );
}

/** (head shift + tail) / divisor, in twice the precision. NaN where that leaves the rounding in doubt. */
function longQuotient(head: number, shift: number, tail: number, divisor: number): number {
  const quotient = (head * shift) / divisor;
  const remainder = head * shift - quotient * divisor - productError(quotient, divisor);
  const step = (remainder + productError(head, shift) + tail) / divisor;
  const doubt = quotient * 1e-27;
  return quotient + (step - doubt) === quotient + (step + doubt) ? quotient + step : NaN;
}

function parseSlowly(bytes: Buffer, from: number, to: number, mark: number): number {
  const text = bytes.toString("latin1", from, to);
  if (COMMON_MARKERS.includes(text)) return NaN;
  const pointed =
    mark === 46 ? text : text.includes(".") || text.endsWith(",") ? "" : text.replace(",", ".");
  return PLAIN.test(pointed) ? Number(pointed) : Infinity;
}

/**
 * Digits with an optional sign, decimal `mark` and exponent. An empty field and the commonest
 * markers of a missing value give NaN. Anything else gives a value that is not finite.
 */
export function parsePlain(bytes: Buffer, from: number, to: number, mark: number): number {
  while (from < to && bytes[from] <= 32) from++;
  while (to > from && bytes[to - 1] <= 32) to--;
  if (from === to) return NaN;
  const first = bytes[from] === 45 ? from + 1 : from;
  // Up to 15 digits are exact in `head`, and any further ones go to `tail`.
  let head = 0;
  let tail = 0;
  let extra = 0;
  let point = -1;
  for (let at = first; at < to; at++) {
    const digit = bytes[at] - 48;
    if (digit >>> 0 > 9) {
      if (digit + 48 !== mark || point >= 0 || at === to - 1)
        return parseSlowly(bytes, from, to, mark);
      point = at;
    } else if (head < 1e14) head = 10 * head + digit;
    else {
      tail = 10 * tail + digit;
      extra++;
    }
  }
  const decimals = point < 0 ? 0 : to - point - 1;
  if (first === to || decimals > 22 || extra > 5) return parseSlowly(bytes, from, to, mark);
  const size =
    extra === 0
      ? head / POWERS[decimals]
      : longQuotient(head, POWERS[extra], tail, POWERS[decimals]);
  return Number.isNaN(size) ? parseSlowly(bytes, from, to, mark) : first > from ? -size : size;
}
