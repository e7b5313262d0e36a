// Family 5 rests on D Var D from sums along the two axes. Here that meets dense matrices on small
// lattices, and the cell-by-cell `exactCovariance` on larger ones.

import fc from "fast-check";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { exactCovariance, trendCovariance, trendLattice } from "../../src/index.js";
import { expectClose, expectSmall } from "../../src/testing/accuracy.js";
import { count, listOf } from "../../src/testing/arbitraries.js";
import {
  axisMatrix,
  conditionOf,
  covarianceMatrix,
  densityCondition,
  eigenvalues,
  matrixOf,
  modelCondition,
} from "../../src/testing/dense.js";
import { statement } from "../../src/testing/laws/law.js";
import { weighted } from "../../src/testing/ranges.js";
import { obeys } from "./harness.js";
import {
  diagonalRatio,
  extremes,
  isSeparable,
  model,
  scaled,
  trends as periodic,
  working,
} from "./problems.js";
import { DESIGNS, LONG, MODELS, NOT_SEPARABLE, SEPARABLE, SHAPES, WORKING } from "./regions.js";

/** Past this the library may rightly refuse, for want of five digits. */
const MAX_CONDITION = 1e7;

/** With frequencies that have no period, too. */
const trends = fc.tuple(periodic, fc.constantFrom(1, Math.SQRT1_2)).map(([all, factor]) =>
  all.map((terms) =>
    terms.map((term) => ({
      ...term,
      frequency: [term.frequency[0], factor * term.frequency[1]],
    })),
  ),
);

/** An axis is shortened only when it is longer than its waves are many, so one side is often long. */
const sides = fc
  .tuple(
    weighted([1, listOf(count(1, 10), 2)], [2, fc.tuple(count(12, 30), count(1, 4))]),
    fc.boolean(),
  )
  .map(([pair, flip]) => (flip ? [pair[1], pair[0]] : pair));

/** The regressors from their definition, with length 1. */
function designOf({ trends, sides: [rows, cols] }) {
  const wave = ({ power, frequency, phase }, axis, t) =>
    t ** power[axis] * Math.cos(frequency[axis] * t + phase[axis]);
  const x = matrixOf(rows * cols, trends.length, (cell, j) =>
    trends[j].reduce(
      (sum, term) =>
        sum +
        term.coefficient *
          wave(term, 0, Math.floor(cell / cols) + 1) *
          wave(term, 1, (cell % cols) + 1),
      0,
    ),
  );
  const norms = trends.map((_, j) => x.getColumnVector(j).norm());
  fc.pre(x.rows >= x.columns && Math.min(...norms) > 0.1);
  return x.divRowVector(norms);
}

/** H' Sigma H, for the estimator H'y that takes the covariance to be `assumed`. */
function dense(draw, assumed) {
  const [x, [rows, cols]] = [designOf(draw), draw.sides];
  const sigma = covarianceMatrix(draw.model, rows, cols);
  const cholesky = new CholeskyDecomposition(assumed ?? sigma);
  fc.pre(cholesky.isPositiveDefinite());
  const weighted = cholesky.solve(x);
  const bread = x.transpose().mmul(weighted);
  const collinearity = conditionOf(scaled(bread, bread));
  fc.pre(collinearity < MAX_CONDITION);
  const influence = weighted.mmul(inverse(bread));
  const value = influence.transpose().mmul(sigma.mmul(influence));
  const norm = Math.max(...sigma.clone().abs().sum("row"));
  // The waves' phases are rounded in proportion to the side.
  const condition =
    collinearity * (rows + cols + (draw.working ? modelCondition(draw.working) : 0)) +
    (norm + densityCondition(draw.model) * sigma.get(0, 0)) *
      diagonalRatio(influence.transpose().mmul(influence), value);
  fc.pre(condition > 0 && condition < MAX_CONDITION);
  return { value, condition };
}

const problemOf = (estimator, { model, working, trends, sides: [rows, cols] }) => ({
  ...{ estimator, model, working, trends, rows, cols },
  x: trends.map((trend) => trendLattice(trend, rows, cols)),
});

function expectBothPaths(estimator, draw, assumed) {
  const { value, condition } = dense(draw, assumed);
  const problem = problemOf(estimator, draw);
  for (const got of [trendCovariance(problem).exact, exactCovariance(problem)]) {
    expectClose(scaled(got, value), scaled(value, value), condition, 1);
  }
}

const scope = { scope: "against dense matrices" };

obeys(
  "anySize",
  statement("the LSE's D Var D equals the dense sandwich", { model, trends, sides }, (draw) =>
    expectBothPaths("lse", draw, Matrix.eye(draw.sides[0] * draw.sides[1])),
  ),
  { ...MODELS, ...DESIGNS },
  scope,
);

obeys(
  "anySize",
  statement("the PBE's does", { model, working, trends, sides }, (draw) => {
    const [down, across] = [1, 2].map((k) =>
      axisMatrix(draw.working[`axis${k}`], draw.sides[k - 1]),
    );
    expectBothPaths("pbe", draw, down.kroneckerProduct(across));
  }),
  { ...MODELS, ...WORKING, ...DESIGNS },
  scope,
);

obeys(
  "anySize",
  statement(
    "the GLSE's does, for a separable model",
    { model: model.filter(isSeparable), trends, sides },
    (draw) => expectBothPaths("glse", draw),
  ),
  { ...SEPARABLE, ...DESIGNS },
  scope,
);

obeys(
  "anySize",
  statement(
    "the GLSE's lies between its bounds, for any other model",
    { model: model.filter((drawn) => !isSeparable(drawn)), trends, sides },
    (draw) => {
      const { value, condition } = dense(draw);
      const problem = problemOf("glse", draw);
      expectClose(scaled(exactCovariance(problem), value), scaled(value, value), condition, 1);
      const { lower, upper } = trendCovariance(problem).bounds;
      for (const gap of [Matrix.sub(value, lower), Matrix.sub(upper, value)]) {
        expectSmall(-eigenvalues(scaled(gap, value))[0], condition, 1, "the excess over a bound");
      }
    },
  ),
  { ...NOT_SEPARABLE, ...DESIGNS },
  { ...scope, runs: 25 },
);

obeys(
  "anySize",
  statement(
    "the two paths agree where both axes are shortened",
    {
      model,
      working,
      trends,
      sides: fc
        .tuple(count(30, 300), count(30, 60))
        .chain((pair) => fc.shuffledSubarray(pair, { minLength: 2 })),
    },
    (draw) => {
      const x = designOf(draw);
      const collinearity = conditionOf(x.transpose().mmul(x));
      fc.pre(collinearity < 1e3);
      const problem = problemOf("pbe", draw);
      const value = new Matrix(exactCovariance(problem));
      const white = { kind: "ma", theta: [[1]], innovationVariance: 1 };
      const condition =
        collinearity * (draw.sides[0] + draw.sides[1] + modelCondition(draw.working)) +
        densityCondition(draw.model) +
        extremes(draw.model).most *
          diagonalRatio(new Matrix(exactCovariance({ ...problem, model: white })), value);
      fc.pre(condition > 0 && condition < MAX_CONDITION);
      expectClose(
        scaled(trendCovariance(problem).exact, value),
        scaled(value, value),
        condition,
        1,
      );
    },
  ),
  { ...SHAPES, ...LONG },
  { scope: "against the cell-by-cell path", runs: 20 },
);
