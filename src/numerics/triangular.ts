import { RankDeficientError } from "./errors.js";
import { dot, symmetric, tabulate } from "./vectors.js";

type Triangle = readonly (readonly number[])[];

/** Solves R x = b in the leading block of R that is as large as b. */
export function backSubstitute(triangle: Triangle, b: readonly number[]): number[] {
  const x = [...b];
  for (let i = x.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < x.length; j++) x[i] -= triangle[i][j] * x[j];
    x[i] /= triangle[i][i];
  }
  return x;
}

/** The columns of the inverse of R's leading block. Column j holds its j + 1 non-zero entries. */
export function inverseColumns(triangle: Triangle, size = triangle.length): number[][] {
  const unit = (j: number): number[] => tabulate(j + 1, (i) => (i === j ? 1 : 0));
  return tabulate(size, (j) => backSubstitute(triangle, unit(j)));
}

/** (R'R)^-1 */
export function inverseGram(triangle: Triangle): number[][] {
  const inverse = inverseColumns(triangle);
  const rows = tabulate(inverse.length, (i) => inverse.map((column) => column[i] ?? 0));
  return symmetric(rows.length, (i, j) => dot(rows[i], rows[j]));
}

export function columnNorms(triangle: Triangle): number[] {
  return triangle.map((_, j) => Math.hypot(...triangle.map((row) => row[j])));
}

/**
 * Throws unless the first `size` columns behind R, of `length` rows each, are independent, and
 * returns their condition number when scaled to unit length, to within a factor of `size`.
 *
 * The test is on R^-1 and not on R's diagonal, which misses a small column that is the
 * difference of two large ones. The threshold grows as the QR's rounding error does.
 */
export function requireFullRank(triangle: Triangle, size: number, length: number): number {
  const threshold = 64 * Number.EPSILON * Math.sqrt(length);
  const norms = columnNorms(triangle);
  let condition = 1;
  for (let j = 0; j < size; j++) {
    const above = tabulate(j, (i) => triangle[i][j]);
    const shares = backSubstitute(triangle, above).map((b, i) => Math.abs(b) * norms[i]);
    const scale = Math.hypot(norms[j], ...shares);
    if (!(triangle[j][j] > threshold * scale)) {
      const dependsOn = shares.flatMap((share, i) => (share > 1e-7 * scale ? [i] : []));
      throw new RankDeficientError(j, dependsOn);
    }
    condition = Math.max(condition, scale / triangle[j][j]);
  }
  return condition;
}
