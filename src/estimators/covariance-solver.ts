import type { LatticeCovariance } from "../models/embedding.js";
import type { AnyModel } from "../models/types.js";
import { conjugateGradients, type Operator } from "../numerics/conjugate-gradients.js";
import { indicesWhere } from "../numerics/vectors.js";
import type { Design } from "./design.js";
import { vecchia } from "./vecchia.js";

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

/** Solves Sigma z = b among the system's cells. Both are whole lattices, and z is 0 elsewhere. */
export function covarianceSolver(
  model: AnyModel,
  system: CovarianceSystem,
): (b: Float64Array, roundingError?: number) => Float64Array {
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
    precondition: vecchia(model, cells, size, system.cols),
  };
  return (b, roundingError) => {
    const [part, z] = [new Float64Array(cells.length), new Float64Array(size)];
    gather(b, part);
    scatter(conjugateGradients({ ...restricted, roundingError }, part), z);
    return z;
  };
}

/** The same among a design's observed cells, for the correlation Sigma / variance. */
export function observedSolver(
  { rows, cols, missing }: Design,
  model: AnyModel,
  { correlate }: LatticeCovariance,
  stopping: Pick<CovarianceSystem, "tolerance" | "maxIterations">,
): ReturnType<typeof covarianceSolver> {
  const size = rows * cols;
  const cells = indicesWhere(size, (i) => !missing?.[i]);
  return covarianceSolver(model, { cols, cells, multiply: correlate, size, ...stopping });
}
