// Family 3: the prediction coefficients pi^m of Lemma 1.

import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { predictionCoefficients } from "../../src/index.js";
import { expectClose, largest, THRESHOLD } from "../support/accuracy.js";
import { arAxis, count, shape, workingModel } from "../support/arbitraries.js";
import {
  arCondition,
  axisGamma,
  axisMatrix,
  covarianceMatrix,
  gridOf,
  modelGamma,
  range,
} from "../support/dense.js";
import { AR2 } from "../support/models.js";

const axes = arAxis({ maxOrder: 5 }).filter((axis) => arCondition(axis) < 1e7);
const absoluteSum = (values) => values.reduce((sum, value) => sum + Math.abs(value), 0);
const expectWeights = (got, expected, condition) =>
  expectClose(got, expected, condition, Math.max(1, largest(expected)));

/** pi_l^(m+1) = pi_1^m pi_l^1 + pi_(l+1)^m, with pi^m from the system of size `from`. */
function recursion(axis, n, m, from) {
  const earlier = predictionCoefficients(axis, from, m);
  return predictionCoefficients(axis, n, 1).map(
    (weight, l) => earlier[0] * weight + (earlier[l + 1] ?? 0),
  );
}

describe("Lemma 1", () => {
  test("pi^m solves Sigma pi = (gamma(m), ..., gamma(m + N - 1))', for any integer m", () => {
    fc.assert(
      fc.property(axes, count(1, 9), count(-15, 15), (axis, n, m) => {
        const target = Matrix.columnVector(range(n).map((i) => axisGamma(axis)(m + i)));
        expectWeights(
          predictionCoefficients(axis, n, m),
          solve(axisMatrix(axis, n), target),
          arCondition(axis),
        );
      }),
    );
  });

  test("pi^m is a unit vector for -N < m <= 0, and pi^1 is phi for N >= P", () => {
    fc.assert(
      fc.property(axes, count(1, 9), (axis, n) => {
        expectWeights(
          range(n).map((k) => predictionCoefficients(axis, n, -k)),
          Matrix.eye(n),
          arCondition(axis),
        );
        const padded = [...axis.phi, ...new Array(n).fill(0)];
        expectWeights(predictionCoefficients(axis, padded.length, 1), padded, arCondition(axis));
      }),
    );
  });

  test("the recursion holds at every N with pi^m from size N + 1, and from size N if N >= P", () => {
    fc.assert(
      fc.property(axes, count(1, 8), count(1, 8), (axis, n, m) => {
        for (const from of n >= axis.phi.length ? [n, n + 1] : [n + 1]) {
          const condition = arCondition(axis) * (1 + absoluteSum(axis.phi));
          expectWeights(
            recursion(axis, n, m, from),
            predictionCoefficients(axis, n, m + 1),
            condition,
          );
        }
      }),
    );
  });

  test("with one N on both sides it fails below P", () => {
    // rho(1) = 12/25 and rho(2) = -81/400, so the recursion's rho(1)^2 is off by 0.4329.
    expectClose(
      recursion(AR2, 1, 1, 1)[0] - predictionCoefficients(AR2, 1, 2)[0],
      0.4329,
      arCondition(AR2),
    );
  });

  test("in two dimensions the solution is the product of the axes' own", () => {
    fc.assert(
      fc.property(
        workingModel({ strength: 0.8 }),
        shape(4),
        count(-3, 5),
        count(-3, 5),
        (working, [rows, cols], m1, m2) => {
          const condition = arCondition(working.axis1) * arCondition(working.axis2);
          fc.pre(condition < 1e8);
          const gamma = modelGamma(working);
          const target = Matrix.columnVector(
            gridOf(rows, cols, (i, j) => gamma(m1 + i, m2 + j)).flat(),
          );
          const [down, across] = [
            predictionCoefficients(working.axis1, rows, m1),
            predictionCoefficients(working.axis2, cols, m2),
          ];
          expectWeights(
            gridOf(rows, cols, (i, j) => down[i] * across[j]),
            solve(covarianceMatrix(working, rows, cols), target),
            condition,
          );
        },
      ),
    );
  });

  test("the sum of |pi^m| is bounded in N: it is constant from N = P on", () => {
    fc.assert(
      fc.property(axes, count(1, 6), (axis, m) => {
        const order = Math.max(1, axis.phi.length);
        const settled = absoluteSum(predictionCoefficients(axis, order, m));
        for (const n of [order + 1, 2 * order + 1, 50, 400]) {
          const sum = absoluteSum(predictionCoefficients(axis, n, m));
          expectWeights(sum, settled, n * arCondition(axis));
          // The proof's induction gives this bound.
          const bound = (1 + absoluteSum(axis.phi)) ** m;
          expect(sum).toBeLessThanOrEqual(
            bound * (1 + THRESHOLD * Number.EPSILON * n * arCondition(axis)),
          );
        }
      }),
    );
  });
});
