import type { Design } from "../estimators/design.js";
import { boundingBox, type Placement } from "../models/lattice.js";
import type { ModelMatrix } from "./formula/model-matrix.js";
import type { Dataset } from "./dataset.js";

/** Each observation's place on the smallest lattice that holds them all: empty margins change no estimate. */
export function place(dataset: Dataset, records: Int32Array): Placement {
  return boundingBox(
    records.map((record) => dataset.cells[record]),
    dataset.axes[1].length,
  );
}

/**
 * Mirrors each axis so that the weight of the squared residuals lies in its first half. Whitening
 * starts from a corner; this picks the same corner whichever way the file's coordinates run.
 */
export function orient({ rows, cols, cells }: Placement, residuals: Float64Array): Placement {
  let [down, across] = [0, 0];
  for (const cell of cells) {
    down += (2 * Math.floor(cell / cols) - (rows - 1)) * residuals[cell] ** 2;
    across += (2 * (cell % cols) - (cols - 1)) * residuals[cell] ** 2;
  }
  const mirrored = cells.map((cell) => {
    const [row, col] = [Math.floor(cell / cols), cell % cols];
    return (down > 0 ? rows - 1 - row : row) * cols + (across > 0 ? cols - 1 - col : col);
  });
  return { rows, cols, cells: mirrored };
}

/** One value for each observation, spread over the lattice with `gap` elsewhere. */
export function spread(
  { rows, cols, cells }: Placement,
  values: Float64Array,
  gap = 0,
): Float64Array {
  const lattice = new Float64Array(rows * cols).fill(gap);
  for (let index = 0; index < cells.length; index++) lattice[cells[index]] = values[index];
  return lattice;
}

export function arrange(
  design: Pick<ModelMatrix, "columns" | "response">,
  placement: Placement,
): Design {
  const { rows, cols, cells } = placement;
  const missing = cells.length < rows * cols ? new Uint8Array(rows * cols).fill(1) : undefined;
  if (missing) for (const cell of cells) missing[cell] = 0;
  const x = design.columns.map((column) => spread(placement, column));
  return { rows, cols, x, y: spread(placement, design.response), missing, observed: cells.length };
}
