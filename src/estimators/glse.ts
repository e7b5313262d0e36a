import { latticeCovariance } from "../models/embedding.js";
import { workingFactor } from "../models/kronecker.js";
import { isWorkingModel, requireModel } from "../models/model.js";
import type { Grid, AnyModel } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import { refuse, requireInteger } from "../numerics/validate.js";
import { dot, largestMagnitude } from "../numerics/vectors.js";
import { observedSolver } from "./covariance-solver.js";
import { type Design, type Estimate, toDesign } from "./design.js";
import { estimateOf, inOrthonormalBasis, residuals, type Solution } from "./least-squares.js";
import { solvePbe } from "./pbe.js";

export interface GlseOptions {
  /** The relative residual at which conjugate gradients stop. Default 1e-14. */
  readonly tolerance?: number;
  /** The iterations allowed for each regressor, before `no-convergence`. Default 2000. */
  readonly maxIterations?: number;
}

export const GLSE_DEFAULTS: Required<GlseOptions> = { tolerance: 1e-14, maxIterations: 2000 };

/**
 * The generalized least squares estimator (X' Sigma^-1 X)^-1 X' Sigma^-1 y (Section 2) on the
 * observed cells. Sigma^-1 X comes from preconditioned conjugate gradients with FFT products.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added.
 * @param model - Any model of the errors; it gives Sigma.
 * @returns `beta`, of length p, and the p x p `covariance` (X' Sigma^-1 X)^-1.
 * @throws `invalid-input` for a wrong shape or a value that is not finite; `rank-deficient` for
 *   dependent regressors; `not-positive-definite` or `no-convergence` if Sigma is singular in
 *   double precision.
 * @example
 * const model = { kind: "ma", theta: [[1, 0.5]], innovationVariance: 1 };
 * glse([[1, 2, 6]], [[[1, 1, 1]]], model).beta; // [3.286]
 */
export function glse(
  y: Grid,
  x: readonly Grid[],
  model: AnyModel,
  options?: GlseOptions,
): Estimate {
  return glseOnDesign(toDesign(y, x), model, options);
}

export function glseOnDesign(design: Design, model: AnyModel, options?: GlseOptions): Estimate {
  const solution = solveGlse(design, model, options);
  return estimateOf(solution, solution.scale);
}

/** GLS under the covariance C = Sigma / scale: the triangle R has R'R = X' C^-1 X. */
export interface GlseSolution extends Pick<Solution, "beta" | "triangle"> {
  readonly scale: number;
  /** r' C^-1 r, which may cost one more solve. */
  residualForm(): number;
}

export function solveGlse(design: Design, model: AnyModel, options?: GlseOptions): GlseSolution {
  requireModel(model);
  const { tolerance = GLSE_DEFAULTS.tolerance, maxIterations = GLSE_DEFAULTS.maxIterations } =
    options ?? {};
  if (!(tolerance > 0 && tolerance < 1)) refuse("tolerance", "between 0 and 1", tolerance);
  requireInteger(maxIterations, "maxIterations", 1);
  if (isWorkingModel(model)) {
    const factor = workingFactor(model);
    const solution = solvePbe(design, factor);
    const residualForm = (): number => solution.residualSumOfSquares;
    return { ...solution, scale: factor.innovationVariance, residualForm };
  }

  const sigma = latticeCovariance(model, design.rows, design.cols);
  const largest = largestMagnitude(sigma.eigenvalues);
  return inOrthonormalBasis(design, (basis) => {
    const { x, y } = basis;
    const solve = observedSolver(design, model, sigma, { tolerance, maxIterations });
    const solved = x.map((column) => solve(column, Number.EPSILON * largest));
    const p = x.length;
    const factor = Cholesky.dense(p, (i, j) => dot(solved[i], x[j]), "X' Sigma^-1 X");
    const beta = Array.from(factor.solve(Float64Array.from(solved, (z) => dot(z, y))));
    return {
      beta,
      scale: sigma.variance,
      residualForm() {
        const r = residuals(basis, beta);
        return dot(r, solve(r));
      },
      triangle: factor.upper(),
    };
  });
}
