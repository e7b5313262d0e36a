// An axis of any length in a few coordinates: one for each of the `edge` points at either end, and
// those of the waves on the stretch between. A trend lies in that span, and so does its product
// with an AR precision of order up to `edge`, which changes a wave's form only at the two ends.

import { Cholesky } from "../../numerics/cholesky.js";
import {
  addOuter,
  type FlatMatrix,
  flatMatrix,
  times,
  transposed,
  zeros,
} from "../../numerics/flat.js";
import { columnsOf, combineEach } from "../../numerics/products.js";
import { addScaled, dot, largestMagnitude, tabulate } from "../../numerics/vectors.js";
import { requireAffordable, spend } from "./budget.js";
import type { Wave, WaveBasis } from "./waves.js";

/** A direction in which the waves are closer than this to dependent holds mostly rounding. */
const INDEPENDENT = 1e-5;
const LAGS_AT_ONCE = 128;

/** A function w of the lag, by its table from lag 0. An odd one has w(-h) = -w(h). */
export interface Kernel {
  readonly table: Float64Array;
  readonly isOdd: boolean;
}

/** Gives each weight in row t of a banded matrix. The rows must be alike all along the stretch. */
export type Filter = (t: number, tap: (column: number, weight: number) => void) => void;

const NO_FILTER: Filter = (t, tap) => tap(t, 1);

/**
 * Each function in turn is the one least explained by those before it. In any other order, a nearly
 * dependent function would pass its rounding on to all that follow.
 */
function pivotOrder({ rows: size, values: gram }: FlatMatrix): number[] {
  const lengths = tabulate(size, (i) => Math.sqrt(gram[i * size + i]) || 1);
  const rest = flatMatrix(size, size, (i, j) => gram[i * size + j] / lengths[i] / lengths[j]);
  const unexplained = (i: number): number => rest.values[i * size + i];
  const left = tabulate(size, (i) => i);
  return tabulate(size, () => {
    const best = left.reduce((a, b) => (unexplained(b) > unexplained(a) ? b : a));
    const row = rest.values.slice(best * size, (best + 1) * size);
    if (row[best] > Number.EPSILON) addOuter(rest, -1 / row[best], row, row);
    return left.splice(left.indexOf(best), 1)[0];
  });
}

export class ReducedAxis {
  readonly size: number;
  /** The coordinates that may be used one by one, and not only in a trend's combination. */
  readonly trusted: readonly number[];
  /** The length of the stretch. An axis too short to gain by one has none: it is all head. */
  private readonly inner: number;
  private readonly head: number;
  private readonly tail: number;
  /** L' and L^-1, where L L' is the Gram matrix of the points and waves. They make the basis orthonormal. */
  private readonly root: FlatMatrix;
  private readonly inverseRoot: FlatMatrix;
  private readonly inverseRootTransposed: FlatMatrix;
  private readonly gram: FlatMatrix;
  private readonly shifts = new Map<number, FlatMatrix>();

  constructor(
    private readonly waves: WaveBasis,
    readonly length: number,
    edge: number,
  ) {
    const size = (this.size = Math.min(length, waves.size + 2 * edge));
    requireAffordable(100 * size ** 3, `the trends and orders need ${size} functions on one axis`);
    [this.head, this.tail] = size === length ? [length, 0] : [edge, edge];
    this.inner = length - this.head - this.tail;
    const gram = (this.gram = this.laggedSums([Float64Array.of(1)])[0]);
    const order = pivotOrder(gram);
    const places = tabulate(size, (j) => order.indexOf(j));
    const entry = (i: number, j: number): number => gram.values[order[i] * size + order[j]];
    const factor = Cholesky.ridged(size, entry, "the trends' Gram");
    this.root = flatMatrix(size, size, (i, j) => factor.at(places[j], i));
    const columns = places.map((j) => factor.forward(new Float64Array(size).fill(1, j, j + 1)));
    this.inverseRoot = flatMatrix(size, size, (i, j) => columns[j][i]);
    this.inverseRootTransposed = transposed(this.inverseRoot);
    this.trusted = tabulate(size, (i) => i).filter((i) =>
      columns.every(
        (column, j) => INDEPENDENT * Math.abs(column[i]) * Math.sqrt(gram.values[j * size + j]) < 1,
      ),
    );
  }

  /** The place on the axis of a coordinate that is a point. */
  private placeOf(index: number): number | undefined {
    if (index < this.head) return index;
    return index < this.size - this.tail ? undefined : this.length - this.size + index;
  }

  /**
   * The coordinates of wave(t) / length^power, filtered. A filter acts on the wave itself: as a
   * matrix on these coordinates it would lose digits where the waves are nearly dependent.
   */
  coordinates(wave: Wave, filter: Filter = NO_FILTER): Float64Array {
    const { waves, length, head, inner, size } = this;
    const filtered = (t: number, points: number): Float64Array => {
      const sum = new Float64Array(waves.size);
      filter(t, (from, weight) =>
        addScaled(sum, weight, waves.coordinates(wave, length, from, points)),
      );
      return sum;
    };
    const [stretch, atPoint] = [inner > 0 ? filtered(head, inner) : [], waves.values(1, 0)];
    const values = new Float64Array(size).map((_, i) => {
      const t = this.placeOf(i);
      return t === undefined ? stretch[i - head] : dot(filtered(t, 1), atPoint);
    });
    return times(this.root, { rows: size, cols: 1, values }).values;
  }

