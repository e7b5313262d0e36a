// The twin of local whitening, from its definition: each observed cell is regressed on the observed
// cells of its window, by a dense solve in the covariance. The library works in the precision.

import { CholeskyDecomposition, inverse, Matrix, solve } from "ml-matrix";
import { gridOf, matrixOf, modelGamma, range } from "../../src/testing/dense.js";
import { denseGls } from "../../src/testing/dense-gls.js";

/** For a cell of `y`, which has null at its gaps: the cells [t, c] that whiten it, and their weights. */
export function localFilters(y, working) {
  const [up, side] = [working.axis1, working.axis2].map(({ phi }) => phi.length + 1);
  const window = gridOf(up + 1, 2 * side + 1, (k, l) => [k - up, l - side])
    .flat()
    .filter(([k, l]) => k < 0 || l <= 0);
  const lagged = gridOf(up + 1, 2 * side + 1, modelGamma(working));
  const known = new Map();
  return (t, c) => {
    const lags = window.filter(([k, l]) => typeof y[t + k]?.[c + l] === "number");
    const key = lags.join();
    if (!known.has(key)) {
      const between = (i, j, axis) => Math.abs(lags[i][axis] - lags[j][axis]);
      const sigma = matrixOf(
        lags.length,
        lags.length,
        (i, j) => lagged[between(i, j, 0)][between(i, j, 1)],
      );
      const last = Matrix.columnVector(lags.map((_, i) => Number(i === lags.length - 1)));
      const weights = new CholeskyDecomposition(sigma).solve(last).to1DArray();
      known.set(
        key,
        weights.map((weight) => weight / Math.sqrt(weights.at(-1))),
      );
    }
    return lags.map(([k, l], i) => [t + k, c + l, known.get(key)[i]]);
  };
}

export const applyFilter = (filter, grid) =>
  filter.reduce((sum, [t, c, weight]) => sum + weight * grid[t][c], 0);

export const observedCells = (y) =>
  y.flatMap((row, t) => row.flatMap((value, c) => (value === null ? [] : [[t, c]])));

/** The whitened regression, with a row for each observed cell. */
export function whitenedLocally(y, x, working) {
  const filterAt = localFilters(y, working);
  const filters = observedCells(y).map((cell) => filterAt(...cell));
  const [design, response] = [x, [y]].map(
    (grids) => new Matrix(filters.map((filter) => grids.map((grid) => applyFilter(filter, grid)))),
  );
  return { filters, design, response };
}

/** `denseGls`, for the local PBE. */
export function denseLocal(y, x, working) {
  const { filters, design, response } = whitenedLocally(y, x, working);
  const places = observedCells(y).map(String);
  const whitener = Matrix.zeros(places.length, places.length);
  for (const i of range(places.length))
    for (const [t, c, weight] of filters[i]) whitener.set(i, places.indexOf(`${t},${c}`), weight);
  const beta = solve(design, response, true);
  const root = inverse(design, true);
  return {
    ...denseGls(y, x, working),
    beta: beta.to1DArray(),
    covariance: root.mmul(root.transpose()),
    influence: root.mmul(whitener),
    residualSumOfSquares: Matrix.sub(response, design.mmul(beta)).norm() ** 2,
  };
}
