import { RankDeficientError } from "./errors.js";
import { roundUp } from "./kernels/kernels.js";
import { workspace } from "./kernels/workspace.js";
import { columnsOf, symmetricProducts } from "./products.js";
import { tabulate } from "./vectors.js";

type Triangle = readonly (readonly number[])[];

/** Solves R x = b in the leading block of R that is as large as b. */
export function backSubstitute(triangle: Triangle, b: readonly number[]): number[] {
  const x = [...b];
  for (let i = x.length - 1; i >= 0; i--) {
    const row = triangle[i];
    let rest = x[i];
    for (let j = i + 1; j < x.length; j++) rest -= row[j] * x[j];
    x[i] = rest / row[i];
  }
  return x;
}

/** Column j holds the j coefficients of the regression of column j on those before it. */
function regressions(triangle: Triangle, size: number): Float64Array[] {
  const pitch = roundUp(size);
  const { heap, reflect } = workspace((size + 1) * pitch);
  const out = size * pitch;
  // With R by columns and no diagonal, each step of a back substitution is one pass over a column.
  heap.fill(0, 0, out);
  for (let i = 0; i < size; i++)
    for (let j = i + 1; j < size; j++) heap[j * pitch + i] = triangle[i][j];
  return tabulate(size, (j) => {
    heap.copyWithin(out, j * pitch, (j + 1) * pitch);
    for (let k = j - 1; k >= 0; k--)
      reflect(out, k * pitch, out, (heap[out + k] /= triangle[k][k]), k);
    return heap.slice(out, out + j);
  });
}

/** A fit asks for the inverse of one triangle many times. */
const inverses = new WeakMap<Triangle, readonly Float64Array[]>();

/** The columns of R^-1. Column j holds its j + 1 non-zero entries. */
export function inverseColumns(triangle: Triangle): readonly Float64Array[] {
  const columns =
    inverses.get(triangle) ??
    regressions(triangle, triangle.length).map((coefficients, j) => {
      const column = new Float64Array(j + 1).fill(1 / triangle[j][j]);
      for (let i = 0; i < j; i++) column[i] *= -coefficients[i];
      return column;
    });
  inverses.set(triangle, columns);
  return columns;
}

/** The rows of R^-1, from its columns. */
export function inverseRows(columns: readonly Float64Array[]): Float64Array[] {
  const rows = columnsOf(columns.length, columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i <= j; i++) rows[i][j] = column[i];
  });
  return rows;
}

/** (R'R)^-1 */
export function inverseGram(triangle: Triangle): number[][] {
  const rows = inverseRows(inverseColumns(triangle));
  return symmetricProducts(rows, rows);
}

export function columnNorms(triangle: Triangle): number[] {
  return triangle.map((_, j) => Math.hypot(...triangle.slice(0, j + 1).map((row) => row[j])));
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
  for (const [j, coefficients] of regressions(triangle, size).entries()) {
    const shares = coefficients.map((b, i) => Math.abs(b) * norms[i]);
    const scale = Math.hypot(norms[j], ...shares);
    if (!(triangle[j][j] > threshold * scale)) {
      const dependsOn = [...shares].flatMap((share, i) => (share > 1e-7 * scale ? [i] : []));
      throw new RankDeficientError(j, dependsOn);
    }
    condition = Math.max(condition, scale / triangle[j][j]);
  }
  return condition;
}
