import type { RowSource, Strip } from "../estimators/strip.js";
import { countFlags } from "../models/lattice.js";
import type { Lattice } from "../models/types.js";

/** The order is chosen on about this many cells, in bands of this many rows. */
const [SAMPLE_CELLS, BAND_ROWS] = [2 ** 21, 32];

/** Bands of rows that are spread evenly over the observed cells, as one lattice with a missing row after each band. */
export class RowSample {
  readonly lattice: Lattice & { readonly missing: Uint8Array };
  /** The observed cells from the start of one band to that of the next. */
  private readonly step: number;
  private seen = 0;
  private bands = 0;
  /** The rows that the last band has yet to take. */
  private left = 0;

  constructor({ rows, cols, observed }: RowSource, cells = SAMPLE_CELLS) {
    const period = Math.max(BAND_ROWS, Math.ceil((BAND_ROWS * rows * cols) / cells));
    const height = Math.ceil(rows / period) * (BAND_ROWS + 1);
    this.step = period * (observed / rows);
    this.lattice = {
      rows: height,
      cols,
      values: new Float64Array(height * cols),
      missing: new Uint8Array(height * cols).fill(1),
    };
  }

  /** `values` are the strip's own rows, with 0 at its gaps. */
  add(values: Float64Array, { missing, history }: Strip): void {
    const { lattice } = this;
    const { cols } = lattice;
    for (let from = 0; from < values.length; from += cols) {
      const gaps = missing?.subarray(history * cols + from, (history + 1) * cols + from);
      this.seen += cols - (gaps ? countFlags(gaps) : 0);
      // Half a cell keeps rounding from starting a band too many.
      if (this.left === 0 && this.seen - 0.5 > this.bands * this.step)
        [this.bands, this.left] = [this.bands + 1, BAND_ROWS];
      if (this.left === 0) continue;
      const at = (this.bands * (BAND_ROWS + 1) - 1 - this.left--) * cols;
      lattice.values.set(values.subarray(from, from + cols), at);
      if (gaps) lattice.missing.set(gaps, at);
      else lattice.missing.fill(0, at, at + cols);
    }
  }
}
