// (W v)(t, c) = sum over k and l of B1[t, t - k] B2[c, c - l] v(t - k, c - l), a strip of rows at a time.

import { roundUp, RUN, setTap, type Workspace } from "../numerics/kernels/kernels.js";
import { workspace } from "../numerics/kernels/workspace.js";
import type { Block } from "../numerics/qr.js";
import type { ArFactor } from "./ar.js";

/** B1 and B2. */
interface AxisFactors {
  readonly axis1: ArFactor;
  readonly axis2: ArFactor;
}

/** A strip has about this many cells, which stay in cache, and over all its columns at most this many. */
const [STRIP_CELLS, STRIP_ENTRIES] = [2 ** 13, 2 ** 20];

const NO_FILTER = Float64Array.of(1);

/** Whitens `width` lattices with `cols` cells a row. */
export class Whitener {
  /** The most rows that `strip` takes. */
  readonly height: number;
  private readonly space: Workspace;
  private readonly pitch: number;
  /** In the workspace: the taps come first, then the rows as given, those filtered downward, and the result. */
  private readonly given: number;
  private readonly filtered: number;
  private readonly start: number;

  constructor(
    private readonly factor: AxisFactors,
    private readonly cols: number,
    width: number,
  ) {
    const [down, across] = [factor.axis1.order, factor.axis2.order];
    this.height = Math.ceil(Math.min(STRIP_CELLS, STRIP_ENTRIES / width) / cols);
    this.pitch = roundUp(this.height * cols) + RUN;
    this.given = roundUp(2 * (Math.max(down, across) + 1));
    this.filtered = this.given + roundUp(down * cols + across) + this.pitch;
    this.start = this.filtered + this.pitch;
    this.space = workspace(this.start + width * this.pitch);
  }

  private filter(
    to: number,
    from: number,
    weights: Float64Array,
    stride: number,
    length: number,
  ): void {
    for (let k = 0; k < weights.length; k++) setTap(this.space, 0, k, weights[k], -k * stride);
    this.space.stencil(to, from, 0, weights.length, length);
  }

  /** B1 on `count` rows from row t. Each start row has weights of its own. */
  private filterDown(to: number, from: number, t: number, count: number): void {
    const [{ rows, order }, cols] = [this.factor.axis1, this.cols];
    for (let row = 0; row < count && (row === 0 || t + row <= order); row++) {
      const length = t + row < order ? cols : (count - row) * cols;
      this.filter(to + row * cols, from + row * cols, rows[Math.min(t + row, order)], cols, length);
    }
  }

  /** B2 on the strip as one line. The cells at the start of each row are then done again. */
  private filterAcross(to: number, from: number, length: number): void {
    const { rows, order } = this.factor.axis2;
    if (order < this.cols) this.filter(to, from, rows[order], 1, length);
    this.restartRows(to, from, length, NO_FILTER);
  }

  /** The cells of each row that B2's start rows give, from values that `down` has yet to filter. */
  private restartRows(to: number, from: number, length: number, down: Float64Array): void {
    const [{ rows, order }, { heap }, cols] = [this.factor.axis2, this.space, this.cols];
    for (let c = 0; c < Math.min(order, cols); c++) {
      const across = rows[c];
      for (let i = c; i < length; i += cols) {
        let sum = 0;
        for (let l = 0; l <= c; l++) {
          let filtered = 0;
          for (let k = 0; k < down.length; k++) filtered += down[k] * heap[from + i - l - k * cols];
          sum += across[l] * filtered;
        }
        heap[to + i] = sum;
      }
    }
  }

  /** The usual orders, 1 or 2 on each axis, in one loop. It knows no start rows of B1. */
  private filterBoth(to: number, from: number, length: number): void {
    const [{ axis1, axis2 }, cols] = [this.factor, this.cols];
    const [a, b] = [axis1.rows[axis1.order], axis2.rows[axis2.order]];
    this.space.filterBoth(
      to,
      from,
      from - cols,
      from - axis1.order * cols,
      a[1],
      a[2] ?? 0,
      b[1],
      b[2] ?? 0,
      length,
    );
    this.restartRows(to, from, length, a);
  }

  /** Lattice rows t to t + count - 1 of W v, for each column v. Row t starts at index `from`, after the rows that it needs. */
  strip(columns: readonly Float64Array[], from: number, t: number, count: number): Block {
    const { space, factor, cols, pitch, given, filtered, start } = this;
    const [length, history] = [count * cols, Math.min(t, factor.axis1.order) * cols];
    const [hasDown, hasAcross] = [factor.axis1.order > 0, factor.axis2.order > 0];
    const isUsual =
      hasDown &&
      hasAcross &&
      Math.max(factor.axis1.order, factor.axis2.order) <= 2 &&
      t >= factor.axis1.order;
    for (let j = 0; j < columns.length; j++) {
      const end = start + j * pitch;
      const middle = hasAcross ? filtered : end;
      space.heap.set(columns[j].subarray(from - history, from + length), hasDown ? given : middle);
      if (isUsual) this.filterBoth(end, given + history, length);
      else {
        if (hasDown) this.filterDown(middle, given + history, t, count);
        if (hasAcross) this.filterAcross(end, middle, length);
      }
    }
    return { space, start, pitch, length };
  }
}
