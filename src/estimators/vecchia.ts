import { cellCorrelation } from "../models/embedding.js";
import type { Model } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import type { Operator } from "../numerics/conjugate-gradients.js";
import { symmetric, tabulate } from "../numerics/vectors.js";

/** A cell is predicted from the 24 earlier cells that lie within this many steps on each axis. */
const RADIUS = 3;
const WIDTH = 2 * RADIUS + 1;
/** In a window of WIDTH columns, read row by row, the predicted cell has this index. */
const CENTRE = RADIUS * WIDTH + RADIUS;

/** The standardised error of predicting the window's centre from the slots set in `pattern`. */
function predictionWeights(correlation: readonly number[][], pattern: number): number[] {
  const members = tabulate(CENTRE + 1, (k) => k).filter((k) => pattern & (1 << k));
  const entry = (a: number, b: number): number => correlation[members[a]][members[b]];
  const factor = Cholesky.dense(members.length, entry, "the covariance");
  const weights = new Array<number>(CENTRE + 1).fill(0);
  factor
    .backward(new Float64Array(members.length).fill(1, -1))
    .forEach((weight, a) => (weights[members[a]] = weight));
  return weights;
}

/**
 * Vecchia's approximation U'U to the inverse correlation. A row of U is a cell's standardised
 * prediction error given its earlier neighbours among `cells`, so U'U is positive definite whatever
 * the edges and gaps. Cells with the same pattern of neighbours share their weights.
 */
export function vecchia(model: Model, cells: Int32Array, size: number, cols: number): Operator {
  const correlation = symmetric(CENTRE + 1, cellCorrelation(model, RADIUS + 1, WIDTH));
  const place = new Int32Array(size).fill(-1);
  cells.forEach((cell, i) => (place[cell] = i));
  const known = new Map<number, number[]>();
  // A row has CENTRE + 1 slots. Those of absent neighbours point at the cell itself, with weight 0.
  const neighbours = new Int32Array(cells.length * (CENTRE + 1));
  const rows = tabulate(cells.length, (i) => {
    const [cell, column] = [cells[i], cells[i] % cols];
    let pattern = 0;
    for (let k = 0; k <= CENTRE; k++) {
      const across = (k % WIDTH) - RADIUS;
      const other = cell + (((k / WIDTH) | 0) - RADIUS) * cols + across;
      const isPresent =
        column + across >= 0 && column + across < cols && other >= 0 && place[other] >= 0;
      if (isPresent) pattern |= 1 << k;
      neighbours[i * (CENTRE + 1) + k] = isPresent ? place[other] : i;
    }
    const weights = known.get(pattern) ?? predictionWeights(correlation, pattern);
    known.set(pattern, weights);
    return weights;
  });
  return (input, output) => {
    output.fill(0);
    for (let i = 0; i < rows.length; i++) {
      const weights = rows[i];
      const start = i * (CENTRE + 1);
      let error = 0;
      // Five slots a turn, since a turn of the loop costs more than its arithmetic.
      for (let k = 0, at = start; k < CENTRE; k += 5, at += 5) {
        error +=
          weights[k] * input[neighbours[at]] +
          weights[k + 1] * input[neighbours[at + 1]] +
          weights[k + 2] * input[neighbours[at + 2]] +
          weights[k + 3] * input[neighbours[at + 3]] +
          weights[k + 4] * input[neighbours[at + 4]];
      }
      for (let k = 0, at = start; k < CENTRE; k += 5, at += 5) {
        output[neighbours[at]] += weights[k] * error;
        output[neighbours[at + 1]] += weights[k + 1] * error;
        output[neighbours[at + 2]] += weights[k + 2] * error;
        output[neighbours[at + 3]] += weights[k + 3] * error;
        output[neighbours[at + 4]] += weights[k + 4] * error;
      }
    }
  };
}
