// The product with (W'W)^-1 = B1^-1 B1'^-1 (x) B2^-1 B2'^-1, between a few cells of a large lattice.
// Each factor is a recursion along an axis, which runs on many lines side by side.

import type { ArFactor } from "../../models/ar.js";
import type { WorkingFactor } from "../../models/kronecker.js";
import { roundUp, RUN, setTap, type Workspace } from "../../numerics/kernels/kernels.js";
import { workspace } from "../../numerics/kernels/workspace.js";

/** Rows that advance together, where so many fit in the cache. */
const [ROWS_AT_ONCE, WIDEST] = [32, 2 ** 15];

/** Points `first` to `first + count - 1` of `lanes` interleaved lines of `length` points, in the heap from `at` on. */
interface Lines {
  readonly at: number;
  readonly lanes: number;
  readonly length: number;
  readonly first: number;
  readonly count: number;
}

/** Overwrites each line x with B^-1 x, or running backward with B'^-1 x. The points already solved must lie beside these. */
function sweep(
  space: Workspace,
  { rows, order }: ArFactor,
  lines: Lines,
  isBackward: boolean,
): void {
  const { at, lanes, length, first, count } = lines;
  for (let step = 0, wasSteady = false; step < count; step++) {
    const t = first + (isBackward ? count - 1 - step : step);
    const lags = Math.min(order, isBackward ? length - 1 - t : t);
    const isSteady = t >= order && lags === order;
    for (let k = 0; !(isSteady && wasSteady) && k <= lags; k++) {
      const weight = k === 0 ? 1 : -rows[Math.min(isBackward ? t + k : t, order)][k];
      setTap(space, 0, k, weight / rows[Math.min(t, order)][0], (isBackward ? k : -k) * lanes);
    }
    wasSteady = isSteady;
    space.stencil(at + (t - first) * lanes, at + (t - first) * lanes, 0, lags + 1, lanes);
  }
}

/** The product of `weights` at the cells `from`, read off at each target's cells. All the lists ascend. */
export type SparseProduct = (
  from: Int32Array,
  weights: Float64Array,
  ...targets: [cells: Int32Array, result: Float64Array][]
) => void;

export function sparseProduct(
  { axis1, axis2 }: WorkingFactor,
  rows: number,
  cols: number,
): SparseProduct {
  const [pitch, height] = [roundUp(cols), cols <= WIDEST ? ROWS_AT_ONCE : RUN];
  const [size, history] = [height * pitch, axis1.order * pitch];
  // The taps come first, then a strip by columns, then the same by rows with its history on either side.
  const turned = roundUp(2 * Math.max(axis1.order, axis2.order) + 2);
  const strip = turned + size + history;
  const [space, half] = [workspace(strip + size + history), new Float64Array(rows * pitch)];
  const { heap } = space;
  const across = { at: turned, lanes: height, length: cols, first: 0, count: cols };
  const down = (first: number): Lines => ({
    at: strip,
    lanes: pitch,
    length: rows,
    first,
    count: Math.min(height, rows - first),
  });
  return (from, weights, ...targets) => {
    for (let top = rows - 1 - ((rows - 1) % height), k = from.length - 1; top >= 0; top -= height) {
      heap.fill(0, turned, turned + size);
      for (; k >= 0 && from[k] >= top * cols; k--) {
        const t = (from[k] / cols) | 0;
        heap[turned + (from[k] - t * cols) * height + t - top] = weights[k];
      }
      sweep(space, axis2, across, true);
      sweep(space, axis2, across, false);
      heap.copyWithin(strip + size, strip, strip + history);
      space.transpose(strip, turned, pitch, height);
      sweep(space, axis1, down(top), true);
      half.set(heap.subarray(strip, strip + down(top).count * pitch), top * pitch);
    }
    const done = targets.map(() => 0);
    for (let top = 0; top < rows; top += height) {
      heap.copyWithin(strip - history, strip + size - history, strip + size);
      heap.set(half.subarray(top * pitch, top * pitch + size), strip);
      sweep(space, axis1, down(top), false);
      targets.forEach(([to, result], j) => {
        let k = done[j];
        for (; k < to.length && to[k] < (top + height) * cols; k++) {
          const t = (to[k] / cols) | 0;
          result[k] = heap[strip + (t - top) * pitch + to[k] - t * cols];
        }
        done[j] = k;
      });
    }
  };
}
