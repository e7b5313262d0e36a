export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor * source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** The sum of weights[k] * vectors[k]. */
export function combine(
  vectors: readonly Float64Array[],
  weights: readonly number[],
): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  weights.forEach((weight, k) => weight !== 0 && addScaled(sum, weight, vectors[k]));
  return sum;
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
  const lower = tabulate(size, (i) => tabulate(i + 1, (j) => entry(i, j)));
  return tabulate(size, (i) => tabulate(size, (j) => (j <= i ? lower[i][j] : lower[j][i])));
}
