// The feasible PBE, one step at a time. The paper takes one, from the LSE's residuals.

import type { Divisor } from "../estimators/autocovariance.js";
import type { Design } from "../estimators/design.js";
import { solvePbe } from "../estimators/pbe.js";
import { residualAutocovariances } from "../estimators/residual-autocovariance.js";
import { fitAutocovariances, type YuleWalkerFit } from "../estimators/yule-walker.js";
import { workingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import type { LatticeError } from "../numerics/errors.js";
import { largestMagnitude } from "../numerics/vectors.js";
import { withDivisorFallback } from "./divisor-fallback.js";
import { ResidualSums } from "./residual-sums.js";
import { stripsOf } from "./strip.js";

export interface ResidualFit {
  readonly fit: YuleWalkerFit;
  /** Why the divisor N(h) would not do, if it did not. */
  readonly refusal?: LatticeError;
}

/** No AR coefficient of a settled fit moves by more than this in a step. */
const SETTLED = 1e-8;
export const MOST_STEPS = 200;
/** A fit can swing between the two divisors for ever. From this step on, the fallback stays. */
const LAST_FREE_STEP = 25;

/** The Yule-Walker fit to some autocovariances. `refusal` is an earlier reason to do without N(h). */
export function fitGamma(
  gamma: (lags: readonly Pair[], divisor: Divisor) => number[],
  order: Pair,
  refusal?: LatticeError,
): ResidualFit {
  const fitWith = (divisor: Divisor): YuleWalkerFit =>
    fitAutocovariances(order, (lags) => gamma(lags, divisor));
  return refusal ? { fit: fitWith("cells"), refusal } : withDivisorFallback(fitWith);
}

export function sumResiduals(design: Design, beta: readonly number[], reach: Pair): ResidualSums {
  const sums = new ResidualSums(design, beta, reach);
  for (const strip of stripsOf(design, reach[0])) sums.add(strip);
  return sums;
}

/** The Yule-Walker fit to y - X beta. */
export function fitResiduals(
  design: Design,
  beta: readonly number[],
  order: Pair,
  refusal?: LatticeError,
): ResidualFit {
  if (design.missing)
    return fitGamma(
      (lags, divisor) => residualAutocovariances(design, beta, lags, divisor),
      order,
      refusal,
    );
  const sums = sumResiduals(design, beta, order);
  return fitGamma((lags, divisor) => sums.autocovariances(lags, divisor), order, refusal);
}

export function hasSettled(
  { fit: a }: ResidualFit,
  { fit: b }: ResidualFit,
  tolerance = SETTLED,
): boolean {
  const others = [...b.phi1, ...b.phi2];
  return largestMagnitude([...a.phi1, ...a.phi2].map((phi, k) => phi - others[k])) <= tolerance;
}

/** Refits the working model to the residuals of its own PBE. `steps` counts the fits, `first` included. */
export function iterate(
  design: Design,
  first: ResidualFit,
  tolerance = SETTLED,
): ResidualFit & { steps: number; isSettled: boolean } {
  const order: Pair = [first.fit.phi1.length, first.fit.phi2.length];
  let last = first;
  for (let steps = 2; ; steps++) {
    const { beta } = solvePbe(design, workingFactor(last.fit.working));
    const next = fitResiduals(
      design,
      beta,
      order,
      steps > LAST_FREE_STEP ? last.refusal : undefined,
    );
    const isSettled = hasSettled(last, next, tolerance);
    if (isSettled || steps === MOST_STEPS) return { ...next, steps, isSettled };
    last = next;
  }
}
