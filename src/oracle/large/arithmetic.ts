// Arithmetic for lattices too large for 50-digit numbers. It uses only + - * / on doubles, which
// every platform rounds alike. Published cases are built with it, so no rounding may ever change.

import type { Matrix } from "../dense.js";
import { real } from "../numbers.js";
import type { Real } from "../numbers.js";

const SPLITTER = 134217729; // 2^27 + 1

/**
 * a . b to about 30 digits. Dekker's product and Knuth's sum each give their own rounding error
 * exactly, and those errors are added up apart.
 */
export function longDot(a: Float64Array, b: Float64Array): Real {
  let [total, lost] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    const x = a[i];
    const y = b[i];
    const product = x * y;
    const xHigh = SPLITTER * x - (SPLITTER * x - x);
    const yHigh = SPLITTER * y - (SPLITTER * y - y);
    const xLow = x - xHigh;
    const yLow = y - yHigh;
    const next = total + product;
    const taken = next - total;
    lost += total - (next - taken) + (product - taken);
    lost += xHigh * yHigh - product + xHigh * yLow + xLow * yHigh + xLow * yLow;
    total = next;
  }
  return real(total).plus(real(lost));
}

/** The matrix of a[i] . b[j], which the caller knows to be symmetric. */
export function longGram(a: readonly Float64Array[], b = a): Matrix<Real> {
  const lower = a.map((left, i) => b.slice(0, i + 1).map((right) => longDot(left, right)));
  return lower.map((_, i) => lower.map((__, j) => lower[Math.max(i, j)][Math.min(i, j)]));
}

export const lengthOf = (values: Float64Array): number => longDot(values, values).sqrt().toNumber();

/** The sum of weights[k] columns[k]. */
export function combination(
  columns: readonly Float64Array[],
  weights: readonly number[],
): Float64Array {
  const total = new Float64Array(columns[0].length);
  columns.forEach((column, k) => {
    for (let i = 0, weight = weights[k]; i < total.length; i++) total[i] += weight * column[i];
  });
  return total;
}

/** exp(-x) counts as 0 from here, where it is 1e-20. */
export const DECAY_LIMIT = 46;

// log 2 in two parts, the first so short that its multiples are exact.
const LN2_HIGH = 0.693359375;
const LN2_LOW = -2.1219444005469057e-4;

/** exp(-x) for x >= 0, to an ulp or two. Math.exp may differ between platforms. */
export function decay(x: number): number {
  if (x > DECAY_LIMIT) return 0;
  const halvings = Math.round(x / LN2_HIGH);
  const rest = halvings * LN2_HIGH - x + halvings * LN2_LOW;
  let value = 1;
  for (let k = 15; k > 0; k--) value = 1 + (value * rest) / k;
  for (let k = 0; k < halvings; k++) value /= 2;
  return value;
}

/** log x for a positive finite x, to a few ulps: 2 atanh of (x - 1) / (x + 1), after halving. */
export function logarithm(x: number): number {
  let halvings = 0;
  for (; x > Math.SQRT2; halvings++) x /= 2;
  for (; x < Math.SQRT1_2; halvings--) x *= 2;
  const s = (x - 1) / (x + 1);
  let series = 0;
  for (let k = 23; k > 0; k -= 2) series = series * s * s + 1 / k;
  return halvings * LN2_HIGH + (halvings * LN2_LOW + 2 * s * series);
}
