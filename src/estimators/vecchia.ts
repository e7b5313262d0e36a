import { cellCorrelation } from "../models/embedding.js";
import type { AnyModel } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import type { Operator } from "../numerics/conjugate-gradients.js";
import { roundUp, RUN, setTap } from "../numerics/kernels/kernels.js";
import { workspace } from "../numerics/kernels/workspace.js";
import { indicesWhere, symmetric, tabulate } from "../numerics/vectors.js";

/** A cell is predicted from the 24 earlier cells that lie within this many steps on each axis. */
const RADIUS = 3;
const WIDTH = 2 * RADIUS + 1;
/** In a window of WIDTH columns, read row by row, the predicted cell has this index. */
const CENTRE = RADIUS * WIDTH + RADIUS;

/** From a cell to its neighbour in slot k of the window. */
const shiftOf = (k: number, cols: number): number =>
  (((k / WIDTH) | 0) - RADIUS) * cols + (k % WIDTH) - RADIUS;

/** The standardised error of predicting the window's centre from the slots set in `pattern`: a weight for each. */
function predictionWeights(correlation: readonly number[][], pattern: number): Float64Array {
  const members = tabulate(CENTRE + 1, (k) => k).filter((k) => pattern & (1 << k));
  const entry = (a: number, b: number): number => correlation[members[a]][members[b]];
  const factor = Cholesky.dense(members.length, entry, "the covariance");
  return factor.backward(new Float64Array(members.length).fill(1, -1));
}

/** Rows of U that list their neighbours, one row after another. */
interface ListedRows {
  /** Each row has a weight for each of its neighbours. */
  readonly weights: Float64Array[];
  readonly neighbours: Int32Array;
}

/** Adds the listed rows' part of U'U input. */
function addListed(
  { weights: rows, neighbours }: ListedRows,
  input: Float64Array,
  output: Float64Array,
): void {
  for (let i = 0, start = 0; i < rows.length; i++) {
    const weights = rows[i],
      count = weights.length;
    let error = 0,
      k = 0,
      at = start;
    // Four neighbours a turn, since a turn of the loop costs more than its arithmetic.
    for (; k + 4 <= count; k += 4, at += 4) {
      error +=
        weights[k] * input[neighbours[at]] +
        weights[k + 1] * input[neighbours[at + 1]] +
        weights[k + 2] * input[neighbours[at + 2]] +
        weights[k + 3] * input[neighbours[at + 3]];
    }
    while (k < count) error += weights[k++] * input[neighbours[at++]];
    for (k = 0; k + 4 <= count; k += 4, start += 4) {
      output[neighbours[start]] += weights[k] * error;
      output[neighbours[start + 1]] += weights[k + 1] * error;
      output[neighbours[start + 2]] += weights[k + 2] * error;
      output[neighbours[start + 3]] += weights[k + 3] * error;
    }
    while (k < count) output[neighbours[start++]] += weights[k++] * error;
  }
}

/** On a complete lattice, the part of U'U from every row but the `listed`. Those rows are one stencil. */
function stencilPart(
  weights: Float64Array,
  listed: Int32Array,
  size: number,
  cols: number,
): Operator {
  const margin = roundUp(RADIUS * cols + RADIUS) + RUN;
  const given = 4 * weights.length + margin;
  const errors = given + size + margin;
  const space = workspace(errors + size + margin);
  return (input, output) => {
    weights.forEach((weight, k) => {
      setTap(space, 0, k, weight, shiftOf(k, cols));
      setTap(space, 0, weights.length + k, weight, -shiftOf(k, cols));
    });
    space.heap.set(input, given);
    space.stencil(errors, given, 0, weights.length, size);
    for (let k = 0; k < listed.length; k++) space.heap[errors + listed[k]] = 0;
    space.heap.fill(0, errors + size, errors + size + margin);
    space.stencil(given, errors, 2 * weights.length, weights.length, size);
    output.set(space.heap.subarray(given, given + size));
  };
}

/**
 * Vecchia's approximation U'U to the inverse correlation. A row of U is a cell's standardised
 * prediction error given its earlier neighbours among `cells`, so U'U is positive definite whatever
 * the edges and gaps. Cells with the same pattern of neighbours share their weights.
 */
export function vecchia(model: AnyModel, cells: Int32Array, size: number, cols: number): Operator {
  const correlation = symmetric(CENTRE + 1, cellCorrelation(model, RADIUS + 1, WIDTH));
  const isComplete =
    cells.length === size &&
    cols > 2 * RADIUS &&
    size > RADIUS * cols &&
    cells.every((cell, i) => cell === i);
  const place = new Int32Array(size).fill(-1);
  cells.forEach((cell, i) => (place[cell] = i));
  const known = new Map<number, Float64Array>();
  const isInterior = (cell: number): boolean =>
    cell >= RADIUS * cols && cell % cols >= RADIUS && cell % cols < cols - RADIUS;
  const listed = indicesWhere(cells.length, (i) => !(isComplete && isInterior(i)));
  const rows: ListedRows = {
    weights: [],
    neighbours: new Int32Array(listed.length * (CENTRE + 1)),
  };
  const shifts = Int32Array.from({ length: CENTRE + 1 }, (_, k) => shiftOf(k, cols));
  for (let row = 0, count = 0; row < listed.length; row++) {
    const cell = cells[listed[row]],
      left = (cell % cols) - RADIUS;
    let pattern = 0;
    for (let k = 0; k <= CENTRE; k++) {
      const across = left + (k % WIDTH),
        other = cell + shifts[k];
      if (across < 0 || across >= cols || other < 0 || place[other] < 0) continue;
      pattern |= 1 << k;
      rows.neighbours[count++] = place[other];
    }
    if (!known.has(pattern)) known.set(pattern, predictionWeights(correlation, pattern));
    rows.weights.push(known.get(pattern) as Float64Array);
  }
  const interior =
    isComplete &&
    stencilPart(predictionWeights(correlation, 2 ** (CENTRE + 1) - 1), listed, size, cols);
  return (input, output) => {
    if (interior) interior(input, output);
    else output.fill(0);
    addListed(rows, input, output);
  };
}
