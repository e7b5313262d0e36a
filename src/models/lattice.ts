import { LatticeError } from "../numerics/errors.js";
import { refuse, requireAtMost, requireInteger } from "../numerics/validate.js";
import { tabulate } from "../numerics/vectors.js";
import type { Grid, Lattice } from "./types.js";

const MAX_CELLS = 2 ** 28;
/** Sums of squares neither overflow nor underflow on values within this factor of 1. */
const MAX_MAGNITUDE = 1e100;

export function requireShape(rows: number, cols: number, prefix = ""): void {
  requireInteger(rows, `${prefix}rows`, 1);
  requireInteger(cols, `${prefix}cols`, 1);
  requireAtMost(rows * cols, MAX_CELLS, `the number of cells in ${rows} x ${cols}`);
}

function fromRows(grid: readonly (readonly (number | null)[])[], name: string): Lattice {
  if (grid.length === 0) refuse(name, "an array of at least one row", grid);
  if (!grid[0]?.length) refuse(`${name}[0]`, "a row of at least one cell", grid[0]);
  const [rows, cols] = [grid.length, grid[0].length];
  requireShape(rows, cols);
  const values = new Float64Array(rows * cols);
  let missing: Uint8Array | undefined;
  for (let t = 0; t < rows; t++) {
    if (grid[t]?.length !== cols) refuse(`${name}[${t}]`, `a row of ${cols} cells`, grid[t]);
    for (let c = 0; c < cols; c++) {
      const cell = grid[t][c];
      if (typeof cell === "number") values[t * cols + c] = cell;
      else if (cell === null) (missing ??= new Uint8Array(rows * cols))[t * cols + c] = 1;
      else refuse(`${name}[${t}][${c}]`, "a number or null", cell);
    }
  }
  return { rows, cols, values, missing };
}

/**
 * Checks a grid's shape, but not its values: a pass over them costs as much as a fit.
 * The result has `missing` only if a cell is missing, and may share the caller's arrays.
 */
export function toLattice(grid: Grid, name: string): Lattice {
  if (Array.isArray(grid)) return fromRows(grid, name);
  if (!((grid as Lattice)?.values instanceof Float64Array)) {
    refuse(name, "an array of rows, or { rows, cols, values } with a Float64Array", grid);
  }
  const { rows, cols, values, missing } = grid as Lattice;
  requireShape(rows, cols, `${name}.`);
  for (const [field, array] of Object.entries({ values, missing: missing ?? values })) {
    if (array.length !== rows * cols) {
      refuse(`${name}.${field}.length`, `rows x cols = ${rows * cols}`, array.length);
    }
  }
  return { rows, cols, values, missing: missing?.some((flag) => flag !== 0) ? missing : undefined };
}

/** How many are not 0. */
export function countFlags(flags: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < flags.length; i++) count += (flags[i] + 255) >> 8;
  return count;
}

/** Cells on a lattice of their own, by their row-major indices. */
export interface Placement {
  readonly rows: number;
  readonly cols: number;
  readonly cells: Int32Array;
}

/** The same cells, of a lattice with `width` columns, on the smallest lattice that holds them all. */
export function boundingBox(cells: Int32Array, width: number): Placement {
  let [first, last, left, right] = [cells[0], 0, width, 0];
  for (let i = 0; i < cells.length; i++) {
    const column = cells[i] % width;
    first = Math.min(first, cells[i]);
    last = Math.max(last, cells[i]);
    left = Math.min(left, column);
    right = Math.max(right, column);
  }
  const [top, cols] = [Math.floor(first / width), right - left + 1];
  const rows = Math.floor(last / width) - top + 1;
  if (top === 0 && cols === width) return { rows, cols, cells };
  return {
    rows,
    cols,
    cells: cells.map((cell) => (Math.floor(cell / width) - top) * cols + (cell % width) - left),
  };
}

/** Reverses a row-major lattice in place: the order of its rows, of its columns, or both. */
export function mirror(
  values: Float64Array | Uint8Array,
  cols: number,
  down: boolean,
  across: boolean,
): void {
  if (down) values.reverse();
  for (let i = 0; down !== across && cols > 1 && i < values.length; i += cols)
    values.subarray(i, i + cols).reverse();
}

/** "name[row][col]" */
export function cellName(name: string, index: number, cols: number): string {
  return `${name}[${Math.floor(index / cols)}][${index % cols}]`;
}

/** Throws at the first observed cell that is not finite, or if the values' scale is extreme. */
export function requireUsableValues({ cols, values, missing }: Lattice, name: string): void {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    if (missing?.[i]) continue;
    if (!(Math.abs(values[i]) <= MAX_MAGNITUDE)) {
      refuse(cellName(name, i, cols), "finite and at most 1e100 in magnitude", values[i]);
    }
    largest = Math.max(largest, Math.abs(values[i]));
  }
  if (largest > 0 && largest < 1 / MAX_MAGNITUDE) {
    throw new LatticeError("invalid-input", `${name} is everywhere below 1e-100: rescale it`);
  }
}

/** A lattice with no missing cell and usable values. */
export function toCompleteLattice(grid: Grid, name: string): Lattice {
  const lattice = toLattice(grid, name);
  const gap = lattice.missing?.findIndex((flag) => flag !== 0) ?? -1;
  if (gap >= 0) refuse(cellName(name, gap, lattice.cols), "a number", null);
  requireUsableValues(lattice, name);
  return lattice;
}

/**
 * A lattice as an array of rows: entry [t][c] is values[t * cols + c].
 *
 * @returns rows arrays of cols numbers, with `null` at missing cells.
 * @throws `invalid-input` if the arrays' lengths are not rows x cols.
 * @example
 * toRows({ rows: 2, cols: 1, values: Float64Array.of(1, 2) }); // [[1], [2]]
 */
export function toRows(lattice: Lattice): (number | null)[][] {
  const { rows, cols, values, missing } = toLattice(lattice, "lattice");
  return tabulate(rows, (t) =>
    tabulate(cols, (c) => (missing?.[t * cols + c] ? null : values[t * cols + c])),
  );
}
