import { latticeCovariance, cellCorrelation } from "../models/embedding.js";
import { cellName, toLattice } from "../models/lattice.js";
import { covariance, requireModel, separable } from "../models/model.js";
import type { AnyModel, ArAxis, Grid, Pair } from "../models/types.js";
import { inverseColumns } from "../numerics/triangular.js";
import {
  refuse,
  representable,
  requireAtMost,
  requireEach,
  requireInteger,
  requirePair,
} from "../numerics/validate.js";
import { dot } from "../numerics/vectors.js";
import { observedSolver } from "./covariance-solver.js";
import { toDesign } from "./design.js";
import { GLSE_DEFAULTS, solveGlse } from "./glse.js";
import { residuals } from "./least-squares.js";

/** Each cell that is asked for takes a solve on the whole lattice. */
const MAX_CELLS_SOLVED = 2 ** 27;

export interface PredictOptions {
  /** The variance of a measurement error in y, which is no part of what is predicted. Default 0. */
  readonly noise?: number;
}

/** A number for each cell that was asked for. */
export interface Prediction {
  readonly mean: number[];
  /** The mean squared error of `mean`, with the uncertainty of beta in it. */
  readonly variance: number[];
}

function withNoise(model: AnyModel, noise: number): AnyModel {
  const white = (variance: number): ArAxis => ({ kind: "ar", phi: [], variance });
  return noise > 0 ? { kind: "sum", terms: [model, separable(white(noise), white(1))] } : model;
}

/**
 * Universal kriging. S is the covariance of the observed cells plus `noise` times I, and beta and
 * r are the GLSE and its residual under S. For a cell with the regressors x0 and the covariances c
 * with those cells, let u = x0 - X' S^-1 c. Its mean is x0' beta + c' S^-1 r, and its variance is
 * gamma(0) - c' S^-1 c + u' (X' S^-1 X)^-1 u.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, with values at `cells` too. With none, the mean is known to be 0.
 * @param cells - Pairs of a row and a column, each from 1. A cell may be observed or missing.
 * @returns `mean` and `variance`, each as long as `cells`.
 * @throws What `glse` throws; `invalid-input` for a cell off the lattice or without its regressors;
 *   `too-large` if the cells asked for times those of the lattice are over 2^27.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * predict([[1, null, 4]], [], separable(axis, axis), [[1, 2]]).mean; // [2]
 */
export function predict(
  y: Grid,
  x: readonly Grid[],
  model: AnyModel,
  cells: readonly Pair[],
  options: PredictOptions = {},
): Prediction {
  if (typeof options !== "object") refuse("options", "an object, as { noise: 0.5 }", options);
  const { noise = 0 } = options ?? {};
  if (!(Number.isFinite(noise) && noise >= 0))
    refuse("noise", "a finite number, at least 0", noise);
  const design = toDesign(y, x, 0);
  const { rows, cols, missing } = design;
  requireModel(model);
  const regressors = x.map((grid, j) => toLattice(grid, `x[${j}]`));
  const places: number[] = [];
  requireEach(cells, "cells", (cell, name) => {
    requirePair(cell, name, (value, place) => requireInteger(value, place, 1));
    [rows, cols].forEach((side, k) => {
      if (cell[k] > side) refuse(`${name}[${k}]`, `at most ${side}, on the lattice`, cell[k]);
    });
    const place = (cell[0] - 1) * cols + cell[1] - 1;
    regressors.forEach((lattice, j) => {
      const value = lattice.missing?.[place] ? null : lattice.values[place];
      if (!Number.isFinite(value))
        refuse(cellName(`x[${j}]`, place, cols), `a number at ${name}`, value);
    });
    places.push(place);
  });
  requireAtMost(
    places.length * rows * cols,
    MAX_CELLS_SOLVED,
    "the cells asked for times those of y",
  );

  const total = withNoise(model, noise);
  const { beta, triangle, scale } = solveGlse(design, total);
  const r = residuals(design, beta);
  const sigma = latticeCovariance(total, rows, cols);
  const solve = observedSolver(design, total, sigma, GLSE_DEFAULTS);
  const [[variance], correlation] = [
    covariance(model, [[0, 0]]),
    cellCorrelation(model, rows, cols),
  ];
  const predicted = places.map((place): Pair => {
    if (noise === 0 && !missing?.[place]) return [design.y[place], 0];
    const c = r.map((_, i) =>
      missing?.[i] ? 0 : (variance / sigma.variance) * correlation(place, i),
    );
    const weights = solve(c);
    const own = regressors.map(({ values }) => values[place]);
    const u = own.map((value, j) => value - dot(design.x[j], weights));
    const ofTrend = inverseColumns(triangle).reduce(
      (sum, column) => sum + column.reduce((inner, value, j) => inner + value * u[j], 0) ** 2,
      0,
    );
    return [
      own.reduce((sum, value, j) => sum + value * beta[j], dot(weights, r)),
      Math.max(0, variance - sigma.variance * dot(weights, c)) + scale * ofTrend,
    ];
  });
  const part = (k: number): number[] =>
    representable(
      predicted.map((each) => each[k]),
      "the prediction",
    );
  return { mean: part(0), variance: part(1) };
}
