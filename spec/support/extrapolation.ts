import { Matrix } from "ml-matrix";

/** Richardson's limit: the value at N = infinity of the polynomial in 1/N through these numbers. */
export function extrapolate(sizes: number[], values: number[]) {
  const weight = (n) =>
    sizes.reduce((product, m) => (m === n ? product : (product * n) / (n - m)), 1);
  return sizes.reduce((sum, n, k) => sum + weight(n) * values[k], 0);
}

/** The same for each entry of a matrix. */
export function extrapolateEach(sizes: number[], matrices) {
  const all = matrices.map((matrix) => Matrix.checkMatrix(matrix));
  const limit = all[0].clone();
  const at = (i, j) => all.map((matrix) => matrix.get(i, j));
  return limit.apply((i, j) => limit.set(i, j, extrapolate(sizes, at(i, j))));
}
