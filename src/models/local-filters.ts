// Local whitening, which is Vecchia's approximation. Each observed cell is replaced by its standardised
// error of prediction from the observed cells in its window: the earlier cells within P + 1 rows up
// and Q + 1 columns to either side. Where its AR stencil is whole, that is the usual filter w.
// Otherwise let K be the precision of the window and m its absent cells. With g = K_mm^-1 w_m,
//
//   filter = (w - K_.m g) / sqrt(1 + w_m' g),
//
// which fills those cells with their conditional means and allows for their variance.

import { Cholesky } from "../numerics/cholesky.js";
import { roundUp, setTap, type Workspace } from "../numerics/kernels/kernels.js";
import { KEPT_SIZE } from "../numerics/kernels/workspace.js";
import { requireAtMost } from "../numerics/validate.js";
import { indicesWhere } from "../numerics/vectors.js";
import { arCovariances, type ArFactor, type WorkingFactor } from "./ar.js";
import { type GapBits, lowestBit } from "./gap-bits.js";
import type { Pair } from "./types.js";

/** A row of the window must fit in a word, and the solve grows as the sixth power of the order. */
const MAX_LOCAL_ORDER = 12;

export const requireLocalOrders = (orders: Pair): void =>
  requireAtMost(Math.max(...orders), MAX_LOCAL_ORDER, "with local gaps, an AR order");

/** The hash table is never half full: a small window has fewer patterns, and the filters of a large one fill the memory first. */
const TABLE_BITS = 18;

/** The share of a filter's variance that may be rounding error. */
const MOST_ROUNDING = 1e-9;

/** The window's reach along an axis. At order 0 the lines are independent, and a neighbour adds nothing. */
export const localReach = ({ order }: ArFactor): number => order && order + 1;

/** Where the columns lie in the workspace: the first cell of the first, and the step to the next. */
export interface Columns {
  readonly start: number;
  readonly pitch: number;
}

/** The filters of the cells whose stencil is broken. Each pattern of absent cells is solved once, and kept. */
export class LocalFilters {
  private readonly reach: Pair;
  /** A filter has this many slots for each row of the window, the last of them empty, and so many in all. */
  private readonly rowSlots: number;
  private readonly slots: number;
  /** In the kept part of the workspace: the hash table of keys and places, the slots' shifts, taps, K with w as its last row, and the filters. */
  private readonly table: number;
  private readonly shifts: number;
  private readonly taps: number;
  private readonly precision: number;
  private readonly first: number;
  private next = 0;
  /** For each row of the window, a bit for each absent cell. It is kept after its filter. */
  private readonly pattern: Int32Array;
  private readonly absent: Int32Array;
  private readonly lower: Float64Array;

  constructor(
    private readonly factor: WorkingFactor,
    private readonly cols: number,
    private readonly space: Workspace,
  ) {
    requireLocalOrders([factor.axis1.order, factor.axis2.order]);
    const [up, side] = (this.reach = [
      localReach(factor.axis1),
      Math.min(localReach(factor.axis2), cols - 1),
    ]);
    this.rowSlots = 2 * side + 2;
    const slots = (this.slots = roundUp(up * this.rowSlots + side + 1));
    this.table = (space.heap.length - KEPT_SIZE) | 0;
    this.shifts = this.table + (1 << TABLE_BITS);
    this.taps = this.shifts + slots;
    this.precision = this.taps + 2 * slots;
    this.first = this.precision + (slots + 1) * slots;
    this.pattern = new Int32Array(up + 1);
    this.absent = new Int32Array(slots);
    this.lower = new Float64Array((slots + 1) * slots);
  }

  /** Takes over the kept memory, with no filter known. K is the sum of the squares of the window's rows of W. */
  private reset(): void {
    const { space, factor, reach, rowSlots, slots, precision, cols } = this;
    space.keeper = this;
    space.heap.fill(0, this.table, (this.next = this.first));
    const centre = reach[0] * rowSlots + reach[1];
    for (let slot = 0; slot <= centre; slot++) {
      const [t, c] = [Math.floor(slot / rowSlots), slot % rowSlots];
      if (c % 2 === 0)
        space.words[2 * this.shifts + slot / 2] = (t - reach[0]) * cols + c - reach[1];
      if (c === rowSlots - 1) continue;
      const [down, across] = [factor.axis1, factor.axis2].map(({ rows, order }, axis) => [
        ...rows[Math.min(axis ? c : t, order)],
      ]);
      const row = down.flatMap((a, k) => across.map((b, l) => [slot - k * rowSlots - l, a * b]));
      for (const [i, a] of slot < centre ? row : [[slots, 1]])
        for (const [j, b] of row) space.heap[precision + i * slots + j] += a * b;
    }
  }

