/** The value at N = infinity of the polynomial in 1/N through the points. */
function atInfinity(sizes: number[], values: number[]) {
  const weight = (n) =>
    sizes.reduce((product, m) => (m === n ? product : (product * n) / (n - m)), 1);
  return sizes.reduce((sum, n, k) => sum + weight(n) * values[k], 0);
}

/** Richardson's limit. Its error is estimated by leaving out the smallest size. */
export function extrapolate(sizes: number[], values: number[]) {
  const limit = atInfinity(sizes, values);
  return { limit, error: Math.abs(limit - atInfinity(sizes.slice(1), values.slice(1))) };
}
