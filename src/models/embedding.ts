import { type Circulant, cornerProduct } from "../numerics/circulant.js";
import type { Operator } from "../numerics/conjugate-gradients.js";
import { Torus } from "../numerics/fft.js";
import { fftLength, shortestFftLength } from "../numerics/line-fft.js";
import { requireAtMost } from "../numerics/validate.js";
import { tabulate } from "../numerics/vectors.js";
import { anisotropicCovariance, envelopes } from "./anisotropic.js";
import { maternCovariance } from "./matern.js";
import { axisCovariance, covariance } from "./model.js";
import { movingAverageCovariance } from "./moving-average.js";
import type { Axis, AnyModel, Pair } from "./types.js";

export const MAX_TORUS_CELLS = 2 ** 24;

// Covariances below this share of the variance add up to less than one rounding error.
const NEGLIGIBLE = 1e-20;

/** An axis's covariances from lag 0 to `maxLag`, without a negligible tail. */
function significantCovariances(axis: Axis, maxLag: number): number[] {
  const gamma = axisCovariance(axis, maxLag);
  const values: number[] = [];
  let length = 0;
  for (let lag = 0; lag <= maxLag; lag++) {
    values.push(gamma(lag));
    if (Math.abs(values[lag]) >= NEGLIGIBLE * axis.variance) length = lag + 1;
    else if (axis.kind === "matern") break; // It only falls from here; an AR can recover.
  }
  return values.slice(0, length);
}

/** The largest lag on each axis, up to `maxLag`, at which the covariance is not negligible. */
function reachOf(model: AnyModel, maxLag: Pair): number[] {
  if (model.kind === "sum") {
    const reaches = model.terms.map((term) => reachOf(term, maxLag));
    return [0, 1].map((k) => Math.max(...reaches.map((reach) => reach[k])));
  }
  if (model.kind === "ma") {
    return [model.theta.length, model.theta[0].length].map((n, k) => Math.min(n - 1, maxLag[k]));
  }
  let axes: Axis[];
  if (model.kind === "separable") axes = [model.axis1, model.axis2];
  else axes = model.kind === "matern" ? [model, model] : envelopes(model);
  return axes.map((axis, k) => significantCovariances(axis, maxLag[k]).length - 1);
}

/** The covariance at lags up to `reach`, with each Bessel function evaluated once. */
function cachedCovariance(model: AnyModel, reach: number[]): (h1: number, h2: number) => number {
  if (model.kind === "sum") {
    const terms = model.terms.map((term) => cachedCovariance(term, reach));
    return (h1, h2) => terms.reduce((sum, gamma) => sum + gamma(h1, h2), 0);
  }
  if (model.kind === "ma") return (h1, h2) => movingAverageCovariance(model, [h1, h2]);
  if (model.kind === "separable") {
    const [gamma1, gamma2] = [model.axis1, model.axis2].map((axis, k) =>
      tabulate(reach[k] + 1, axisCovariance(axis, reach[k])),
    );
    return (h1, h2) => gamma1[Math.abs(h1)] * gamma2[Math.abs(h2)];
  }
  const known = new Map<number, number>();
  const once = (key: number, compute: () => number): number => {
    if (!known.has(key)) known.set(key, compute());
    return known.get(key) as number;
  };
  if (model.kind === "matern") {
    const gamma = maternCovariance(model);
    return (h1, h2) => once(h1 * h1 + h2 * h2, () => gamma(Math.sqrt(h1 * h1 + h2 * h2)));
  }
  // A lag and its negative share a key.
  const gamma = anisotropicCovariance(model);
  return (h1, h2) => once(Math.abs(h1 * (2 * reach[1] + 1) + h2), () => gamma(h1, h2));
}

/** The smallest torus on which wrapping round leaves a rows x cols corner's covariance exact. Its sides are powers of two unless `lengthFor` allows others. */
export function smallestTorus(
  model: AnyModel,
  rows: number,
  cols: number,
  lengthFor = fftLength,
): Pair {
  requireAtMost(rows * cols, MAX_TORUS_CELLS, "the number of cells for an FFT");
  const reach = reachOf(model, [rows - 1, cols - 1]);
  return [lengthFor(rows + reach[0]), lengthFor(cols + reach[1])];
}

/** A model's correlation wrapped round a torus. */
export interface Embedding extends Circulant {
  readonly variance: number;
  /** The largest lag on each axis that it holds. At half the torus, the correlation is cut off. */
  readonly reach: readonly number[];
}

export function embed(
  model: AnyModel,
  [rows, cols]: Pair,
  maxLag: Pair = [rows / 2, cols / 2],
): Embedding {
  requireAtMost(rows * cols, MAX_TORUS_CELLS, "the number of cells after padding for an FFT");
  const [variance] = covariance(model, [[0, 0]]);
  const reach = reachOf(model, maxLag);
  const gamma = cachedCovariance(model, reach);
  const data = new Float64Array(2 * rows * cols);
  for (let h1 = -reach[0]; h1 <= reach[0]; h1++) {
    for (let h2 = -reach[1]; h2 <= reach[1]; h2++) {
      data[2 * (((h1 + rows) % rows) * cols + ((h2 + cols) % cols))] = gamma(h1, h2) / variance;
    }
  }
  new Torus(rows, cols).transform(data);
  const eigenvalues = new Float64Array(rows * cols).map((_, k) => data[2 * k]);
  return { rows, cols, eigenvalues, variance, reach };
}

/** The covariance matrix Sigma of a whole lattice, held as an FFT product and never formed. */
export interface LatticeCovariance extends Embedding {
  /** The product with the correlation, Sigma / variance. */
  readonly correlate: Operator;
}

export function latticeCovariance(model: AnyModel, rows: number, cols: number): LatticeCovariance {
  const torus = embed(model, smallestTorus(model, rows, cols, shortestFftLength));
  return { ...torus, correlate: cornerProduct(torus, rows, cols) };
}

/** The correlation between cells of a rows x cols lattice, by their row-major indices. */
export function cellCorrelation(
  model: AnyModel,
  rows: number,
  cols: number,
): (i: number, j: number) => number {
  const gamma = cachedCovariance(model, [rows - 1, cols - 1]);
  const variance = gamma(0, 0);
  return (i, j) =>
    gamma(Math.floor(i / cols) - Math.floor(j / cols), (i % cols) - (j % cols)) / variance;
}
