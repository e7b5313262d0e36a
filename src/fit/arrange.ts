// From a model matrix, which follows the file's records, to columns on a lattice.

import type { Design } from "../estimators/design.js";
import { boundingBox, mirror, type Placement } from "../models/lattice.js";
import type { Dataset } from "./dataset.js";
import type { ModelMatrix } from "./formula/model-matrix.js";

/** Each observation's place on the smallest lattice that holds them all: empty margins change no estimate. */
function place({ cells, axes }: Dataset, records: Int32Array): Placement {
  return boundingBox(
    records.length === cells.length ? cells : records.map((record) => cells[record]),
    axes[1].length,
  );
}

/** Whether the observations fill the lattice row by row, from any one of its corners. */
function isInOrder({ rows, cols, cells }: Placement): boolean {
  if (cells.length < rows * cols) return false;
  const [down, across] = [cells[0] < cols ? cols : -cols, cells[0] % cols === 0 ? 1 : -1];
  for (let t = 0, i = 0; t < rows; t++) {
    for (let c = 0; c < cols; c++)
      if (cells[i++] !== cells[0] + t * down + c * across) return false;
  }
  return true;
}

function spread({ rows, cols, cells }: Placement, values: Float64Array): Float64Array {
  const lattice = new Float64Array(rows * cols);
  for (let index = 0; index < cells.length; index++) lattice[cells[index]] = values[index];
  return lattice;
}

/** No estimate depends on which way an axis runs, so columns that are in order serve as they stand. */
export function arrange({ columns, response, records }: ModelMatrix, dataset: Dataset): Design {
  const placement = place(dataset, records);
  const { rows, cols, cells } = placement;
  const shape = {
    rows,
    cols,
    observed: cells.length,
    unordered: dataset.axes.map(({ unordered }) => unordered === true),
  };
  if (isInOrder(placement)) return { ...shape, x: columns, y: response };
  const missing = cells.length < rows * cols ? new Uint8Array(rows * cols).fill(1) : undefined;
  if (missing) for (let index = 0; index < cells.length; index++) missing[cells[index]] = 0;
  return {
    ...shape,
    x: columns.map((column) => spread(placement, column)),
    y: spread(placement, response),
    missing,
  };
}

/**
 * Runs `action` with each axis mirrored so that the weight of the squared residuals lies in its first
 * half. Whitening starts from a corner; this picks the same corner whichever way the file runs.
 */
export function oriented<T>(
  { rows, cols, x, y, missing }: Design,
  residuals: Float64Array,
  action: () => T,
): T {
  let [down, across] = [0, 0];
  for (let t = 0, i = 0; t < rows; t++) {
    let sum = 0,
      moment = 0;
    for (let c = 0; c < cols; c++, i++) {
      sum += residuals[i] * residuals[i];
      moment += (2 * c - (cols - 1)) * residuals[i] * residuals[i];
    }
    down += (2 * t - (rows - 1)) * sum;
    across += moment;
  }
  const turn = (lattice?: Float64Array | Uint8Array): void =>
    lattice && mirror(lattice, cols, down > 0, across > 0);
  const lattices = new Set([...x, y, missing]);
  [...lattices, residuals].forEach(turn);
  try {
    return action();
  } finally {
    // The columns may be the file's own.
    lattices.forEach(turn);
  }
}
