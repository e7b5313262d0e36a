// Products of tall matrices that are held as columns, a cached block of rows at a time.

import { roundUp, setTap, type Workspace } from "./kernels/kernels.js";
import { workspace } from "./kernels/workspace.js";
import { tabulate } from "./vectors.js";

/** The rows of a block of this many columns. The odd run keeps columns off the same cache lines. */
const blockRows = (columns: number): number =>
  8 + roundUp(Math.max(64, Math.min(2048, 2 ** 16 / columns)));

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

/** `combine(vectors, each)` for each list of weights. A list may stop short, and its zeros cost nothing. */
export function combineEach(
  vectors: readonly Float64Array[],
  weights: readonly ArrayLike<number>[],
): Float64Array[] {
  const [size, pitch] = [vectors[0].length, blockRows(vectors.length)];
  const results = weights.map(() => new Float64Array(size));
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
    results.forEach((result, k) => {
      space.stencil(out, 0, starts[k], (starts[k + 1] - starts[k]) / 2, length);
      result.set(combined, from);
    });
  }
  return results;
}

/** The matrix of dot(left[i], right[j]), for a pair of lists that make it symmetric. */
export function symmetricProducts(
  left: readonly Float64Array[],
  right: readonly Float64Array[],
): number[][] {
  const [count, size, pitch] = [left.length, left[0].length, blockRows(2 * left.length)];
  const products = tabulate(count, () => new Array<number>(count).fill(NaN).fill(0));
  const space = workspace(2 * count * pitch);
  for (let from = 0; from < size; from += pitch) {
    const length = Math.min(pitch, size - from);
    load(space, [...left, ...right], from, length, pitch);
    products.forEach((row, i) => {
      for (let j = 0; j <= i; j++) row[j] += space.dot(i * pitch, (count + j) * pitch, length);
    });
  }
  products.forEach((row, i) => {
    for (let j = 0; j < i; j++) products[j][i] = row[j];
  });
  return products;
}
