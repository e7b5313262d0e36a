import { Matrix } from "ml-matrix";
import { laggedProduct } from "../estimators/autocovariance.js";
import { regressorDesign } from "../estimators/design.js";
import type { Grid, Pair } from "../models/types.js";
import { LatticeError, RankDeficientError } from "../numerics/errors.js";
import { requireInteger, requirePair } from "../numerics/validate.js";
import { dot, largestMagnitude } from "../numerics/vectors.js";
import { scaledEigenvalues } from "./measure.js";

function products(x: readonly Float64Array[], cols: number, lag: Pair): number[][] {
  return x.map((a) => x.map((b) => laggedProduct(a, b, cols, lag)));
}

/**
 * Grenander's a_ij(h) (Section 3): the sum of x_i(t + h) x_j(t) over the lattice.
 *
 * @param x - p complete grids of one shape.
 * @returns A p x p matrix.
 * @throws `invalid-input` for a wrong shape, a missing cell, or a lag that is not whole.
 * @example
 * grenanderProducts([[[1, 2, 3]]], [0, 1]); // [[8]]
 */
export function grenanderProducts(x: readonly Grid[], lag: Pair): number[][] {
  const design = regressorDesign(x);
  requirePair(lag, "lag", requireInteger);
  return products(design.x, design.cols, lag);
}

/** The paper's conditions are limits, so judge each figure by its course as the lattice grows. */
export interface GrenanderDiagnostics {
  /** (a) a_ii(0) for each regressor. It must grow without bound. */
  readonly sumOfSquares: number[];
  /** (b) a_ii(0) over its value without the last row and column. It must tend to 1. */
  readonly growthRatio: number[];
  /**
   * (c) The largest change in gamma_ij(h), over h in {0, 1} x {-1, 0, 1}, from the leading
   * quarter of the lattice to the whole. It must tend to 0.
   */
  readonly correlationDrift: number;
  /** (d) The smallest eigenvalue of gamma(0). It must stay away from 0. */
  readonly smallestEigenvalue: number;
  /** (g) N max x_i^2 / a_ii(0), with N the longer side. It must tend to 0. */
  readonly peakShare: number[];
}

/**
 * How the regressors stand, on this lattice, against conditions (a) to (d) and (g) of Section 3.
 * `GrenanderDiagnostics` gives the formula of each figure.
 *
 * @param x - p complete grids of one shape, at least 2 x 2.
 * @returns A figure for each condition; those for (a), (b) and (g) have one entry a regressor.
 * @throws `invalid-input` for a wrong shape or a missing cell; `rank-deficient` for a regressor of
 *   zeros.
 * @example
 * grenanderDiagnostics([trendLattice([{}], 10, 10)]).peakShare; // [0.1]
 */
export function grenanderDiagnostics(x: readonly Grid[]): GrenanderDiagnostics {
  const { rows, cols, x: columns } = regressorDesign(x);
  if (Math.min(rows, cols) < 2) {
    throw new LatticeError("invalid-input", `x must be at least 2 x 2, not ${rows} x ${cols}`);
  }
  const corner = (height: number, width: number): Float64Array[] =>
    columns.map((column) => column.slice(0, height * cols).filter((_, i) => i % cols < width));
  const squares = (part: readonly Float64Array[]): number[] => part.map((v) => dot(v, v));
  const correlations = (part: readonly Float64Array[], width: number): number[] => {
    const norms = squares(part).map(Math.sqrt);
    const lags = [0, 1].flatMap((h1) => [-1, 0, 1].map((h2): Pair => [h1, h2]));
    return lags.flatMap((lag) =>
      products(part, width, lag).flatMap((row, i) =>
        row.map((a, j) => a && a / norms[i] / norms[j]),
      ),
    );
  };
  const sumOfSquares = squares(columns);
  if (sumOfSquares.includes(0)) throw new RankDeficientError(sumOfSquares.indexOf(0), []);
  const early = correlations(corner(rows >> 1, cols >> 1), cols >> 1);
  const gram = new Matrix(products(columns, cols, [0, 0]));
  return {
    sumOfSquares,
    growthRatio: squares(corner(rows - 1, cols - 1)).map((inner, i) => sumOfSquares[i] / inner),
    correlationDrift: largestMagnitude(correlations(columns, cols).map((now, k) => now - early[k])),
    smallestEigenvalue: scaledEigenvalues(gram, sumOfSquares.map(Math.sqrt))[0],
    peakShare: columns.map(
      (column, i) => (Math.max(rows, cols) * largestMagnitude(column) ** 2) / sumOfSquares[i],
    ),
  };
}
