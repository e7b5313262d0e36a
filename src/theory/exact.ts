import { regressorDesign } from "../estimators/design.js";
import { glseOnDesign } from "../estimators/glse.js";
import { requireModel } from "../models/model.js";
import type { EstimatorChoice, Grid, AnyModel } from "../models/types.js";
import { representable } from "../numerics/validate.js";
import { dot, symmetric } from "../numerics/vectors.js";
import { chosenFactor } from "./choice.js";
import { cellFrame, sandwich } from "./frame.js";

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
  problem: EstimatorChoice & { readonly x: readonly Grid[]; readonly model: AnyModel },
): number[][] {
  const factor = chosenFactor(problem);
  const { model } = problem;
  requireModel(model);
  const design = regressorDesign(problem.x);
  const variance = factor
    ? sandwich(cellFrame(design, model), factor)
    : glseOnDesign(design, model).covariance;
  const norms = design.x.map((column) => Math.sqrt(dot(column, column)));
  const scaled = symmetric(norms.length, (i, j) => norms[i] * variance[i][j] * norms[j]);
  return scaled.map((row) => representable(row, "the covariance"));
}
