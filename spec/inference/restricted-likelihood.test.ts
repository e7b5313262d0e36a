import fc from "fast-check";
import { CholeskyDecomposition, inverse } from "ml-matrix";
import { expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { workingFromPartials } from "../../src/inference/order-selection.js";
import {
  isWithinRemlLimits,
  PARTIAL_BOUND,
  remlFrom,
  restrictedLikelihood,
} from "../../src/inference/restricted-likelihood.js";
import { createSampler } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { between } from "../../src/testing/arbitraries.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { denseGls } from "../../src/testing/dense-gls.js";
import { ar, times } from "../support/models.js";
import { runs } from "../support/settings.js";
import { restricted } from "./dense/autoregression.js";

function trial(rows, cols, isGap) {
  const { values } = createSampler(times(ar([0.6], 4), ar([-0.3])), rows, cols, 9).draw();
  const y = gridOf(rows, cols, (t, c) => (isGap(t, c) ? null : 10 + t + values[t * cols + c]));
  const plots = [rows * cols - 1, 0, 12].map((plot) =>
    gridOf(rows, cols, (t, c) => Number(t * cols + c === plot)),
  );
  const check = gridOf(rows, cols, (t, c) => Number((t + 2 * c) % 5 === 1));
  return {
    y,
    x: [gridOf(rows, cols, () => 1), ...plots, check, gridOf(rows, cols, (t) => 50 + t)],
  };
}

function logDeterminant(matrix) {
  const symmetric = matrix.clone().add(matrix.transpose()).div(2);
  const { lowerTriangularMatrix } = new CholeskyDecomposition(symmetric);
  return lowerTriangularMatrix.diag().reduce((sum, value) => sum + 2 * Math.log(value), 0);
}

function denseReml({ y, x }, partials) {
  const { sigma, covariance, residualSumOfSquares, condition } = denseGls(
    y,
    x,
    workingFromPartials(partials),
  );
  const freedom = sigma.rows - x.length;
  const variance = residualSumOfSquares / freedom;
  const deviance =
    freedom * Math.log(2 * Math.PI * variance) +
    freedom +
    logDeterminant(sigma) +
    logDeterminant(inverse(covariance));
  return { variance, logLikelihood: -deviance / 2, condition };
}

const GAPS = [
  ["complete", () => false],
  ["with gaps", (t, c) => t === 3 || (t === 1 && c === 2)],
];

test.each(GAPS)("the restricted likelihood is the dense one: %s", (_, isGap) => {
  const problem = trial(6, 5, isGap);
  const likelihood = restrictedLikelihood(toDesign(problem.y, problem.x));
  const axis = fc.array(between(-0.6, 0.6), { maxLength: 2 });
  fc.assert(
    fc.property(axis, axis, (down, across) => {
      const [got, expected] = [likelihood([down, across]), denseReml(problem, [down, across])];
      expect(got.partials).toEqual([down, across]);
      expectClose(got.variance, expected.variance, expected.condition);
      expectClose(got.logLikelihood, expected.logLikelihood, expected.condition, 1);
    }),
    runs(12),
  );
});

test("a far origin of a regressor, which normal equations cannot take, changes nothing", () => {
  const { y, x } = trial(6, 5, () => false);
  const shifted = x.with(
    5,
    gridOf(6, 5, (t) => 1e8 + t),
  );
  const [near, far] = [x, shifted].map((each) =>
    restrictedLikelihood(toDesign(y, each))([[0.5], [0.2]]),
  );
  expectClose(far.logLikelihood, near.logLikelihood, 1e8, 1);
});

test.each(GAPS)("the fit is a maximum of the dense likelihood: %s", (_, isGap) => {
  const problem = trial(8, 6, isGap);
  const { partials, logLikelihood } = remlFrom(toDesign(problem.y, problem.x), [[0, 0], [0.3]]);
  expect(partials.map((each) => each.length)).toEqual([2, 1]);
  for (const k of range(3)) {
    // Lower on both sides puts the maximum within half of this step.
    for (const step of [-1e-4, 1e-4]) {
      const [a, b, c] = partials.flat().map((value, j) => value + (j === k ? step : 0));
      expect(denseReml(problem, [[a, b], [c]]).logLikelihood).toBeLessThan(logLikelihood);
    }
  }
});

test("an unmodelled trend drives the fit to the bound, even from the other one", () => {
  const design = toDesign([range(30).map((t) => t * t)], [[range(30).map(() => 1)]]);
  expect(remlFrom(design, [[], [-1]]).partials[1][0]).toBeCloseTo(PARTIAL_BOUND, 6);
});

test("residuals of exactly zero are refused", () => {
  const design = toDesign([[2, 0, 0, 0]], [[[1, 0, 0, 0]]]);
  expectRefusal(
    () => remlFrom(design, [[], [0.3]]),
    "not-positive-definite",
    /the whitened design/,
  );
});

test("the search steps back from models that rounding makes singular", () => {
  const design = toDesign([range(40).map((t) => t ** 4)], [[range(40).map(() => 1)]]);
  const start = [[], [0.9, -0.9, 0.9, -0.9, 0.9, -0.9, 0.9, -0.9]];
  expect(remlFrom(design, start).logLikelihood).toBeGreaterThan(
    restrictedLikelihood(design)(start).logLikelihood,
  );
});

test.each([false, true])(
  "unreplicated entries, taken by their few cells, give the dense likelihood; gaps: %s",
  (hasGaps) => {
    const [rows, cols] = [9, 7];
    const y = gridOf(rows, cols, (t, c) =>
      hasGaps && (t * cols + c) % 17 === 9 ? null : Math.sin(t * t + 3 * c),
    );
    const entries = [[0], [6], [7, 40], [24], [25], [31], [56], [62]];
    const x = [
      gridOf(rows, cols, () => 1),
      ...entries.map((cells, k) =>
        gridOf(rows, cols, (t, c) => (cells.includes(t * cols + c) ? k + 1 : 0)),
      ),
    ];
    const likelihood = restrictedLikelihood(toDesign(y, x));
    for (const partials of [
      [[0.6], [-0.4]],
      [[0.3, 0.2], [0.5]],
      [[], [0.5, -0.3]],
    ]) {
      expectClose(
        likelihood(partials).logLikelihood,
        restricted(y, x, partials).logLikelihood,
        1e3,
      );
    }
  },
);

test.each([
  [1000, 1000, 2, 0, true],
  [1000, 1001, 2, 0, false],
  [40, 40, 1000, 0, true],
  [40, 40, 1001, 0, false],
  [200, 100, 1, 10_000, true],
  [200, 100, 1, 10_001, false],
])(
  "%i x %i with %i regressors and %i gaps is within REML's limits: %s",
  (rows, cols, p, gaps, expected) => {
    expect(isWithinRemlLimits({ rows, cols, x: range(p), observed: rows * cols - gaps })).toBe(
      expected,
    );
  },
);
