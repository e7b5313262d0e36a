import { LineFft } from "./line-fft.js";

/**
 * The two-dimensional DFT on a rows x cols torus, whose sides are lengths that `LineFft` takes.
 *
 * A real array's transform is kept for columns 0 to cols / 2 only, since the rest mirror them, and
 * by pairs of columns. Between the two passes it is "half done": transformed along the rows alone,
 * with the points of each pair's `height` rows in a run. A "spectrum" is real and even, and has
 * two numbers for each pair and each of the torus's rows.
 */
export class Torus {
  readonly pairs: number;
  protected readonly down: LineFft;
  protected readonly across: LineFft;

  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {
    this.down = new LineFft(rows);
    this.across = cols === rows ? this.down : new LineFft(cols);
    this.pairs = (cols >> 2) + 1;
  }

  /** Transforms a row-major array of (real, imaginary) pairs in place. */
  transform(data: Float64Array): void {
    const { rows, cols } = this;
    for (const [line, count, gap, stride] of [
      [this.across, rows, 2 * cols, 2] as const,
      [this.down, cols, 2, 2 * cols] as const,
    ]) {
      const points = line.begin();
      for (let first = 0; first < count * gap; first += 2 * gap) {
        for (let at = 0, i = first; at < points.length; at += 4, i += stride) {
          points[at] = data[i];
          points[at + 1] = data[i + gap];
          points[at + 2] = data[i + 1];
          points[at + 3] = data[i + gap + 1];
        }
        line.transform();
        for (let at = 0, i = first; at < points.length; at += 4, i += stride) {
          data[i] = points[at];
          data[i + gap] = points[at + 1];
          data[i + 1] = points[at + 2];
          data[i + gap + 1] = points[at + 3];
        }
      }
    }
  }

  /** An empty spectrum, or the one with these row-major values. */
  spectrum(values?: Float64Array): Float64Array {
    const { rows, cols, pairs } = this;
    const spectrum = new Float64Array(2 * pairs * rows);
    for (let k = 0; values && k <= cols / 2; k++) {
      for (let j = 0, at = (k & ~1) * rows + (k & 1); j < rows; j++, at += 2)
        spectrum[at] = values[j * cols + k];
    }
    return spectrum;
  }

  /** Room for `height` half-done rows. */
  halfDone(height: number): Float64Array {
    return new Float64Array(4 * this.pairs * height);
  }

  /** Transforms the rows of a real array with `width` columns, padded with zeros. */
  protected transformRows(values: Float64Array, width: number, half: Float64Array): void {
    const [{ across, cols }, height] = [this, values.length / width];
    const points = across.begin();
    // The last pair may have a lane to spare, which must not keep what an earlier transform left.
    half.fill(0, 4 * (this.pairs - 1) * height, 4 * this.pairs * height);
    // Four real rows go at once, as the parts of two complex lines. Past the last row it is repeated.
    for (let t = 0; t < height; t += 4) {
      const t1 = Math.min(t + 1, height - 1),
        t2 = Math.min(t + 2, height - 1),
        t3 = Math.min(t + 3, height - 1);
      for (let c = 0; c < width; c++) {
        points[4 * c] = values[t * width + c];
        points[4 * c + 1] = values[t1 * width + c];
        points[4 * c + 2] = values[t2 * width + c];
        points[4 * c + 3] = values[t3 * width + c];
      }
      points.fill(0, 4 * width);
      across.transform();
      for (let k = 0; k <= cols >> 1; k++) {
        const at = 4 * k,
          mirror = k === 0 ? 0 : 4 * (cols - k),
          to = 4 * (k >> 1) * height + (k & 1);
        const re0 = points[at],
          re1 = points[at + 1],
          im0 = points[at + 2],
          im1 = points[at + 3];
        const otherRe0 = points[mirror],
          otherRe1 = points[mirror + 1],
          otherIm0 = points[mirror + 2],
          otherIm1 = points[mirror + 3];
        half[to + 4 * t] = 0.5 * (re0 + otherRe0);
        half[to + 4 * t + 2] = 0.5 * (im0 - otherIm0);
        half[to + 4 * t1] = 0.5 * (re1 + otherRe1);
        half[to + 4 * t1 + 2] = 0.5 * (im1 - otherIm1);
        half[to + 4 * t2] = 0.5 * (im0 + otherIm0);
        half[to + 4 * t2 + 2] = 0.5 * (otherRe0 - re0);
        half[to + 4 * t3] = 0.5 * (im1 + otherIm1);
        half[to + 4 * t3 + 2] = 0.5 * (otherRe1 - re1);
      }
    }
  }

