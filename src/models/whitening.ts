import { refuse, requirePositive } from "../numerics/validate.js";
import { type ArFactor, arFactor } from "./ar.js";
import type { WorkingModel } from "./types.js";

/** W = B1 (x) B2, so that the working precision is W'W / innovationVariance. */
export interface WorkingFactor {
  readonly axis1: ArFactor;
  readonly axis2: ArFactor;
  readonly innovationVariance: number;
}

export function workingFactor(working: WorkingModel, place = "working"): WorkingFactor {
  if (working?.kind !== "separable") refuse(`${place}.kind`, '"separable"', working?.kind);
  const axis1 = arFactor(working.axis1, `${place}.axis1`);
  const axis2 = arFactor(working.axis2, `${place}.axis2`);
  const innovationVariance = axis1.innovationVariance * axis2.innovationVariance;
  requirePositive(innovationVariance, `the product of the innovation variances of ${place}`);
  return { axis1, axis2, innovationVariance };
}

const WHITE_AXIS = arFactor({ kind: "ar", phi: [], variance: 1 });

/** W = I: the LSE's working model. */
export const WHITE: WorkingFactor = { axis1: WHITE_AXIS, axis2: WHITE_AXIS, innovationVariance: 1 };

/**
 * Writes lattice row t of W v to `target` from index `to`. That row of v starts at `source[from]`,
 * with the rows before it in their row-major places.
 */
export function whitenRow(
  { axis1, axis2 }: WorkingFactor,
  t: number,
  cols: number,
  source: Float64Array,
  from: number,
  target: Float64Array,
  to: number,
): void {
  const down = axis1.rows[Math.min(t, axis1.order)];
  for (let c = 0; c < cols; c++) {
    let sum = 0;
    for (let k = 0; k < down.length; k++) sum += down[k] * source[from + c - k * cols];
    target[to + c] = sum;
  }
  for (let c = cols - 1; c >= 0; c--) {
    const across = axis2.rows[Math.min(c, axis2.order)];
    let sum = 0;
    for (let k = 0; k < across.length; k++) sum += across[k] * target[to + c - k];
    target[to + c] = sum;
  }
}

/** W v, for a row-major lattice v with `cols` columns. */
export function whiten(factor: WorkingFactor, values: Float64Array, cols: number): Float64Array {
  const white = new Float64Array(values.length);
  for (let t = 0; t * cols < values.length; t++) {
    whitenRow(factor, t, cols, values, t * cols, white, t * cols);
  }
  return white;
}

/** Overwrites v with W^-1 v: the two AR recursions, started in their stationary state. */
export function colour(factor: WorkingFactor, values: Float64Array, cols: number): Float64Array {
  const recur = ({ rows, order }: ArFactor, position: number, i: number, stride: number): void => {
    const row = rows[Math.min(position, order)];
    for (let k = 1; k < row.length; k++) values[i] -= row[k] * values[i - k * stride];
    values[i] /= row[0];
  };
  for (let i = 0; i < values.length; i++) recur(factor.axis1, Math.floor(i / cols), i, cols);
  for (let i = 0; i < values.length; i++) recur(factor.axis2, i % cols, i, 1);
  return values;
}

/** log det W'W on a complete lattice. Only the start rows have a diagonal other than 1. */
export function logDeterminant(factor: WorkingFactor, rows: number, cols: number): number {
  const along = (axis: ArFactor, n: number): number =>
    axis.rows.slice(0, n).reduce((sum, row) => sum + 2 * Math.log(row[0]), 0);
  return cols * along(factor.axis1, rows) + rows * along(factor.axis2, cols);
}
