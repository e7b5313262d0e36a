import { type Design, regressorDesign } from "../estimators/design.js";
import { glseOnDesign } from "../estimators/glse.js";
import { leastSquares } from "../estimators/least-squares.js";
import { latticeCovariance } from "../models/embedding.js";
import { requireModel } from "../models/model.js";
import type { EstimatorChoice, Grid, Model } from "../models/types.js";
import { applyPrecision, type WorkingFactor } from "../models/kronecker.js";
import { inverseColumns } from "../numerics/triangular.js";
import { representable } from "../numerics/validate.js";
import { combine, dot, symmetric } from "../numerics/vectors.js";
import { chosenFactor } from "./choice.js";

/** H' Sigma H, for the estimator H'y with H = W'W X R^-1 R^-T. */
function covarianceUnderWorkingModel(
  design: Design,
  factor: WorkingFactor,
  model: Model,
): number[][] {
  const { rows, cols, x } = design;
  const { correlate, variance } = latticeCovariance(model, rows, cols);
  const inverse = inverseColumns(leastSquares(design, factor).triangle);
  const basis = inverse.map((weights) => applyPrecision(factor, combine(x, weights), cols));
  const influence = x.map((_, j) =>
    combine(
      basis,
      inverse.map((column) => column[j] ?? 0),
    ),
  );
  influence.forEach((column, j) => correlate(column, basis[j]));
  return symmetric(x.length, (i, j) => variance * dot(influence[i], basis[j]));
}

/**
 * D Var(beta) D on this very lattice when the errors follow `model`, with D = diag(|x_1|, ...,
 * |x_p|) as in Section 3. For an estimator H'y, Var(beta) is H' Sigma H. Nothing is simulated, and
 * no n x n matrix is formed.
 *
 * @param problem - `x` holds p complete grids; the PBE also needs `working`.
 * @returns A p x p matrix.
 * @throws What the chosen estimator throws.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * exactCovariance({ estimator: "lse", x: [[[1, 1]]], model: separable(axis, axis) }); // [[1.5]]
 */
export function exactCovariance(
  problem: EstimatorChoice & { readonly x: readonly Grid[]; readonly model: Model },
): number[][] {
  const factor = chosenFactor(problem);
  const { model } = problem;
  requireModel(model);
  const design = regressorDesign(problem.x);
  const variance = factor
    ? covarianceUnderWorkingModel(design, factor, model)
    : glseOnDesign(design, model).covariance;
  const norms = design.x.map((column) => Math.sqrt(dot(column, column)));
  const scaled = symmetric(norms.length, (i, j) => norms[i] * variance[i][j] * norms[j]);
  return scaled.map((row) => representable(row, "the covariance"));
}
