import { residuals } from "../estimators/least-squares.js";
import type { PbeSolution } from "../estimators/pbe.js";
import { combineEach } from "../numerics/products.js";
import { inverseColumns } from "../numerics/triangular.js";

/** Columns are made about this many cells at a time, so that large ones need not be held together. */
const CELLS_AT_ONCE = 2 ** 21;

/** The columns of X R^-1, with gaps filled. Whitened, they are orthonormal. Each is the caller's to overwrite. */
export function* unitColumns({ filled }: PbeSolution): Generator<Float64Array> {
  const weights = inverseColumns(filled.triangle);
  const count = Math.ceil(CELLS_AT_ONCE / filled.y.length);
  for (let j = 0; j < weights.length; j += count)
    yield* combineEach(filled.x.slice(0, j + count), weights.slice(j, j + count));
}

/** y - X beta, with gaps filled. */
export const filledResiduals = ({ filled }: PbeSolution): Float64Array =>
  residuals(filled, filled.beta);
