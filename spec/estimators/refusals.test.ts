import { describe, expect, test } from "vitest";
import {
  feasiblePbe,
  glse,
  lse,
  pbe,
  RankDeficientError,
  sampleAutocovariance,
  yuleWalker,
} from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { gridOf } from "../../src/testing/dense.js";
import { scrambledGrid } from "../support/scramble.js";
import { ar, maternOf, times } from "../support/models.js";

const working = times(ar([0.5]), ar([0.5]));
const [y, one] = [
  [
    [1, 2],
    [4, 3],
  ],
  [
    [1, 1],
    [1, 1],
  ],
];
const [wide, level] = [scrambledGrid(16, 16), gridOf(16, 16, () => 1)];

describe.each([
  ["lse", lse],
  ["pbe", (response, x) => pbe(response, x, working)],
  ["glse", (response, x) => glse(response, x, maternOf(1, 2))],
  ["feasiblePbe", (response, x) => feasiblePbe(response, x, [0, 0])],
])("%s refuses", (_, estimator) => {
  test.each([
    [
      "invalid-input",
      "y[1][0] must be finite and at most 1e100 in magnitude, not Infinity",
      [
        [1, 2],
        [Infinity, 3],
      ],
      [one],
    ],
    [
      "invalid-input",
      "y[0][0] must be finite and at most 1e100 in magnitude, not 1e+120",
      [
        [1e120, 2],
        [1, 3],
      ],
      [one],
    ],
    [
      "invalid-input",
      "x[1][0][1] must be finite and at most 1e100 in magnitude, not NaN",
      y,
      [
        one,
        [
          [1, NaN],
          [2, 3],
        ],
      ],
    ],
    [
      "invalid-input",
      "x[0] is everywhere below 1e-100: rescale it",
      y,
      [
        [
          [1e-120, 0],
          [0, 0],
        ],
      ],
    ],
    ["invalid-input", "x[0] is 1 x 2, but y is 2 x 2", y, [[[1, 1]]]],
    ["invalid-input", "x[1] is 2 x 1, but y is 2 x 2", y, [one, [[1], [1]]]],
    [
      "invalid-input",
      "x[0][0][0] must be a number where y is observed, not null",
      y,
      [
        [
          [null, 1],
          [1, 1],
        ],
      ],
    ],
    [
      "invalid-input",
      "x[0][1][1] must be a number where y is observed, not null",
      [
        [null, 2],
        [4, 3],
      ],
      [
        [
          [null, 1],
          [1, null],
        ],
      ],
    ],
    ["invalid-input", "x must be an array of at least 1, not an array of 0", y, []],
    ["invalid-input", "y[0] must be a row of at least one cell, not 1", [1, 2], [one]],
    [
      "too-large",
      "the number of regressors is 4097, and the limit is 4096",
      y,
      new Array(4097).fill(one),
    ],
    ["rank-deficient", "there are fewer observed cells (0) than regressors (1)", [[null]], [[[1]]]],
    [
      "rank-deficient",
      "there are fewer observed cells (1) than regressors (2)",
      [[1, null]],
      [[[1, 1]], [[1, 2]]],
    ],
    [
      "rank-deficient",
      "x[1] is a linear combination of x[0] on the observed cells",
      [
        [1, 2],
        [4, null],
      ],
      [
        one,
        [
          [3, 3],
          [3, 9],
        ],
      ],
    ],
  ])("with %s: %s", (code, message, response, x) => {
    expectRefusal(() => estimator(response, x), code, message);
  });
});

