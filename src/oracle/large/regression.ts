// Regressions on large lattices: their data, and the constructions that need no solve.

import type { AnyModel } from "../../models/types.js";
import { invertDefinite, solveDefinite } from "../dense.js";
import type { Matrix } from "../dense.js";
import { REALS } from "../numbers.js";
import type { Real } from "../numbers.js";
import { Refusal } from "../operations.js";
import type { Sample } from "../operations.js";
import { combination, lengthOf, longDot, longGram } from "./arithmetic.js";
import { convolve, termsOf, workPerCell } from "./convolution.js";
import type { Shape } from "./convolution.js";
import { STREAMS, fieldOf, latticeOf, noise, presence, regressorsOf, toRows } from "./recipe.js";
import type { Ingredients } from "./recipe.js";

/** The multiplications allowed for Sigma w, past which w keeps only some of its rows. */
const MOST_WORK = 5e8;

/** Regressors as row-major lattices that are 0 at the missing cells. */
export interface Regressors extends Shape {
  readonly present: Float64Array;
  readonly x: readonly Float64Array[];
}

export interface Regression extends Regressors {
  readonly y: Float64Array;
  /** As the request has them. */
  sample(): Sample;
}

export const masked = (values: Float64Array, present: Float64Array): Float64Array => {
  const kept = new Float64Array(values.length);
  for (let i = 0; i < kept.length; i++) kept[i] = values[i] * present[i];
  return kept;
};

/** The inverse of X'X or of a weighted form of it. A design near to losing its rank is refused too. */
export function invertGram(gram: Matrix<Real>): Matrix<Real> {
  const inverse = invertDefinite(REALS, gram, "rank-deficient");
  if (inverse.some((row, j) => row[j].times(gram[j][j]).gt(1e12))) {
    throw new Refusal("rank-deficient", "the regressors are all but dependent");
  }
  return inverse;
}

/** (X'X)^-1 X'y */
export function leastSquares(x: readonly Float64Array[], y: Float64Array): Real[] {
  const gram = longGram(x);
  invertGram(gram);
  return solveDefinite(REALS, gram, [x.map((column) => longDot(column, y))])[0];
}

/** y - X beta */
export const residualsOf = (
  x: readonly Float64Array[],
  y: Float64Array,
  beta: readonly Real[],
): Float64Array => combination([y, ...x], [1, ...beta.map((value) => -value.toNumber())]);

/** The power of 2 that brings the root mean square of `values` into [1, 2). */
function unitScale(values: Float64Array): number {
  const size = lengthOf(values) / Math.sqrt(values.length);
  let scale = 1;
  while (size * scale >= 2) scale /= 2;
  while (size > 0 && size * scale < 1) scale *= 2;
  return scale;
}

/** Distinct coefficients, each of which gives its regressor an effect of order 1. */
const coefficientsFor = (x: readonly Float64Array[]): number[] =>
  x.map((column, j) => ((j % 2 ? -1 : 1) * unitScale(column) * (64 + ((37 * j) % 61))) / 128);

function regressionOf(
  ingredients: Ingredients,
  x: Float64Array[],
  y: Float64Array,
  present: Float64Array,
): Regression {
  const { rows, cols } = ingredients;
  return {
    rows,
    cols,
    present,
    x: x.map((column) => masked(column, present)),
    y: masked(y, present),
    sample: () => ({
      y: toRows(ingredients, y, present),
      x: x.map((column) => toRows(ingredients, column)),
    }),
  };
}

/** A trend plus the recipe's field, rounded to hundredths or to whole numbers. Some responses are 0. */
export function noisyRegression(ingredients: Ingredients): Regression {
  const x = regressorsOf(ingredients);
  const isWhole = ingredients.design === "whole";
  const effects = coefficientsFor(x).map((value) => (isWhole ? 30_000 : 1) * value);
  const y = combination([fieldOf(ingredients), ...x], [1, ...effects]).map((value) =>
    isWhole ? Math.round(value) : Math.round(100 * value) / 100,
  );
  return regressionOf(ingredients, x, y, presence(ingredients));
}

/** The first and last rows, and those on both sides of each multiple of 64. */
const isKeyRow = (t: number, rows: number): boolean =>
  t === rows - 1 || t % 64 === 0 || t % 64 === 63;

export interface Planted extends Regression {
  readonly beta: number[];
  /** Sigma^-1 (y - X beta) */
  readonly w: Float64Array;
}

/**
 * y = X beta + Sigma w, with X'w = 0 and w = 0 at the missing cells. Then X' Sigma^-1 (y - X beta)
 * is 0 on the observed cells, so GLS under Sigma gives beta. Any other covariance gives another value.
 */
export function plantedRegression(
  ingredients: Ingredients,
  model: AnyModel,
  x = regressorsOf(ingredients),
): Planted {
  const { rows, cols, seed } = ingredients;
  const [present, terms] = [presence(ingredients), termsOf(model, ingredients)];
  const isDense = rows * cols * workPerCell(terms, ingredients) <= MOST_WORK;
  const support = masked(
    latticeOf(ingredients, (t) => Number(isDense || isKeyRow(t, rows))),
    present,
  );
  const basis = x.map((column) => masked(column, support));
  let w = masked(latticeOf(ingredients, noise(seed, STREAMS.residual, 1000)), support);
  // The second projection removes the rounding of the first.
  for (let pass = 0; pass < 2; pass++) w = residualsOf(basis, w, leastSquares(basis, w));
  // With as many cells as regressors, only rounding is left of w.
  if (lengthOf(support) ** 2 < x.length + 0.5) w.fill(0);
  const errors = convolve(terms, ingredients, w);
  const [beta, scale] = [coefficientsFor(x), unitScale(errors)];
  const y = combination([...x, errors], [...beta, scale]);
  return { ...regressionOf(ingredients, x, y, present), beta, w: combination([w], [scale]) };
}
