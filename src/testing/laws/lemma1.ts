// The prediction coefficients pi^m of Lemma 1.

import { Matrix, solve } from "ml-matrix";
import type { ArAxis } from "../../models/types.js";
import { entries, expectAtMost, expectClose, largest, rounding } from "../accuracy.js";
import type { Numbers } from "../accuracy.js";
import { count, shape } from "../arbitraries.js";
import {
  arCondition,
  axisGamma,
  axisMatrix,
  covarianceMatrix,
  gridOf,
  modelGamma,
  range,
} from "../dense.js";
import { longSide, weighted, wideAr, wideWorking } from "../ranges.js";
import { type Statement, statement } from "./law.js";

/** The solution pi of Sigma_n pi = (gamma(m), ..., gamma(m + n - 1))'. */
export type PredictionCoefficients = (axis: ArAxis, n: number, m: number) => ArrayLike<number>;

const absoluteSum = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + Math.abs(value), 0);

function expectWeights(got: Numbers, expected: Numbers, condition: number): void {
  expectClose(got, expected, condition, Math.max(1, largest(expected)));
}

export function lemma1Laws(predictionCoefficients: PredictionCoefficients): Statement[] {
  const axis = wideAr(5, 1e7);
  const pi = (axis: ArAxis, n: number, m: number): number[] =>
    entries(predictionCoefficients(axis, n, m));
  return [
    statement(
      "solves Sigma pi = (gamma(m), ..., gamma(m + N - 1))', for any integer m",
      { axis, n: count(1, 9), m: count(-15, 15) },
      ({ axis, n, m }) => {
        const target = Matrix.columnVector(range(n).map((i) => axisGamma(axis)(m + i)));
        expectWeights(pi(axis, n, m), solve(axisMatrix(axis, n), target), arCondition(axis));
      },
    ),
    statement(
      "is a unit vector for -N < m <= 0, and phi for m = 1 and N >= P",
      { axis, n: count(1, 9) },
      ({ axis, n }) => {
        expectWeights(
          range(n).map((k) => pi(axis, n, -k)),
          Matrix.eye(n),
          arCondition(axis),
        );
        const padded = [...axis.phi, ...range(n).fill(0)];
        expectWeights(pi(axis, padded.length, 1), padded, arCondition(axis));
      },
    ),
    statement(
      "obeys the recursion with pi^m from size N + 1, and from size N if N >= P",
      { axis, n: weighted([3, count(1, 8)], [1, longSide]), m: count(1, 8) },
      ({ axis, n, m }) => {
        for (const from of n >= axis.phi.length ? [n, n + 1] : [n + 1]) {
          const earlier = pi(axis, from, m);
          const next = pi(axis, n, 1).map(
            (weight, l) => earlier[0] * weight + (earlier[l + 1] ?? 0),
          );
          expectWeights(next, pi(axis, n, m + 1), arCondition(axis) * (1 + absoluteSum(axis.phi)));
        }
      },
    ),
    statement(
      "solves the system in two dimensions, as a product over the axes",
      { working: wideWorking(4), sides: shape(4), m1: count(-3, 5), m2: count(-3, 5) },
      ({ working, sides: [rows, cols], m1, m2 }) => {
        const gamma = modelGamma(working);
        const target = Matrix.columnVector(
          gridOf(rows, cols, (i, j) => gamma(m1 + i, m2 + j)).flat(),
        );
        const [down, across] = [pi(working.axis1, rows, m1), pi(working.axis2, cols, m2)];
        expectWeights(
          gridOf(rows, cols, (i, j) => down[i] * across[j]),
          solve(covarianceMatrix(working, rows, cols), target),
          arCondition(working.axis1) * arCondition(working.axis2),
        );
      },
    ),
    statement(
      "has an absolute sum that is bounded in N: it is constant from N = P on",
      { axis, m: count(1, 6) },
      ({ axis, m }) => {
        const order = Math.max(1, axis.phi.length);
        const settled = pi(axis, order, m);
        // The proof's induction gives this bound.
        const bound = (1 + absoluteSum(axis.phi)) ** m;
        for (const n of [order + 1, 2 * order + 1, 50, 400]) {
          const weights = pi(axis, n, m);
          const padded = range(n).map((k) => settled[k] ?? 0);
          expectWeights(weights, padded, 2 * arCondition(axis));
          const sum = absoluteSum(weights);
          expectAtMost(sum, bound + rounding(n * arCondition(axis), bound), "the absolute sum");
        }
      },
    ),
    statement(
      "leaves no residual at sizes and horizons in the hundreds",
      { axis, n: longSide, m: weighted([1, count(1, 9)], [2, count(-400, 100)]) },
      ({ axis, n, m }) => {
        const gamma = axisGamma(axis);
        expectClose(
          axisMatrix(axis, n).mmul(Matrix.columnVector(pi(axis, n, m))),
          range(n).map((i) => gamma(m + i)),
          arCondition(axis) * (1 + absoluteSum(axis.phi)),
          axis.variance,
        );
      },
    ),
  ];
}
