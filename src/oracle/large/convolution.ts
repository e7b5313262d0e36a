// Sigma v as its definition says: a sum over lags, with no FFT and no recursion. Every covariance
// is a sum of products of one kernel down the rows and one across, so the sum takes an axis at a time.

import type { AnisotropicMatern, Axis, Matern, AnyModel } from "../../models/types.js";
import { stretched } from "../anisotropic.js";
import { arCorrelations } from "../autoregression.js";
import { cached } from "../cache.js";
import { covariances, summands } from "../covariance.js";
import { range } from "../dense.js";
import { gaussianMixture } from "../matern.js";
import { ONE, real } from "../numbers.js";
import { demand } from "../operations.js";
import { DECAY_LIMIT, decay } from "./arithmetic.js";

const NEGLIGIBLE = 1e-20;

/** A function of the lags from `first` on, and 0 elsewhere. */
interface Kernel {
  readonly first: number;
  readonly values: Float64Array;
}

/** gamma(h1, h2) is the sum over these terms of down(h1) across(h2). */
export type Terms = readonly { readonly down: Kernel; readonly across: Kernel }[];

export interface Shape {
  readonly rows: number;
  readonly cols: number;
}

/** The stride of the Matérn mixture: every double right, or a few digits, which do for a bound. */
export const FINE = 2;
export const ROUGH = 8;

function evenKernel(half: readonly number[]): Kernel {
  return {
    first: 1 - half.length,
    values: Float64Array.from([...half.slice(1).reverse(), ...half]),
  };
}

/** The Gaussians that reach a neighbouring cell, and then one for all the weight at lag 0. */
export function gaussians(model: Matern, stride: number): { weight: number; rate: number }[] {
  const kept = gaussianMixture(model, stride).filter(
    ({ weight, rate }) => weight.gt(NEGLIGIBLE) && rate.lt(DECAY_LIMIT),
  );
  const rest = kept.reduce((left, { weight }) => left.minus(weight), ONE);
  return [
    ...kept.map(({ weight, rate }) => ({ weight: weight.toNumber(), rate: rate.toNumber() })),
    { weight: Math.max(0, rest.toNumber()), rate: 2 * DECAY_LIMIT },
  ];
}

/** scale exp(-rate h^2) for h from 0, as far as it matters in a term of this weight. */
function bell(rate: number, weight: number, length: number, scale = 1): number[] {
  const half = [scale];
  for (let h = 1; h < length && weight * decay(rate * h * h) > NEGLIGIBLE; h++) {
    half.push(scale * decay(rate * h * h));
  }
  return half;
}

/** The autocorrelations, up to where a whole order's worth of them is negligible. */
const arReach = cached(50, (phi: readonly number[], length: number): number[] => {
  for (let count = 128 + phi.length; ; count *= 4) {
    const all = arCorrelations(phi, Math.min(count, length)).map((value) => value.toNumber());
    const end = all.findLastIndex((value) => Math.abs(value) > NEGLIGIBLE) + 1;
    if (count >= length || end + phi.length < count) return all.slice(0, end);
  }
});

function axisKernel(axis: Axis, length: number, stride: number): Kernel {
  demand(axis.variance > 0, "variance must be positive");
  if (axis.kind === "ar")
    return evenKernel(arReach(axis.phi, length).map((value) => axis.variance * value));
  const half: number[] = [];
  for (const { weight, rate } of gaussians(axis, stride)) {
    bell(rate, weight, length, weight).forEach((value, h) => (half[h] = (half[h] ?? 0) + value));
  }
  return evenKernel(half.map((value) => axis.variance * value));
}

