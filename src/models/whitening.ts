// (W v)(t, c) = sum over k and l of B1[t, t - k] B2[c, c - l] v(t - k, c - l), a strip of rows at a time.

import type { Operator } from "../numerics/conjugate-gradients.js";
import { roundUp, RUN, setTap, type Workspace } from "../numerics/kernels/kernels.js";
import { workspace } from "../numerics/kernels/workspace.js";
import type { Block } from "../numerics/qr.js";
import type { WorkingFactor } from "./ar.js";
import { GapBits } from "./gap-bits.js";
import { LocalFilters, localReach } from "./local-filters.js";

/** A strip has about this many cells, which stay in cache, or as many as its history. Over all its columns at most this many. */
const [STRIP_CELLS, STRIP_ENTRIES] = [2 ** 13, 2 ** 20];

const NO_FILTER = Float64Array.of(1);

/** Whitens `width` lattices with `cols` cells a row. If they may have gaps, it does so locally. */
export class Whitener {
  /** The most rows that `strip` takes. */
  readonly height: number;
  private readonly space: Workspace;
  private readonly pitch: number;
  /** In the workspace: the taps come first, then the rows filtered downward, the result, and the rows as given. */
  private readonly filtered: number;
  private readonly start: number;
  private readonly given: number;
  /** The room before the given rows of a column, for their history. */
  private readonly margin: number;
  private readonly gaps?: GapBits;
  private filters?: LocalFilters;

  constructor(
    private readonly factor: WorkingFactor,
    private readonly cols: number,
    width: number,
    hasGaps = false,
  ) {
    const [down, across] = [factor.axis1, factor.axis2].map(localReach);
    this.height = Math.ceil(
      Math.min(Math.max(STRIP_CELLS, down * cols), STRIP_ENTRIES / width) / cols,
    );
    this.pitch = roundUp(this.height * cols) + RUN;
    this.margin = roundUp((hasGaps ? down : factor.axis1.order) * cols + across);
    this.filtered = roundUp(2 * Math.max(down, across) + across + 2);
    this.start = this.filtered + this.pitch;
    this.given = this.start + width * this.pitch + this.margin;
    const held = down + across === 0 ? 0 : hasGaps ? width : 1;
    this.space = workspace(this.given - this.margin + held * (this.margin + this.pitch));
    if (hasGaps) this.gaps = new GapBits(this.margin, this.height * cols);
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

  /** W on `count` rows from row t, as if none had a gap. */
  private filterRows(to: number, from: number, t: number, count: number): void {
    const [down, across] = [this.factor.axis1.order, this.factor.axis2.order];
    const length = count * this.cols;
    if (across === 0) this.filterDown(to, from, t, count);
    else if (down === 0) this.filterAcross(to, from, length);
    else if (Math.max(down, across) <= 2 && t >= down) this.filterBoth(to, from, length);
    else {
      this.filterDown(this.filtered, from, t, count);
      this.filterAcross(to, this.filtered, length);
    }
  }

  /**
   * Lattice rows t to t + count - 1 of W v, for each column v. Row t starts at index `from`, after the rows
   * that it needs. Cells that are `missing` may hold anything, and become 0.
   */
  strip(
    columns: readonly Float64Array[],
    from: number,
    t: number,
    count: number,
    missing?: Uint8Array,
  ): Block {
    const { space, factor, cols, pitch, start, margin } = this;
    const { heap } = space;
    const length = count * cols;
    const history = Math.min(t, missing ? localReach(factor.axis1) : factor.axis1.order) * cols;
    const gaps =
      missing && this.gaps?.load(missing.subarray(from - history, from + length), history)
        ? this.gaps
        : undefined;
    const white = { start, pitch };
    const isWhite = factor.axis1.order + factor.axis2.order === 0;
    const given = isWhite ? white : { start: this.given, pitch: gaps ? margin + pitch : 0 };
    for (let j = 0; j < columns.length; j++) {
      const [at, to] = [given.start + j * given.pitch, start + j * pitch];
      heap.set(columns[j].subarray(from - history, from + length), at - history);
      gaps?.erase(heap, at, -history);
      if (isWhite) continue;
      this.filterRows(to, at, t, count);
      if (!gaps) continue;
      gaps.erase(heap, to, 0);
      // A window that overhangs the rows has weights of 0 there, which must not meet a NaN.
      heap.fill(0, at - margin, at - history)[at + length] = 0;
    }
    if (gaps && !isWhite) {
      this.filters ??= new LocalFilters(factor, cols, space);
      this.filters.mend(gaps, { given, white, list: this.filtered }, columns.length, t, length);
    }
    return { space, start, pitch, length };
  }

  /** W v for whole lattices, from the last strip up, so that `results` may be `columns`. */
  whole(columns: readonly Float64Array[], results: Float64Array[], missing?: Uint8Array): void {
    const [{ height, cols }, rows] = [this, columns[0].length / this.cols];
    for (let t = rows - 1 - ((rows - 1) % height); t >= 0; t -= height) {
      const count = Math.min(height, rows - t);
      const { space, start, pitch, length } = this.strip(columns, t * cols, t, count, missing);
      results.forEach((result, j) =>
        result.set(space.heap.subarray(start + j * pitch, start + j * pitch + length), t * cols),
      );
    }
  }
}

/** The product with W'W, for the local W of a lattice with these gaps. Its output may be its input. */
export function localPrecision(factor: WorkingFactor, missing: Uint8Array, cols: number): Operator {
  const [whitener, filters, gaps, white] = [
    new Whitener(factor, cols, 1, true),
    new LocalFilters(factor, cols, workspace(0)),
    new GapBits(localReach(factor.axis1) * cols + localReach(factor.axis2), missing.length),
    new Float64Array(missing.length),
  ];
  gaps.load(missing, 0);
  return (input, output) => {
    whitener.whole([input], [white], missing);
    filters.transposed(gaps, white, output);
  };
}
