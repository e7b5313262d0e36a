import type { Grid } from "../models/types.js";
import { WHITE } from "../models/whitening.js";
import { type Estimate, toDesign } from "./design.js";
import { estimateOf, leastSquares } from "./least-squares.js";

/**
 * The least squares estimator (X'X)^-1 X'y on the observed cells, by Householder QR.
 * `x` holds one grid for each regressor; no intercept is added.
 * @example lse([[1, 2, null]], [[[1, 1, 1]]]).beta // [1.5]
 */
export function lse(y: Grid, x: readonly Grid[]): Estimate {
  return estimateOf(leastSquares(toDesign(y, x), WHITE), 1);
}