  /** Writes the filter of `pattern` at `to`. */
  private solve(to: number): void {
    const { space, pattern, absent, lower, rowSlots, slots, precision, taps } = this;
    const { heap } = space;
    let count = 0;
    for (let t = 0; t < pattern.length; t++)
      for (let bits = pattern[t]; bits !== 0; bits &= bits - 1)
        absent[count++] = t * rowSlots + lowestBit(bits);
    // K_mm = L D L', with w_m as one more row. Row i of `lower` holds L D, then L, and 1 / D on the diagonal.
    absent[count] = slots;
    let variance = 1;
    for (let i = 0; i <= count; i++) {
      const row = i * count,
        source = precision + absent[i] * slots;
      let explained = 0;
      for (let j = 0; j < i; j++) {
        let rest = heap[source + absent[j]];
        for (let k = 0; k < j; k++) rest -= lower[row + k] * lower[j * count + k];
        lower[row + j] = rest;
      }
      for (let j = 0; j < i; j++) {
        const entry = lower[row + j];
        explained += entry * (lower[row + j] = entry * lower[j * count + j]);
      }
      if (i === count) variance += explained;
      else {
        const pivot = heap[source + absent[i]] - explained;
        lower[row + i] = pivot > 0 ? 1 / pivot : NaN;
      }
    }
    const scale = 1 / Math.sqrt(variance),
      g = count * count;
    let rounding = 0;
    setTap(space, taps, count, scale, slots * slots);
    for (let i = count - 1; i >= 0; i--) {
      const weight = lower[g + i];
      for (let k = 0; k < i; k++) lower[g + k] -= weight * lower[i * count + k];
      setTap(space, taps, i, -scale * weight, absent[i] * slots);
      rounding += Number.EPSILON * weight * weight * heap[precision + absent[i] * (slots + 1)];
    }
    if (!(rounding <= MOST_ROUNDING * variance)) return this.regress(to);
    space.stencil(to, precision, taps, count + 1, slots);
    for (let i = 0; i < count; i++) heap[to + absent[i]] = 0;
  }

  /**
   * The same filter from the covariance of the observed cells, for a model so smooth that K_mm is all but singular.
   * It is much slower, but its rounding acts as a nugget, which can only take weight from the cell.
   */
  private regress(to: number): void {
    const { space, factor, pattern, reach, rowSlots, slots } = this;
    const [rowOf, columnOf] = [
      (slot: number): number => Math.floor(slot / rowSlots),
      (slot: number): number => slot % rowSlots,
    ];
    const cells = indicesWhere(
      reach[0] * rowSlots + reach[1] + 1,
      (slot) => columnOf(slot) < rowSlots - 1 && !(pattern[rowOf(slot)] & (1 << columnOf(slot))),
    );
    const [down, across] = [factor.model.axis1, factor.model.axis2].map((axis) =>
      arCovariances({ ...axis, variance: 1 }, Math.max(reach[0], rowSlots)),
    );
    const variance = factor.model.axis1.variance * factor.model.axis2.variance;
    const entry = (i: number, j: number): number =>
      down[rowOf(cells[i]) - rowOf(cells[j])] *
      across[Math.abs(columnOf(cells[i]) - columnOf(cells[j]))];
    const last = new Float64Array(cells.length).fill(
      Math.sqrt(factor.innovationVariance / variance),
      -1,
    );
    space.heap.fill(0, to, to + slots);
    Cholesky.ridged(cells.length, entry, "the working covariance")
      .backward(last)
      .forEach((weight, i) => (space.heap[to + cells[i]] = weight));
  }

