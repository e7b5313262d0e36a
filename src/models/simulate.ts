import { Cholesky } from "../numerics/cholesky.js";
import { LatticeError } from "../numerics/errors.js";
import { fourierTransform } from "../numerics/fft.js";
import { normalSource } from "../numerics/random.js";
import { largestMagnitude } from "../numerics/vectors.js";
import { colour } from "./colouring.js";
import { cellCorrelation, embed, MAX_TORUS_CELLS, smallestTorus } from "./embedding.js";
import { requireShape } from "./lattice.js";
import { covariance, isWorkingModel, requireModel } from "./model.js";
import type { Lattice, Model, Pair } from "./types.js";
import { workingFactor } from "./whitening.js";

/** Up to this size a dense factor is cheaper than a torus padded for a long range. */
const MAX_DENSE_CELLS = 1024;

type Noise = (target: Float64Array) => Float64Array;

export interface Sampler {
  /** The next independent field. */
  draw(): Lattice;
  /**
   * An embedding eigenvalue that is negative by less than the FFT's own rounding error counts
   * as 0. This bounds the change that makes to any correlation; it is 0 if there was none.
   */
  readonly roundingError: number;
}

function denseSampler(model: Model, rows: number, cols: number, noise: Noise): Sampler | undefined {
  const cells = rows * cols;
  let factor: Cholesky;
  try {
    factor = Cholesky.dense(cells, cellCorrelation(model, rows, cols), "the covariance");
  } catch {
    return undefined; // A very smooth model is singular here, yet may embed in a larger torus.
  }
  const deviation = Math.sqrt(covariance(model, [[0, 0]])[0]);
  const draw = (): Lattice => {
    const white = noise(new Float64Array(cells));
    const values = new Float64Array(cells);
    for (let i = 0; i < cells; i++) {
      for (let j = 0; j <= i; j++) values[i] += deviation * factor.at(i, j) * white[j];
    }
    return { rows, cols, values };
  };
  return { draw, roundingError: 0 };
}

function circulantSampler(
  model: Model,
  [rows, cols]: Pair,
  shape: Pair,
  noise: Noise,
): Sampler | undefined {
  const { eigenvalues, variance } = embed(model, shape);
  const cells = eigenvalues.length;
  const lowest = eigenvalues.reduce((least, value) => Math.min(least, value), 0);
  if (-lowest > Number.EPSILON * Math.log2(cells) * largestMagnitude(eigenvalues)) return undefined;
  const deviations = eigenvalues.map((value) => Math.sqrt((variance * Math.max(value, 0)) / cells));
  const transform = fourierTransform(...shape);
  const data = new Float64Array(2 * cells);
  // The real and imaginary parts of one transform are two independent fields.
  let part = 1;
  const draw = (): Lattice => {
    part = 1 - part;
    if (part === 0) {
      noise(data);
      for (let k = 0; k < data.length; k++) data[k] *= deviations[k >> 1];
      transform(data);
    }
    const values = new Float64Array(rows * cols);
    for (let t = 0; t < rows; t++) {
      for (let c = 0; c < cols; c++) values[t * cols + c] = data[2 * (t * shape[1] + c) + part];
    }
    return { rows, cols, values };
  };
  return { draw, roundingError: Math.abs(lowest) };
}

/** `createSampler` on any source of white noise. Each draw is linear in that noise. */
export function samplerFrom(model: Model, rows: number, cols: number, noise: Noise): Sampler {
  requireModel(model);
  requireShape(rows, cols);
  if (isWorkingModel(model)) {
    const factor = workingFactor(model, "model");
    const deviation = Math.sqrt(factor.innovationVariance);
    const innovations = (): Float64Array =>
      noise(new Float64Array(rows * cols)).map((value) => deviation * value);
    return {
      draw: () => ({ rows, cols, values: colour(factor, innovations(), cols) }),
      roundingError: 0,
    };
  }
  let shape = smallestTorus(model, rows, cols);
  let sampler = circulantSampler(model, [rows, cols], shape, noise);
  if (rows * cols <= MAX_DENSE_CELLS) sampler ??= denseSampler(model, rows, cols, noise);
  while (!sampler) {
    // The shorter side cuts the covariance off sooner, so it grows first.
    const side = 2 * Math.min(...shape);
    shape = [Math.max(shape[0], side), Math.max(shape[1], side)];
    if (shape[0] * shape[1] > MAX_TORUS_CELLS) {
      throw new LatticeError(
        "not-positive-definite",
        `the model's range is too long to simulate exactly on ${rows} x ${cols}: its circulant ` +
          `embedding has a negative eigenvalue on every torus of up to ${MAX_TORUS_CELLS} cells`,
      );
    }
    sampler = circulantSampler(model, [rows, cols], shape, noise);
  }
  return sampler;
}

/**
 * Exact zero-mean Gaussian fields with the model's covariance, the same for the same seed.
 * AR x AR runs its recursions; other models use a circulant embedding, enlarged until it has no
 * negative eigenvalue, or refused.
 */
export function createSampler(model: Model, rows: number, cols: number, seed: number): Sampler {
  return samplerFrom(model, rows, cols, normalSource(seed));
}
