// Laws that every linear unbiased estimator obeys. The dense twin supplies only the error bound.

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { exactCovariance, glse, lse, pbe } from "../../src/index.js";
import { expectClose, largest, THRESHOLD } from "../support/accuracy.js";
import { between, count, listOf, model, regression, workingModel } from "../support/arbitraries.js";
import { denseGls, eigenvalues, expectBeta, transposed, WHITE_NOISE } from "../support/dense.js";
import { ar, times } from "../support/models.js";
import { runs } from "../support/settings.js";

const mapCells = (grid, change) =>
  grid.map((row, t) => row.map((value, c) => (value === null ? null : change(value, t, c))));
const fitted = (x, beta, t, c) => x.reduce((sum, grid, j) => sum + beta[j] * grid[t][c], 0);
const sizeOf = (beta, { norms }) =>
  beta.reduce((sum, value, j) => sum + Math.abs(value) * norms[j], 0);

function transposedModel(each) {
  if (each.kind === "separable") return times(each.axis2, each.axis1);
  return each.kind === "ma" ? { ...each, theta: transposed(each.theta) } : each;
}

describe.each([
  ["lse", fc.constant(WHITE_NOISE), (y, x) => lse(y, x)],
  ["pbe", workingModel(), pbe],
  ["glse", model, glse],
])("%s", (_, models, estimator) => {
  function law(check) {
    const problem = fc.boolean().chain((gaps) => regression({ gaps, max: 5 }));
    const property = fc.property(
      problem,
      models,
      listOf(between(-9, 9), 3),
      ({ y, x }, assumed, weights) => {
        const dense = denseGls(y, x, assumed);
        fc.pre(dense.condition < 1e8);
        const fit = (response, regressors = x, under = assumed) =>
          estimator(response, regressors, under).beta;
        check({ y, x, assumed, dense, fit, weights: weights.slice(0, x.length) });
      },
    );
    fc.assert(property, runs(25));
  }

  test("recovers beta exactly without noise", () =>
    law(({ y, x, dense, fit, weights }) => {
      expectBeta(
        fit(mapCells(y, (__, t, c) => fitted(x, weights, t, c))),
        weights,
        dense,
        sizeOf(weights, dense),
      );
    }));

  test("is equivariant: -3 y + X b gives -3 beta + b", () =>
    law(({ y, x, dense, fit, weights }) => {
      const moved = fit(mapCells(y, (value, t, c) => -3 * value + fitted(x, weights, t, c)));
      const expected = fit(y).map((value, j) => -3 * value + weights[j]);
      expectBeta(moved, expected, dense, 3 * dense.responseNorm + sizeOf(weights, dense));
    }));

  test("follows its regressors when they are reordered and scaled by 1e40", () =>
    law(({ y, x, dense, fit }) => {
      const scale = (j) => 1e40 ** (j - 1);
      const beta = fit(
        y,
        x.map((grid, j) => mapCells(grid, (value) => value * scale(j))).reverse(),
      );
      expectBeta(
        beta.reverse().map((value, j) => value * scale(j)),
        fit(y),
        dense,
      );
    }));

  test("is unchanged when the lattice and the model are transposed", () =>
    law(({ y, x, assumed, dense, fit }) => {
      expectBeta(fit(transposed(y), x.map(transposed), transposedModel(assumed)), fit(y), dense);
    }));

  test("is unchanged by a half turn, and under axial symmetry by one reflection", () =>
    law(({ y, x, assumed, dense, fit }) => {
      const flip = (grid) => [...grid].reverse();
      const turn = (grid) => flip(grid).map(flip);
      for (const move of assumed.kind === "ma" ? [turn] : [turn, flip]) {
        expectBeta(fit(move(y), x.map(move)), fit(y), dense);
      }
    }));
});

test("the PBE ignores the scale of its working model, and is the LSE at order (0, 0)", () => {
  fc.assert(
    fc.property(
      regression({ gaps: true }),
      workingModel(),
      count(-50, 50),
      ({ y, x }, working, power) => {
        const [dense, plain] = [denseGls(y, x, working), denseGls(y, x, WHITE_NOISE)];
        fc.pre(Math.max(dense.condition, plain.condition) < 1e8);
        const scaled = times({ ...working.axis1, variance: 10 ** power }, working.axis2);
        expectBeta(pbe(y, x, scaled).beta, dense.beta, dense);
        expectBeta(pbe(y, x, times(ar([], 10 ** power), ar([]))).beta, plain.beta, plain);
      },
    ),
    runs(25),
  );
});

describe("at finite N", () => {
  function forAllProblems(check) {
    const property = fc.property(
      regression({ max: 5 }),
      model,
      workingModel(),
      ({ y, x }, truth, working) => {
        const dense = {
          lse: denseGls(y, x, WHITE_NOISE),
          pbe: denseGls(y, x, working),
          glse: denseGls(y, x, truth),
        };
        const condition = dense.glse.condition * Math.max(dense.lse.condition, dense.pbe.condition);
        fc.pre(condition < 1e9);
        check(
          (estimator) => exactCovariance({ estimator, x, model: truth, working }),
          dense,
          condition,
        );
      },
    );
    fc.assert(property, runs(30));
  }

  test("D Var D is D H Sigma H' D for each estimator H y", () =>
    forAllProblems((exact, dense, condition) => {
      for (const [estimator, { influence }] of Object.entries(dense)) {
        const scaled = influence.clone().mulColumnVector(dense.lse.norms);
        expectClose(
          exact(estimator),
          scaled.mmul(dense.glse.sigma).mmul(scaled.transpose()),
          condition,
        );
      }
    }));

  test("Gauss-Markov: neither the LSE nor the PBE beats the GLSE in any direction", () =>
    forAllProblems((exact, _, condition) => {
      for (const rival of [exact("lse"), exact("pbe")]) {
        const rounding = THRESHOLD * Number.EPSILON * condition * largest(rival);
        expect(eigenvalues(Matrix.sub(rival, exact("glse")))[0]).toBeGreaterThanOrEqual(-rounding);
      }
    }));
});
