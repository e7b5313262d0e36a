import { roundUp, type Workspace } from "./kernels/kernels.js";
import { tabulate } from "./vectors.js";

/** Rows of a matrix in a workspace. Column j starts at `start + j * pitch`, and has room to be rounded up. */
export interface Block {
  readonly space: Workspace;
  readonly start: number;
  readonly pitch: number;
  readonly length: number;
}

// Below this a sum of squares has lost digits to underflow, and the column counts as zero.
const UNDERFLOW = 1e-290;

/** Rows are reflected about this many entries at a time, which stay in cache. */
const [CACHED_ENTRIES, FEWEST_ROWS, MOST_ROWS] = [2 ** 16, 128, 2048];

/** Householder QR of a tall matrix that arrives in blocks of rows. Only R is kept. */
export class StreamingQr {
  /** R by rows, with a non-negative diagonal. */
  readonly triangle: number[][];
  /** Each column's product with the pivot column. */
  private readonly products: Float64Array;

  constructor(private readonly width: number) {
    this.triangle = tabulate(width, () => new Array<number>(width).fill(NaN).fill(0));
    this.products = new Float64Array(width);
  }

  /** Replaces R by the triangle of R stacked on the block, which is overwritten. */
  absorb({ space, start, pitch, length }: Block): void {
    for (let j = 0, at = start; j < this.width; j++, at += pitch)
      space.heap.fill(0, at + length, at + roundUp(length));
    const rows = roundUp(Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, CACHED_ENTRIES / this.width)));
    for (let done = 0; done < length; done += rows)
      this.reflectAll(space, start + done, pitch, Math.min(rows, length - done));
  }

  private reflectAll(
    { dot, reflect }: Workspace,
    start: number,
    pitch: number,
    length: number,
  ): void {
    const { triangle, products, width } = this;
    for (let c = 0; c < width; c++) products[c] = dot(start, start + c * pitch, length);
    for (let j = 0, pivot = start; j < width; j++, pivot += pitch) {
      const row = triangle[j];
      const head = row[j];
      const isZero = products[j] < UNDERFLOW;
      const norm = isZero ? head : Math.sqrt(head * head + products[j]);
      row[j] = norm;
      for (let c = j + 1; c < width; c++) {
        // The reflector is head + norm above the block's column j.
        const factor = isZero ? 0 : (row[c] + products[c] / (head + norm)) / norm;
        if (!isZero) row[c] = (head * row[c] + products[c]) / norm;
        products[c] = reflect(start + c * pitch, pivot, pivot + pitch, factor, length);
      }
    }
  }
}
