import type { Operator } from "./conjugate-gradients.js";
import { Torus } from "./fft.js";

/** A symmetric block circulant matrix on a torus, by its eigenvalues in row-major order. */
export interface Circulant {
  readonly rows: number;
  readonly cols: number;
  readonly eigenvalues: Float64Array;
}

/** The product with the circulant's leading block, on a rows x cols corner of its torus. */
export function cornerProduct(circulant: Circulant, rows: number, cols: number): Operator {
  const torus = new Torus(circulant.rows, circulant.cols);
  const [spectrum, half] = [torus.spectrum(circulant.eigenvalues), torus.halfDone(rows)];
  return (input, output) => torus.convolve(spectrum, input, cols, half, output);
}
