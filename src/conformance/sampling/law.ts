// The distribution that simulated fields are tested against. Its covariances come from the oracle.

import type { ArAxis, AnyModel } from "../../models/types.js";
import { cached } from "../../oracle/cache.js";
import { axisCovariances } from "../../oracle/covariance.js";
import { DOUBLES, dot, range, solveDefinite, toeplitz } from "../../oracle/dense.js";
import { longDot } from "../../oracle/large/arithmetic.js";
import { convolve, termsOf } from "../../oracle/large/convolution.js";
import type { Shape } from "../../oracle/large/convolution.js";
import { cellCovariance, triangleOf } from "../../oracle/large/triangle.js";
import { toDoubles } from "../../oracle/numbers.js";

/** Unless the model is AR x AR, this many cells are whitened at most. */
const MOST_WHITENED = 1250;

/** A variance below this share of a cell's is left untested, since rounding could decide it. */
export const LEAST_SHARE = 1e-7;

interface Whitener {
  /** The row-major indices of the cells that are whitened. */
  readonly cells: readonly number[];
  /** The least share of a cell's variance that the cells before it leave unexplained. */
  readonly leastShare: number;
  /** Each of those cells' standardised error of prediction: independent standard normals. */
  whiten(field: Float64Array): Float64Array;
}

export interface FieldLaw extends Shape, Whitener {
  /** The covariance of two cells, by their row-major indices. */
  between(a: number, b: number): number;
  /** The variance of a weighted sum of the cells. */
  varianceOf(weights: Float64Array): number;
}

/** At most `most` cells: all, or blocks at the corners, the middles of the edges, and the centre. */
export function spreadCells({ rows, cols }: Shape, most: number): number[] {
  const root = Math.floor(Math.sqrt(most));
  const down = Math.min(rows, Math.max(root, Math.floor(most / cols)));
  const across = Math.min(cols, Math.floor(most / down));
  const along = (n: number, count: number): number[] =>
    range(count).map((k) => k + Math.floor((Math.floor((3 * k) / count) * (n - count)) / 2));
  return along(rows, down).flatMap((t) => along(cols, across).map((c) => t * cols + c));
}

function denseWhitener(shape: Shape, between: FieldLaw["between"]): Whitener {
  const chosen = spreadCells(shape, MOST_WHITENED);
  const { kept, lower, variances } = triangleOf(
    chosen.length,
    (i, j) => between(chosen[i], chosen[j]),
    LEAST_SHARE,
  );
  const cells = kept.map((i) => chosen[i]);
  return {
    cells,
    leastShare: kept.length < chosen.length ? 0 : Math.min(...variances) / variances[0],
    whiten(field) {
      const errors = new Float64Array(cells.length);
      for (let i = 0; i < cells.length; i++) {
        let rest = field[cells[i]];
        for (let k = 0, row = lower[i]; k < i; k++) rest -= row[k] * errors[k];
        errors[i] = rest;
      }
      for (let i = 0; i < cells.length; i++) errors[i] /= Math.sqrt(variances[i]);
      return errors;
    },
  };
}

/** For k from 0 to P, the filter that gives a point's standardised error given the k before it. */
function predictionFilters(axis: ArAxis): number[][] {
  const gamma = toDoubles(axisCovariances(axis, range(axis.phi.length + 1)));
  return gamma.map((_, k) => {
    const [phi] = solveDefinite(DOUBLES, toeplitz(gamma.slice(0, k)), [gamma.slice(1, k + 1)]);
    const deviation = Math.sqrt(gamma[0] - dot(DOUBLES, phi, gamma.slice(1)));
    return [1 / deviation, ...phi.map((value) => -value / deviation)];
  });
}

function separableWhitener({ rows, cols }: Shape, axes: readonly ArAxis[]): Whitener {
  const [down, across] = axes.map(predictionFilters);
  const filtered = (
    field: Float64Array,
    filters: number[][],
    stride: number,
    length: number,
  ): Float64Array =>
    field.map((_, i) => {
      const filter = filters[Math.min(Math.floor(i / stride) % length, filters.length - 1)];
      let total = 0;
      for (let k = 0; k < filter.length; k++) total += filter[k] * field[i - k * stride];
      return total;
    });
  const shareOf = (filters: number[][]): number =>
    (filters[0][0] / filters[filters.length - 1][0]) ** 2;
  return {
    cells: range(rows * cols),
    leastShare: shareOf(down) * shareOf(across),
    whiten: (field) => filtered(filtered(field, across, 1, cols), down, cols, rows),
  };
}

/** The law with any covariance, on a small lattice. */
export function denseLaw(shape: Shape, between: FieldLaw["between"]): FieldLaw {
  const varianceOf = (weights: Float64Array): number =>
    weights.reduce(
      (total, a, i) => total + a * weights.reduce((sum, b, j) => sum + b * between(i, j), 0),
      0,
    );
  return {
    rows: shape.rows,
    cols: shape.cols,
    between,
    varianceOf,
    ...denseWhitener(shape, between),
  };
}

export const lawOf = cached(1, (model: AnyModel, rows: number, cols: number): FieldLaw => {
  const shape = { rows, cols };
  const terms = termsOf(model, shape);
  const between = cellCovariance(terms, shape);
  const whitener =
    model.kind === "separable" && model.axis1.kind === "ar" && model.axis2.kind === "ar"
      ? separableWhitener(shape, [model.axis1, model.axis2])
      : denseWhitener(shape, between);
  const varianceOf = (weights: Float64Array): number =>
    longDot(weights, convolve(terms, shape, weights)).toNumber();
  return { ...shape, between, varianceOf, ...whitener };
});
