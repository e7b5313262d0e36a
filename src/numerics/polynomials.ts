import { dot } from "./vectors.js";

/**
 * The polynomials of degree 0 to `degree` at each of `all`, orthonormal over them, with positive leading coefficients.
 * Each value may stand for a count of points; where that is 0, so are they. It needs more distinct values than the degree.
 */
export function orthonormalPolynomials(
  all: Float64Array,
  degree: number,
  counts?: Float64Array,
): Float64Array[] {
  const held = counts ? all.filter((_, index) => counts[index] > 0) : all;
  const mean = held.reduce((sum, value) => sum + value) / held.length;
  const x = counts ? all.map((value, index) => (counts[index] > 0 ? value : mean)) : all;
  const points = counts?.reduce((sum, count) => sum + count) ?? x.length;
  const basis = [x.map((_, index) => Math.sqrt(counts?.[index] ?? 1) / Math.sqrt(points))];
  for (let power = 1; power <= degree; power++) {
    const next = basis[power - 1].map((value, index) => value * (x[index] - mean));
    // A second sweep restores the orthogonality that rounding takes from the first.
    for (const earlier of [...basis, ...basis]) {
      const overlap = dot(next, earlier);
      for (let index = 0; index < next.length; index++) next[index] -= overlap * earlier[index];
    }
    const norm = Math.sqrt(dot(next, next));
    basis.push(next.map((value) => value / norm));
  }
  return counts
    ? basis.map((power) => power.map((value, index) => value / Math.sqrt(counts[index] || 1)))
    : basis;
}
