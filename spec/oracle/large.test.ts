// The constructions for large lattices, against the dense oracle where both reach.

import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { makeCase, solveRecipe } from "../../src/conformance/cases/make-case.js";
import { recipeCase } from "../../src/conformance/cases/recipe-case.js";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { distance, elementTolerances, flatten } from "../../src/conformance/verdicts/compare.js";
import { normsOf } from "../../src/oracle/condition/large.js";
import { covariances } from "../../src/oracle/covariance.js";
import { decay, logarithm, longDot } from "../../src/oracle/large/arithmetic.js";
import { convolve, termsOf } from "../../src/oracle/large/convolution.js";
import { logDeterminant } from "../../src/oracle/large/determinant.js";
import { construct } from "../../src/oracle/large/index.js";
import { ingredientsOf, presence } from "../../src/oracle/large/recipe.js";
import { plantedRegression } from "../../src/oracle/large/regression.js";
import { real } from "../../src/oracle/numbers.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between, count, model } from "../../src/testing/arbitraries.js";
import { covarianceMatrix, range } from "../../src/testing/dense.js";
import { ar, times } from "../support/models.js";
import { runs } from "../support/settings.js";
import { EigenvalueDecomposition } from "ml-matrix";

const matern = (nu, rho) => ({ kind: "matern", nu, rho, variance: 1.3 });
const WORKING = times(ar([0.6, -0.2], 1.5), ar([-0.4], 0.7));
const HIGH = ar([0.125, 0, -0.25, 0, 0.125, 0, 0.25], 2);
const SKEW = {
  kind: "ma",
  theta: [
    [1, 0.3, -0.1],
    [-0.2, 0.25, 0.05],
  ],
  innovationVariance: 1.7,
};
const SUM = {
  kind: "sum",
  terms: [WORKING, { kind: "sum", terms: [SKEW, times(ar([], 0.4), ar([]))] }],
};
const MODELS = [WORKING, SKEW, matern(0.5, 6), times(matern(1.5, 2), ar([0.9])), SUM];
const GAPS = ["none", "few", "tenth", "most", "block", "coast", "lines"];
const DESIGNS = ["rough", "whole", "factor"];
const SHAPES = [
  { rows: 7, cols: 6 },
  { rows: 1, cols: 30 },
  { rows: 20, cols: 2 },
];
const [SQUAT, ROW] = SHAPES;

const RECIPES = {
  covariance: [{ model: SKEW, lag: 3, count: 12 }],
  "ar-precision": [1, 6, 7, 14, 15, 16, 22].map((n) => ({ axis: HIGH, n })),
  "kronecker-solve": [
    ...SHAPES.map((shape) => ({ ...shape, working: WORKING })),
    { rows: 17, cols: 2, working: times(HIGH, HIGH) },
  ],
  "prediction-coefficients": [
    [3, 2],
    [7, 1],
    [20, 9],
    [20, 0],
    [20, -19],
  ].map(([n, m]) => ({ axis: HIGH, n, m })),
  "sample-autocovariance": [...SHAPES, { ...SQUAT, design: "whole" }, { rows: 35, cols: 3 }],
  "yule-walker": [
    { ...SQUAT, order: [2, 1] },
    { ...ROW, order: [0, 7], design: "whole" },
  ],
  lse: [
    ...GAPS.map((gaps) => ({ ...SQUAT, gaps })),
    ...DESIGNS.map((design) => ({ ...ROW, design })),
  ],
  glse: MODELS.flatMap((each) => [
    { ...SQUAT, model: each, gaps: "block" },
    { ...ROW, model: each, regressors: 1 },
  ]),
  pbe: [
    ...GAPS.map((gaps) => ({ ...SQUAT, gaps })),
    ...DESIGNS.map((design) => ({ ...SHAPES[2], design })),
    { rows: 1, cols: 3 },
  ].map((recipe) => ({ ...recipe, working: WORKING })),
  "feasible-pbe": [
    { ...SQUAT, order: [1, 2] },
    { ...SQUAT, order: [1, 1], gaps: "few" },
    { ...ROW, order: [0, 2], design: "whole" },
  ],
  "standard-errors": MODELS.map((each, k) => ({ rows: 5, cols: 6, model: each, gaps: GAPS[k] })),
  "log-likelihood": [
    ...MODELS.flatMap((each) => [
      { rows: 5, cols: 6, model: each, restricted: true },
      { rows: 5, cols: 6, model: each, gaps: "block", regressors: 1 },
    ]),
    { rows: 3, cols: 9, model: times(HIGH, HIGH) },
  ],
  "exact-covariance": ["lse", "pbe", "glse"].flatMap((estimator) =>
    [SKEW, MODELS[2]].map((each) => ({
      rows: 5,
      cols: 6,
      estimator,
      model: each,
      working: WORKING,
    })),
  ),
};