  /** The place of the filter of the strip's `cell`, at lattice row t and column c. */
  private filterAt(gaps: GapBits, cell: number, t: number, c: number): number {
    const { pattern, cols, slots, table } = this;
    const { words } = this.space;
    const up = this.reach[0],
      side = this.reach[1];
    const whole = (2 << (2 * side)) - 1;
    let outside = c < side ? (1 << (side - c)) - 1 : 0;
    if (cols - c <= side) outside |= -1 << (side + cols - c);
    // A small pattern is its own key, and needs no second look.
    const isSmall = up * (2 * side + 1) + side <= 32;
    const spread = isSmall ? whole + 1 : 0x9e3779b1 | 0;
    let key = (pattern[up] = (gaps.from(cell - side) | outside) & ((1 << side) - 1));
    for (let k = 1; k <= up; k++) {
      const row = k > t ? whole : (gaps.from(cell - k * cols - side) | outside) & whole;
      key = (Math.imul(key, spread) + (pattern[up - k] = row)) | 0;
    }
    const start = Math.imul(key ^ (key >>> 15), 0x85ebca6b) >>> (32 - TABLE_BITS);
    for (let slot = start; ; slot = (slot + 1) & ((1 << TABLE_BITS) - 1)) {
      const entry = 2 * (table + slot),
        known = words[entry + 1];
      if (known === 0) {
        const to = (words[entry + 1] = this.next);
        words[entry] = key;
        this.solve(to);
        for (let k = 0; k <= up; k++) words[2 * (to + slots) + k] = pattern[k];
        this.next += slots + 2 * (1 + (up >> 2));
        return to;
      }
      let differs = words[entry] ^ key;
      for (let k = 0; !isSmall && differs === 0 && k <= up; k++)
        differs = words[2 * (known + slots) + k] ^ pattern[k];
      if (differs === 0) return known;
    }
  }

  /** Whether one more filter might not fit. */
  private isFull(): boolean {
    return this.next + 2 * this.slots + 8 > this.space.heap.length;
  }

  /**
   * Whitens again, from `given` into `white`, each observed cell whose stencil holds a gap. The strip has
   * `length` cells from lattice row t, and `width` columns. `list` is room for a double for each cell.
   */
  mend(
    gaps: GapBits,
    { given, white, list }: { given: Columns; white: Columns; list: number },
    width: number,
    t: number,
    length: number,
  ): void {
    const { space, cols, reach, factor } = this;
    const { words } = space;
    const [down, across] = [factor.axis1.order, Math.min(factor.axis2.order, reach[1])];
    const pairs = (reach[0] * this.rowSlots + reach[1] + 2) >> 1;
    const apply = (count: number): void =>
      space.filterCells(
        white.start,
        white.pitch,
        given.start,
        given.pitch,
        width,
        list,
        count,
        this.shifts,
        pairs,
      );
    if (space.keeper !== this) this.reset();
    let count = 0;
    for (let first = 0, rowStart = 0, before = 0; first < length; first += 32) {
      let above = 0;
      for (let k = 0; k <= down; k++) above |= gaps.from(first - k * cols);
      // Near the start of a row this takes in some whole stencils, which get the usual filter again.
      let broken = above;
      for (let l = 1; l <= across; l++) broken |= (above << l) | (before >>> (32 - l));
      before = above;
      for (broken &= ~gaps.from(first); broken !== 0; broken &= broken - 1) {
        const cell = first + lowestBit(broken);
        if (cell >= length) break;
        for (; cell >= rowStart + cols; rowStart += cols) t++;
        if (this.isFull()) {
          apply(count);
          this.reset();
          count = 0;
        }
        words[2 * (list + count)] = cell;
        words[2 * (list + count++) + 1] = this.filterAt(gaps, cell, t, cell - rowStart);
      }
    }
    apply(count);
  }

  /** Overwrites `result` with W' applied to `white`, a whole lattice whose gaps are loaded. */
  transposed(gaps: GapBits, white: Float64Array, result: Float64Array): void {
    const { space, cols, reach, rowSlots } = this;
    result.fill(0);
    for (let cell = 0; cell < white.length; cell++) {
      if (gaps.from(cell) & 1) continue;
      if (space.keeper !== this || this.isFull()) this.reset();
      const filter = this.filterAt(gaps, cell, Math.floor(cell / cols), cell % cols);
      for (let slot = 0; slot <= reach[0] * rowSlots + reach[1]; slot++) {
        const weight = space.heap[filter + slot];
        if (weight !== 0)
          result[cell + space.words[2 * this.shifts + (slot >> 1)] + (slot & 1)] +=
            weight * white[cell];
      }
    }
  }
}
