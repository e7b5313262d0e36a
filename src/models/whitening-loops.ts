// The tuned loops behind `whiten` in kronecker.ts. They compute, for up to four lattices v at once,
//   (W v)(t, c) = sum over k and l of B1[t, t - k] B2[c, c - l] v(t - k, c - l).

import type { ArFactor } from "./ar.js";

/** B1 and B2. */
interface AxisFactors {
  readonly axis1: ArFactor;
  readonly axis2: ArFactor;
}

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
function filterRow({ axis1, axis2 }: AxisFactors, transfer: RowTransfer): void {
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
export function whitenRow(factor: AxisFactors, t: number, transfer: RowTransfer): void {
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
