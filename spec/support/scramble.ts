import { gridOf } from "../../src/testing/dense.js";
import { noise } from "../../src/testing/ranges.js";

/** Irregular but fixed values in (-1, 1), for examples too large to generate and shrink. */
export const scramble = (length: number, salt = 0) => noise(length, salt);

export function scrambledGrid(rows: number, cols: number, salt = 0) {
  const values = scramble(rows * cols, salt);
  return gridOf(rows, cols, (i, j) => values[i * cols + j]);
}
