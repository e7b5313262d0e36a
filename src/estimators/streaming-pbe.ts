import type { WorkingModel } from "../models/types.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import { countFlags } from "../models/lattice.js";
import { localReach } from "../models/local-filters.js";
import { LatticeError } from "../numerics/errors.js";
import { columnNorms, requireFullRank } from "../numerics/triangular.js";
import { refuse, requireAtMost } from "../numerics/validate.js";
import { tabulate } from "../numerics/vectors.js";
import { type Estimate, MAX_REGRESSORS, requireEnoughCells } from "./design.js";
import { type GapOptions, isLocal } from "./gaps.js";
import { estimateOf, solutionOf, WhitenedQr } from "./least-squares.js";

/** One row of a complete lattice: the response, and each regressor along that row. */
export interface LatticeRow {
  readonly y: ArrayLike<number>;
  readonly x: readonly ArrayLike<number>[];
}

/** A row in which `y` is null at a missing cell, or `missing` is not 0. `x` may hold anything there. */
export interface RowWithGaps {
  readonly y: ArrayLike<number | null>;
  readonly x: readonly ArrayLike<number | null>[];
  readonly missing?: ArrayLike<number>;
}

/** Drops the oldest row of `window` and appends `values`, of which those at `gaps` are not read. */
function slide(
  window: Float64Array,
  gaps: Uint8Array,
  values: ArrayLike<number | null>,
  name: string,
): void {
  const cols = gaps.length;
  if (values?.length !== cols) refuse(name, `an array of ${cols} numbers`, values);
  window.copyWithin(0, cols);
  for (let c = 0, from = window.length - cols; c < cols; c++) {
    const value = values[c];
    if (typeof value === "number" && Math.abs(value) <= 1e100) window[from + c] = value;
    else if (!gaps[c]) refuse(`${name}[${c}]`, "finite and at most 1e100 in magnitude", value);
  }
}

/** Sets `gaps` to 1 at the row's missing cells, and to 0 at the others. */
function markGaps(gaps: Uint8Array, { y, missing }: RowWithGaps, name: string): void {
  if (missing !== undefined && missing?.length !== gaps.length)
    refuse(`${name}.missing`, `an array of ${gaps.length} flags`, missing);
  for (let c = 0; c < gaps.length; c++) gaps[c] = missing?.[c] || y?.[c] === null ? 1 : 0;
}

/**
 * `pbe`, (X' V^-1 X)^-1 X' V^-1 y, for a lattice that arrives a row at a time, in memory
 * that grows with its width alone. Each row is copied before the next is asked for, so the source
 * may reuse its arrays.
 *
 * @param rows - For each row of the lattice, `y` and p arrays `x`, all of one length.
 * @param options - Missing cells need `gaps: "local"`.
 * @returns `beta`, of length p, and the p x p `covariance` (X' V^-1 X)^-1.
 * @throws What `pbe` throws; without that option, a missing cell is `invalid-input`.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * (await pbeFromRows([{ y: [1, 2, 6], x: [[1, 1, 1]] }], separable(axis, axis))).beta; // [3.2]
 */
export async function pbeFromRows(
  rows: Iterable<LatticeRow | RowWithGaps> | AsyncIterable<LatticeRow | RowWithGaps>,
  working: WorkingModel,
  options?: GapOptions,
): Promise<Estimate> {
  const [factor, hasGaps] = [workingFactor(working), isLocal(options)];
  if (!(Symbol.iterator in Object(rows) || Symbol.asyncIterator in Object(rows))) {
    refuse("rows", "iterable", rows);
  }
  const history = hasGaps ? localReach(factor.axis1) : factor.axis1.order;
  let [count, cols, p, observed] = [0, 0, 0, 0];
  let missing = new Uint8Array(0);
  let windows: Float64Array[] = [];
  let accumulators: WhitenedQr[] = [];
  for await (const row of rows) {
    const name = `rows[${count}]`;
    if (count++ === 0) {
      [cols, p] = [row?.y?.length, row?.x?.length];
      if (!(cols > 0 && p > 0)) refuse(name, "{ y, x } with a cell and a regressor", row);
      requireAtMost(p, MAX_REGRESSORS, "the number of regressors");
      windows = tabulate(p + 1, () => new Float64Array((history + 1) * cols));
      missing = new Uint8Array((history + 1) * cols);
      // The rows cannot be read again, so the QR that decides the rank of X runs alongside.
      accumulators = [WHITE, factor].map((each) => new WhitenedQr(each, cols, p + 1, hasGaps));
    }
    if (row?.x?.length !== p) refuse(`${name}.x`, `an array of ${p} regressors`, row?.x);
    const gaps = missing.copyWithin(0, cols).subarray(history * cols);
    const mayHaveGaps = hasGaps || Boolean((row as RowWithGaps).missing) || Array.isArray(row.y);
    if (mayHaveGaps) markGaps(gaps, row, name);
    const absent = mayHaveGaps ? countFlags(gaps) : 0;
    if (absent > 0 && !hasGaps) {
      throw new LatticeError(
        "invalid-input",
        `${name}.y[${gaps.indexOf(1)}] is missing, which needs the option gaps: "local"`,
      );
    }
    observed += cols - absent;
    for (let j = 0; j < p; j++) slide(windows[j], gaps, row.x[j], `${name}.x[${j}]`);
    slide(windows[p], gaps, row.y, `${name}.y`);
    for (const qr of accumulators)
      qr.addRows(windows, history * cols, hasGaps ? missing : undefined);
  }
  if (count === 0) refuse("the number of rows", "at least 1", 0);
  requireEnoughCells(observed, p);
  const [plain, whitened] = accumulators.map((qr) => qr.triangle);
  columnNorms(plain).forEach((norm, j) => {
    const name = j < p ? `x[${j}]` : "y";
    if (norm > 0 && norm < 1e-100) refuse(`the norm of ${name}`, "0 or at least 1e-100", norm);
  });
  for (const triangle of [plain, whitened]) requireFullRank(triangle, p, observed);
  return estimateOf(solutionOf(whitened), factor.innovationVariance);
}
