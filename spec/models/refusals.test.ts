import { describe, expect, test } from "vitest";
import {
  arFromCoefficients,
  arFromPartials,
  arFromRoots,
  arPrecision,
  covariance,
  createSampler,
  kroneckerSolve,
  spectralDensity,
  toRows,
} from "../../src/index.js";
import { expectRefusal } from "../support/refusal.js";
import { ar, ma, maternOf, times } from "../support/models.js";

const white = times(ar([]), ar([]));
const variance = (model) => () => covariance(model, [[0, 0]]);
const solve =
  (grid, working = white) =>
  () =>
    kroneckerSolve(working, grid);
const lattice = (fields) => ({ rows: 1, cols: 2, values: new Float64Array(2), ...fields });
const zeros = (length) => new Array(length).fill(0);

const REFUSALS = {
  "invalid-input": {
    'model.kind must be "separable", "matern", "anisotropic-matern", "ma" or "sum", not undefined':
      variance(null),
    'model.kind must be "separable", "matern", "anisotropic-matern", "ma" or "sum", not "gauss"':
      variance({
        kind: "gauss",
      }),
    [`model.kind must be "separable", "matern", "anisotropic-matern", "ma" or "sum", not "${"k".repeat(40)}"`]:
      variance({
        kind: "k".repeat(99),
      }),
    'model.axis1.kind must be "ar" or "matern", not undefined': variance(times(undefined, ar([]))),
    'model.axis2.kind must be "ar" or "matern", not "ma"': variance(times(ar([]), ma([[1]]))),
    "model.axis1.phi must be an array, not 0.5": variance(times(ar(0.5), ar([]))),
    "model.axis2.phi[1] must be a finite number, not NaN": variance(times(ar([]), ar([0.1, NaN]))),
    "model.axis1.variance must be a positive finite number, not 0": variance(
      times(ar([], 0), ar([])),
    ),
    "model.axis2.rho must be a positive finite number, not -1": variance(
      times(ar([]), maternOf(1, -1)),
    ),
    "model.nu must be a positive finite number, not Infinity": variance(maternOf(Infinity, 1)),
    "model.variance must be a positive finite number, not an object": variance(maternOf(1, 1, {})),
    "model.nu must be between 1e-50 and 1e50, not 1e-51": variance(maternOf(1e-51, 1)),
    "model.rho must be between 1e-50 and 1e50, not 1e+51": variance(maternOf(1, 1e51)),
    "model.theta must be an array of at least 1, not an array of 0": variance(ma([])),
    "model.theta[0] must be an array of at least 1, not an array of 0": variance(ma([[]])),
    "model.theta[1] must be a row of 2 numbers, not an array of 1": variance(ma([[1, 0], [0]])),
    "model.theta[0][0] must be 1, not 2": variance(ma([[2]])),
    "model.innovationVariance must be a positive finite number, not null": variance(
      ma([[1]], null),
    ),
    "the covariance overflows a double: rescale the input": variance(ma([[1, 1e200]])),
    "the spectral density overflows a double: rescale the input": () =>
      spectralDensity(ma([[1, 1e200]]), [[0, 0]]),
    "model.rho must be a positive finite number, not 0": () => spectralDensity(maternOf(1, 0), []),
    "lags[1] must be a pair of numbers, not undefined": () =>
      covariance(white, [[0, 0], undefined]),
    "lags[0][1] must be an integer, not 0.5": () => covariance(white, [[0, 0.5]]),
    "frequencies[0] must be a pair of numbers, not an array of 3": () =>
      spectralDensity(white, [[0, 0, 0]]),
    'frequencies[0][0] must be a finite number, not "1"': () => spectralDensity(white, [["1", 0]]),
    "partials[0] must be a finite number, not NaN": () => arFromPartials([NaN]),
    "roots[1] must be a finite number, not undefined": () => arFromRoots([2, null]),
    'axis.kind must be "ar", not "matern"': () => arPrecision(maternOf(1, 1), 2),
    'axis.kind must be "ar", not undefined': () => arPrecision(null, 2),
    "n must be at least 1, not 0": () => arPrecision(ar([]), 0),
    "the precision overflows a double: rescale the input": () => arPrecision(ar([], 1e-310), 1),
    'working.kind must be "separable", not undefined': solve([[1]], null),
    'working.axis1.kind must be "ar", not "matern"': solve([[1]], times(maternOf(1, 1), ar([]))),
    'working.axis2.kind must be "ar", not "matern"': solve([[1]], times(ar([]), maternOf(1, 1))),
    "the product of the innovation variances of working must be a positive finite number, not 0":
      solve([[1]], times(ar([], 1e-200), ar([], 1e-200))),
    "the solution overflows a double: rescale the input": solve(
      [[1e100]],
      times(ar([], 1e-300), ar([])),
    ),
    "grid must be an array of rows, or { rows, cols, values } with a Float64Array, not null":
      solve(null),
    "grid must be an array of at least one row, not an array of 0": solve([]),
    "grid[0] must be a row of at least one cell, not null": solve([null]),
    "grid[0] must be a row of at least one cell, not an array of 0": solve([[]]),
    "grid[1] must be a row of 2 cells, not an array of 1": solve([[1, 2], [3]]),
    "grid[1] must be a row of 1 cells, not undefined": solve([[1], undefined]),
    'grid[0][1] must be a number or null, not "2"': solve([[1, "2"]]),
    "grid[0][0] must be a number, not null": solve([[null, 2]]),
    "grid[1][2] must be a number, not null": solve([
      [1, 2, 3],
      [4, 5, null],
    ]),
    "grid[1][0] must be finite and at most 1e100 in magnitude, not NaN": solve([
      [1, 2],
      [NaN, 4],
    ]),
    "grid[0][0] must be finite and at most 1e100 in magnitude, not -1e+101": solve([[-1e101]]),
    "grid is everywhere below 1e-100: rescale it": solve([[0, 1e-101]]),
    "grid.rows must be at least 1, not 0": solve(lattice({ rows: 0 })),
    "grid.cols must be an integer, not 1.5": solve(lattice({ cols: 1.5 })),
    "grid.values.length must be rows x cols = 4, not 2": solve(lattice({ rows: 2 })),
    "grid.missing.length must be rows x cols = 2, not 1": solve(
      lattice({ missing: new Uint8Array(1) }),
    ),
    "lattice.rows must be at least 1, not -1": () => toRows(lattice({ rows: -1 })),
    "rows must be at least 1, not 0": () => createSampler(white, 0, 1, 1),
    "model.nu must be a positive finite number, not 0": () =>
      createSampler(maternOf(0, 1), 1, 1, 1),
  },
  "non-stationary": {
    "axis is not stationary: its partial autocorrelation at lag 1 is -1, outside (-1, 1)": () =>
      arFromCoefficients([-1]),
    "axis is not stationary: its partial autocorrelation at lag 1 is 1.5, outside (-1, 1)": () =>
      arFromCoefficients([0.75, 0.5]),
    "model.axis2 is not stationary: its partial autocorrelation at lag 2 is 2, outside (-1, 1)":
      variance(times(ar([]), ar([0, 2]))),
    "partials[1] is -1, outside (-1, 1)": () => arFromPartials([0.5, -1]),
    "roots[0] is not outside the unit circle": () => arFromRoots([{ re: 0, im: 1 }]),
  },
  "too-large": {
    "the order of axis is 1001, and the limit is 1000": () => arFromCoefficients(zeros(1001)),
    "the number of partials is 1001, and the limit is 1000": () => arFromPartials(zeros(1001)),
    "the number of roots is 1001, and the limit is 1000": () =>
      arFromRoots(new Array(2000).fill(1e3)),
    "the largest lag on an AR axis is 10000001, and the limit is 10000000": () =>
      covariance(white, [[0, -10_000_001]]),
    "the size n of a dense matrix is 4097, and the limit is 4096": () => arPrecision(ar([]), 4097),
    "the number of cells in 100000 x 10000 is 1000000000, and the limit is 268435456": () =>
      createSampler(white, 1e5, 1e4, 1),
    "the number of cells in 20000 x 20000 is 400000000, and the limit is 268435456": solve(
      new Array(2e4).fill(zeros(2e4)),
    ),
    "the number of cells for an FFT is 25000000, and the limit is 16777216": () =>
      createSampler(maternOf(1, 1), 5000, 5000, 1),
    "the number of cells after padding for an FFT is 67108864, and the limit is 16777216": () =>
      createSampler(maternOf(1, 1), 4096, 4096, 1),
  },
};

describe.each(Object.entries(REFUSALS))("%s", (code, cases) => {
  test.each(Object.entries(cases))("%s", (message, action) => expectRefusal(action, code, message));
});

test("input at a limit is accepted", () => {
  expect(arFromCoefficients(zeros(1000)).phi).toHaveLength(1000);
  expect(variance(maternOf(1e50, 1e-50))()).toEqual([1]);
  for (const value of [0, 1e-100, -1e100]) expect(toRows(solve([[value]])())).toEqual([[value]]);
});

test("a mask marks cells missing, and a mask of zeros marks none", () => {
  expect(toRows(lattice({ missing: Uint8Array.of(0, 2) }))).toEqual([[0, null]]);
  expect(
    toRows(lattice({ rows: 2, values: new Float64Array(4), missing: Uint8Array.of(0, 0, 1, 0) })),
  ).toEqual([
    [0, 0],
    [null, 0],
  ]);
  expect(toRows(lattice({ missing: Uint8Array.of(1, 1) }))).toEqual([[null, null]]);
  expect(toRows(solve(lattice({ missing: new Uint8Array(2) }))())).toEqual([[0, 0]]);
});
