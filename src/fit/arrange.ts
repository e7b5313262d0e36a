// From a model matrix, which follows the file's records, to columns on a lattice.

import type { Design } from "../estimators/design.js";
import { boundingBox, type Placement } from "../models/lattice.js";
import type { Dataset } from "./dataset.js";
import type { ModelMatrix } from "./formula/model-matrix.js";

/** A smaller lattice is always copied into ascending order, so that its file's direction does not even change the rounding. */
const COPIED_CELLS = 2 ** 18;

function spread({ rows, cols, cells }: Placement, values: Float64Array): Float64Array {
  const lattice = new Float64Array(rows * cols);
  for (let index = 0; index < cells.length; index++) lattice[cells[index]] = values[index];
  return lattice;
}

/** No estimate depends on which way an axis runs, so columns that are in order serve as they stand. */
export function arrange({ columns, response, records }: ModelMatrix, dataset: Dataset): Design {
  const { axes } = dataset;
  const common = {
    observed: response.length,
    unordered: axes.map(({ unordered }) => unordered === true),
  };
  if (dataset.isInOrder && !records && dataset.size > COPIED_CELLS)
    return { ...common, rows: axes[0].length, cols: axes[1].length, x: columns, y: response };
  const all = dataset.cells;
  // Empty margins change no estimate either.
  const placement = boundingBox(records?.map((record) => all[record]) ?? all, axes[1].length);
  const { rows, cols, cells } = placement;
  const missing = cells.length < rows * cols ? new Uint8Array(rows * cols).fill(1) : undefined;
  if (missing) for (let index = 0; index < cells.length; index++) missing[cells[index]] = 0;
  return {
    ...common,
    rows,
    cols,
    x: columns.map((column) => spread(placement, column)),
    y: spread(placement, response),
    missing,
  };
}
