import { type Design, regressorDesign } from "../estimators/design.js";
import { exactEstimate } from "../estimators/glse.js";
import { leastSquares } from "../estimators/least-squares.js";
import { embed, smallestTorus } from "../models/embedding.js";
import { requireModel } from "../models/model.js";
import { applyPrecision } from "../models/precision.js";
import type { EstimatorChoice, Grid, Model } from "../models/types.js";
import type { WorkingFactor } from "../models/whitening.js";
import { cornerProduct } from "../numerics/fft.js";
import { inverseColumns } from "../numerics/triangular.js";
import { representable } from "../numerics/validate.js";
import { combine, dot, symmetric } from "../numerics/vectors.js";
import { chosenFactor } from "./choice.js";

/** H' Sigma H, for the estimator H'y with H = W'W X R^-1 R^-T. */
function sandwich(design: Design, factor: WorkingFactor, model: Model): number[][] {
  const { rows, cols, x } = design;
  const torus = embed(model, smallestTorus(model, rows, cols));
  const multiply = cornerProduct(torus, rows, cols);
  const inverse = inverseColumns(leastSquares(design, factor).triangle);
  const basis = inverse.map((weights) => applyPrecision(factor, combine(x, weights), cols));
  const influence = x.map((_, j) =>
    combine(
      basis,
      inverse.map((column) => column[j] ?? 0),
    ),
  );
  influence.forEach((column, j) => multiply(column, basis[j]));
  return symmetric(x.length, (i, j) => torus.variance * dot(influence[i], basis[j]));
}

/**
 * D Var(beta) D on this very lattice, with D = diag(|x_1|, ..., |x_p|), when the errors follow
 * `model`. Nothing is simulated, and no n x n matrix is formed.
 */
export function exactCovariance(
  problem: EstimatorChoice & { readonly x: readonly Grid[]; readonly model: Model },
): number[][] {
  const factor = chosenFactor(problem);
  const { model } = problem;
  requireModel(model);
  const design = regressorDesign(problem.x);
  const variance = factor
    ? sandwich(design, factor, model)
    : exactEstimate(design, model).covariance;
  const norms = design.x.map((column) => Math.sqrt(dot(column, column)));
  const scaled = symmetric(norms.length, (i, j) => norms[i] * variance[i][j] * norms[j]);
  return scaled.map((row) => representable(row, "the covariance"));
}
