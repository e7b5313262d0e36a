// The feasible PBE, one step at a time. The paper takes one, from the LSE's residuals.

import type { Divisor } from "../estimators/autocovariance.js";
import { solveRows } from "../estimators/pbe.js";
import { type ResidualSums, sumResiduals } from "../estimators/residual-sums.js";
import type { RowSource } from "../estimators/strip.js";
import { fitAutocovariances, type YuleWalkerFit } from "../estimators/yule-walker.js";
import { arDensity } from "../models/ar.js";
import { workingFactor } from "../models/kronecker.js";
import type { Pair, WorkingModel } from "../models/types.js";
import type { LatticeError } from "../numerics/errors.js";
import { largestMagnitude, tabulate } from "../numerics/vectors.js";
import { withDivisorFallback } from "./divisor-fallback.js";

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

/** The Yule-Walker fit to residuals that have been summed. `refusal` is an earlier reason to do without N(h). */
export function fitSums(sums: ResidualSums, order: Pair, refusal?: LatticeError): ResidualFit {
  const fitWith = (divisor: Divisor): YuleWalkerFit =>
    fitAutocovariances(order, (lags) => sums.autocovariances(lags, divisor));
  return refusal ? { fit: fitWith("cells"), refusal } : withDivisorFallback(fitWith);
}

/** That to y - X beta, in one pass. */
export const fitResiduals = (
  source: RowSource,
  beta: readonly number[],
  order: Pair,
  refusal?: LatticeError,
): ResidualFit => fitSums(sumResiduals(source, beta, order), order, refusal);

export function hasSettled(
  { fit: a }: ResidualFit,
  { fit: b }: ResidualFit,
  tolerance = SETTLED,
): boolean {
  const others = [...b.phi1, ...b.phi2];
  return largestMagnitude([...a.phi1, ...a.phi2].map((phi, k) => phi - others[k])) <= tolerance;
}

/** Whether two working densities have the same shape within 1%. Their estimates then hardly differ. */
function areAlike(a: WorkingModel, b: WorkingModel): boolean {
  const spreads = (["axis1", "axis2"] as const).map((axis) => {
    const [first, second] = [arDensity(a[axis]), arDensity(b[axis])];
    const ratios = tabulate(257, (k) => first((Math.PI * k) / 256) / second((Math.PI * k) / 256));
    return Math.max(...ratios) / Math.min(...ratios);
  });
  return spreads[0] * spreads[1] < 1.01;
}

/** The estimate after one more step, unless the model would hardly change. `sums` are of the residuals under `working`. */
export function nextEstimate(
  source: RowSource,
  working: WorkingModel,
  sums: ResidualSums,
): number[] | undefined {
  const next = fitSums(sums, [working.axis1.phi.length, working.axis2.phi.length]).fit.working;
  return areAlike(working, next) ? undefined : solveRows(source, workingFactor(next)).beta;
}

/** Refits the working model to the residuals of its own PBE. `steps` counts the fits, `first` included. */
export function iterate(
  source: RowSource,
  first: ResidualFit,
  tolerance = SETTLED,
): ResidualFit & { steps: number; isSettled: boolean } {
  const order: Pair = [first.fit.phi1.length, first.fit.phi2.length];
  let last = first;
  for (let steps = 2; ; steps++) {
    const { beta } = solveRows(source, workingFactor(last.fit.working));
    const next = fitResiduals(
      source,
      beta,
      order,
      steps > LAST_FREE_STEP ? last.refusal : undefined,
    );
    const isSettled = hasSettled(last, next, tolerance);
    if (isSettled || steps === MOST_STEPS) return { ...next, steps, isSettled };
    last = next;
  }
}
