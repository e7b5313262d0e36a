import { expect, test } from "vitest";
import {
  asymptoticCovariance,
  exactCovariance,
  fejerBounds,
  grenanderDiagnostics,
  grenanderProducts,
  lseIsEfficient,
  predictionCoefficients,
  regressionMeasure,
  trendLattice,
} from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { ar, ma, maternOf } from "../support/models.js";

const white = ma([[1]]);
const atom = (mass, lambda = [0, 0]) => ({ lambda, mass });
const limit =
  (atoms, fields = {}) =>
  () =>
    asymptoticCovariance({ estimator: "lse", atoms, model: white, ...fields });
const exact =
  (x, fields = {}) =>
  () =>
    exactCovariance({ estimator: "lse", x, model: white, ...fields });
const measure =
  (...trends) =>
  () =>
    regressionMeasure(trends);
const identity = [
  [1, 0],
  [0, 1],
];

test.each([
  ['estimator must be "lse", "glse" or "pbe", not undefined', () => exactCovariance(null)],
  [
    'estimator must be "lse", "glse" or "pbe", not "ols"',
    limit([atom([[1]])], { estimator: "ols" }),
  ],
  ['working.kind must be "separable", not undefined', limit([atom([[1]])], { estimator: "pbe" })],
  ["model.nu must be a positive finite number, not 0", exact([[[1]]], { model: maternOf(0, 1) })],
  ["x[1] is 1 x 2, but x[0] is 1 x 1", exact([[[1]], [[1, 2]]])],
  ["x[0][0][1] must be a number where y is observed, not null", exact([[[1, null]]])],
  [
    "the covariance overflows a double: rescale the input",
    exact([[[1, 1]], [[1, 1.001]]], { model: ma([[1]], 1e305) }),
  ],
  ["atoms must be an array of at least 1, not an array of 0", limit([])],
  ["atoms[0].lambda must be a pair of numbers, not undefined", limit([null])],
  ["atoms[0].mass must be an array, not undefined", limit([atom(undefined)])],
  ["atoms[0].mass[0][0] must be a finite number, not NaN", limit([atom([[NaN]])])],
  ["atoms[0].mass must be a 1 x 1 matrix, not an array of 1", limit([atom([[1, 0]])])],
  [
    "atoms[1].mass must be a 1 x 1 matrix, not an array of 2",
    limit([atom([[1]]), atom([[1], [0]])]),
  ],
  [
    "atoms[0].mass must be symmetric and positive semidefinite",
    limit([
      atom([
        [1e-20, 0],
        [5e-21, 1e-20],
      ]),
    ]),
  ],
  [
    "atoms[1].mass must be symmetric and positive semidefinite",
    limit([
      atom(identity),
      atom([
        [1, 2],
        [2, 1],
      ]),
    ]),
  ],
  [
    "the limit overflows a double: rescale the input",
    limit([atom([[1e-100]])], { model: ma([[1]], 1e300) }),
  ],
  ["trends must be an array of at least 1, not an array of 0", measure()],
  ["trends[1][0] must be a trend term, not null", measure([{}], [null])],
  ["trends[0][0] must be a trend term, not 1", measure([1])],
  [
    'a field of trends[0][0] must be coefficient, power, frequency or phase, not "powers"',
    measure([{ powers: [1, 1] }]),
  ],
  ["trends[0][0].coefficient must be a finite number, not NaN", measure([{ coefficient: NaN }])],
  ["trends[0][0].power[1] must be at least 0, not -1", measure([{ power: [0, -1] }])],
  ["trends[0][0].frequency must be a pair of numbers, not 1", measure([{ frequency: 1 }])],
  ["trends[0][0].phase must be a pair of numbers, not 1", measure([{ phase: 1 }])],
  ["the measure overflows a double: rescale the input", measure([{ coefficient: 1e200 }])],
  ["aspect must be a positive finite number, not 0", () => regressionMeasure([[{}]], 0)],
  ["trend must be an array of at least 1, not an array of 0", () => trendLattice([], 1, 1)],
  ["cols must be at least 1, not 0", () => trendLattice([{}], 1, 0)],
  [
    "the trend overflows a double: rescale the input",
    () => trendLattice([{ power: [2000, 0] }], 2, 1),
  ],
  ["lag[0] must be an integer, not 0.5", () => grenanderProducts([[[1]]], [0.5, 0])],
  [
    "x[0][0][0] must be finite and at most 1e100 in magnitude, not NaN",
    () => grenanderProducts([[[NaN]]], [0, 0]),
  ],
  ["x must be at least 2 x 2, not 1 x 2", () => grenanderDiagnostics([[[1, 2]]])],
  [
    "axis.variance must be a positive finite number, not -1",
    () => predictionCoefficients(ar([], -1), 1, 1),
  ],
  ["n must be at least 1, not 0", () => predictionCoefficients(ar([]), 0, 1)],
  ["m must be an integer, not 0.5", () => predictionCoefficients(ar([]), 1, 0.5)],
  ["h must be a function, not 1", () => fejerBounds(1, 1, 1)],
  ["degree must be at least 0, not -1", () => fejerBounds(Math.hypot, -1, 1)],
  ["lipschitz must be at least 0, not -1", () => fejerBounds(Math.hypot, 1, -1)],
  ["lipschitz must be at least 0, not Infinity", () => fejerBounds(Math.hypot, 1, Infinity)],
  [
    `h(${Math.PI}, ${Math.PI}) must be a finite number, not Infinity`,
    () => fejerBounds((a, b) => 1 / (2 * Math.PI - a - b), 0, 1),
  ],
])("invalid-input: %s", (message, action) => expectRefusal(action, "invalid-input", message));

