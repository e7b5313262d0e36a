import FFT from "fft.js";

/** Fourier transforms of real arrays on a rows x cols torus. Each side is a power of 2. */
export class Torus {
  private readonly down: FFT;
  private readonly across: FFT;
  /** The rows' transforms, by columns, up to the Nyquist frequency: the rest mirrors them. */
  private readonly half: Float64Array;

  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {
    [this.down, this.across] = [new FFT(rows), new FFT(cols)];
    this.half = new Float64Array(rows * (cols + 2));
  }

  /** |DFT|^2 of a row-major array with `width` columns, padded with zeros. */
  power(values: Float64Array, width: number): Float64Array {
    return this.transform(values, width, true);
  }

  /** The DFT of an even function on the torus. Applied twice, it multiplies by the size. */
  cosine(values: Float64Array): Float64Array {
    return this.transform(values, this.cols, false);
  }

  private transform(values: Float64Array, width: number, squared: boolean): Float64Array {
    const { rows, cols, half } = this;
    const [row, output] = [new Float64Array(cols), new Float64Array(2 * Math.max(rows, cols))];
    half.fill(0);
    for (let t = 0; t * width < values.length; t++) {
      for (let c = 0; c < width; c++) row[c] = values[t * width + c];
      this.across.realTransform(output, row);
      for (let k = 0; k <= cols / 2; k++) {
        half[2 * (k * rows + t)] = output[2 * k];
        half[2 * (k * rows + t) + 1] = output[2 * k + 1];
      }
    }
    const result = new Float64Array(rows * cols);
    for (let k = 0; k <= cols / 2; k++) {
      this.down.transform(output, half.subarray(2 * k * rows, 2 * (k + 1) * rows));
      for (let j = 0; j < rows; j++) {
        const re = output[2 * j];
        const im = output[2 * j + 1];
        const mirror = ((rows - j) % rows) * cols + ((cols - k) % cols);
        result[j * cols + k] = result[mirror] = squared ? re * re + im * im : re;
      }
    }
    return result;
  }
}
