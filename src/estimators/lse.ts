import type { Grid } from "../models/types.js";
import { WHITE } from "../models/kronecker.js";
import { type Estimate, toDesign } from "./design.js";
import { estimateOf, leastSquares } from "./least-squares.js";

/**
 * The least squares estimator (X'X)^-1 X'y (Section 2) on the observed cells, by Householder QR.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added.
 * @returns `beta`, of length p, and the p x p `covariance` (X'X)^-1.
 * @throws `invalid-input` for a wrong shape or a value that is not finite; `rank-deficient` for
 *   dependent regressors.
 * @example
 * lse([[1, 2, null]], [[[1, 1, 1]]]).beta; // [1.5]
 */
export function lse(y: Grid, x: readonly Grid[]): Estimate {
  return estimateOf(leastSquares(toDesign(y, x), WHITE), 1);
}
