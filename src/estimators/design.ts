// The regression y = X beta + e of Section 2, with each column as a row-major lattice.

import { cellName, requireUsableValues, toLattice } from "../models/lattice.js";
import type { Grid, Lattice } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { refuse, requireAtMost, requireEach } from "../numerics/validate.js";
import { indicesWhere } from "../numerics/vectors.js";

export const MAX_REGRESSORS = 4096;

/** A regression problem. Every column is 0 at the missing cells. */
export interface Design {
  readonly rows: number;
  readonly cols: number;
  readonly x: readonly Float64Array[];
  readonly y: Float64Array;
  readonly missing?: Uint8Array;
  readonly observed: number;
  /** For each axis, whether its lines are in no order. Inference then takes them to be independent. */
  readonly unordered?: readonly boolean[];
}

/** What an estimator returns. */
export interface Estimate {
  readonly beta: number[];
  /** (X' V^-1 X)^-1, with V the covariance that the estimator assumes: for the LSE, the identity. */
  readonly covariance: number[][];
}

/** The regressors as lattices of one shape: that of `y`, or without one, that of the first. */
function toRegressors(x: readonly Grid[], y?: Lattice, least = 1): Lattice[] {
  const regressors: Lattice[] = [];
  const add = (grid: Grid, name: string): void => {
    requireAtMost(x.length, MAX_REGRESSORS, "the number of regressors");
    const lattice = toLattice(grid, name);
    const { rows, cols, missing } = y ?? regressors[0] ?? { ...lattice, missing: undefined };
    if (lattice.rows !== rows || lattice.cols !== cols) {
      throw new LatticeError(
        "invalid-input",
        `${name} is ${lattice.rows} x ${lattice.cols}, but ${y ? "y" : "x[0]"} is ${rows} x ${cols}`,
      );
    }
    const gap = lattice.missing?.findIndex((flag, i) => flag !== 0 && !missing?.[i]) ?? -1;
    if (gap >= 0) refuse(cellName(name, gap, cols), "a number where y is observed", null);
    regressors.push(lattice);
  };
  requireEach(x, "x", add, least);
  return regressors;
}

/** @param least - The fewest regressors allowed. */
export function toDesign(y: Grid, x: readonly Grid[], least = 1): Design {
  const response = toLattice(y, "y");
  const { rows, cols, missing } = response;
  const regressors = toRegressors(x, response, least);
  const absent = missing
    ? indicesWhere(missing.length, (i) => missing[i] !== 0)
    : new Int32Array(0);
  const zeroAbsent = ({ values }: Lattice): Float64Array => {
    const column = missing ? values.slice() : values;
    for (let k = 0; k < absent.length; k++) column[absent[k]] = 0;
    return column;
  };
  const observed = rows * cols - absent.length;
  return { rows, cols, x: regressors.map(zeroAbsent), y: zeroAbsent(response), missing, observed };
}

/** The design of complete regressors with no response. */
export function regressorDesign(x: readonly Grid[]): Design {
  const regressors = toRegressors(x);
  const { rows, cols } = regressors[0];
  const design = toDesign({ rows, cols, values: new Float64Array(rows * cols) }, regressors);
  requireUsableDesign(design);
  return design;
}

export function requireUsableDesign({ rows, cols, x, y }: Design): void {
  requireUsableValues({ rows, cols, values: y }, "y");
  x.forEach((values, j) => requireUsableValues({ rows, cols, values }, `x[${j}]`));
}

export function requireEnoughCells(observed: number, regressors: number): void {
  if (observed < regressors) {
    throw new LatticeError(
      "rank-deficient",
      `there are fewer observed cells (${observed}) than regressors (${regressors})`,
    );
  }
}
