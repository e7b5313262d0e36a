import type { Pair } from "../models/types.js";
import { roundUp } from "../numerics/kernels/kernels.js";
import { workspace } from "../numerics/kernels/workspace.js";

/** Rows are taken about this many cells at a time, and a piece of them stays in the nearest cache for every lag. */
const [STRIP_CELLS, PIECE] = [2 ** 13, 2 ** 10];

/**
 * Adds to `sums`, for each lag h, the products v(t) v(t - h) over the cells t from index `from` on.
 * No lag may point down the rows. The rows before `from` serve only as partners.
 */
export function addLaggedSums(
  sums: Float64Array,
  values: Float64Array,
  cols: number,
  lags: readonly Pair[],
  from = 0,
): Float64Array {
  const [down, across] = [0, 1].map((axis) =>
    Math.max(0, ...lags.map((lag) => Math.abs(lag[axis]))),
  );
  // With zeros between the rows, a strip is one line, and a lag one shift along it.
  const [pitch, height, rows] = [
    cols + across,
    Math.max(4 * down, Math.ceil(STRIP_CELLS / cols)),
    values.length / cols,
  ];
  const start = across + down * pitch;
  const size = start + roundUp(Math.min(height, rows) * pitch) + across;
  const { heap, dot } = workspace(size);
  for (let t = from / cols; t < rows; t += height) {
    const count = Math.min(height, rows - t);
    // The copies leave the zeros between rows alone, so only a short last strip needs them afresh.
    if (t === from / cols || count < height) heap.fill(0, 0, size);
    const first = Math.max(0, t - down);
    if (across === 0)
      heap.set(values.subarray(first * cols, (t + count) * cols), start + (first - t) * pitch);
    else
      for (let row = first; row < t + count; row++)
        heap.set(values.subarray(row * cols, (row + 1) * cols), start + (row - t) * pitch);
    for (let at = start, end = start + count * pitch; at < end; at += PIECE) {
      const length = Math.min(PIECE, end - at);
      for (let k = 0; k < lags.length; k++)
        sums[k] += dot(at, at - lags[k][0] * pitch - lags[k][1], length);
    }
  }
  return sums;
}

/** The pairs of cells at a lag, on a complete lattice. */
export const completePairs = (
  { rows, cols }: { rows: number; cols: number },
  [h1, h2]: Pair,
): number => (rows - h1) * (cols - Math.abs(h2));
