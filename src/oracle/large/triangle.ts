// Sigma = L D L' for a covariance too large for 50-digit numbers, in doubles.

import type { Pair } from "../../models/types.js";
import { covarianceAt } from "./convolution.js";
import type { Shape, Terms } from "./convolution.js";

export interface Triangle {
  /** The indices that were kept. */
  readonly kept: number[];
  /** For each of those, its row of L left of the diagonal. */
  readonly lower: Float64Array[];
  /** D: the variance of each kept cell, given those before it. */
  readonly variances: number[];
}

/** An index is left out if those before it explain all but the share `least` of its variance. */
export function triangleOf(
  size: number,
  entry: (i: number, j: number) => number,
  least = 0,
): Triangle {
  const { kept, lower, variances }: Triangle = { kept: [], lower: [], variances: [] };
  for (let i = 0; i < size; i++) {
    // This row of L D.
    const scaled = new Float64Array(kept.length);
    let variance = entry(i, i);
    for (let j = 0; j < kept.length; j++) {
      const above = lower[j];
      let rest = entry(i, kept[j]);
      for (let k = 0; k < j; k++) rest -= scaled[k] * above[k];
      scaled[j] = rest;
      variance -= (rest * rest) / variances[j];
    }
    if (!(variance > least * entry(i, i))) continue;
    lower.push(scaled.map((value, j) => value / variances[j]));
    kept.push(i);
    variances.push(variance);
  }
  return { kept, lower, variances };
}

/** Sigma^-1 b, among the indices that were kept. */
export function solveTriangle({ lower, variances }: Triangle, b: readonly number[]): Float64Array {
  const x = Float64Array.from(b);
  lower.forEach((row, i) => row.forEach((value, k) => (x[i] -= value * x[k])));
  variances.forEach((variance, i) => (x[i] /= variance));
  for (let i = x.length - 1; i > 0; i--) lower[i].forEach((value, k) => (x[k] -= value * x[i]));
  return x;
}

/** The covariance between two cells by their row-major indices. Each lag is summed once. */
export function cellCovariance(
  terms: Terms,
  { rows, cols }: Shape,
): (a: number, b: number) => number {
  const known = new Float64Array(rows * (2 * cols - 1)).fill(NaN);
  return (a, b) => {
    const [late, early] = a > b ? [a, b] : [b, a];
    const [h1, h2]: Pair = [
      Math.floor(late / cols) - Math.floor(early / cols),
      (late % cols) - (early % cols),
    ];
    const place = h1 * (2 * cols - 1) + h2 + cols - 1;
    if (Number.isNaN(known[place])) known[place] = covarianceAt(terms, h1, h2);
    return known[place];
  };
}
