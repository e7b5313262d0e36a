// Family 4: Theorem 4 against Theorems 1 and 2, on random measures with up to three regressors.

import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { asymptoticCovariance, regressionMeasure } from "../../src/index.js";
import { expectClose, largest, THRESHOLD } from "../support/accuracy.js";
import { count, measure, model, totalMass, workingModel } from "../support/arbitraries.js";
import {
  arCondition,
  arGain,
  conditionOf,
  eigenvalues,
  innovationVariance,
} from "../support/dense.js";
import { ar, AR2, HARMONIC, maternOf, MIXED, POLYNOMIAL, times } from "../support/models.js";

const workings = workingModel({ strength: 0.7 });

const densityOf =
  ({ axis1, axis2 }) =>
  ([a, b]) =>
    (innovationVariance(axis1) * innovationVariance(axis2)) /
    (arGain(axis1, a) * arGain(axis2, b) * (2 * Math.PI) ** 2);

const integral = (atoms, weight) =>
  totalMass(
    atoms.map(({ lambda, mass }) => ({ mass: Matrix.mul(mass, weight(lambda)).to2DArray() })),
  );

function law(models, check) {
  fc.assert(
    fc.property(measure, models, workings, (atoms, truth, working) => {
      const g = densityOf(working);
      const breads = [totalMass(atoms), integral(atoms, (lambda) => 1 / g(lambda))].map(
        conditionOf,
      );
      const condition =
        Math.max(...breads) ** 2 * (arCondition(working.axis1) + arCondition(working.axis2));
      fc.pre(condition < 1e8);
      const limit = (estimator, fields = {}) =>
        asymptoticCovariance({ estimator, atoms, model: truth, working, ...fields });
      check({ atoms, truth, working, g, limit, condition });
    }),
  );
}

describe("Theorem 4", () => {
  test("is its formula", () =>
    law(workings, ({ atoms, truth, g, limit, condition }) => {
      const f = densityOf(truth);
      const bread = inverse(integral(atoms, (lambda) => 1 / g(lambda)));
      const expected = bread
        .mmul(integral(atoms, (lambda) => f(lambda) / g(lambda) ** 2))
        .mmul(bread);
      expectClose(
        limit("pbe"),
        expected.mul((2 * Math.PI) ** 2),
        condition + arCondition(truth.axis1) + arCondition(truth.axis2),
      );
    }));

  test("reduces to Theorem 1 at g = f", () =>
    law(model, ({ working, limit, condition }) => {
      expectClose(limit("pbe", { model: working }), limit("glse", { model: working }), condition);
    }));

  test("reduces to Theorem 2 at constant g", () =>
    law(model, ({ limit, condition }) => {
      expectClose(limit("pbe", { working: times(ar([], 7), ar([])) }), limit("lse"), condition);
    }));

  test("ignores the scale of g", () =>
    law(
      fc.tuple(model, count(-200, 200)),
      ({ truth: [each, power], working, limit, condition }) => {
        const scaled = times({ ...working.axis1, variance: 10 ** power }, working.axis2);
        expectClose(
          limit("pbe", { model: each, working: scaled }),
          limit("pbe", { model: each }),
          condition,
        );
      },
    ));

  test("never beats Theorem 1 in the Loewner order, and nor does Theorem 2", () =>
    law(model, ({ limit, condition }) => {
      const best = limit("glse");
      for (const rival of [limit("pbe"), limit("lse")]) {
        const rounding =
          THRESHOLD * Number.EPSILON * (condition + conditionOf(best)) * largest(rival);
        expect(eigenvalues(Matrix.sub(rival, best))[0]).toBeGreaterThanOrEqual(-rounding);
      }
    }));
});

// Computed separately with NumPy and SciPy, and rounded to the digits shown.
test.each([
  ["pbe", maternOf(2, 3), POLYNOMIAL, "28.2757"],
  ["glse", maternOf(1, 3), HARMONIC, "0.2221"],
  ["lse", maternOf(2, 3), MIXED, "22.6413"],
  ["glse", times(ar([0.5]), AR2), MIXED, "1.2311"],
])("the %s limit of case %# has its known value", (estimator, truth, trend, digits) => {
  const problem = {
    estimator,
    atoms: regressionMeasure([trend]),
    model: truth,
    working: times(AR2, AR2),
  };
  expect(asymptoticCovariance(problem)[0][0].toFixed(4)).toBe(digits);
});
