// Yule-Walker, Burg, BIC and REML. A grid has null at its gaps.

import { inverse, Matrix, solve } from "ml-matrix";
import {
  axisMatrix,
  eigenvalues,
  gridOf,
  matrixOf,
  range,
  transposed,
} from "../../../src/testing/dense.js";
import { denseGls } from "../../../src/testing/dense-gls.js";
import { ar, times } from "../../support/models.js";
import { root, sum } from "./common.js";

export const phiOf = (partials) =>
  partials.reduce((phi, k) => [...phi.map((a, j) => a - k * phi.at(-1 - j)), k], []);
export const modelOf = (partials) => times(ar(phiOf(partials[0])), ar(phiOf(partials[1])));

export const residualsOf = (y, x, beta) =>
  y.map((row, t) =>
    row.map((value, c) => (value === null ? null : value - sum(beta, (b, j) => b * x[j][t][c]))),
  );

/** With the divisor N(h) if that is stationary, and otherwise the number of cells. */
export function yuleWalker(grid, order) {
  const seen = grid.flat().filter((value) => value !== null);
  const mean = sum(seen) / seen.length;
  const fitWith = (divisor) =>
    [transposed(grid), grid].map((lines, axis) => {
      const gamma = range(order[axis] + 1).map((h) => {
        const pairs = lines
          .flatMap((line) => line.slice(h).map((value, t) => [value, line[t]]))
          .filter((pair) => !pair.includes(null));
        return (
          sum(pairs, ([a, b]) => (a - mean) * (b - mean)) /
          (divisor === "pairs" ? pairs.length : seen.length)
        );
      });
      const toeplitz = (size) => matrixOf(size, size, (i, j) => gamma[Math.abs(i - j)]);
      if (!(eigenvalues(toeplitz(order[axis] + 1))[0] > 0)) return undefined;
      return order[axis] === 0
        ? []
        : solve(toeplitz(order[axis]), Matrix.columnVector(gamma.slice(1))).to1DArray();
    });
  const divisor = fitWith("pairs").includes(undefined) ? "cells" : "pairs";
  const [phi1, phi2] = fitWith(divisor);
  return { phi1, phi2, divisor, variance: sum(seen, (value) => (value - mean) ** 2) / seen.length };
}

/** Each line's standardised prediction errors; null where a value that it needs is. */
export function whitenLines(lines, phi) {
  const start = inverse(root(axisMatrix(ar(phi), phi.length + 1))).to2DArray();
  return lines.map((line) =>
    line.map((_, t) => {
      const known = line.slice(Math.max(t - phi.length, 0), t + 1);
      return known.includes(null)
        ? null
        : sum(known, (value, k) => value * start[known.length - 1][k]);
    }),
  );
}

export function byBic(partials, counts) {
  const criteria = range(partials.length + 1).map((order) =>
    sum(partials.slice(0, order), (k, j) => counts[j] * Math.log(1 - k * k) + Math.log(counts[j])),
  );
  return partials.slice(0, criteria.indexOf(Math.min(...criteria)));
}

/** From the forward and backward errors of the fit so far. */
export function burg(lines, most) {
  const [partials, counts] = [[], []];
  while (partials.length < most) {
    const [phi, lag] = [phiOf(partials), partials.length + 1];
    const error = (run) => run[0] - sum(phi, (a, j) => a * run[j + 1]);
    const runs = lines
      .flatMap((line) => line.slice(lag).map((_, t) => line.slice(t, t + lag + 1)))
      .filter((run) => !run.includes(null));
    if (runs.length < 5) break;
    const pairs = runs.map((run) => [error(run), error(run.toReversed())]);
    partials.push(sum(pairs, ([f, b]) => 2 * f * b) / sum(pairs, ([f, b]) => f * f + b * b));
    counts.push(runs.length);
  }
  return { partials, counts };
}

export function selectOrder(grid, most) {
  const along = (lines, other, limit) => {
    const { partials, counts } = burg(transposed(whitenLines(lines, phiOf(other))), limit);
    return byBic(partials, counts);
  };
  return [1, 99, 99, 99].reduce(
    ([down, across], cap) => [
      along(grid, across, Math.min(cap, most[0])),
      along(transposed(grid), down, Math.min(cap, most[1])),
    ],
    [[], []],
  );
}

const logDeterminant = (matrix) => 2 * sum(root(matrix).diag(), Math.log);

export function restricted(y, x, partials) {
  const { sigma, covariance, residualSumOfSquares } = denseGls(y, x, modelOf(partials));
  const freedom = sigma.rows - x.length;
  const variance = residualSumOfSquares / freedom;
  return {
    variance,
    logLikelihood:
      -(
        freedom * (Math.log(2 * Math.PI * variance) + 1) +
        logDeterminant(sigma) -
        logDeterminant(covariance)
      ) / 2,
  };
}

/** The maximum by Newton's method on differences, with the Hessian made definite and each step halved until it climbs. */
export function reml(y, x, start) {
  const split = (point) =>
    [point.slice(0, start[0].length), point.slice(start[0].length)].map((part) =>
      part.map(Math.tanh),
    );
  const at = (point, ...moves) =>
    restricted(
      y,
      x,
      split(point.map((value, k) => value + sum(moves, ([j, size]) => (j === k ? size : 0)))),
    ).logLikelihood;
  let point = start.flat().map(Math.atanh);
  for (let length = point.length; length > 1e-8;) {
    const [h, here, size] = [1e-4, at(point), point.length];
    const [ahead, behind] = [h, -h].map((move) => point.map((_, j) => at(point, [j, move])));
    const lower = gridOf(
      size,
      size,
      (i, j) =>
        (j > i
          ? 0
          : j === i
            ? 2 * here - ahead[i] - behind[i]
            : ahead[i] + ahead[j] - here - at(point, [i, h], [j, h])) /
        h ** 2,
    );
    const curvature = matrixOf(size, size, (i, j) => lower[Math.max(i, j)][Math.min(i, j)]);
    curvature.add(Matrix.eye(size).mul(Math.max(0, 0.1 - eigenvalues(curvature)[0])));
    let step = solve(
      curvature,
      Matrix.columnVector(point.map((_, j) => (ahead[j] - behind[j]) / (2 * h))),
    ).to1DArray();
    while (
      Math.hypot(...step) > 1 ||
      (Math.hypot(...step) > 1e-5 && at(point, ...step.entries()) < here)
    )
      step = step.map((part) => part / 2);
    [point, length] = [point.map((value, k) => value + step[k]), Math.hypot(...step)];
  }
  return split(point);
}
