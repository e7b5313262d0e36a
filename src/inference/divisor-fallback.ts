import type { Divisor } from "../estimators/autocovariance.js";
import { LatticeError } from "../numerics/errors.js";

/**
 * A Yule-Walker fit with the paper's divisor N(h), or else with the number of observed cells. N(h)
 * can give a non-stationary fit, and is 0 at a lag with no pairs; the other divisor does neither.
 * `refusal` says why N(h) would not do.
 */
export function withDivisorFallback<T>(fitWith: (divisor: Divisor) => T): {
  fit: T;
  refusal?: LatticeError;
} {
  try {
    return { fit: fitWith("pairs") };
  } catch (refusal) {
    if (!(refusal instanceof LatticeError)) throw refusal;
    return { fit: fitWith("cells"), refusal };
  }
}
