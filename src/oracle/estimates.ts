import type { Pair } from "../models/types.js";
import { extendCorrelations, fitAutoregression, innovationShare } from "./autoregression.js";
import { dot, dots, mapEntries, range, solveDefinite, sum, transpose } from "./dense.js";
import type { Matrix } from "./dense.js";
import { observedCells, valuesAt } from "./grids.js";
import { limitCells } from "./covariance.js";
import { FRACTIONS, NOISE, REALS, exact, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { Refusal, demand } from "./operations.js";
import type { Outputs, Sample } from "./operations.js";

/** The regression on the observed cells. `columns` has one array for each regressor. */
export interface DenseRegression {
  readonly cells: Pair[];
  readonly columns: Matrix<Real>;
  readonly response: Real[];
}

/** The rank is decided in exact fractions. `least` is the fewest regressors allowed. */
export function design({ y, x }: Sample, least = 1): DenseRegression {
  demand(x.length >= least, "x must hold a regressor");
  const cells = observedCells(y);
  const columns = x.map((grid) => {
    const fits = grid.length === y.length && grid.every((row) => row.length === y[0].length);
    demand(fits, "each x must have the shape of y");
    return valuesAt(grid, cells);
  });
  const fractions = mapEntries(columns, exact);
  solveDefinite(FRACTIONS, dots(FRACTIONS, fractions, fractions), [], "rank-deficient");
  return { cells, columns: mapEntries(columns, real), response: valuesAt(y, cells).map(real) };
}

/** (X' V^-1 X)^-1 X' V^-1, which takes y to the estimate. V is `assumed`, or the identity. */
export function estimatorMatrix(
  { columns }: DenseRegression,
  assumed?: Matrix<Real>,
): Matrix<Real> {
  const z = assumed ? solveDefinite(REALS, assumed, columns) : columns;
  return transpose(solveDefinite(REALS, dots(REALS, z, columns), transpose(z)));
}

export function estimate(data: DenseRegression, assumed?: Matrix<Real>): Real[] {
  return estimatorMatrix(data, assumed).map((row) => dot(REALS, row, data.response));
}

export function residuals(data: DenseRegression, beta: readonly Real[]): Real[] {
  const rowOf = (i: number): Real[] => data.columns.map((column) => column[i]);
  return data.response.map((value, i) => value.minus(dot(REALS, rowOf(i), beta)));
}

/** The mean, over the pairs of cells at each lag, of the product of their centred values. With `isOverAll` the divisor is the number of cells. */
export function autocovariances(
  cells: readonly Pair[],
  values: readonly Real[],
  lags: readonly Pair[],
  isOverAll = false,
): Real[] {
  const mean = sum(REALS, values).div(values.length);
  const centred = values.map((value) => value.minus(mean));
  const at = new Map(cells.map((cell, i) => [cell.join(), centred[i]]));
  return lags.map(([h1, h2]) => {
    const products = cells.flatMap(
      ([t1, t2], i) => at.get(`${t1 + h1},${t2 + h2}`)?.times(centred[i]) ?? [],
    );
    demand(products.length > 0, `no two cells are at lag ${h1},${h2}`);
    return sum(REALS, products).div(isOverAll ? values.length : products.length);
  });
}

/** The sample variance, and the sample autocorrelations at lags 0..order along each axis. */
export interface AxisCorrelations {
  readonly variance: Real;
  readonly correlations: Matrix<Real>;
}

export function axisCorrelations(
  cells: readonly Pair[],
  values: readonly Real[],
  order: Pair,
  isOverAll = false,
): AxisCorrelations {
  demand(
    order.every((p) => Number.isInteger(p) && p >= 0),
    "an order must be a whole number, at least 0",
  );
  const byAxis = order.map((p, axis) =>
    autocovariances(
      cells,
      values,
      range(p + 1).map((h) => (axis === 0 ? [h, 0] : [0, h])),
      isOverAll,
    ),
  );
  const variance = byAxis[0][0];
  demand(variance.gt(dot(REALS, values, values).times(NOISE)), "the values must not be constant");
  return { variance, correlations: mapEntries(byAxis, (value) => value.div(variance)) };
}

/** sigma_12^2 is the sample variance over the variance of the fit with unit innovations. */
export function yuleWalker(
  cells: readonly Pair[],
  values: readonly Real[],
  order: Pair,
  isOverAll = false,
): Outputs<Real>["yule-walker"] {
  return fitCorrelations(axisCorrelations(cells, values, order, isOverAll));
}

export function fitCorrelations({
  variance,
  correlations,
}: AxisCorrelations): Outputs<Real>["yule-walker"] {
  const [phi1, phi2] = correlations.map(fitAutoregression);
  const shares = [phi1, phi2].map((phi, axis) => innovationShare(phi, correlations[axis]));
  if (shares.some((share) => share.lt(NOISE))) {
    throw new Refusal("non-stationary", "the Yule-Walker fit is not stationary");
  }
  return { phi1, phi2, innovationVariance: variance.times(shares[0]).times(shares[1]) };
}

/** LSE, Yule-Walker on its residuals, then the PBE. No step is rounded to doubles. */
export function feasiblePbe(
  data: DenseRegression,
  order: Pair,
  isOverAll = false,
): Outputs<Real>["feasible-pbe"] {
  const { cells } = data;
  limitCells(cells.length);
  const errors = residuals(data, estimate(data));
  const explained = dot(REALS, data.response, data.response).times(NOISE).times(NOISE);
  demand(autocovariances(cells, errors, [[0, 0]])[0].gt(explained), "the residuals are constant");
  const { phi1, phi2 } = yuleWalker(cells, errors, order, isOverAll);
  // A Yule-Walker fit has the autocorrelations that it was fitted to.
  const { correlations } = axisCorrelations(cells, errors, order, isOverAll);
  const [down, across] = [phi1, phi2].map((phi, axis) =>
    extendCorrelations(phi, correlations[axis], Math.max(...cells.map((cell) => cell[axis])) + 1),
  );
  const working = cells.map(([s1, s2]) =>
    cells.map(([t1, t2]) => down[Math.abs(s1 - t1)].times(across[Math.abs(s2 - t2)])),
  );
  return { beta: estimate(data, working), phi1, phi2 };
}
