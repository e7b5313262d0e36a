// The working covariance V = V1 (x) V2 (Section 2), through its factor (Appendix B). Each AR axis
// has Vk^-1 = Bk'Bk / sigma_k^2 with Bk banded, so V^-1 = W'W / (sigma_1^2 sigma_2^2) for the
// whitening matrix W = B1 (x) B2. Neither V nor W is ever formed.

import type { Operator } from "../numerics/conjugate-gradients.js";
import { refuse, representable, requirePositive } from "../numerics/validate.js";
import { type ArFactor, arFactor, type WorkingFactor } from "./ar.js";
import { PrecisionBand } from "./ar-precision.js";
import { toCompleteLattice } from "./lattice.js";
import type { ArAxis, Grid, Lattice, WorkingModel } from "./types.js";
import { Whitener } from "./whitening.js";

export type { WorkingFactor };

export function workingFactor(working: WorkingModel, place = "working"): WorkingFactor {
  if (working?.kind !== "separable") refuse(`${place}.kind`, '"separable"', working?.kind);
  const axis1 = arFactor(working.axis1, `${place}.axis1`);
  const axis2 = arFactor(working.axis2, `${place}.axis2`);
  const innovationVariance = axis1.innovationVariance * axis2.innovationVariance;
  requirePositive(innovationVariance, `the product of the innovation variances of ${place}`);
  return { axis1, axis2, innovationVariance, model: working };
}

const WHITE_AXIS: ArAxis = { kind: "ar", phi: [], variance: 1 };

/** W = I: the LSE's working model. */
export const WHITE = workingFactor({ kind: "separable", axis1: WHITE_AXIS, axis2: WHITE_AXIS });

/** W v, for a row-major lattice v with `cols` columns. */
export function whiten(
  factor: WorkingFactor,
  values: Float64Array,
  cols: number,
  white: Float64Array = new Float64Array(values.length),
): Float64Array {
  new Whitener(factor, cols, 1).whole([values], [white]);
  return white;
}

/** The product with W'W on a rows x cols lattice. Its output may be its input, and `half` is scratch. */
export function precisionProduct(
  factor: WorkingFactor,
  rows: number,
  cols: number,
  half: Float64Array = new Float64Array(rows * cols),
): Operator {
  const [down, across] = [
    new PrecisionBand(factor.axis1, rows),
    new PrecisionBand(factor.axis2, cols),
  ];
  return (input, output) => {
    for (let i = 0; i < half.length; i += cols) across.multiply(input, half, i, 1);
    down.multiply(half, output, 0, cols);
  };
}

/** W'W v, for a row-major lattice v with `cols` columns. */
export function applyPrecision(
  factor: WorkingFactor,
  values: Float64Array,
  cols: number,
): Float64Array {
  const product = new Float64Array(values.length);
  precisionProduct(factor, values.length / cols, cols)(values, product);
  return product;
}

/**
 * V^-1 applied to a grid G, which is V1^-1 G V2^-1, in time linear in its cells.
 *
 * @param grid - rows x cols, with no missing cell.
 * @returns A lattice of the same shape.
 * @throws `non-stationary` for an axis that is not; `invalid-input` for a missing cell.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * toRows(kroneckerSolve(separable(axis, axis), [[3, 0]])); // [[4, -2]]
 */
export function kroneckerSolve(working: WorkingModel, grid: Grid): Lattice {
  const factor = workingFactor(working);
  const { rows, cols, values } = toCompleteLattice(grid, "grid");
  const solution = applyPrecision(factor, values, cols).map((v) => v / factor.innovationVariance);
  return { rows, cols, values: representable(solution, "the solution") };
}

/** log det W'W on a complete lattice. Only the start rows have a diagonal other than 1. */
export function logDeterminant(factor: WorkingFactor, rows: number, cols: number): number {
  const along = (axis: ArFactor, n: number): number =>
    axis.rows.slice(0, n).reduce((sum, row) => sum + 2 * Math.log(row[0]), 0);
  return cols * along(factor.axis1, rows) + rows * along(factor.axis2, cols);
}
