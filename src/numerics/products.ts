// Products of tall matrices that are held as columns, a cached block of rows at a time.

import { roundUp, setTap, type Workspace } from "./kernels/kernels.js";
import { workspace } from "./kernels/workspace.js";
import { symmetric } from "./vectors.js";

/** Columns are made about this many cells at a time. Fresh memory costs more than the arithmetic that fills it. */
const CELLS_AT_ONCE = 2 ** 19;

/** The rows of a block of this many columns. The odd run keeps columns off the same cache lines. */
const blockRows = (columns: number): number =>
  8 + roundUp(Math.max(128, Math.min(2048, 2 ** 16 / columns)));

/** Copies `length` rows from `from` into columns that lie `pitch` apart, with zeros up to a whole run. */
function load(
  { heap }: Workspace,
  columns: readonly Float64Array[],
  from: number,
  length: number,
  pitch: number,
): void {
  columns.forEach((column, j) => {
    heap.set(column.subarray(from, from + length), j * pitch);
    heap.fill(0, j * pitch + length, j * pitch + roundUp(length));
  });
}

/** `count` columns of `size` zeros. */
export function columnsOf(count: number, size: number): Float64Array[] {
  const all = new Float64Array(count * size);
  return Array.from({ length: count }, (_, k) => all.subarray(k * size, (k + 1) * size));
}

/** `combine(vectors, each)` for each list of weights. A list may stop short, and its zeros cost nothing. */
export function combineEach(
  vectors: readonly Float64Array[],
  weights: readonly ArrayLike<number>[],
  results = columnsOf(weights.length, vectors[0]?.length ?? 0),
): Float64Array[] {
  if (weights.length === 0) return results;
  const [size, pitch] = [vectors[0].length, blockRows(vectors.length)];
  const out = vectors.length * pitch;
  const starts = [out + pitch];
  const space = workspace(out + pitch + 2 * vectors.length * weights.length);
  weights.forEach((each, k) => {
    let count = 0;
    for (let j = 0; j < each.length; j++)
      if (each[j] !== 0) setTap(space, starts[k], count++, each[j], j * pitch);
    starts.push(starts[k] + 2 * count);
  });
  for (let from = 0; from < size; from += pitch) {
    const length = Math.min(pitch, size - from);
    load(space, vectors, from, length, pitch);
    const combined = space.heap.subarray(out, out + length);
    weights.forEach((_, k) => {
      space.stencil(out, 0, starts[k], (starts[k + 1] - starts[k]) / 2, length);
      results[k].set(combined, from);
    });
  }
  return results;
}

/** Room for as many of `count` columns as are worth making together. `spare` is one, and serves alone if they are long. */
export function batchOf(count: number, spare: Float64Array): Float64Array[] {
  return [
    spare,
    ...columnsOf(Math.min(count, Math.ceil(CELLS_AT_ONCE / spare.length)) - 1, spare.length),
  ];
}

/** The same one by one, in `batch`. Each may be overwritten, and lasts until the next is asked for. */
export function* eachCombination(
  vectors: readonly Float64Array[],
  weights: readonly ArrayLike<number>[],
  batch: Float64Array[],
): Generator<Float64Array> {
  for (let k = 0; k < weights.length; k += batch.length) {
    const some = weights.slice(k, k + batch.length);
    yield* combineEach(vectors, some, batch).slice(0, some.length);
  }
}

/** Rows `first` on of the lower triangle of a symmetric matrix: entry (first + i, j) is dot(left[i], right[j]). */
export function lowerProducts(
  left: readonly Float64Array[],
  right: readonly Float64Array[],
  first = 0,
): Float64Array[] {
  const [count, size, pitch] = [left.length, left[0].length, blockRows(left.length + right.length)];
  const products = left.map((_, i) => new Float64Array(first + i + 1));
  const space = workspace((count + right.length) * pitch);
  const columns = left === right ? left : [...left, ...right];
  for (let from = 0; from < size; from += pitch) {
    const length = Math.min(pitch, size - from);
    load(space, columns, from, length, pitch);
    products.forEach((row, i) => {
      for (
        let j = 0, at = (columns.length - right.length) * pitch;
        j < row.length;
        j++, at += pitch
      )
        row[j] += space.dot(i * pitch, at, length);
    });
  }
  return products;
}

/** The matrix of dot(left[i], right[j]), for a pair of lists that make it symmetric. */
export function symmetricProducts(
  left: readonly Float64Array[],
  right: readonly Float64Array[],
): number[][] {
  const lower = lowerProducts(left, right);
  return symmetric(left.length, (i, j) => lower[i][j]);
}
