import { type Design, toDesign } from "../estimators/design.js";
import { solveGlse } from "../estimators/glse.js";
import { estimateOf } from "../estimators/least-squares.js";
import type { Grid, AnyModel } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { representable } from "../numerics/validate.js";

export interface StandardErrors {
  readonly beta: number[];
  /** s^2 = r' Sigma^-1 r / (n - p). It is near 1 if the model has the right scale. */
  readonly residualVariance: number;
  readonly values: number[];
}

/** n - p, which must be at least `least`. */
export function residualFreedom({ observed, x }: Design, least: number, purpose: string): number {
  if (observed - x.length < least) {
    throw new LatticeError(
      "invalid-input",
      `${purpose} needs at least ${x.length + least} observed cells, and y has ${observed}`,
    );
  }
  return observed - x.length;
}

/**
 * The GLSE's standard errors as regression software prints them, with the scale estimated: the
 * roots of the diagonal of s^2 (X' Sigma^-1 X)^-1. They are right only if the model is, up to scale.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added.
 * @returns The GLSE `beta`, `residualVariance` s^2, and the p standard errors as `values`.
 * @throws What `glse` throws, and `invalid-input` unless there are more observed cells than p.
 * @example
 * const white = { kind: "ma", theta: [[1]], innovationVariance: 1 };
 * standardErrors([[1, 2, 6]], [[[1, 1, 1]]], white).values; // [1.528]
 */
export function standardErrors(y: Grid, x: readonly Grid[], model: AnyModel): StandardErrors {
  const design = toDesign(y, x);
  const solution = solveGlse(design, model);
  const meanSquare = solution.residualForm() / residualFreedom(design, 1, "a standard error");
  const { beta, covariance } = estimateOf(solution, meanSquare);
  const [residualVariance] = representable([meanSquare / solution.scale], "the residual variance");
  return { beta, residualVariance, values: covariance.map((row, j) => Math.sqrt(row[j])) };
}
