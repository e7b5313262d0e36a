import { embed, smallestTorus } from "../models/embedding.js";
import { isWorkingModel, requireModel } from "../models/model.js";
import type { Grid, Model } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import { LatticeError } from "../numerics/errors.js";
import { cornerProduct } from "../numerics/fft.js";
import { refuse, requireInteger } from "../numerics/validate.js";
import { dot, indicesWhere, largestMagnitude, tabulate } from "../numerics/vectors.js";
import { covarianceSolver } from "./covariance-solver.js";
import { type Design, type Estimate, toDesign } from "./design.js";
import { estimateOf, inOrthonormalBasis } from "./least-squares.js";
import { workingEstimate } from "./pbe.js";

export interface GlseOptions {
  /** The relative residual at which conjugate gradients stop. Default 1e-14. */
  readonly tolerance?: number;
  /** The iterations allowed for each regressor, before `no-convergence`. Default 2000. */
  readonly maxIterations?: number;
}

export const GLSE_DEFAULTS: Required<GlseOptions> = { tolerance: 1e-14, maxIterations: 2000 };

export function exactEstimate(design: Design, model: Model, options?: GlseOptions): Estimate {
  requireModel(model);
  const { tolerance = GLSE_DEFAULTS.tolerance, maxIterations = GLSE_DEFAULTS.maxIterations } =
    options ?? {};
  if (!(tolerance > 0 && tolerance < 1)) refuse("tolerance", "between 0 and 1", tolerance);
  requireInteger(maxIterations, "maxIterations", 1);
  if (isWorkingModel(model)) return workingEstimate(design, model);

  const { rows, cols } = design;
  const torus = embed(model, smallestTorus(model, rows, cols));
  const solution = inOrthonormalBasis(design, ({ x, y }) => {
    const solve = covarianceSolver(model, {
      cols,
      cells: indicesWhere(rows * cols, (i) => !design.missing?.[i]),
      multiply: cornerProduct(torus, rows, cols),
      size: rows * cols,
      tolerance,
      maxIterations,
    });
    const solved = x.map(solve);
    // Each column has unit norm, so this is the rounding error of a product relative to it.
    const growth = largestMagnitude(solved.map((z) => Math.sqrt(dot(z, z))));
    if (Number.EPSILON * largestMagnitude(torus.eigenvalues) * growth > 0.1) {
      throw new LatticeError(
        "not-positive-definite",
        "the covariance is singular in double precision",
      );
    }
    const p = x.length;
    const factor = Cholesky.dense(p, (i, j) => dot(solved[i], x[j]), "X' Sigma^-1 X");
    return {
      beta: Array.from(factor.solve(Float64Array.from(solved, (z) => dot(z, y)))),
      triangle: tabulate(p, (i) => tabulate(p, (j) => factor.at(j, i))),
    };
  });
  return estimateOf(solution, torus.variance);
}

/**
 * The generalized least squares estimator (X' Sigma^-1 X)^-1 X' Sigma^-1 y on the observed cells,
 * for any model. Sigma^-1 X comes from preconditioned conjugate gradients with FFT products.
 */
export function glse(y: Grid, x: readonly Grid[], model: Model, options?: GlseOptions): Estimate {
  return exactEstimate(toDesign(y, x), model, options);
}
