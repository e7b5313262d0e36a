import FFT from "fft.js";

/** The smallest length that the FFT takes and that holds `count` points. */
export function fftLength(count: number): number {
  return Math.max(2, 2 ** Math.ceil(Math.log2(count)));
}

function copyComplex(
  from: Float64Array,
  [start, stride]: readonly [number, number],
  to: Float64Array,
  [target, targetStride]: readonly [number, number],
  count: number,
): void {
  for (let k = 0, i = 2 * start, j = 2 * target; k < count; k++) {
    to[j] = from[i];
    to[j + 1] = from[i + 1];
    i += 2 * stride;
    j += 2 * targetStride;
  }
}

/** Where the row transforms wait for the column pass: entry k of row t is at t * rowGap + k * columnGap. */
interface RowSpectra {
  readonly values: Float64Array;
  /** The rows that are not padding. */
  readonly height: number;
  readonly width: number;
  readonly rowGap: number;
  readonly columnGap: number;
}

/** Receives column k of a transform as (real, imaginary) pairs, and may overwrite it. */
type ColumnVisitor = (spectrum: Float64Array, k: number) => void;

/** The two-dimensional DFT on a rows x cols torus, whose sides are powers of 2. */
export class Torus {
  readonly down: FFT;
  readonly across: FFT;
  /** The columns of a real array's transform, up to the Nyquist frequency: the rest mirror them. */
  readonly half: number;
  private readonly rowSpectrum: Float64Array;
  private readonly column: Float64Array;
  private readonly columnSpectrum: Float64Array;

  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {
    [this.down, this.across] = [new FFT(rows), new FFT(cols)];
    this.half = cols / 2 + 1;
    this.rowSpectrum = new Float64Array(2 * cols);
    [this.column, this.columnSpectrum] = [1, 2].map(() => new Float64Array(2 * rows));
  }

  /** Transforms a row-major array of (real, imaginary) pairs in place. */
  transform(data: Float64Array): void {
    const { rows, cols } = this;
    this.sweep(
      { values: data, height: rows, width: cols, rowGap: cols, columnGap: 1 },
      (t, into) => this.across.transform(into, data.subarray(2 * t * cols, 2 * (t + 1) * cols)),
      (spectrum, k) => copyComplex(spectrum, [0, 1], data, [k, cols], rows),
    );
  }

  /**
   * Transforms a real row-major array with `width` columns, padded with zeros, and hands `visit`
   * the first `half` columns. `scratch` holds `half` pairs for each row of the array, by columns.
   */
  transformReal(
    values: Float64Array,
    width: number,
    scratch: Float64Array,
    visit: ColumnVisitor,
  ): void {
    const height = values.length / width;
    const row = new Float64Array(this.cols);
    this.sweep(
      { values: scratch, height, width: this.half, rowGap: 1, columnGap: height },
      (t, into) => {
        row.set(values.subarray(t * width, (t + 1) * width));
        this.across.realTransform(into, row);
      },
      visit,
    );
  }

  private sweep(
    { values, height, width, rowGap, columnGap }: RowSpectra,
    transformRow: (t: number, into: Float64Array) => void,
    visit: ColumnVisitor,
  ): void {
    const { rowSpectrum, column, columnSpectrum } = this;
    for (let t = 0; t < height; t++) {
      transformRow(t, rowSpectrum);
      copyComplex(rowSpectrum, [0, 1], values, [t * rowGap, columnGap], width);
    }
    column.fill(0);
    for (let k = 0; k < width; k++) {
      copyComplex(values, [k * columnGap, rowGap], column, [0, 1], height);
      this.down.transform(columnSpectrum, column);
      visit(columnSpectrum, k);
    }
  }
}