/** Its Gaussians are no products, so each row lag is a term of its own. */
const anisotropicTerms = cached(
  8,
  (model: AnisotropicMatern, rows: number, cols: number, stride: number): Terms => {
    const { isotropic, form } = stretched(model);
    const [a, b, c] = form.map((entry) => entry.toNumber());
    const mixture = gaussians(isotropic, stride);
    const correlation = (h1: number, h2: number): number => {
      const squared = (a * h1 + 2 * b * h2) * h1 + c * h2 * h2;
      return mixture.reduce((total, { weight, rate }) => total + weight * decay(rate * squared), 0);
    };
    const terms = [];
    for (let h1 = 0; h1 < rows; h1++) {
      // Along a row the covariance falls from one peak, so each side ends where it is negligible.
      const peak = Math.max(1 - cols, Math.min(cols - 1, Math.round((-b / c) * h1)));
      const [left, right] = [-1, 1].map((step) => {
        const side: number[] = [];
        for (let h2 = peak + Math.max(0, step); Math.abs(h2) < cols; h2 += step) {
          const value = correlation(h1, h2);
          if (value < NEGLIGIBLE) break;
          side.push(model.variance * value);
        }
        return side;
      });
      // A thin ridge may miss every cell of one row, and meet one in the next.
      if (left.length + right.length === 0) continue;
      const values = Float64Array.from([...left.reverse(), ...right]);
      const [first, one] = [peak + 1 - left.length, Float64Array.of(1)];
      terms.push({ down: { first: h1, values: one }, across: { first, values } });
      if (h1 === 0) continue;
      const across = { first: 1 - first - values.length, values: values.toReversed() };
      terms.push({ down: { first: -h1, values: one }, across });
    }
    return terms;
  },
);

export function termsOf(model: AnyModel, { rows, cols }: Shape, stride = FINE): Terms {
  switch (model.kind) {
    case "sum":
      return summands(model).flatMap((term) => termsOf(term, { rows, cols }, stride));
    case "separable":
      return [
        {
          down: axisKernel(model.axis1, rows, stride),
          across: axisKernel(model.axis2, cols, stride),
        },
      ];
    case "matern":
      return gaussians(model, stride).map(({ weight, rate }) => ({
        down: evenKernel(
          bell(rate, weight, rows, real(weight).times(real(model.variance)).toNumber()),
        ),
        across: evenKernel(bell(rate, weight, cols)),
      }));
    case "anisotropic-matern":
      return anisotropicTerms(model, rows, cols, stride);
    case "ma": {
      const [height, width] = [model.theta.length, model.theta[0].length];
      return range(2 * height - 1).map((i) => {
        const row = covariances(
          model,
          range(2 * width - 1).map((j) => [i + 1 - height, j + 1 - width]),
        );
        return {
          down: { first: i + 1 - height, values: Float64Array.of(1) },
          across: { first: 1 - width, values: Float64Array.from(row, (value) => value.toNumber()) },
        };
      });
    }
  }
}

/** gamma(h1, h2), as the sum of its terms. */
export function covarianceAt(terms: Terms, h1: number, h2: number): number {
  let total = 0;
  for (const { down, across } of terms) {
    total += (down.values[h1 - down.first] ?? 0) * (across.values[h2 - across.first] ?? 0);
  }
  return total;
}

/** The multiplications that `convolve` takes for each cell that is not 0. */
export const workPerCell = (terms: Terms, { rows, cols }: Shape): number =>
  terms.reduce(
    (work, { down, across }) =>
      work + Math.min(rows, down.values.length) + Math.min(cols, across.values.length),
    0,
  );

/** Adds source[s] kernel(h) to target[s + h], along one line. */
function spread({ first, values }: Kernel, source: Float64Array, target: Float64Array): void {
  for (let s = 0; s < source.length; s++) {
    const value = source[s];
    if (value === 0) continue;
    const start = s + first;
    const end = Math.min(values.length, source.length - start);
    for (let k = Math.max(0, -start); k < end; k++) target[start + k] += value * values[k];
  }
}

/** Sigma v, for a row-major lattice v. Rows of zeros cost next to nothing. */
export function convolve(terms: Terms, { rows, cols }: Shape, v: Float64Array): Float64Array {
  const lineOf = (values: Float64Array, index: number, length: number): Float64Array =>
    values.subarray(index * length, (index + 1) * length);
  const live = range(rows).filter((t) => lineOf(v, t, cols).some((value) => value !== 0));
  // These two are stored by columns.
  const [half, total] = [new Float64Array(v.length), new Float64Array(v.length)];
  const line = new Float64Array(cols);
  for (const { down, across } of terms) {
    for (const t of live) {
      spread(across, lineOf(v, t, cols), line.fill(0));
      for (let c = 0; c < cols; c++) half[c * rows + t] = line[c];
    }
    for (let c = 0; c < cols; c++) spread(down, lineOf(half, c, rows), lineOf(total, c, rows));
  }
  for (let t = 0; t < rows; t++)
    for (let c = 0; c < cols; c++) half[t * cols + c] = total[c * rows + t];
  return half;
}
