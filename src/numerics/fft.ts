import FFT from "fft.js";
import type { Operator } from "./conjugate-gradients.js";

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

/** The two-dimensional DFT, in place, of a row-major array of (real, imaginary) pairs. */
export function fourierTransform(rows: number, cols: number): (data: Float64Array) => void {
  const passes = [
    { fft: new FFT(cols), lines: rows, gap: cols, stride: 1 },
    { fft: new FFT(rows), lines: cols, gap: 1, stride: cols },
  ];
  return (data) => {
    for (const { fft, lines, gap, stride } of passes) {
      const input = new Float64Array(2 * fft.size);
      const output = new Float64Array(2 * fft.size);
      for (let line = 0; line < lines; line++) {
        copyComplex(data, [line * gap, stride], input, [0, 1], fft.size);
        fft.transform(output, input);
        copyComplex(output, [0, 1], data, [line * gap, stride], fft.size);
      }
    }
  };
}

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
export function cornerProduct(torus: Circulant, rows: number, cols: number): Operator {
  const [down, across] = [new FFT(torus.rows), new FFT(torus.cols)];
  const half = torus.cols / 2 + 1;
  const scale = 1 / (torus.rows * torus.cols);
  const spectra = new Float64Array(2 * rows * half);
  const realRow = new Float64Array(torus.cols);
  const [row, rowSpectrum] = [1, 2].map(() => new Float64Array(2 * torus.cols));
  const [column, columnSpectrum] = [1, 2].map(() => new Float64Array(2 * torus.rows));
  return (input, output) => {
    for (let t = 0; t < rows; t++) {
      realRow.set(input.subarray(t * cols, (t + 1) * cols));
      across.realTransform(rowSpectrum, realRow);
      copyComplex(rowSpectrum, [0, 1], spectra, [t, rows], half);
    }
    for (let k = 0; k < half; k++) {
      const slot = spectra.subarray(2 * k * rows, 2 * (k + 1) * rows);
      column.fill(0).set(slot);
      down.transform(columnSpectrum, column);
      // Conjugated and scaled here, the spectrum comes back by two forward transforms.
      for (let j = 0; j < torus.rows; j++) {
        const eigenvalue = scale * torus.eigenvalues[j * torus.cols + k];
        columnSpectrum[2 * j] *= eigenvalue;
        columnSpectrum[2 * j + 1] *= -eigenvalue;
      }
      down.transform(column, columnSpectrum);
      slot.set(column.subarray(0, 2 * rows));
    }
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
