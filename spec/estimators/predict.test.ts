import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { logLikelihood, predict } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { count, model, regression } from "../../src/testing/arbitraries.js";
import {
  conditionOf,
  covarianceMatrix,
  densityCondition,
  eigenvalues,
  gridOf,
  range,
} from "../../src/testing/dense.js";
import { wideAnisotropic } from "../../src/testing/ranges.js";
import { ar, maternOf, times } from "../support/models.js";
import { expectRefusal } from "../support/refusal.js";
import { runs } from "../support/settings.js";

const problems = fc
  .record({
    data: regression({ gaps: true, max: 5 }),
    model: fc.oneof(model, wideAnisotropic),
    regressors: count(0, 3),
    noise: fc.constantFrom(0, 0.01, 3),
  })
  .map(({ data: { y, x }, regressors, ...rest }) => ({
    ...rest,
    y,
    x: x.slice(0, regressors),
    seen: y.flat().flatMap((value, i) => (value === null ? [] : i)),
    sigma: covarianceMatrix(rest.model, y.length, y[0].length),
  }));

test("kriging solves the bordered system, at every cell", () => {
  const property = fc.property(problems, ({ y, x, model, noise, seen, sigma }) => {
    const [n, p, columns] = [seen.length, x.length, x.map((grid) => grid.flat())];
    const sideOf = (cell) => [
      ...seen.map((i) => sigma.get(cell, i)),
      ...columns.map((column) => column[cell]),
    ];
    const border = columns.map((column) => [...seen.map((i) => column[i]), ...range(p).fill(0)]);
    const system = new Matrix([...seen.map(sideOf), ...border]);
    range(n).forEach((k) => system.set(k, k, system.get(k, k) + noise));
    const condition = conditionOf(system) * densityCondition(model);
    fc.pre(condition < 1e7);
    const sides = new Matrix(range(sigma.rows).map(sideOf));
    const weights = sides.mmul(inverse(system));
    const cells = gridOf(y.length, y[0].length, (t, c) => [t + 1, c + 1]).flat();
    const { mean, variance } = predict(y, x, model, cells, { noise });
    const response = Matrix.columnVector([...seen.map((i) => y.flat()[i]), ...range(p).fill(0)]);
    expectClose(mean, weights.mmul(response), condition, response.norm() * (1 + weights.norm()));
    const explained = Matrix.mul(weights, sides).sum("row");
    expectClose(
      variance,
      explained.map((value) => sigma.get(0, 0) - value),
      condition,
      sigma.get(0, 0) + weights.norm() * sides.norm(),
    );
  });
  fc.assert(property, runs(60));
});

test("the likelihood with a known mean is the normal density", () => {
  const property = fc.property(problems, fc.boolean(), ({ y, model, seen, sigma }, restricted) => {
    const [own, response] = [
      sigma.selection(seen, seen),
      Matrix.columnVector(seen.map((i) => y.flat()[i])),
    ];
    const condition = conditionOf(sigma) * densityCondition(model);
    fc.pre(condition < 1e7);
    const terms = [
      response.dot(inverse(own).mmul(response)),
      ...eigenvalues(own).map((value) => Math.log(2 * Math.PI * value)),
    ];
    const size = terms.reduce((sum, term) => sum + Math.abs(term), seen.length);
    expectClose(
      logLikelihood(y, [], model, { restricted }),
      terms.reduce((a, b) => a + b) / -2,
      condition,
      size,
    );
  });
  fc.assert(property, runs(60));
});

const SERIES = times(ar([], 1), ar([0.8], 2));

test("an AR(1) forecast h steps ahead has the mean phi^h y and the variance v (1 - phi^2h)", () => {
  const y = [[...range(500).map(Math.sin), 3, null, null, null]];
  const { mean, variance } = predict(
    y,
    [],
    SERIES,
    [1, 3].map((h) => [1, 501 + h]),
  );
  expectClose(mean, [3 * 0.8, 3 * 0.8 ** 3], 81);
  expectClose(variance, [2 * (1 - 0.8 ** 2), 2 * (1 - 0.8 ** 6)], 81);
});

test("with nothing observed, a known mean is the prediction", () => {
  for (const truth of [SERIES, maternOf(1, 2, 2)]) {
    expect(predict([[null, null]], [], truth, [[1, 2]])).toEqual({ mean: [0], variance: [2] });
    expectClose(logLikelihood([[null, null]], [], truth), 0, 9, 1);
  }
});

test("without noise an observed cell is returned as it is, and no cell gives no answer", () => {
  expect(predict([[0.1, null, 7]], [[[1, 1, 1]]], SERIES, [[1, 1]])).toEqual({
    mean: [0.1],
    variance: [0],
  });
  expect(predict([[1, 2]], [], SERIES, [])).toEqual({ mean: [], variance: [] });
});

describe("predict refuses", () => {
  const [y, x] = [[[1, null, 2]], [[[1, null, 1]]]];
  test.each([
    [[[0, 1]], {}, "cells[0][0] must be at least 1, not 0"],
    [
      [
        [1, 1],
        [1, 4],
      ],
      {},
      "cells[1][1] must be at most 3, on the lattice, not 4",
    ],
    [[[2, 1]], {}, "cells[0][0] must be at most 1, on the lattice, not 2"],
    [[[1, 1.5]], {}, "cells[0][1] must be an integer, not 1.5"],
    [[1, 1], {}, "cells[0] must be a pair of numbers, not 1"],
    [undefined, {}, "cells must be an array, not undefined"],
    [[[1, 2]], {}, "x[0][0][1] must be a number at cells[0], not null"],
    [[[1, 1]], { noise: -1 }, "noise must be a finite number, at least 0, not -1"],
    [[[1, 1]], { noise: "1" }, 'noise must be a finite number, at least 0, not "1"'],
    [[[1, 1]], 0.5, "options must be an object, as { noise: 0.5 }, not 0.5"],
  ])("%j with %j", (cells, options, message) =>
    expectRefusal(() => predict(y, x, SERIES, cells, options), "invalid-input", message),
  );

  test("a regressor that is not finite at a cell that is asked for", () =>
    expectRefusal(
      () => predict(y, [[[1, NaN, 1]]], SERIES, [[1, 2]]),
      "invalid-input",
      /^x\[0\]\[0\]\[1\] must be/,
    ));

  test("a response that is not finite, with no regressor", () =>
    expectRefusal(
      () => predict([[1, NaN]], [], maternOf(1, 2), [[1, 1]]),
      "invalid-input",
      /^y\[0\]\[1\] must be/,
    ));

  test("more solves than its limit, before it makes one", () => {
    const lattice = { rows: 1024, cols: 1024, values: new Float64Array(2 ** 20) };
    expectRefusal(
      () =>
        predict(
          lattice,
          [],
          SERIES,
          range(129).map(() => [1, 1]),
        ),
      "too-large",
      /limit is 134217728/,
    );
  });
});