  /** Finishes the transform of `height` half-done rows, and hands over each pair of columns. */
  protected transformColumns(
    half: Float64Array,
    height: number,
    visit: (points: Float64Array, pair: number) => void,
  ): void {
    const points = this.down.begin();
    for (let pair = 0; pair < this.pairs; pair++) {
      points.set(half.subarray(4 * pair * height, 4 * (pair + 1) * height));
      points.fill(0, 4 * height);
      this.down.transform();
      visit(points, pair);
    }
  }

  /** Finishes, along the rows, a transform whose result is real, and keeps its first `width` columns. */
  protected finishRows(half: Float64Array, output: Float64Array, width: number): void {
    const [{ across, cols }, height] = [this, output.length / width];
    const points = across.begin();
    for (let t = 0; t < height; t += 4) {
      const t1 = Math.min(t + 1, height - 1),
        t2 = Math.min(t + 2, height - 1),
        t3 = Math.min(t + 3, height - 1);
      for (let k = 0; k <= cols >> 1; k++) {
        const at = 4 * k,
          mirror = k === 0 ? 0 : 4 * (cols - k),
          from = 4 * (k >> 1) * height + (k & 1);
        const re0 = half[from + 4 * t],
          im0 = half[from + 4 * t + 2],
          re1 = half[from + 4 * t1],
          im1 = half[from + 4 * t1 + 2];
        const re2 = half[from + 4 * t2],
          im2 = half[from + 4 * t2 + 2],
          re3 = half[from + 4 * t3],
          im3 = half[from + 4 * t3 + 2];
        points[mirror] = re0 + im2;
        points[mirror + 1] = re1 + im3;
        points[mirror + 2] = re2 - im0;
        points[mirror + 3] = re3 - im1;
        points[at] = re0 - im2;
        points[at + 1] = re1 - im3;
        points[at + 2] = re2 + im0;
        points[at + 3] = re3 + im1;
      }
      across.transform();
      for (let c = 0; c < width; c++) {
        output[t3 * width + c] = points[4 * c + 3];
        output[t2 * width + c] = points[4 * c + 2];
        output[t1 * width + c] = points[4 * c + 1];
        output[t * width + c] = points[4 * c];
      }
    }
  }

  /**
   * The product with the circulant of this spectrum, on the corner of the torus that `input` fills.
   * `half` is scratch for its rows, and `output` may be `input`. Rows of padding are never transformed.
   */
  convolve(
    spectrum: Float64Array,
    input: Float64Array,
    width: number,
    half: Float64Array,
    output: Float64Array,
  ): void {
    const [{ rows, cols, down }, height] = [this, input.length / width];
    const scale = 1 / (rows * cols);
    this.transformRows(input, width, half);
    // Conjugated and scaled here, the transform comes back by two forward ones.
    this.transformColumns(half, height, (points, pair) => {
      for (let at = 0, i = 2 * pair * rows; at < points.length; at += 4, i += 2) {
        const first = scale * spectrum[i],
          second = scale * spectrum[i + 1];
        points[at] *= first;
        points[at + 1] *= second;
        points[at + 2] *= -first;
        points[at + 3] *= -second;
      }
      down.transform();
      half.set(points.subarray(0, 4 * height), 4 * pair * height);
    });
    this.finishRows(half, output, width);
  }
}