  /** Each orthonormal function's value at point t. */
  valuesAt(t: number): Float64Array {
    const { size, head, inner } = this;
    const values = new Float64Array(size);
    if (t >= head && t < head + inner) values.set(this.waves.values(inner, t - head), head);
    else values[t < head ? t : t - this.length + size] = 1;
    return times(this.inverseRoot, { rows: size, cols: 1, values }).values;
  }

  /**
   * For each lag h in turn: the sums of f(t + h) g(t) for waves f and g, and then each wave's value
   * h after each point of the head and h before each point of the tail.
   */
  private forEachLag(count: number, visit: (h: number, sums: Float64Array) => void): void {
    const { waves, inner, head } = this;
    const { size } = waves;
    const sums = new Float64Array(size * (size + 2 * head));
    const products = { rows: size, cols: size, values: sums.subarray(0, size * size) };
    const after = sums.subarray(size * size, size * (size + head));
    const before = sums.subarray(size * (size + head));
    const [first, last, own] = tabulate(3, () => new Float64Array(size));
    const [shift, left] = [zeros(size), zeros(size)];
    // Between restarts the shifted waves run past the stretch, but too little for them to grow.
    const restart = Math.ceil(inner / (2 * waves.degree ** 2 + 1));
    let [span, whole, dropped] = [inner, zeros(size), zeros(size)];
    for (let h = 0; h < count; h++) {
      if (h > 0 && h <= inner) waves.values(inner, inner - h, last);
      else last.fill(0);
      if (h > 0 && head > 0) {
        after.copyWithin(0, size);
        after.set(h <= inner ? waves.values(inner, h - 1, first) : last, size * (head - 1));
        before.copyWithin(size, 0).set(last);
      }
      products.values.fill(0);
      if (h < inner) {
        if (h % restart === 0) {
          span = inner - h;
          whole = times(waves.gram(span), transposed(waves.restrict(inner, 0, span)));
          dropped = zeros(size);
        } else addOuter(dropped, 1, waves.values(span, inner - h, own), last);
        const rest = left.values;
        for (let i = 0; i < rest.length; i++) rest[i] = whole.values[i] - dropped.values[i];
        times(waves.restrict(inner, h, span, shift), left, products);
      }
      visit(h, sums);
    }
  }

  /** For each table w, the sums over h >= 0 and t of w(h) f(t + h) g(t), for points and waves f and g. */
  private laggedSums(tables: readonly Float64Array[]): FlatMatrix[] {
    const { size, head, inner } = this;
    const width = inner > 0 ? this.waves.size : 0;
    const totals = columnsOf(tables.length, width * (width + 2 * head));
    const lags = Math.min(this.length, largestMagnitude(tables.map(({ length }) => length)));
    const entries = tables.reduce((sum, table) => sum + Math.min(lags, table.length), 0);
    spend(
      (width * (width + 2 * head) + 30) * (entries + lags * (2 * this.waves.degree + 6)) +
        2 * tables.length * size ** 3,
      `the correlations reach ${lags} cells and the trends need ${size} functions on one axis`,
    );
    const batch = columnsOf(Math.min(lags, LAGS_AT_ONCE), totals[0].length);
    const parts = columnsOf(tables.length, totals[0].length);
    const accumulate = (h: number, sums: Float64Array): void => {
      const from = h - (h % LAGS_AT_ONCE);
      batch[h - from].set(sums);
      if (h + 1 < Math.min(lags, from + LAGS_AT_ONCE)) return;
      const live = tables.flatMap((table, k) => (table.length > from ? k : []));
      const weights = live.map((k) => tables[k].subarray(from, h + 1));
      combineEach(batch, weights, parts);
      live.forEach((k, index) => addScaled(totals[k], 1, parts[index]));
    };
    if (inner > 0) this.forEachLag(lags, accumulate);
    return tables.map((table, k) =>
      flatMatrix(size, size, (i, j) => {
        const s = this.placeOf(i);
        const t = this.placeOf(j);
        if (s !== undefined && t !== undefined)
          return s >= t && s - t < table.length ? table[s - t] : 0;
        if (s !== undefined) return i < head ? 0 : totals[k][width * i + j - head];
        if (t !== undefined) return j < head ? totals[k][width * (width + j) + i - head] : 0;
        return totals[k][(i - head) * width + j - head];
      }),
    );
  }

  private orthonormal(matrix: FlatMatrix): FlatMatrix {
    return times(times(this.inverseRoot, matrix), this.inverseRootTransposed);
  }

  /** The Toeplitz matrices w(s - t). */
  toeplitz(kernels: readonly Kernel[]): FlatMatrix[] {
    const { size } = this;
    return this.laggedSums(kernels.map(({ table }) => table)).map((sums, k) => {
      const [{ values }, { table, isOdd }] = [sums, kernels[k]];
      // Lag 0 is in both triangles, and belongs in the sum once.
      const [sign, twice] = isOdd ? [-1, 0] : [1, table[0]];
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++) {
          values[i * size + j] +=
            sign * values[j * size + i] - twice * this.gram.values[i * size + j];
          values[j * size + i] = sign * values[i * size + j];
        }
      }
      return this.orthonormal(sums);
    });
  }

  /** The matrix that takes v(t) to v(t - h). Past `edge`, a shifted trend would leave the span. */
  shift(h: number): FlatMatrix {
    if (h > this.head) throw new RangeError(`a shift by ${h} needs as many points at each end`);
    if (h < 0) return transposed(this.shift(-h));
    const matrix =
      this.shifts.get(h) ??
      this.orthonormal(this.laggedSums([new Float64Array(h + 1).fill(1, h)])[0]);
    this.shifts.set(h, matrix);
    return matrix;
  }
}