describe.each(Object.entries(RECIPES))("%s from a recipe", (op, recipes) => {
  it.each(recipes)(
    "is the dense oracle's answer, within one epsilon of condition: %#",
    (recipe) => {
      const made = recipeCase(op, solveRecipe("a", op, { ...recipe, seed: 3 }));
      const dense = makeCase("a", op, made.input);
      const [answer, truth] = [flatten(made.expected), flatten(dense.expected)];
      const [bounds, denseBounds] = [made, dense].map((each) =>
        elementTolerances(each.expected, each.tolerance),
      );
      expect(answer).toHaveLength(truth.length);
      expect(distance(answer, truth, denseBounds)).toBeLessThanOrEqual(0.01);
      // The two bounds are derived apart. Neither may be far from the other.
      for (const [i, bound] of bounds.entries()) {
        expect(bound / denseBounds[i]).toBeGreaterThan(0.02);
        expect(bound / denseBounds[i]).toBeLessThan(500);
      }
      // A recipe may name a working model that its estimator does not use.
      if (op !== "exact-covariance") expect(sizeOf(made)).toEqual(sizeOf(dense));
    },
  );
});

it("a planted estimate belongs to its own covariance alone", () => {
  const made = recipeCase("pbe", solveRecipe("a", "pbe", { ...SQUAT, working: WORKING }));
  const near = makeCase("a", "pbe", {
    ...made.input,
    working: times(ar([0.600001, -0.2]), WORKING.axis2),
  });
  expect(distance(made.expected.beta, near.expected.beta, made.tolerance.beta)).toBeGreaterThan(
    100,
  );
});

it("where Sigma w would be slow, w keeps the edge rows and those beside each 64th", () => {
  const [rows, cols] = [130, 300];
  const { w, x } = plantedRegression(ingredientsOf({ rows, cols }), matern(0.5, 30));
  expect(range(rows).filter((t) => w.subarray(t * cols, (t + 1) * cols).some(Boolean))).toEqual([
    0, 63, 64, 127, 128, 129,
  ]);
  for (const column of x) expectClose(longDot(column, w).toNumber(), 0, 1, Math.hypot(...w));
});

it.each([
  [0.2, 1.5],
  [0.5, 300],
  [1, 25],
  [7.25, 1.4],
  [50, 9],
  [2, 0.2],
])("the mixture is the Matérn at nu = %d, rho = %d", (nu, rho) => {
  const shape = { rows: 40, cols: 9 };
  const column = convolve(
    termsOf(matern(nu, rho), shape),
    shape,
    new Float64Array(360).fill(1, 0, 1),
  );
  const lags = [
    [0, 0],
    [1, 0],
    [0, 1],
    [2, 3],
    [17, 8],
    [39, 8],
  ];
  expectClose(
    lags.map(([a, b]) => column[9 * a + b]),
    covariances(matern(nu, rho), lags).map((value) => value.toNumber()),
  );
});

it("the norms of a covariance bound its eigenvalues", () => {
  fc.assert(
    fc.property(model, count(1, 6), count(1, 6), (each, rows, cols) => {
      const { realEigenvalues } = new EigenvalueDecomposition(covarianceMatrix(each, rows, cols), {
        assumeSymmetric: true,
      });
      const { norm, inverseNorm } = normsOf(each, { rows, cols });
      // The rough mixture behind `norm` keeps two digits.
      expect(realEigenvalues.at(-1)).toBeLessThanOrEqual(1.01 * norm);
      expect(realEigenvalues[0] * inverseNorm).toBeGreaterThanOrEqual(1 - 1e-9);
    }),
    runs(10),
  );
});

