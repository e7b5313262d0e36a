// -2 times the restricted log-likelihood of an AR x AR model at its best variance, in doubles with
// long sums. A search needs hundreds of values, and its answer is judged to about four digits.

import type { Pair } from "../../models/types.js";
import {
  DOUBLES,
  dot,
  invertDefinite,
  mapEntries,
  pivots,
  range,
  solveDefinite,
  sum,
  toeplitz,
} from "../dense.js";
import { logarithm, longGram } from "../large/arithmetic.js";
import { missingBlock, repeatRows, solveBands } from "../large/precision.js";
import type { Band } from "../large/precision.js";
import { leastSquares, residualsOf } from "../large/regression.js";
import type { Regression } from "../large/regression.js";
import { demand } from "../operations.js";

/** An axis from its partial autocorrelations: each is the last coefficient of the fit of its order. */
function axisOf(
  partials: readonly number[],
  n: number,
): { phi: number[]; band: Band; logDeterminant: number } {
  const rho = [1];
  const fitted = (): number[] =>
    solveDefinite(DOUBLES, toeplitz(rho.slice(0, -1)), [rho.slice(1)])[0];
  for (const partial of partials) {
    const phi = fitted();
    rho.push(dot(DOUBLES, phi, rho.toReversed()) + partial * (1 - dot(DOUBLES, phi, rho.slice(1))));
  }
  const phi = fitted();
  while (rho.length <= 2 * phi.length) rho.push(dot(DOUBLES, phi, rho.toReversed()));
  return {
    phi,
    band: repeatRows(invertDefinite(DOUBLES, toeplitz(rho.slice(0, n))), phi.length, n),
    logDeterminant: sum(
      DOUBLES,
      partials.map((partial, k) => (n - k - 1) * logarithm(1 - partial * partial)),
    ),
  };
}

export interface Profile {
  readonly deviance: number;
  readonly phi1: number[];
  readonly phi2: number[];
  readonly variance: number;
}

export type Sampled = Omit<Regression, "sample">;

/** A function of the partial autocorrelations, those of axis 1 first. */
export function profileOf(
  data: Sampled,
  [first]: Pair,
  isRestricted = true,
): (partials: readonly number[]) => Profile {
  const { rows, cols, x, y, present } = data;
  const freedom = sum(DOUBLES, [...present]) - (isRestricted ? x.length : 0);
  // The likelihood depends on y only through any of its residuals, and the LSE's lose no digits.
  const errors = residualsOf(x, y, leastSquares(x, y));
  const [[left], [, all]] = longGram([errors, y]);
  demand(left.gt(all.times(1e-24)), "the regressors fit y exactly");
  const logOf = (factors: number[]): number => sum(DOUBLES, factors.map(logarithm));
  return (partials) => {
    const [down, across] = [
      axisOf(partials.slice(0, first), rows),
      axisOf(partials.slice(first), cols),
    ];
    const bands = [down.band, across.band];
    const { filled, solved } = solveBands(bands, data, [...x, errors]);
    // The last pivot of [X r]' Q [X r] is r'Qr, and the others multiply to det X'QX.
    const factors = pivots(
      DOUBLES,
      mapEntries(longGram(filled, solved), (value) => value.toNumber()),
    );
    const variance = factors[x.length] / freedom;
    const deviance =
      freedom * (logarithm(2 * Math.PI * variance) + 1) +
      (cols * down.logDeterminant + rows * across.logDeterminant) +
      logOf(pivots(DOUBLES, missingBlock(bands, data).block)) +
      logOf(range(isRestricted ? x.length : 0).map((j) => factors[j]));
    return { deviance, phi1: down.phi, phi2: across.phi, variance };
  };
}
