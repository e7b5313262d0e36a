import { dot, tabulate } from "./vectors.js";

// Below this a sum of squares has lost digits to underflow, and the column counts as zero.
const UNDERFLOW = 1e-290;

/** Subtracts `factor` times `pivot` from `column`, and returns the result's product with `next`. */
function eliminate(
  pivot: Float64Array,
  next: Float64Array,
  column: Float64Array,
  factor: number,
): number {
  let product = 0;
  for (let i = 0; i < pivot.length; i++) {
    const value = column[i] - factor * pivot[i];
    column[i] = value;
    product += value * next[i];
  }
  return product;
}

/** Householder QR of a tall matrix that arrives in blocks of rows. Only R is kept. */
export class StreamingQr {
  /** R by rows, with a non-negative diagonal. */
  readonly triangle: number[][];
  private readonly products: Float64Array;

  constructor(width: number) {
    this.triangle = tabulate(width, () => tabulate(width, () => 0));
    this.products = new Float64Array(width);
  }

  /** Replaces R by the triangle of R stacked on `block`, given by columns and overwritten. */
  absorb(block: readonly Float64Array[]): void {
    const { triangle, products } = this;
    block.forEach((column, c) => (products[c] = dot(block[0], column)));
    for (let j = 0; j < block.length; j++) {
      const row = triangle[j];
      const head = row[j];
      const isZero = products[j] < UNDERFLOW;
      const norm = isZero ? head : Math.sqrt(head * head + products[j]);
      row[j] = norm;
      for (let c = j + 1; c < block.length; c++) {
        // The reflector is (head + norm, block[j]).
        const factor = isZero ? 0 : (row[c] + products[c] / (head + norm)) / norm;
        if (!isZero) row[c] = (head * row[c] + products[c]) / norm;
        products[c] = eliminate(block[j], block[j + 1], block[c], factor);
      }
    }
  }
}