it("on a large lattice, the bound still allows for an explicit inverse of either axis", () => {
  // The eigenvalues of an AR(1) nearly fill the range of its density, whose ends differ by ((1 + phi) / (1 - phi))^2.
  for (const axes of [
    [ar([0.9]), ar([])],
    [ar([]), ar([0.9])],
  ]) {
    const { ofMethod } = normsOf(times(...axes), { rows: 400, cols: 400 });
    expect(ofMethod).toBeGreaterThan(0.99 * 19 ** 2);
    expect(ofMethod).toBeLessThan(10 * 19 ** 2);
  }
});

it.each([
  ["block", 5, 6, "...... .####. .####. .####. ......"],
  ["lines", 3, 2, ".. .. ##"],
  ["lines", 2, 3, ".## .##"],
])("the gaps %s on %d x %d are %s", (gaps, rows, cols, picture) => {
  expect([...presence(ingredientsOf({ gaps, rows, cols }))]).toEqual(
    [...picture.replaceAll(" ", "")].map((mark) => Number(mark === ".")),
  );
});

it("a lone regressor varies, and a recipe with no model has independent errors", () => {
  const { x, model } = construct("glse", { ...SQUAT, regressors: 1 }).input();
  expect(new Set(x.flat(2)).size).toBeGreaterThan(20);
  expect(model).toEqual(times(ar([]), ar([])));
});

it("a fit to a recursive field may have its maximum near a unit root", () => {
  const recipe = { rows: 400, regressors: 1, order: [1, 0], recursion: [[0.97], []] };
  expect(construct("reml", recipe).solve().expected.phi1[0]).toBeGreaterThan(0.95);
});

it("decay is exp(-x) to two epsilons", () => {
  fc.assert(
    fc.property(between(0, 46), (x) => expectClose(decay(x), real(-x).exp().toNumber(), 2 / 30)),
  );
});

it("logarithm is log x to three epsilons", () => {
  fc.assert(
    fc.property(between(0.5, 2), count(-300, 300), (digits, power) => {
      const x = digits * 2 ** (power % 3 ? power : 0);
      expectClose(logarithm(x), real(x).ln().toNumber(), 3 / 30);
    }),
  );
});

it("with gaps, the determinant by Jacobi's identity is the dense one", () => {
  // Missing cells at the end change nothing, but take the lattice past the dense limit.
  const series = times(ar([0.6, -0.2], 1.5), ar([]));
  const [short, long] = [2490, 2510].map((rows) => ({
    rows,
    cols: 1,
    present: new Float64Array(rows).fill(1, 0, 2490).fill(0, 3, 5),
  }));
  const brief = { rows: 12, cols: 1, present: short.present.slice(0, 12) };
  const [twelve, thirteen] = [
    brief,
    { rows: 13, cols: 1, present: short.present.slice(0, 13) },
  ].map((each) => logDeterminant(series, each).toNumber());
  expectClose(logDeterminant(series, long).toNumber(), twelve + 2478 * (thirteen - twelve), 1e4);
  expect(() => logDeterminant(SKEW, { ...long, present: long.present.map(() => 1) })).toThrow(
    "at most 2500 cells",
  );
  // The identity needs a banded inverse on both axes.
  for (const axes of [
    [matern(1, 2), ar([])],
    [ar([]), matern(1, 2)],
  ])
    expect(() =>
      logDeterminant(times(...axes), {
        ...long,
        present: long.present.map((_, t) => Number(t !== 3)),
      }),
    ).toThrow("at most 2500 cells");
});

it("a long sum keeps what rounding drops", () => {
  const near = 1 + 2 ** -30;
  expect(
    longDot(Float64Array.of(near, 1e9, -1, -1e9), Float64Array.of(near, 1, 1, 1)).toNumber(),
  ).toBe(2 ** -29 + 2 ** -60);
});

it.each([
  ["lse", { rows: 1, cols: 2 }, "rank-deficient"],
  ["yule-walker", { rows: 2, cols: 9, order: [2, 0] }, "invalid-input"],
  ["yule-walker", { order: [0, 0] }, "invalid-input"],
  ["feasible-pbe", { rows: 30, cols: 30, gaps: "most" }, "too-large"],
  ["pbe", { ...SQUAT, working: times(ar([1.5]), ar([])) }, "non-stationary"],
  ["prediction-coefficients", { n: 3, m: -3 }, "invalid-input"],
  ["spectral-density", {}, "invalid-input"],
])("a recipe of %s with no answer is refused: %j", (op, recipe, code) => {
  expect(() => construct(op, recipe).solve()).toThrow(expect.objectContaining({ code }));
});
