import type { Pair } from "../models/types.js";
import { demand } from "./operations.js";
import type { Rows } from "./operations.js";

/** The positions of the cells that are not missing, in row-major order. */
export function observedCells(grid: Rows): Pair[] {
  demand(grid.length > 0 && grid[0].length > 0, "a grid must have a cell");
  demand(
    grid.every((row) => row.length === grid[0].length),
    "a grid must be rectangular",
  );
  return grid.flatMap((row, i) =>
    row.flatMap((value, j): Pair[] => (value === null ? [] : [[i, j]])),
  );
}

export function valuesAt(grid: Rows, cells: readonly Pair[]): number[] {
  return cells.map(([i, j]) => {
    demand(grid[i][j] !== null, `cell [${i}][${j}] must not be missing`);
    return grid[i][j] as number;
  });
}
