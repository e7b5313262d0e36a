import { arCovariances, arFactor } from "../models/ar.js";
import { PrecisionBand } from "../models/ar-precision.js";
import type { ArAxis } from "../models/types.js";
import { requireAtMost, requireInteger } from "../numerics/validate.js";
import { tabulate } from "../numerics/vectors.js";

const MAX_LENGTH = 1_000_000;

/**
 * Lemma 1's pi^m (Appendix A): the solution of Sigma pi = (gamma(m), ..., gamma(m + n - 1))'. It
 * holds the weights of z_n, ..., z_1 in the best linear predictor of z_(n + m).
 *
 * @returns n numbers.
 * @throws `non-stationary` for an axis that is not; `invalid-input` for n < 1; `too-large` for n >
 *   1e6.
 * @example
 * predictionCoefficients(arFromCoefficients([0.5]), 3, 2); // [0.25, 0, 0]
 */
export function predictionCoefficients(axis: ArAxis, n: number, m: number): number[] {
  arFactor(axis);
  requireInteger(n, "n", 1);
  requireInteger(m, "m");
  requireAtMost(n, MAX_LENGTH, "n");
  const unit = { ...axis, variance: 1 };
  const factor = arFactor(unit);
  const gamma = arCovariances(unit, Math.max(-m, m + n - 1));
  const target = Float64Array.from({ length: n }, (_, i) => gamma[Math.abs(m + i)]);
  const band = new PrecisionBand(factor, n);
  return tabulate(n, (i) => band.product(target, i, 1, i) / factor.innovationVariance);
}
