import { gridOf, range } from "../../src/testing/dense.js";

/** Irregular but fixed values in (-1, 1), for examples too large to generate and shrink. */
export const scramble = (length: number, salt = 0) =>
  range(length).map((i) => Math.sin((i + 1) * (i + 2 + salt) * 12.9898 + salt));

export function scrambledGrid(rows: number, cols: number, salt = 0) {
  const values = scramble(rows * cols, salt);
  return gridOf(rows, cols, (i, j) => values[i * cols + j]);
}
