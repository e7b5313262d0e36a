export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor * source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** Adds weights[k] * vectors[k][from + i] to target[i], for each k. */
export function addCombination(
  target: Float64Array,
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
  from = 0,
): Float64Array {
  // Four vectors a loop. Past the last one the weights are 0.
  for (let k = 0; k < weights.length; k += 4) {
    const [u, v = u, w = u, z = u] = vectors.slice(k, k + 4);
    const a = weights[k],
      b = weights[k + 1] ?? 0,
      c = weights[k + 2] ?? 0,
      d = weights[k + 3] ?? 0;
    for (let i = 0, j = from; i < target.length; i++, j++) {
      target[i] += a * u[j] + b * v[j] + c * w[j] + d * z[j];
    }
  }
  return target;
}

/** The sum of weights[k] * vectors[k]. */
export function combine(
  vectors: readonly Float64Array[],
  weights: ArrayLike<number>,
): Float64Array {
  return addCombination(new Float64Array(vectors[0].length), vectors, weights);
}

export function largestMagnitude(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** [entry(0), ..., entry(length - 1)] */
export function tabulate<T>(length: number, entry: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => entry(index));
}

/** An exactly symmetric matrix from its entries with i >= j. */
export function symmetric(size: number, entry: (i: number, j: number) => number): number[][] {
  const matrix = tabulate(size, () => new Array<number>(size).fill(NaN));
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = entry(i, j);
  return matrix;
}

/** The indices below `length` that pass the test, in increasing order. */
export function indicesWhere(length: number, test: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (test(i)) indices[count++] = i;
  return count === length ? indices : indices.slice(0, count);
}

/** The values at these indices. With none given, `values` itself. */
export function pick(values: Float64Array, indices?: Int32Array): Float64Array {
  if (!indices) return values;
  const picked = new Float64Array(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = values[indices[k]];
  return picked;
}

/** A plain array that V8 holds as doubles. Spreading would box each one. */
export function toArray(values: Float64Array): number[] {
  const array = new Array<number>(values.length).fill(NaN);
  for (let i = 0; i < values.length; i++) array[i] = values[i];
  return array;
}
