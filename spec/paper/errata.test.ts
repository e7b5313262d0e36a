// The errata of docs/errata.md that no other test covers.
import fc from "fast-check";
import { evaluate } from "mathjs";
import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import * as library from "../../src/index.js";
import { regressorOn } from "../../src/paper/experiments/experiment.js";
import { MODELS, REGRESSORS } from "../../src/paper/experiments/setting.js";
import { expectedWorkingModels } from "../../src/paper/experiments/expected-working-model.js";
import { count, grid, workingModel } from "../../src/testing/arbitraries.js";
import { axisMatrix, eigenvalues, gridOf, range } from "../../src/testing/dense.js";
import { cellAt } from "./computed.js";
import { bearsOn, showsFalse } from "../claims/record.js";

const { arFromCoefficients: ar, asymptoticCovariance, separable } = library;

it("Theorem 3's criterion is necessary only for efficiency under every density", () => {
  bearsOn("theorem3", '"if" on generated measures, "only if" on examples');
  const atoms = library.regressionMeasure([REGRESSORS["polynomial-plus-harmonic"]]);
  // f is a function of cos(4 lambda_1), so it is the same at every jump.
  const model = separable(ar([0, 0, 0, 0.5]), ar([]));
  const [lse, glse] = ["lse", "glse"].map((estimator) =>
    asymptoticCovariance({ estimator, atoms, model }),
  );
  expect(library.lseIsEfficient(atoms)).toBe(false);
  expect(lse[0][0] / glse[0][0]).toBeCloseTo(1, 14);
});

describe("Appendix B's bound on the largest eigenvalue of the inverse", () => {
  showsFalse("slips", "one example of each");
  const largest = (phi) =>
    Math.max(...new EigenvalueDecomposition(library.arPrecision(ar([phi]), 10)).realEigenvalues);
  const infimum = (phi) => (1 - Math.abs(phi)) / (1 + Math.abs(phi)) / (2 * Math.PI);

  it("is false with g_1 twice", () => {
    expect(largest(0) * largest(0.99)).toBeGreaterThan(1 / (infimum(0) * infimum(0)));
  });

  it("holds with g_1 and g_2, with (2 pi)^2 to spare", () => {
    const phi = fc.integer({ min: 1, max: 99 }).map((k) => (-1) ** k * (k / 100));
    fc.assert(
      fc.property(phi, phi, (a, b) => {
        const bound = 1 / (infimum(a) * infimum(b));
        expect(largest(a) * largest(b)).toBeLessThan(bound / (2 * Math.PI) ** 2);
      }),
    );
  });
});

describe("the closed-form AR(2) autocovariance", () => {
  bearsOn("autocovariance", "where the closed form has no value");
  const printed = (a, b) =>
    evaluate(
      `xi1 = (a + sqrt(a^2 + 4b)) / (-2b); xi2 = (a - sqrt(a^2 + 4b)) / (-2b);
       xi1^2 xi2^2 / ((xi1 xi2 - 1) * (xi2 - xi1)) * (xi1 / (xi1^2 - 1) - xi2 / (xi2^2 - 1))`,
      { a, b },
    ).entries[0];
  const atLag3 = (phi) => library.covariance(separable(ar(phi), ar([])), [[3, 0]])[0];

  it("has a value elsewhere", () => {
    expect(printed(0.75, -0.125)).toBeCloseTo(1.125 / (0.875 * 0.375 * 1.875), 13);
  });

  it("has none at a repeated root, where the recursion gives (1 + 0.6 x) / 2^x", () => {
    expect(printed(1, -0.25)).toBeNaN();
    expect(atLag3([1, -0.25])).toBeCloseTo(2.8 / 8, 14);
  });

  it("has none at b = 0, where the recursion gives the AR(1)", () => {
    expect(printed(0.5, 0)).toBeNaN();
    expect(atLag3([0.5, 0])).toBeCloseTo(1 / 8, 14);
  });
});

it("the fifth model's factors are in the tables' order, not the prose's", () => {
  showsFalse("slips", "one example of each");
  const cell = cellAt("3 ar1-x-ar2 1,2 limit");
  const { axis1, axis2 } = MODELS[cell.model].model;
  const model = separable(axis2, axis1);
  const [working] = expectedWorkingModels([regressorOn(cell.regressor, 60)], model, [cell.order]);
  const atoms = library.regressionMeasure([REGRESSORS[cell.regressor]]);
  const [[exchanged]] = asymptoticCovariance({ estimator: "pbe", working, model, atoms });
  expect(cell.verdict).toBe("agrees");
  expect(exchanged / Number(cell.printed)).toBeGreaterThan(1.2);
});

describe("(B.3), the bound on the second term of (B.1)", () => {
  const total = (values) => values.flat().reduce((sum, value) => sum + value, 0);

  /** For x_m = x_n = x. The bound is `front` times `brace`, as printed. */
  function parts(working, x, l1, l2) {
    const n = x.length;
    const axes = [working.axis1, working.axis2];
    const pi = (k, m) => library.predictionCoefficients(axes[k], n, m);
    const predicted = gridOf(n, n, (s, t) => {
      if (s + l1 < n && t + l2 < n) return 0;
      const [down, across] = [pi(0, s + 1 + l1 - n), pi(1, t + 1 + l2 - n)];
      return total(gridOf(n, n, (i, j) => down[i] * across[j] * x[n - 1 - i][n - 1 - j]));
    });
    const squares = x.flat().map((value) => value * value);
    const solved = library.kroneckerSolve(working, x).values;
    const [first, second] = [l1, l2].map((l, k) =>
      total(range(l).map((m) => total(pi(k, m + 1).map(Math.abs)) ** 2)),
    );
    const [least1, least2] = axes.map((axis) => eigenvalues(axisMatrix(axis, n))[0]);
    return {
      term: Math.abs(total(predicted.flat().map((value, k) => value * solved[k]))) / total(squares),
      front: Math.sqrt((n * Math.max(...squares)) / total(squares)) / (least1 * least2),
      brace: first + second + first * second,
    };
  }

  it("is false without a root on its last brace", () => {
    showsFalse("b3Printed", "x = 1, phi = 0.1, N = 5, l = (1, 0)");
    const axis = ar([0.1], 1 / 0.99);
    const { term, front, brace } = parts(
      separable(axis, axis),
      gridOf(5, 5, () => 1),
      1,
      0,
    );
    // With unit innovations the term is phi (1 - phi) (5 (1 - phi)^2 + 2 phi (1 - phi)) / 25.
    expect(term).toBeCloseTo((0.09 * 4.23) / 25, 14);
    expect([front * brace, front * Math.sqrt(brace)].map((bound) => bound.toPrecision(3))).toEqual([
      "0.00624",
      "0.0624",
    ]);
  });

  it("holds with the root", () => {
    bearsOn("b3", "orders to 2, N to 6");
    const squares = count(3, 6).chain((n) => grid(n, n));
    fc.assert(
      fc.property(
        workingModel({ maxOrder: 2, strength: 0.7 }),
        squares,
        count(0, 3),
        count(0, 3),
        (working, x, l1, l2) => {
          const { term, front, brace } = parts(working, x, l1, l2);
          expect(term).toBeLessThanOrEqual(front * Math.sqrt(brace));
        },
      ),
    );
  });
});
