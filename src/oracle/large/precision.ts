// The inverse covariance of AR axes at any length, read off a small dense inverse. Beyond P points
// from its ends, each row of the inverse repeats the one before (proofs/ar-inverse.proof).

import type { ArAxis, AnyModel, WorkingModel } from "../../models/types.js";
import { axisCovariances } from "../covariance.js";
import type { Matrix } from "../dense.js";
import { DOUBLES, invertDefinite, mapEntries, range, solveDefinite, toeplitz } from "../dense.js";
import { extendCorrelations } from "../autoregression.js";
import { NOISE, REALS, real } from "../numbers.js";
import type { Real } from "../numbers.js";
import { Refusal } from "../operations.js";
import { longGram } from "./arithmetic.js";
import type { Shape } from "./convolution.js";
import { latticeOf } from "./recipe.js";
import { invertGram } from "./regression.js";
import type { Regressors } from "./regression.js";

/** The missing cells' block of the precision is solved densely. */
const MOST_MISSING = 400;

export interface Band {
  readonly order: number;
  entry(i: number, j: number): number;
}

/** For the AR axis of n points with these coefficients, and these covariances at lags 0 to P. */
export function bandOf(phi: readonly Real[], leading: readonly Real[], n: number): Band {
  const order = phi.length;
  const size = Math.min(n, 2 * order + 1);
  const inverse = invertDefinite(REALS, toeplitz(extendCorrelations(phi, leading, size)));
  const floor = inverse[0][0].times(NOISE);
  return repeatRows(
    mapEntries(inverse, (value) => (value.abs().lt(floor) ? 0 : value.toNumber())),
    order,
    n,
  );
}

/** The inverse covariance of n points of an AR(`order`), from that of min(n, 2 order + 1). */
export function repeatRows(small: Matrix<number>, order: number, n: number): Band {
  const size = small.length;
  return {
    order,
    entry(i, j) {
      const row = i < order ? i : Math.max(order, size - (n - i));
      return Math.abs(j - i) > order ? 0 : small[row][row + j - i];
    },
  };
}

export const axisBand = (axis: ArAxis, n: number): Band =>
  bandOf(axis.phi.map(real), axisCovariances(axis, range(axis.phi.length + 1)), n);

export const workingBands = ({ axis1, axis2 }: WorkingModel, { rows, cols }: Shape): Band[] => [
  axisBand(axis1, rows),
  axisBand(axis2, cols),
];

/** The missing cells, and their block of Q = Q1 (x) Q2. */
export function missingBlock(
  [down, across]: readonly Band[],
  { cols, present }: Pick<Regressors, "cols" | "present">,
): { missing: number[]; block: Matrix<number> } {
  const missing: number[] = [];
  present.forEach((flag, i) => flag === 0 && missing.push(i));
  if (missing.length > MOST_MISSING) {
    throw new Refusal("too-large", `the oracle solves with at most ${MOST_MISSING} missing cells`);
  }
  const block = missing.map((a) =>
    missing.map(
      (b) =>
        down.entry(Math.floor(a / cols), Math.floor(b / cols)) * across.entry(a % cols, b % cols),
    ),
  );
  return { missing, block };
}

type Columns = readonly Float64Array[];

/**
 * For each column v, the pair (u, Q u), where Q = Q1 (x) Q2 and u is v with the values at its missing
 * cells that make Q u vanish there. Q u is then the observed cells' inverse covariance times v.
 */
export function solveBands(
  [down, across]: readonly Band[],
  lattice: Regressors,
  columns: Columns,
): { filled: Columns; solved: Columns } {
  const { rows, cols, present } = lattice;
  const along = (
    band: Band,
    length: number,
    values: Float64Array,
    at: number,
    index: number,
    stride: number,
  ): number => {
    let sum = 0;
    for (let j = Math.max(0, at - band.order); j <= Math.min(length - 1, at + band.order); j++) {
      sum += band.entry(at, j) * values[index + (j - at) * stride];
    }
    return sum;
  };
  const multiply = (v: Float64Array): Float64Array => {
    const half = latticeOf(lattice, (t, c) => along(across, cols, v, c, t * cols + c, 1));
    return latticeOf(lattice, (t, c) => along(down, rows, half, t, t * cols + c, cols));
  };
  const solved = columns.map(multiply);
  if (!present.includes(0)) return { filled: columns, solved };
  const { missing, block } = missingBlock([down, across], lattice);
  const means = solveDefinite(
    DOUBLES,
    block,
    solved.map((z) => missing.map((i) => -z[i])),
  );
  const filled = columns.map((column) => column.slice());
  filled.forEach((column, k) => missing.forEach((i, place) => (column[i] = means[k][place])));
  return { filled, solved: filled.map(multiply) };
}

/** (X' V^-1 X)^-1, if the model is AR x AR and few enough cells are missing. */
export function workingInverse(data: Regressors, model: AnyModel): Matrix<number> | undefined {
  if (model.kind !== "separable" || model.axis1.kind !== "ar" || model.axis2.kind !== "ar")
    return undefined;
  if (data.present.filter((flag) => flag === 0).length > MOST_MISSING) return undefined;
  const { filled, solved } = solveBands(workingBands(model as WorkingModel, data), data, data.x);
  return mapEntries(invertGram(longGram(filled, solved)), (value) => value.toNumber());
}
