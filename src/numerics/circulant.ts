import type { Operator } from "./conjugate-gradients.js";
import { Torus } from "./fft.js";

/** A symmetric block circulant matrix on a torus, by its eigenvalues in row-major order. */
export interface Circulant {
  readonly rows: number;
  readonly cols: number;
  readonly eigenvalues: Float64Array;
}

/**
 * The product with the circulant's leading block, on a rows x cols corner of its torus.
 * Rows of padding are never transformed, nor the half of the spectrum that mirrors the other.
 */
export function cornerProduct(circulant: Circulant, rows: number, cols: number): Operator {
  const torus = new Torus(circulant.rows, circulant.cols);
  const { down, across, half } = torus;
  const { eigenvalues } = circulant;
  const scale = 1 / (torus.rows * torus.cols);
  const spectra = new Float64Array(2 * rows * half);
  const [row, rowSpectrum] = [1, 2].map(() => new Float64Array(2 * torus.cols));
  const column = new Float64Array(2 * torus.rows);
  // Conjugated and scaled here, the spectrum comes back by two forward transforms.
  const filterColumn = (spectrum: Float64Array, k: number): void => {
    for (let j = 0; j < torus.rows; j++) {
      const eigenvalue = scale * eigenvalues[j * torus.cols + k];
      spectrum[2 * j] *= eigenvalue;
      spectrum[2 * j + 1] *= -eigenvalue;
    }
    down.transform(column, spectrum);
    spectra.set(column.subarray(0, 2 * rows), 2 * k * rows);
  };
  return (input, output) => {
    torus.transformReal(input, cols, spectra, filterColumn);
    // Two real rows a and b come back at once, as the parts of a + i b.
    for (let t = 0; t < rows; t += 2) {
      const next = Math.min(t + 1, rows - 1);
      for (let k = 0; k < half; k++) {
        const a = 2 * (k * rows + t);
        const b = 2 * (k * rows + next);
        const mirror = (torus.cols - k) % torus.cols;
        rowSpectrum[2 * k] = spectra[a] - spectra[b + 1];
        rowSpectrum[2 * k + 1] = spectra[a + 1] + spectra[b];
        rowSpectrum[2 * mirror] = spectra[a] + spectra[b + 1];
        rowSpectrum[2 * mirror + 1] = spectra[b] - spectra[a + 1];
      }
      across.transform(row, rowSpectrum);
      for (let c = 0; c < cols; c++) {
        output[next * cols + c] = row[2 * c + 1];
        output[t * cols + c] = row[2 * c];
      }
    }
  };
}
