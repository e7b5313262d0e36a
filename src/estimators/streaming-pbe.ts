import type { WorkingModel } from "../models/types.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import { columnNorms, requireFullRank } from "../numerics/triangular.js";
import { refuse, requireAtMost } from "../numerics/validate.js";
import { tabulate } from "../numerics/vectors.js";
import { type Estimate, MAX_REGRESSORS, requireEnoughCells } from "./design.js";
import { estimateOf, solutionOf, WhitenedQr } from "./least-squares.js";

/** One row of a complete lattice: the response, and each regressor along that row. */
export interface LatticeRow {
  readonly y: ArrayLike<number>;
  readonly x: readonly ArrayLike<number>[];
}

/** Drops the oldest row of `window` and appends `values`. */
function slide(window: Float64Array, cols: number, values: ArrayLike<number>, name: string): void {
  if (values?.length !== cols) refuse(name, `an array of ${cols} numbers`, values);
  window.copyWithin(0, cols);
  for (let c = 0, from = window.length - cols; c < cols; c++) {
    const value = values[c];
    if (typeof value !== "number" || !(Math.abs(value) <= 1e100)) {
      refuse(`${name}[${c}]`, "finite and at most 1e100 in magnitude", value);
    }
    window[from + c] = value;
  }
}

/**
 * `pbe`, (X' V^-1 X)^-1 X' V^-1 y, for a complete lattice that arrives a row at a time, in memory
 * that grows with its width alone. Each row is copied before the next is asked for, so the source
 * may reuse its arrays.
 *
 * @param rows - For each row of the lattice, `y` and p arrays `x`, all of one length.
 * @returns `beta`, of length p, and the p x p `covariance` (X' V^-1 X)^-1.
 * @throws What `pbe` throws; a missing cell is `invalid-input`.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * (await pbeFromRows([{ y: [1, 2, 6], x: [[1, 1, 1]] }], separable(axis, axis))).beta; // [3.2]
 */
export async function pbeFromRows(
  rows: Iterable<LatticeRow> | AsyncIterable<LatticeRow>,
  working: WorkingModel,
): Promise<Estimate> {
  const factor = workingFactor(working);
  if (!(Symbol.iterator in Object(rows) || Symbol.asyncIterator in Object(rows))) {
    refuse("rows", "iterable", rows);
  }
  const history = factor.axis1.order;
  let [count, cols, p] = [0, 0, 0];
  let windows: Float64Array[] = [];
  let accumulators: WhitenedQr[] = [];
  for await (const row of rows) {
    const name = `rows[${count}]`;
    if (count++ === 0) {
      [cols, p] = [row?.y?.length, row?.x?.length];
      if (!(cols > 0 && p > 0)) refuse(name, "{ y, x } with a cell and a regressor", row);
      requireAtMost(p, MAX_REGRESSORS, "the number of regressors");
      windows = tabulate(p + 1, () => new Float64Array((history + 1) * cols));
      // The rows cannot be read again, so the QR that decides the rank of X runs alongside.
      accumulators = [WHITE, factor].map((each) => new WhitenedQr(each, cols, p + 1));
    }
    if (row?.x?.length !== p) refuse(`${name}.x`, `an array of ${p} regressors`, row?.x);
    for (let j = 0; j < p; j++) slide(windows[j], cols, row.x[j], `${name}.x[${j}]`);
    slide(windows[p], cols, row.y, `${name}.y`);
    for (const qr of accumulators) qr.addRows(windows, history * cols);
  }
  if (count === 0) refuse("the number of rows", "at least 1", 0);
  requireEnoughCells(count * cols, p);
  const [plain, whitened] = accumulators.map((qr) => qr.triangle);
  columnNorms(plain).forEach((norm, j) => {
    const name = j < p ? `x[${j}]` : "y";
    if (norm > 0 && norm < 1e-100) refuse(`the norm of ${name}`, "0 or at least 1e-100", norm);
  });
  for (const triangle of [plain, whitened]) requireFullRank(triangle, p, count * cols);
  return estimateOf(solutionOf(whitened), factor.innovationVariance);
}
