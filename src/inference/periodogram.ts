import type { Pair } from "../models/types.js";
import { Torus } from "../numerics/fft.js";

/** The transforms between real arrays, spectra and lags that spectral estimates need. */
export class SpectralTorus extends Torus {
  private scratch: Float64Array = new Float64Array(0);

  /** Scratch for `height` half-done rows. */
  room(height: number): Float64Array {
    if (this.scratch.length < 4 * this.pairs * height) this.scratch = this.halfDone(height);
    return this.scratch;
  }

  /** How often column k stands in the whole spectrum, with its mirror image. */
  private multiplicity(k: number): number {
    return k === 0 || 2 * k === this.cols ? 1 : 2 * k < this.cols ? 2 : 0;
  }

  /** Adds weight * |DFT|^2 of a row-major array with `width` columns, padded with zeros. */
  addPower(spectrum: Float64Array, values: Float64Array, width: number, weight = 1): Float64Array {
    const height = values.length / width;
    this.transformRows(values, width, this.room(height));
    this.transformColumns(this.scratch, height, (points, pair) => {
      for (let at = 0, i = 2 * pair * this.rows; at < points.length; at += 4, i += 2) {
        spectrum[i] += weight * (points[at] * points[at] + points[at + 2] * points[at + 2]);
        spectrum[i + 1] +=
          weight * (points[at + 1] * points[at + 1] + points[at + 3] * points[at + 3]);
      }
    });
    return spectrum;
  }

  /** The sum of a b, or of a, over the whole torus. */
  inner(a: Float64Array, b?: Float64Array): number {
    let total = 0;
    for (let pair = 0, i = 0; pair < this.pairs; pair++) {
      let first = 0,
        second = 0;
      for (const end = i + 2 * this.rows; i < end; i += 2) {
        first += b ? a[i] * b[i] : a[i];
        second += b ? a[i + 1] * b[i + 1] : a[i + 1];
      }
      total += this.multiplicity(2 * pair) * first + this.multiplicity(2 * pair + 1) * second;
    }
    return total;
  }

  /** The DFT of a spectrum along each axis, at every lag there and at lag 0 on the other. */
  alongAxes(spectrum: Float64Array): Float64Array[] {
    const { rows, cols, pairs } = this;
    const sums = [new Float64Array(rows), new Float64Array(cols + 2)];
    const [byRow, byColumn] = sums;
    for (let k = 0, i = 0; k < 2 * pairs; k += 2) {
      // The mirror image of a column adds the same real part as the column itself.
      const [weight, nextWeight] = [this.multiplicity(k), this.multiplicity(k + 1)];
      let first = 0,
        second = 0;
      for (let j = 0; j < rows; j++, i += 2) {
        first += spectrum[i];
        second += spectrum[i + 1];
        byRow[j] += weight * spectrum[i] + nextWeight * spectrum[i + 1];
      }
      byColumn.set([weight * first, nextWeight * second], k);
    }
    return [this.down, this.across].map((line, axis) => {
      const points = line.begin().fill(0);
      for (let t = 0; t < line.length; t++) points[4 * t] = sums[axis][t];
      line.transform();
      return new Float64Array(line.length).map((_, lag) => points[4 * lag]);
    });
  }

  /** The DFT of a spectrum at lags 0 to `height` - 1 down the rows, and all those across, in row-major order. */
  lags(spectrum: Float64Array, height: number): Float64Array {
    const [{ rows, cols, down }, half] = [this, this.room(height)];
    const points = down.begin();
    for (let pair = 0; pair < this.pairs; pair++) {
      for (let at = 0, i = 2 * pair * rows; at < points.length; at += 4, i += 2) {
        points[at] = spectrum[i];
        points[at + 1] = spectrum[i + 1];
        points[at + 2] = points[at + 3] = 0;
      }
      down.transform();
      half.set(points.subarray(0, 4 * height), 4 * pair * height);
    }
    const lags = new Float64Array(height * cols);
    this.finishRows(half, lags, cols);
    return lags;
  }

  /** Overwrites a spectrum with its convolution by the window that has these weights at each axis's lags. */
  smooth(spectrum: Float64Array, window: LagWindow): Float64Array {
    const [{ rows, cols }, height] = [this, window[0].length];
    const lags = this.lags(spectrum, height);
    this.forEachLag(window, (at, weight, times) => (lags[at] *= (weight * times) / (rows * cols)));
    this.transformRows(lags, cols, this.scratch);
    this.transformColumns(this.scratch, height, (points, pair) => {
      for (let at = 0, i = 2 * pair * rows; at < points.length; at += 4, i += 2) {
        spectrum[i] = points[at];
        spectrum[i + 1] = points[at + 1];
      }
    });
    return spectrum;
  }

  /** Visits what `lags` gives for a window's height. A row past the first stands for its opposite too. */
  forEachLag(
    [down, across]: LagWindow,
    visit: (at: number, weight: number, times: number) => void,
  ): void {
    const { cols } = this;
    for (let h1 = 0; h1 < down.length; h1++) {
      for (let h2 = 0; h2 < cols; h2++) {
        const lag = Math.min(h2, cols - h2);
        visit(h1 * cols + h2, lag < across.length ? down[h1] * across[lag] : 0, h1 > 0 ? 2 : 1);
      }
    }
  }
}

/** For each axis, the weights from lag 0 to the last that has any. */
export type LagWindow = readonly Float64Array[];

export function parzenWindow(bandwidth: Pair): LagWindow {
  const parzen = (u: number): number => (u < 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * (1 - u) ** 3);
  return bandwidth.map((reach) => new Float64Array(reach).map((_, lag) => parzen(lag / reach)));
}
