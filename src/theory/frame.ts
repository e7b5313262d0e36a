import { laggedProduct } from "../estimators/autocovariance.js";
import type { Design } from "../estimators/design.js";
import { leastSquares } from "../estimators/least-squares.js";
import { latticeCovariance } from "../models/embedding.js";
import { applyPrecision, WHITE, type WorkingFactor } from "../models/kronecker.js";
import { covariance } from "../models/model.js";
import type { AnyModel, Pair } from "../models/types.js";
import { inverseColumns } from "../numerics/triangular.js";
import { addScaled, combine, dot, symmetric } from "../numerics/vectors.js";

/** A lattice with its regressors and its errors, in orthonormal coordinates: its cells, or far fewer. */
export interface Frame {
  readonly rows: number;
  readonly cols: number;
  readonly model: AnyModel;
  readonly x: readonly Float64Array[];
  /** The constant field of length 1. */
  constant(): Float64Array;
  /** R with R'R = X' W'W X. */
  triangle(factor: WorkingFactor): number[][];
  /** W'W X c, for each list of weights c. */
  precision(factor: WorkingFactor, lists: readonly Float64Array[]): Float64Array[];
  /** Sigma v / variance */
  correlate(v: Float64Array): Float64Array;
  readonly variance: number;
  /** The sum of a(t + h) b(t). */
  lagged(a: Float64Array, b: Float64Array, lag: Pair): number;
}

/** The frame whose coordinates are the cells. */
export function cellFrame(design: Design, model: AnyModel): Frame {
  const { rows, cols, x } = design;
  const { correlate, variance } = latticeCovariance(model, rows, cols);
  return {
    rows,
    cols,
    model,
    x,
    variance,
    constant: () => new Float64Array(rows * cols).fill(1 / Math.sqrt(rows * cols)),
    triangle: (factor) => leastSquares(design, factor).triangle,
    precision: (factor, lists) => lists.map((c) => applyPrecision(factor, combine(x, c), cols)),
    correlate(v) {
      const image = new Float64Array(v.length);
      correlate(v, image);
      return image;
    },
    lagged: (a, b, lag) => laggedProduct(a, b, cols, lag),
  };
}

/** Var(beta) = H' Sigma H, for the estimator H'y with H = W'W X R^-1 R^-T. */
export function sandwich(frame: Frame, factor: WorkingFactor): number[][] {
  const inverse = inverseColumns(frame.triangle(factor));
  const basis = frame.precision(factor, inverse);
  const influence = inverse.map((_, j) =>
    combine(
      basis,
      inverse.map((column) => column[j] ?? 0),
    ),
  );
  influence.forEach((column, j) => (basis[j] = frame.correlate(column)));
  return symmetric(basis.length, (i, j) => frame.variance * dot(influence[i], basis[j]));
}

export type Autocovariances = (lags: readonly Pair[]) => number[];

/**
 * The expected sample autocovariances (divisor N(h)) of the centred LSE residuals.
 *
 * Those residuals are (I - A B') e. A holds an orthonormal basis Q of the regressors and then the
 * unit constant c; B holds Q and then c - Q Q'c. Their covariance is Sigma - A U' - U A', with
 * U = Sigma B - A (B' Sigma B) / 2, so each lag needs only lagged products of A with U.
 */
export function expectedAutocovariances(frame: Frame): Autocovariances {
  const { rows, cols, model, variance } = frame;
  const basis = inverseColumns(frame.triangle(WHITE)).map((weights) => combine(frame.x, weights));
  const constant = frame.constant();
  const remainder = constant.slice();
  for (const column of basis) addScaled(remainder, -dot(column, constant), column);
  const [a, b] = [constant, remainder].map((last) => [...basis, last]);

  const u = b.map((column) => {
    const image = frame.correlate(column);
    const halves = b.map((other) => dot(other, image) / 2);
    addScaled(image, -1, combine(a, halves));
    return image;
  });

  return (lags) =>
    covariance(model, lags).map((gamma, index) => {
      const lag = lags[index];
      const lost = a.reduce(
        (sum, _, k) => sum + frame.lagged(a[k], u[k], lag) + frame.lagged(u[k], a[k], lag),
        0,
      );
      const pairs = (rows - Math.abs(lag[0])) * (cols - Math.abs(lag[1]));
      return gamma - (variance * lost) / pairs;
    });
}
