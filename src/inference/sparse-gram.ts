// X'QX on the observed cells, for many working models and one X. A trial's indicators are nearly all zeros.

import type { ConditionalMeans } from "../estimators/missing/conditional-means.js";
import { PrecisionBand } from "../models/ar-precision.js";
import { precisionProduct, type WorkingFactor } from "../models/kronecker.js";
import { Cholesky } from "../numerics/cholesky.js";
import { indicesWhere } from "../numerics/vectors.js";
import type { Shape } from "./shape.js";

/** The entries that are not zero, cell by cell: those of a cell run from starts[cell] to starts[cell + 1]. */
interface ByCell {
  readonly starts: Int32Array;
  readonly owners: Int32Array;
  readonly values: Float64Array;
}

function byCell(columns: readonly Float64Array[], supports: readonly Int32Array[]): ByCell {
  const size = columns[0].length;
  const starts = new Int32Array(size + 1);
  for (const support of supports) for (const cell of support) starts[cell + 1]++;
  for (let cell = 0; cell < size; cell++) starts[cell + 1] += starts[cell];
  const [owners, values, next] = [
    new Int32Array(starts[size]),
    new Float64Array(starts[size]),
    starts.slice(),
  ];
  supports.forEach((support, j) => {
    for (const cell of support) {
      owners[next[cell]] = j;
      values[next[cell]++] = columns[j][cell];
    }
  });
  return { starts, owners, values };
}

export class SparseGram {
  private readonly supports: Int32Array[];
  private readonly entries: ByCell;
  /** The lower triangle, and the first column of each row that may not be zero. */
  private readonly products: Float64Array[];
  private readonly first: Int32Array;

  constructor(
    private readonly shape: Shape,
    private readonly columns: readonly Float64Array[],
    private readonly missing?: Uint8Array,
  ) {
    this.supports = columns.map((column) =>
      indicesWhere(column.length, (cell) => column[cell] !== 0),
    );
    this.entries = byCell(columns, this.supports);
    this.products = columns.map((_, i) => new Float64Array(i + 1));
    this.first = new Int32Array(columns.length);
  }

  /** Adds to row i what a part of (Q x_i)[cell] gives. */
  private add(i: number, cell: number, part: number): void {
    const [{ starts, owners, values }, row] = [this.entries, this.products[i]];
    for (let k = starts[cell]; k < starts[cell + 1] && owners[k] <= i; k++) {
      row[owners[k]] += part * values[k];
      this.first[i] = Math.min(this.first[i], owners[k]);
    }
  }

  /** Row i from the neighbours of its cells. False if one of them is missing, for the fill then reaches farther. */
  private addLocally(i: number, down: PrecisionBand, across: PrecisionBand): boolean {
    const { rows, cols } = this.shape;
    for (const cell of this.supports[i]) {
      const [t, c] = [Math.floor(cell / cols), cell % cols];
      for (let u = Math.max(t - down.width, 0); u <= Math.min(t + down.width, rows - 1); u++) {
        const weight = down.at(t, u) * this.columns[i][cell];
        for (
          let v = Math.max(c - across.width, 0);
          v <= Math.min(c + across.width, cols - 1);
          v++
        ) {
          if (this.missing?.[u * cols + v]) return false;
          this.add(i, u * cols + v, weight * across.at(c, v));
        }
      }
    }
    return true;
  }

  /** The Cholesky factor of X'QX. */
  factor(working: WorkingFactor, means?: ConditionalMeans): Cholesky {
    const [{ rows, cols }, { products, first }] = [this.shape, this];
    const [down, across] = [
      new PrecisionBand(working.axis1, rows),
      new PrecisionBand(working.axis2, cols),
    ];
    const [precision, weighted] = [
      precisionProduct(working, rows, cols),
      new Float64Array(rows * cols),
    ];
    const neighbours = (2 * down.width + 1) * (2 * across.width + 1);
    this.columns.forEach((column, i) => {
      products[i].fill(0, first[i]);
      first[i] = i;
      if (this.supports[i].length * neighbours < column.length && this.addLocally(i, down, across))
        return;
      products[i].fill(0);
      weighted.set(column);
      means?.fill(weighted);
      precision(weighted, weighted);
      for (let cell = 0; cell < weighted.length; cell++)
        if (weighted[cell] !== 0) this.add(i, cell, weighted[cell]);
    });
    return new Cholesky(first.slice(), (i, j) => products[i][j], "the whitened design");
  }
}
