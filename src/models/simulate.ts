import { Cholesky } from "../numerics/cholesky.js";
import { LatticeError } from "../numerics/errors.js";
import { Torus } from "../numerics/fft.js";
import { normalSource } from "../numerics/random.js";
import { requireAtMost, requireInteger } from "../numerics/validate.js";
import { combine, largestMagnitude, tabulate } from "../numerics/vectors.js";
import { colour } from "./colouring.js";
import {
  cellCorrelation,
  embed,
  type Embedding,
  MAX_TORUS_CELLS,
  smallestTorus,
} from "./embedding.js";
import { requireShape } from "./lattice.js";
import { covariance, isWorkingModel, requireModel } from "./model.js";
import type { Lattice, AnyModel, Pair } from "./types.js";
import { workingFactor } from "./kronecker.js";

/** Up to this size a dense factor is cheaper than a torus padded for a long range. */
const MAX_DENSE_CELLS = 1024;

const MAX_SIMULATED = 2 ** 26;
const MAX_DRAWS = 2 ** 20;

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

function denseSampler(
  model: AnyModel,
  rows: number,
  cols: number,
  noise: Noise,
): Sampler | undefined {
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
  torus: Embedding,
  rows: number,
  cols: number,
  noise: Noise,
): Sampler | undefined {
  const { eigenvalues, variance } = torus;
  const cells = eigenvalues.length;
  const lowest = eigenvalues.reduce((least, value) => Math.min(least, value), 0);
  if (-lowest > Number.EPSILON * Math.log2(cells) * largestMagnitude(eigenvalues)) return undefined;
  const deviations = eigenvalues.map((value) => Math.sqrt((variance * Math.max(value, 0)) / cells));
  const fft = new Torus(torus.rows, torus.cols);
  const data = new Float64Array(2 * cells);
  // The real and imaginary parts of one transform are two independent fields.
  let part = 1;
  const draw = (): Lattice => {
    part = 1 - part;
    if (part === 0) {
      noise(data);
      for (let k = 0; k < data.length; k++) data[k] *= deviations[k >> 1];
      fft.transform(data);
    }
    const values = new Float64Array(rows * cols);
    for (let t = 0; t < rows; t++) {
      for (let c = 0; c < cols; c++) values[t * cols + c] = data[2 * (t * torus.cols + c) + part];
    }
    return { rows, cols, values };
  };
  return { draw, roundingError: Math.abs(lowest) };
}

/** Adds a field for each term. A term too smooth to embed alone may still embed beside a nugget. */
function termwiseSampler(
  terms: readonly AnyModel[],
  samplerOf: (term: AnyModel) => Sampler,
): Sampler | undefined {
  let samplers: Sampler[];
  try {
    samplers = terms.map(samplerOf);
  } catch (error) {
    if ((error as LatticeError).code === "not-positive-definite") return undefined;
    throw error;
  }
  const draw = (): Lattice => {
    const fields = samplers.map((sampler) => sampler.draw());
    const parts = fields.map(({ values }) => values);
    return {
      ...fields[0],
      values: combine(
        parts,
        parts.map(() => 1),
      ),
    };
  };
  return { draw, roundingError: Math.max(...samplers.map((each) => each.roundingError)) };
}

/** `createSampler` on any source of white noise. Each draw is linear in that noise. */
export function samplerFrom(
  model: AnyModel,
  rows: number,
  cols: number,
  noise: Noise,
  maxTorusCells = MAX_TORUS_CELLS,
): Sampler {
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
  if (model.kind === "sum" && rows * cols > MAX_DENSE_CELLS) {
    const termwise = termwiseSampler(model.terms, (term) =>
      samplerFrom(term, rows, cols, noise, maxTorusCells),
    );
    if (termwise) return termwise;
  }
  // An axis of one point needs no correlation along it.
  const embedIn = (shape: Pair): Embedding =>
    embed(model, shape, [rows > 1 ? shape[0] / 2 : 0, cols > 1 ? shape[1] / 2 : 0]);
  let torus = embedIn(smallestTorus(model, rows, cols));
  let sampler = circulantSampler(torus, rows, cols, noise);
  if (rows * cols <= MAX_DENSE_CELLS) sampler ??= denseSampler(model, rows, cols, noise);
  while (!sampler) {
    // Only cutting the correlation off makes an eigenvalue negative, so those sides double.
    const [height, width] = [torus.rows, torus.cols].map((side, k) =>
      2 * torus.reach[k] < side ? side : 2 * side,
    );
    if (height * width > maxTorusCells || height * width === torus.eigenvalues.length) {
      throw new LatticeError(
        "not-positive-definite",
        `the model's range is too long to simulate exactly on ${rows} x ${cols}: its circulant ` +
          `embedding has a negative eigenvalue on every torus of up to ${maxTorusCells} cells`,
      );
    }
    torus = embedIn([height, width]);
    sampler = circulantSampler(torus, rows, cols, noise);
  }
  return sampler;
}

/**
 * Exact Gaussian fields e ~ N(0, Sigma), the same for the same seed. AR x AR runs its recursions;
 * other models use a circulant embedding, enlarged until it has no negative eigenvalue.
 *
 * @param seed - A whole number from 0 to 2^32 - 1.
 * @returns A sampler, whose `draw` gives a rows x cols lattice.
 * @throws `invalid-input` for a parameter out of range; `non-stationary` for an AR axis that is
 *   not; `not-positive-definite` if the range is too long for any embedding.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * createSampler(separable(axis, axis), 20, 30, 1).draw().values.length; // 600
 */
export function createSampler(model: AnyModel, rows: number, cols: number, seed: number): Sampler {
  return samplerFrom(model, rows, cols, normalSource(seed));
}

/**
 * The first `draws` fields of `createSampler`: independent, Gaussian and of mean zero.
 *
 * @returns `draws` lattices of rows x cols.
 * @throws What `createSampler` throws, and `too-large` past 2^26 numbers or 2^20 draws.
 * @example
 * simulate({ kind: "matern", nu: 1, rho: 2, variance: 1 }, 4, 5, 3, 1).length; // 3
 */
export function simulate(
  model: AnyModel,
  rows: number,
  cols: number,
  draws: number,
  seed: number,
): Lattice[] {
  requireShape(rows, cols);
  requireInteger(draws, "draws", 1);
  requireAtMost(draws, MAX_DRAWS, "draws");
  requireAtMost(rows * cols * draws, MAX_SIMULATED, "the number of cells times draws");
  const sampler = createSampler(model, rows, cols, seed);
  return tabulate(draws, () => sampler.draw());
}
