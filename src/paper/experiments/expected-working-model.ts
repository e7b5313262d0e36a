import { laggedProduct } from "../../estimators/autocovariance.js";
import { regressorDesign } from "../../estimators/design.js";
import { leastSquares } from "../../estimators/least-squares.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import { latticeCovariance } from "../../models/embedding.js";
import { covariance } from "../../models/model.js";
import type { Lattice, Model, Pair, WorkingModel } from "../../models/types.js";
import { WHITE } from "../../models/kronecker.js";
import { inverseColumns } from "../../numerics/triangular.js";
import { addScaled, combine, dot } from "../../numerics/vectors.js";

export type Autocovariances = (lags: readonly Pair[]) => number[];

/**
 * The expected sample autocovariances (divisor N(h)) of the centred LSE residuals.
 *
 * Those residuals are (I - A B') e. A holds an orthonormal basis Q of the regressors and then the
 * unit constant c; B holds Q and then c - Q Q'c. Their covariance is Sigma - A U' - U A', with
 * U = Sigma B - A (B' Sigma B) / 2, so each lag needs only lagged products of A with U.
 */
export function expectedAutocovariances(x: readonly Lattice[], model: Model): Autocovariances {
  const design = regressorDesign(x);
  const { rows, cols } = design;
  const inverse = inverseColumns(leastSquares(design, WHITE).triangle);
  const basis = inverse.map((weights) => combine(design.x, weights));
  const constant = new Float64Array(rows * cols).fill(1 / Math.sqrt(rows * cols));
  const remainder = constant.slice();
  for (const column of basis) addScaled(remainder, -dot(column, constant), column);
  const [a, b] = [constant, remainder].map((last) => [...basis, last]);

  const { correlate, variance } = latticeCovariance(model, rows, cols);
  const u = b.map((column) => {
    const image = new Float64Array(rows * cols);
    correlate(column, image);
    const halves = b.map((other) => dot(other, image) / 2);
    addScaled(image, -1, combine(a, halves));
    return image;
  });

  return (lags) =>
    covariance(model, lags).map((gamma, index) => {
      const lag = lags[index];
      const lost = a.reduce(
        (sum, _, k) =>
          sum + laggedProduct(a[k], u[k], cols, lag) + laggedProduct(u[k], a[k], cols, lag),
        0,
      );
      const pairs = (rows - Math.abs(lag[0])) * (cols - Math.abs(lag[1]));
      return gamma - (variance * lost) / pairs;
    });
}

/** Yule-Walker on the expected autocovariances: a stand-in, with no noise, for the average fit. */
export function expectedWorkingModels(
  x: readonly Lattice[],
  model: Model,
  orders: readonly Pair[],
): WorkingModel[] {
  const expected = expectedAutocovariances(x, model);
  return orders.map((order) => fitAutocovariances(order, expected).working);
}
