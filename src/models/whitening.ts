import { createPanels } from "../numerics/qr.js";
import { refuse, requirePositive } from "../numerics/validate.js";
import { type ArFactor, arFactor } from "./ar.js";
import type { ArAxis, WorkingModel } from "./types.js";

/** W = B1 (x) B2, so that the working precision is W'W / innovationVariance. */
export interface WorkingFactor {
  readonly axis1: ArFactor;
  readonly axis2: ArFactor;
  readonly innovationVariance: number;
  readonly model: WorkingModel;
}

export function workingFactor(working: WorkingModel, place = "working"): WorkingFactor {
  if (working?.kind !== "separable") refuse(`${place}.kind`, '"separable"', working?.kind);
  const axis1 = arFactor(working.axis1, `${place}.axis1`);
  const axis2 = arFactor(working.axis2, `${place}.axis2`);
  const innovationVariance = axis1.innovationVariance * axis2.innovationVariance;
  requirePositive(innovationVariance, `the product of the innovation variances of ${place}`);
  return { axis1, axis2, innovationVariance, model: working };
}

const WHITE_AXIS: ArAxis = { kind: "ar", phi: [], variance: 1 };

/** W = I: the LSE's working model. */
export const WHITE = workingFactor({ kind: "separable", axis1: WHITE_AXIS, axis2: WHITE_AXIS });

/** One lattice row of up to four columns, on its way into a panel of the QR. */
export interface RowTransfer {
  /** Row-major lattices with `cols` cells a row. This row starts at index `from`. */
  readonly columns: readonly Float64Array[];
  readonly cols: number;
  readonly from: number;
  /** Cell c of column j goes to panel[to + 4 * c + j]. */
  readonly panel: number[];
  readonly to: number;
}

function copyRow({ columns, cols, from, panel, to }: RowTransfer): void {
  const [u, v = u, w = u, z = u] = columns;
  for (let i = from, out = to, end = from + cols; i < end; i++, out += 4) {
    panel[out] = u[i];
    panel[out + 1] = v[i];
    panel[out + 2] = w[i];
    panel[out + 3] = z[i];
  }
}

function lagWeight({ rows, order }: ArFactor, lag: number): number {
  return lag <= order ? rows[order][lag] : 0;
}

/** The usual orders, up to (2, 2), in one loop. It knows no start rows on either axis. */
function filterRow({ axis1, axis2 }: WorkingFactor, transfer: RowTransfer): void {
  const { columns, cols, from, panel, to } = transfer;
  const [u, v = u, w = u, z = u] = columns;
  const a1 = lagWeight(axis1, 1),
    a2 = lagWeight(axis1, 2);
  const b1 = lagWeight(axis2, 1),
    b2 = lagWeight(axis2, 2);
  // u0 is column u filtered down the rows; u1 and u2 are the same one and two cells to the left.
  let u1 = 0,
    u2 = 0,
    v1 = 0,
    v2 = 0,
    w1 = 0,
    w2 = 0,
    z1 = 0,
    z2 = 0;
  for (let i = from, out = to, end = from + cols; i < end; i++, out += 4) {
    const up = i - cols;
    const twoUp = up - cols;
    const u0 = u[i] + a1 * u[up] + a2 * u[twoUp];
    panel[out] = u0 + b1 * u1 + b2 * u2;
    const v0 = v[i] + a1 * v[up] + a2 * v[twoUp];
    panel[out + 1] = v0 + b1 * v1 + b2 * v2;
    const w0 = w[i] + a1 * w[up] + a2 * w[twoUp];
    panel[out + 2] = w0 + b1 * w1 + b2 * w2;
    const z0 = z[i] + a1 * z[up] + a2 * z[twoUp];
    panel[out + 3] = z0 + b1 * z1 + b2 * z2;
    u2 = u1;
    u1 = u0;
    v2 = v1;
    v1 = v0;
    w2 = w1;
    w1 = w0;
    z2 = z1;
    z1 = z0;
  }
}

/** Writes lattice row t of W v to the panel, for each column v. It reads max(2, P) rows back. */
export function whitenRow(factor: WorkingFactor, t: number, transfer: RowTransfer): void {
  const { axis1, axis2 } = factor;
  const { columns, cols, from, panel, to } = transfer;
  const order = Math.max(axis1.order, axis2.order);
  if (order === 0) return copyRow(transfer);
  let remaining = cols;
  if (order <= 2 && t >= 2) {
    filterRow(factor, transfer);
    remaining = Math.min(cols, axis2.order);
  }
  const down = axis1.rows[Math.min(t, axis1.order)];
  for (let j = 0; j < columns.length; j++) {
    const source = columns[j];
    for (let c = 0; c < remaining; c++) {
      let sum = 0;
      for (let k = 0; k < down.length; k++) sum += down[k] * source[from + c - k * cols];
      panel[to + 4 * c + j] = sum;
    }
    for (let c = remaining - 1; c >= 0; c--) {
      const across = axis2.rows[Math.min(c, axis2.order)];
      let sum = 0;
      for (let k = 0; k < across.length; k++) sum += across[k] * panel[to + 4 * (c - k) + j];
      panel[to + 4 * c + j] = sum;
    }
  }
}

/** W v, for a row-major lattice v with `cols` columns. */
export function whiten(factor: WorkingFactor, values: Float64Array, cols: number): Float64Array {
  const white = new Float64Array(values.length);
  const [panel] = createPanels(cols, 1);
  for (let t = 0; t * cols < values.length; t++) {
    whitenRow(factor, t, { columns: [values], cols, from: t * cols, panel, to: 0 });
    for (let c = 0; c < cols; c++) white[t * cols + c] = panel[4 * c];
  }
  return white;
}

/** log det W'W on a complete lattice. Only the start rows have a diagonal other than 1. */
export function logDeterminant(factor: WorkingFactor, rows: number, cols: number): number {
  const along = (axis: ArFactor, n: number): number =>
    axis.rows.slice(0, n).reduce((sum, row) => sum + 2 * Math.log(row[0]), 0);
  return cols * along(factor.axis1, rows) + rows * along(factor.axis2, cols);
}
