import { cellCorrelation } from "../models/embedding.js";
import type { Model } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import { conjugateGradients, type Operator } from "../numerics/conjugate-gradients.js";
import { symmetric, tabulate } from "../numerics/vectors.js";

/** A cell is predicted from the 24 earlier cells that lie within this many steps on each axis. */
const RADIUS = 3;
const WIDTH = 2 * RADIUS + 1;
/** In a window of WIDTH columns, read row by row, the predicted cell has this index. */
const CENTRE = RADIUS * WIDTH + RADIUS;

/** The covariance among some cells of a lattice. */
export interface CovarianceSystem {
  readonly size: number;
  readonly cols: number;
  /** Row-major indices. */
  readonly cells: Int32Array;
  /** The product with the covariance, at any scale, on the whole lattice. */
  readonly multiply: Operator;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/**
 * Vecchia's approximation U'U to the inverse correlation. A row of U is a cell's standardised
 * prediction error given its earlier neighbours among `cells`, so U'U is positive definite whatever
 * the edges and gaps. Cells with the same pattern of neighbours share their weights.
 */
function vecchia(model: Model, { size, cols, cells }: CovarianceSystem): Operator {
  const correlation = symmetric(CENTRE + 1, cellCorrelation(model, RADIUS + 1, WIDTH));
  const place = new Int32Array(size).fill(-1);
  cells.forEach((cell, i) => (place[cell] = i));
  const known = new Map<number, Float64Array>();
  const neighbours = new Int32Array(cells.length * (CENTRE + 1));
  let stored = 0;
  const rows = tabulate(cells.length, (i) => {
    const members: number[] = [];
    let pattern = 0;
    for (let k = 0; k <= CENTRE; k++) {
      const across = (k % WIDTH) - RADIUS;
      const c = (cells[i] % cols) + across;
      const other = cells[i] + (Math.floor(k / WIDTH) - RADIUS) * cols + across;
      if (c < 0 || c >= cols || other < 0 || place[other] < 0) continue;
      members.push(k);
      pattern |= 1 << k;
      neighbours[stored++] = place[other];
    }
    let weights = known.get(pattern);
    if (!weights) {
      const entry = (a: number, b: number): number => correlation[members[a]][members[b]];
      const factor = Cholesky.dense(members.length, entry, "the covariance");
      weights = factor.backward(new Float64Array(members.length).fill(1, -1));
      known.set(pattern, weights);
    }
    return weights;
  });
  return (input, output) => {
    output.fill(0);
    for (let i = 0, at = 0; i < rows.length; at += rows[i++].length) {
      const weights = rows[i];
      let error = 0;
      for (let k = 0; k < weights.length; k++) error += weights[k] * input[neighbours[at + k]];
      for (let k = 0; k < weights.length; k++) output[neighbours[at + k]] += weights[k] * error;
    }
  };
}

/** Solves Sigma z = b among the system's cells. Both are whole lattices, and z is 0 elsewhere. */
export function covarianceSolver(
  model: Model,
  system: CovarianceSystem,
): (b: Float64Array) => Float64Array {
  const { size, cells } = system;
  const [spread, product] = [new Float64Array(size), new Float64Array(size)];
  const scatter: Operator = (part, whole) => {
    for (let i = 0; i < cells.length; i++) whole[cells[i]] = part[i];
  };
  const gather: Operator = (whole, part) => {
    for (let i = 0; i < cells.length; i++) part[i] = whole[cells[i]];
  };
  const multiply: Operator = (input, output) => {
    scatter(input, spread);
    system.multiply(spread, product);
    gather(product, output);
  };
  const restricted = {
    ...system,
    name: "the covariance",
    multiply,
    precondition: vecchia(model, system),
  };
  return (b) => {
    const [part, z] = [new Float64Array(cells.length), new Float64Array(size)];
    gather(b, part);
    scatter(conjugateGradients(restricted, part), z);
    return z;
  };
}
