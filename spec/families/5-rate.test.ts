// Family 5, beyond the paper: the limit is reached at the rate 1/N, with D Var D = limit + C / N + O(1/N^2).

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { Proof } from "../../proofs/support/proof.js";
import { regressionMeasure, trendCorrection, trendCovariance } from "../../src/index.js";
import { expectClose, rounding } from "../../src/testing/accuracy.js";
import { between, count } from "../../src/testing/arbitraries.js";
import { axesOf, axisGamma, densityCondition } from "../../src/testing/dense.js";
import { statement } from "../../src/testing/laws/law.js";
import { twinLimit } from "../../src/testing/spectrum-twin.js";
import { bearsOn } from "../claims/record.js";
import { extrapolateEach } from "../support/extrapolation.js";
import { ar, AR2, HARMONIC, ma, maternOf, MIXED, POLYNOMIAL, times } from "../support/models.js";
import { obeys } from "./harness.js";
import { extremes, isSeparable, model, scaled } from "./problems.js";
import { MATERN, SHAPES } from "./regions.js";

/**
 * C is N times a difference of two numbers near the limit, at an N some thousand times the errors'
 * range. So it is held to 1e-8, as a share of |C| plus the limit, or to 1000 times the condition.
 */
const EIGHT_DIGITS = 1e-8 / rounding(1, 1);

const proof = Proof.of("ar1-limit");
const coefficient = between(-1.05, 1.05)
  .map((phi) => Math.max(-0.98, Math.min(0.98, phi)))
  .filter((phi) => phi !== 0);
const ar1 = fc.tuple(coefficient, coefficient).map(([a, b]) => times(ar([a]), ar([b])));
const strength = (model) =>
  axesOf(model).reduce((sum, { phi: [phi] }) => sum + (2 / (1 - Math.abs(phi))) ** 2, 0);

obeys(
  "rate",
  statement(
    "C is the closed form that is proved for AR(1) x AR(1)",
    {
      model: ar1,
      working: ar1,
      k: count(0, 2),
      estimator: fc.constantFrom("pbe", "pbe", "glse", "lse"),
    },
    ({ model, working, k, estimator }) => {
      const assumed = { pbe: working, glse: model, lse: times(ar([0]), ar([0])) }[estimator];
      const [phi1, phi2, psi1, psi2] = [model, assumed].flatMap(axesOf).map(({ phi }) => phi[0]);
      const [[limit], [slope]] = proof.at({ phi1, phi2, psi1, psi2 })(
        `[limit(${k}, psi1, psi2), slope(${k})]`,
      );
      const trends = [[MIXED, POLYNOMIAL, HARMONIC][k]];
      const got = trendCorrection({ estimator, model, working, trends });
      const condition = Math.max(EIGHT_DIGITS, 1000 * (strength(model) + strength(assumed)));
      expectClose(got, slope, condition, Math.abs(slope) + limit);
    },
  ),
  {},
  { runs: 40, scope: "the proved closed form" },
);

/** The sum over all lags of |h| gamma(h), and of gamma(h), along an axis. */
function moments(axis) {
  const gamma = axisGamma(axis);
  const sums = [0, gamma(0)];
  for (let h = 1, quiet = 0; quiet < 50; h++) {
    const value = gamma(h);
    sums[0] += 2 * h * value;
    sums[1] += 2 * value;
    quiet = Math.abs(h * value) < 1e-18 ? quiet + 1 : 0;
  }
  return sums;
}

// N1 N2 Var(mean) is the sum of (1 - |h1| / N1) (1 - |h2| / N2) gamma(h).
obeys(
  "rate",
  statement(
    "for the mean, C is minus the sum of (|h1| + |h2| / aspect) gamma(h)",
    {
      model: model.filter(isSeparable),
      sides: fc.tuple(count(1, 1000), count(1, 1000)),
    },
    ({ model, sides: [rows, cols] }) => {
      const [[first1, sum1], [first2, sum2]] = axesOf(model).map(moments);
      const expected = -first1 * sum2 - (sum1 * first2 * rows) / cols;
      const cancellation = extremes(model).most / (sum1 * sum2);
      const condition = 1000 * (densityCondition(model) + cancellation) * Math.max(1, rows / cols);
      fc.pre(condition < 1e8);
      const got = trendCorrection({ estimator: "lse", model, trends: [[{}]], aspect: cols / rows });
      expectClose(
        got,
        expected,
        Math.max(EIGHT_DIGITS, condition),
        Math.abs(expected) + sum1 * sum2,
      );
    },
  ),
  { ...MATERN, ...SHAPES },
  { runs: 20, scope: "drawn problems" },
);

// The library finds C from the shapes 1 and 2 alone, with the trends stretched to suit.
test.each([
  ["lse", maternOf(1.3, 4), [3, 1]],
  [
    "pbe",
    {
      kind: "sum",
      terms: [
        maternOf(0.4, 2),
        ma([
          [1, 0.3],
          [0, 0.5],
        ]),
      ],
    },
    [2, 5],
  ],
  ["glse", times(maternOf(2, 3), AR2), [1, 7]],
])(
  "the %s's C is the limit of N (D Var D - limit) on oblong lattices",
  (estimator, model, shape) => {
    bearsOn("rate", "known values");
    const trends = [
      [{ power: [1, 0] }, { power: [0, 1], frequency: [Math.PI / 3, 0] }, { coefficient: 9 }],
      [{ power: [0, 2], frequency: [Math.PI, Math.PI / 2], phase: [0, 1] }, { power: [1, 1] }],
      [{ frequency: [Math.PI / 3, 0], phase: [0.4, 0] }],
    ];
    const problem = { estimator, model, trends, working: times(ar([0.6]), AR2) };
    const aspect = shape[1] / shape[0];
    const limit = twinLimit(problem, regressionMeasure(trends, aspect), model).value;
    const units = [1200, 2400, 4800, 9600, 19200];
    const gaps = units.map((unit) => {
      const [rows, cols] = shape.map((share) => share * unit);
      return Matrix.sub(trendCovariance({ ...problem, rows, cols }).exact, limit).mul(rows);
    });
    const expected = extrapolateEach(units, gaps);
    const scale = expected.clone().abs().add(limit);
    const got = trendCorrection({ ...problem, aspect });
    expectClose(scaled(got, scale), scaled(expected, scale), EIGHT_DIGITS, 1);
  },
);

// Computed separately with NumPy and SciPy, and rounded to the digits shown.
test.each([
  [maternOf(2, 3), ["-9.798", "1.118"]],
  [maternOf(1, 30), ["-73.749", "-40.191"]],
  [times(ar([0.9]), ar([0.9])), ["-34.154", "-13.703"]],
  [times(ar([0.98]), ar([0.98])), ["-154.838", "-94.257"]],
])("C over the limit has its known values in case %#", (model, digits) => {
  bearsOn("rate", "known values");
  const found = [POLYNOMIAL, MIXED].map((trend) => {
    const problem = {
      estimator: "pbe",
      model,
      working: times(ar([0.6]), ar([0.4])),
      trends: [trend],
    };
    const limit = twinLimit(problem, regressionMeasure([trend]), model).value.get(0, 0);
    return (trendCorrection(problem)[0][0] / limit).toFixed(3);
  });
  expect(found).toEqual(digits);
});