const singular =
  "the masses add up to a singular R(0, 0): the regressors are collinear in the limit";
const vanishes = (index) =>
  `the spectral density vanishes at atoms[${index}].lambda, so Theorem 1 does not apply`;

test.each([
  [
    "rank-deficient",
    singular,
    limit([
      atom([
        [0.1, 0.3],
        [0.3, 0.9],
      ]),
    ]),
  ],
  [
    "rank-deficient",
    singular,
    () =>
      lseIsEfficient([
        atom([
          [1, 0],
          [0, 0],
        ]),
      ]),
  ],
  ["rank-deficient", "x[1] is zero on the observed cells", measure([{}], [{ coefficient: 0 }])],
  [
    "rank-deficient",
    "x[0] is zero on the observed cells",
    () =>
      grenanderDiagnostics([
        [
          [0, 0],
          [0, 0],
        ],
      ]),
  ],
  [
    "not-positive-definite",
    vanishes(1),
    limit([atom([[1]]), atom([[1]], [0, Math.PI])], {
      estimator: "glse",
      model: ma([[1, 1]], 1e40),
    }),
  ],
  [
    "not-positive-definite",
    vanishes(0),
    limit([atom([[1]], [3, 3])], { estimator: "glse", model: maternOf(1e4, 100) }),
  ],
  [
    "too-large",
    "n is 1000001, and the limit is 1000000",
    () => predictionCoefficients(ar([]), 1_000_001, 1),
  ],
  ["too-large", "the degree is 128, and the limit is 127", () => fejerBounds(Math.hypot, 128, 1)],
])("%s: %s", (code, message, action) => expectRefusal(action, code, message));

test("badly scaled masses, a tiny density and a constant h are accepted", () => {
  expectClose(
    limit([
      atom([
        [1e-30, 0],
        [0, 1],
      ]),
    ])()[0][0],
    1e30,
  );
  const smooth = { model: maternOf(200, 5) };
  expectClose(
    limit([atom([[1]], [3, 3])], { ...smooth, estimator: "glse" })(),
    limit([atom([[1]], [3, 3])], smooth)(),
  );
  expect(fejerBounds(() => 2, 0, 0).width).toBe(0);
});
