import { representable, requireAtMost, requireInteger } from "../numerics/validate.js";
import { symmetric } from "../numerics/vectors.js";
import { type ArFactor, arFactor } from "./ar.js";
import { toCompleteLattice } from "./lattice.js";
import type { ArAxis, Grid, Lattice, WorkingModel } from "./types.js";
import { type WorkingFactor, workingFactor } from "./whitening.js";

const MAX_DENSE_SIZE = 4096;

/** B'B for an axis of `size` points: banded, and Toeplitz but for its two corners. */
export class PrecisionBand {
  readonly width: number;
  /** The distinct rows, each with its diagonal entry at index `width`. */
  private readonly rows: Float64Array[] = [];

  constructor(
    { order, rows }: ArFactor,
    readonly size: number,
  ) {
    const width = (this.width = Math.min(order, size - 1));
    const distinct = Math.min(size, 2 * order + 1);
    for (let i = 0; i < distinct; i++) this.rows.push(new Float64Array(2 * width + 1));
    for (let t = 0; t < distinct; t++) {
      const row = rows[Math.min(t, order)];
      row.forEach((a, k) => row.forEach((b, l) => (this.rows[t - k][width + k - l] += a * b)));
    }
  }

  /** Row i: entry (i, i + d) is at index width + d, and is 0 off the axis. */
  row(i: number): Float64Array {
    const { rows, width, size } = this;
    return rows[i < width ? i : Math.max(width, rows.length - (size - i))];
  }

  at(i: number, j: number): number {
    return Math.abs(j - i) > this.width ? 0 : this.row(i)[this.width + j - i];
  }

  /** Entry `position` of the product with the line through values[index] that has this stride. */
  product(values: Float64Array, index: number, stride: number, position: number): number {
    const { width } = this;
    const row = this.row(position);
    const last = Math.min(width, this.size - 1 - position);
    let sum = 0;
    for (let d = -Math.min(width, position); d <= last; d++) {
      sum += row[width + d] * values[index + d * stride];
    }
    return sum;
  }
}

/** W'W v, for a row-major lattice v with `cols` columns. */
export function applyPrecision(
  factor: WorkingFactor,
  values: Float64Array,
  cols: number,
): Float64Array {
  const down = new PrecisionBand(factor.axis1, values.length / cols);
  const across = new PrecisionBand(factor.axis2, cols);
  const [half, product] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let i = 0; i < values.length; i++) half[i] = across.product(values, i, 1, i % cols);
  for (let i = 0; i < values.length; i++) product[i] = down.product(half, i, cols, (i / cols) | 0);
  return product;
}

/** The inverse of an AR axis's n x n covariance, B'B / sigma^2. It is exact for n <= P too. */
export function arPrecision(axis: ArAxis, n: number): number[][] {
  const factor = arFactor(axis);
  requireInteger(n, "n", 1);
  requireAtMost(n, MAX_DENSE_SIZE, "the size n of a dense matrix");
  const band = new PrecisionBand(factor, n);
  const matrix = symmetric(n, (i, j) => band.at(i, j) / factor.innovationVariance);
  return matrix.map((row) => representable(row, "the precision"));
}

/** (Sigma1 (x) Sigma2)^-1 applied to a complete grid, in time linear in its cells. */
export function kroneckerSolve(working: WorkingModel, grid: Grid): Lattice {
  const factor = workingFactor(working);
  const { rows, cols, values } = toCompleteLattice(grid, "grid");
  const solution = applyPrecision(factor, values, cols).map((v) => v / factor.innovationVariance);
  return { rows, cols, values: representable(solution, "the solution") };
}
