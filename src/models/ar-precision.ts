import { roundUp, RUN, setTap } from "../numerics/kernels/kernels.js";
import { workspace } from "../numerics/kernels/workspace.js";
import { representable, requireAtMost, requireInteger } from "../numerics/validate.js";
import { symmetric } from "../numerics/vectors.js";
import { type ArFactor, arFactor } from "./ar.js";
import type { ArAxis } from "./types.js";

const MAX_DENSE_SIZE = 4096;
/** A product takes at least this many values at a time. */
const PIECE = 2 ** 13;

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

  /** The products with `count` interleaved lines, whose first points are at `start`. */
  multiply(input: Float64Array, output: Float64Array, start: number, count: number): void {
    const { width, size } = this;
    // Between the two corners every row is the same, which makes one stencil.
    const [reach, piece] = [width * count, Math.max(PIECE, 4 * width * count)];
    const [given, middle] = [roundUp(4 * width + 2), this.row(width)];
    const result = given + roundUp(piece + 2 * reach) + RUN;
    const space = workspace(result + piece + RUN);
    for (let k = 0; k < middle.length; k++) setTap(space, 0, k, middle[k], k * count);
    for (let from = start + reach, to = start + size * count - reach; from < to; from += piece) {
      const length = Math.min(piece, to - from);
      space.heap.set(input.subarray(from - reach, from + length + reach), given);
      space.stencil(result, given, 0, middle.length, length);
      output.set(space.heap.subarray(result, result + length), from);
    }
    for (let t = 0; t < size; t++) {
      if (t === width) t = Math.max(t, size - width);
      for (let i = start + t * count; t < size && i < start + (t + 1) * count; i++)
        output[i] = this.product(input, i, count, t);
    }
  }
}

/**
 * The inverse of an AR axis's covariance over n points, B'B / sigma^2 (Section 2 and Appendix B).
 * It is exact for n <= P too.
 *
 * @returns An n x n matrix, with P bands on each side of its diagonal.
 * @throws `non-stationary` for an axis that is not; `invalid-input` for n < 1; `too-large` for n >
 *   4096.
 * @example
 * arPrecision(arFromCoefficients([0.5]), 2); // [[1.333, -0.667], [-0.667, 1.333]]
 */
export function arPrecision(axis: ArAxis, n: number): number[][] {
  const factor = arFactor(axis);
  requireInteger(n, "n", 1);
  requireAtMost(n, MAX_DENSE_SIZE, "the size n of a dense matrix");
  const band = new PrecisionBand(factor, n);
  const matrix = symmetric(n, (i, j) => band.at(i, j) / factor.innovationVariance);
  return matrix.map((row) => representable(row, "the precision"));
}