test.each([
  [
    "invalid-input",
    "tolerance must be between 0 and 1, not 0",
    () => glse(y, [one], working, { tolerance: 0 }),
  ],
  [
    "invalid-input",
    "tolerance must be between 0 and 1, not 1",
    () => glse(y, [one], working, { tolerance: 1 }),
  ],
  [
    "invalid-input",
    "maxIterations must be at least 1, not 0",
    () => glse(y, [one], working, { maxIterations: 0 }),
  ],
  [
    "invalid-input",
    "model.nu must be a positive finite number, not 0",
    () => glse(y, [one], maternOf(0, 1)),
  ],
  [
    "invalid-input",
    "the covariance of beta overflows a double: rescale the input",
    () => pbe([[1]], [[[1e-90]]], times(ar([], 1e300), ar([]))),
  ],
  [
    "no-convergence",
    /^conjugate gradients on the covariance did not converge in 2 iterations/,
    () => glse(wide, [level], maternOf(2, 3), { maxIterations: 2 }),
  ],
  [
    "not-positive-definite",
    "the covariance is singular in double precision",
    () => glse(wide, [level], maternOf(200, 100)),
  ],
  [
    "not-positive-definite",
    "the covariance is singular in double precision",
    () => glse(scrambledGrid(9, 9), [scrambledGrid(9, 9)], maternOf(200, 5)),
  ],
  [
    "invalid-input",
    "no two observed cells of the 2 x 2 lattice lie at lag (2, 0)",
    () => yuleWalker(y, [2, 0]),
  ],
  [
    "invalid-input",
    "no two observed cells of the 2 x 16 lattice lie at lag (2, 0)",
    () => feasiblePbe(wide.slice(0, 2), [level.slice(0, 2)], [2, 0]),
  ],
  [
    "invalid-input",
    "no two observed cells of the 2 x 2 lattice lie at lag (3, -3)",
    () => sampleAutocovariance(y, [[3, -3]]),
  ],
  [
    "invalid-input",
    "lags[0][0] must be an integer, not 0.5",
    () => sampleAutocovariance(y, [[0.5, 0]]),
  ],
  [
    "invalid-input",
    "grid[0][0] must be finite and at most 1e100 in magnitude, not NaN",
    () => sampleAutocovariance([[NaN]], []),
  ],
  [
    "invalid-input",
    "grid must be an array of at least one row, not an array of 0",
    () => sampleAutocovariance([], []),
  ],
  [
    "invalid-input",
    "grid[0][1] must be finite and at most 1e100 in magnitude, not NaN",
    () => yuleWalker([[1, NaN]], [0, 0]),
  ],
  [
    "invalid-input",
    "grid must be an array of at least one row, not an array of 0",
    () => yuleWalker([], [0, 0]),
  ],
  [
    "invalid-input",
    "the values are constant, so no AR model fits them",
    () => yuleWalker([[0.1, 0.1, 0.1]], [0, 1]),
  ],
  ["invalid-input", "order[1] must be at least 0, not -1", () => yuleWalker(y, [0, -1])],
  [
    "invalid-input",
    'divisor must be "pairs" or "cells", not "n"',
    () => yuleWalker(y, [0, 0], { divisor: "n" }),
  ],
  ["too-large", "order[0] is 1000000000, and the limit is 1000", () => yuleWalker(y, [1e9, 0])],
])("%s: %s", (code, message, action) => expectRefusal(action, code, message));

test("an exact dependence is found although strong whitening blurs it", () => {
  const x = [level, gridOf(16, 16, (t) => t), gridOf(16, 16, (t) => 1e3 + 0.1 * t)];
  const fit = () => pbe(wide, x, times(ar([0.9999999]), ar([0.9999999])));
  expect(fit).toThrow(RankDeficientError);
  expect(fit).toThrow(expect.objectContaining({ column: 2, dependsOn: [0, 1] }));
});

test("a row too long for one block is refused", () => {
  const row = { rows: 1, cols: 2 ** 23 + 1, values: new Float64Array(2 ** 23 + 1) };
  const message = "the number of cells in a row is 8388609, and the limit is 8388608";
  expectRefusal(() => lse(row, [row]), "too-large", message);
});

test("a response of zeros, and scales of 1e-99 and 1e99, are fitted", () => {
  expect(lse([[0, 0]], [[[1, 2]]]).beta).toEqual([0]);
  expectClose(lse([[1e99, 3e99]], [[[1e-99, 1e-99]]]).beta, [2e198]);
});
