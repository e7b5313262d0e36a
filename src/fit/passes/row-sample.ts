import type { Shape } from "../../inference/shape.js";
import type { Lattice } from "../../models/types.js";

/** The order is chosen on about this many cells, in bands of this many rows. */
const [SAMPLE_CELLS, BAND_ROWS] = [2 ** 21, 32];

/** Evenly spread bands of rows, as one lattice with a missing row after each band. */
export class RowSample {
  readonly lattice: Lattice & { readonly missing: Uint8Array };
  private readonly period: number;

  constructor({ rows, cols }: Shape) {
    this.period = Math.max(BAND_ROWS, Math.ceil((BAND_ROWS * rows * cols) / SAMPLE_CELLS));
    const height = Math.ceil(rows / this.period) * (BAND_ROWS + 1);
    this.lattice = {
      rows: height,
      cols,
      values: new Float64Array(height * cols),
      missing: new Uint8Array(height * cols).fill(1),
    };
  }

  /** `values` are whole rows from lattice row `top`. */
  add(values: Float64Array, top: number): void {
    const { cols, missing } = this.lattice;
    for (let t = top; (t - top) * cols < values.length; t++) {
      if (t % this.period >= BAND_ROWS) continue;
      const at = (Math.floor(t / this.period) * (BAND_ROWS + 1) + (t % this.period)) * cols;
      this.lattice.values.set(values.subarray((t - top) * cols, (t - top + 1) * cols), at);
      missing.fill(0, at, at + cols);
    }
  }
}
