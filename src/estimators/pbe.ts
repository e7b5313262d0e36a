// The pseudo best estimator (Section 2) is GLS with a working covariance V in place of the true one:
//
//   beta = (X' V^-1 X)^-1 X' V^-1 y,    V = V1 (x) V2,    Vk the covariance of an AR axis.
//
// An AR axis has Vk^-1 = Bk'Bk / sigma_k^2, where Bk applies the AR filter and so is banded. The
// inverse of a Kronecker product is the product of the inverses, so V^-1 is a multiple of W'W with
// W = B1 (x) B2 (Appendix B). The multiple cancels, and beta minimises |W y - W X beta|^2: filter
// each column down the rows and along them, then run ordinary least squares.

import { type WorkingFactor, workingFactor } from "../models/kronecker.js";
import type { Grid, Pair, WorkingModel } from "../models/types.js";
import type { Design, Estimate } from "./design.js";
import { type GapOptions, toSource } from "./gaps.js";
import {
  estimateOf,
  inOrthonormalBasis,
  leastSquares,
  type Solution,
  solutionOf,
  whitenedTriangle,
} from "./least-squares.js";
import { type ConditionalMeans, conditionalMeans } from "./missing/conditional-means.js";
import { isStream, type RowSource } from "./strip.js";
import { fitLseResiduals, type YuleWalkerFit, type YuleWalkerOptions } from "./yule-walker.js";

/**
 * The pseudo best estimator (X' V^-1 X)^-1 X' V^-1 y, with V the working covariance of the observed
 * cells. On a complete lattice it is one pass of whitening and QR over the rows.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added.
 * @param working - Two AR axes.
 * @param options - With `gaps: "local"`, a lattice with missing cells takes one pass too.
 * @returns `beta`, of length p, and the p x p `covariance` (X' V^-1 X)^-1.
 * @throws `invalid-input` for a wrong shape or a value that is not finite; `rank-deficient` for
 *   dependent regressors; `non-stationary` for an axis that is not.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * pbe([[1, 2, 6]], [[[1, 1, 1]]], separable(axis, axis)).beta; // [3.2]
 */
export function pbe(
  y: Grid,
  x: readonly Grid[],
  working: WorkingModel,
  options?: GapOptions,
): Estimate {
  return pbeOnDesign(toSource(y, x, options), working);
}

/**
 * The feasible PBE (Section 4): the LSE, then `yuleWalker` on its residuals, then `pbe` with that
 * fit as its working model.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added.
 * @param order - The AR orders of axis 1 and axis 2.
 * @returns The fields of `pbe` and of `yuleWalker`.
 * @throws What those two throw, and `invalid-input` if x fits y exactly.
 * @example
 * feasiblePbe([[1, 2, 6, 3]], [[[1, 1, 1, 1]]], [0, 1]).phi2; // [-0.0952]
 */
export function feasiblePbe(
  y: Grid,
  x: readonly Grid[],
  order: Pair,
  options?: YuleWalkerOptions & GapOptions,
): Estimate & YuleWalkerFit {
  const source = toSource(y, x, options);
  const fit = fitLseResiduals(source, order, options);
  return { ...pbeOnDesign(source, fit.working), ...fit };
}

export function pbeOnDesign(source: RowSource, working: WorkingModel): Estimate {
  const factor = workingFactor(working);
  return estimateOf(solveRows(source, factor), factor.innovationVariance);
}

/** The PBE of any source: exact on a design's observed cells, and local on a stream's. */
export const solveRows = (source: RowSource, factor: WorkingFactor): Solution =>
  isStream(source) ? leastSquares(source, factor) : solvePbe(source, factor);

export interface PbeSolution extends Solution {
  /** Columns with the span of X and no gaps, and the same regression in terms of them. */
  readonly filled: Design & Solution;
}

/**
 * Least squares on W X and W y. Missing cells are first filled with their conditional means, which
 * makes that the exact GLS on the observed cells. A caller that has the `means` may pass them.
 */
export function solvePbe(
  design: Design,
  factor: WorkingFactor,
  means?: ConditionalMeans,
): PbeSolution {
  const { missing, cols } = design;
  const withColumns = (columns: Design, solution: Solution): PbeSolution => ({
    ...solution,
    filled: { ...columns, ...solution },
  });
  if (!missing) return withColumns(design, leastSquares(design, factor));
  return inOrthonormalBasis(design, (basis) => {
    const { fill } = means ?? conditionalMeans(factor, missing, cols);
    for (const column of [...basis.x, basis.y]) fill(column);
    return withColumns(basis, solutionOf(whitenedTriangle(basis, factor)));
  });
}
