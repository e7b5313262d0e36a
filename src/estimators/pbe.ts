import type { Grid, WorkingModel } from "../models/types.js";
import { type WorkingFactor, workingFactor } from "../models/whitening.js";
import { type Design, type Estimate, toDesign } from "./design.js";
import { type Gaps, findGaps } from "./gaps.js";
import {
  estimateOf,
  inOrthonormalBasis,
  leastSquares,
  type Solution,
  solutionOf,
  whitenedTriangle,
} from "./least-squares.js";

/** GLS with precision W'W on the observed cells. A caller that has the `gaps` may pass them. */
export function solveWorking(design: Design, factor: WorkingFactor, gaps?: Gaps): Solution {
  const { missing, cols } = design;
  if (!missing) return leastSquares(design, factor);
  return inOrthonormalBasis(design, (basis) => {
    const { fill } = gaps ?? findGaps(factor, missing, cols);
    for (const column of [...basis.x, basis.y]) fill(column);
    return solutionOf(whitenedTriangle(basis, factor));
  });
}

export function workingEstimate(design: Design, working: WorkingModel): Estimate {
  const factor = workingFactor(working);
  return estimateOf(solveWorking(design, factor), factor.innovationVariance);
}

/**
 * The pseudo best estimator (X' V^-1 X)^-1 X' V^-1 y, with V the working covariance of the
 * observed cells. On a complete lattice it is one pass of whitening and QR over the rows.
 */
export function pbe(y: Grid, x: readonly Grid[], working: WorkingModel): Estimate {
  return workingEstimate(toDesign(y, x), working);
}
