import { Torus } from "../numerics/fft.js";

/** The two real-valued transforms that spectral estimates need. */
export class SpectralTorus extends Torus {
  private readonly scratch = new Float64Array(2 * this.rows * this.half);

  /** |DFT|^2 of a row-major array with `width` columns, padded with zeros. */
  power(values: Float64Array, width: number): Float64Array {
    return this.evenPart(values, width, true);
  }

  /** The DFT of an even function on the torus. Applied twice, it multiplies by the size. */
  cosine(values: Float64Array): Float64Array {
    return this.evenPart(values, this.cols, false);
  }

  private evenPart(values: Float64Array, width: number, squared: boolean): Float64Array {
    const { rows, cols } = this;
    const result = new Float64Array(rows * cols);
    this.transformReal(values, width, this.scratch, (spectrum, k) => {
      for (let j = 0; j < rows; j++) {
        const re = spectrum[2 * j];
        const im = spectrum[2 * j + 1];
        const mirror = ((rows - j) % rows) * cols + ((cols - k) % cols);
        result[j * cols + k] = result[mirror] = squared ? re * re + im * im : re;
      }
    });
    return result;
  }
}
