// Family 5: the exact D Var D at finite N converges to the limits of Theorems 1, 2 and 4, at the
// rate 1/N. The two sides share no formula: one works on the lattice, the other on the spectrum.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitAutocovariances } from "../../src/estimators/yule-walker.js";
import {
  asymptoticCovariance,
  covariance,
  exactCovariance,
  regressionMeasure,
  trendLattice,
} from "../../src/index.js";
import {
  between,
  matern,
  movingAverage,
  nugget,
  product,
  sumOf,
  workingModel,
} from "../../src/testing/arbitraries.js";
import { modelGamma, range } from "../../src/testing/dense.js";
import { extrapolate } from "../support/extrapolation.js";
import { ar, AR2, HARMONIC, ma, maternOf, MIXED, POLYNOMIAL, times } from "../support/models.js";
import { runs, SEED } from "../support/settings.js";
import { bearsOn } from "../claims/record.js";

/**
 * The extrapolation must be this sharp by its own error estimate, and this close to the limit.
 * A limit that is wrong by 0.1% is then more than twice as far away.
 */
const RESOLUTION = 3e-4;

// Multiples of the harmonic's period, past the range of the correlation.
const SIZES = [32, 40, 52, 64, 80];
// The polynomial trend weighs the far edge, and settles more slowly.
const SLOW_SIZES = [48, 64, 80, 104, 128, 160];
const LONG_RANGE_SIZES = [96, 120, 152, 192, 248, 320];

const THEOREMS = { glse: "theorem1", lse: "theorem2", pbe: "theorem4" };

function sequences(problem, trends, sizes, aspect = 1) {
  bearsOn(THEOREMS[problem.estimator], "the paper's settings and drawn ones, to 3e-4");
  const limit = asymptoticCovariance({ ...problem, atoms: regressionMeasure(trends, aspect) });
  const exact = sizes.map((n) =>
    exactCovariance({ ...problem, x: trends.map((trend) => trendLattice(trend, n, n * aspect)) }),
  );
  return limit.flatMap((row, i) =>
    row.map((value, j) => {
      const gaps = exact.map(
        (matrix) => (matrix[i][j] - value) / Math.sqrt(limit[i][i] * limit[j][j]),
      );
      return { gaps, ...extrapolate(sizes, gaps) };
    }),
  );
}

function expectConvergence({ limit, error }) {
  expect(error).toBeLessThan(RESOLUTION);
  expect(Math.abs(limit)).toBeLessThan(RESOLUTION);
}

const PAPER_MODELS = [
  ["Matérn nu = 2", maternOf(2, 3), SIZES],
  ["Matérn nu = 1", maternOf(1, 3), SIZES],
  ["(nu = 2) x (nu = 1)", times(maternOf(2, 3), maternOf(1, 3)), SIZES],
  ["(nu = 1) x AR(2)", times(maternOf(1, 3), AR2), [48, 60, 76, 96]],
  ["AR(1) x AR(2)", times(ar([0.5]), AR2), [48, 60, 76, 96]],
  ["AR(1) x AR(1)", times(ar([0.9]), ar([0.9])), LONG_RANGE_SIZES],
];

describe.each(PAPER_MODELS)("under %s", (_, model, least) => {
  describe.each([
    ["polynomial", POLYNOMIAL],
    ["harmonic", HARMONIC],
    ["polynomial plus harmonic", MIXED],
  ])("with the %s trend", (__, trend) => {
    const sizes = trend === POLYNOMIAL && least !== LONG_RANGE_SIZES ? SLOW_SIZES : least;
    test.each(["lse", "glse", "pbe 1 1", "pbe 1 2", "pbe 2 2"])(
      "D Var D converges as 1/N for the %s",
      (name) => {
        const [estimator, p = 0, q = 0] = name.split(" ");
        const { working } = fitAutocovariances([+p, +q], (lags) => covariance(model, lags));
        const [sequence] = sequences({ estimator, model, working }, [trend], sizes);
        expectConvergence(sequence);
        // At the rate 1/N, N times the gap has a limit of its own, and that is not 0.
        const slope = extrapolate(
          sizes,
          sequence.gaps.map((gap, k) => gap * sizes[k]),
        );
        expect(slope.error).toBeLessThan(0.01 * Math.abs(slope.limit));
      },
    );
  });
});

test.each([1.001, 0.999])("a limit that is wrong by a factor of %d fails", (factor) => {
  const [{ gaps }] = sequences(
    { estimator: "lse", model: maternOf(2, 3) },
    [POLYNOMIAL],
    SLOW_SIZES,
  );
  const fromWrongLimit = gaps.map((gap) => (1 + gap) / factor - 1);
  expect(() => expectConvergence(extrapolate(SLOW_SIZES, fromWrongLimit))).toThrow();
});

describe("beyond the paper", () => {
  const wave = (phase) => [{ frequency: [Math.PI / 2, 0], phase: [phase, 0] }];
  const TRENDS = [
    [POLYNOMIAL],
    [MIXED],
    [MIXED, [{ power: [1, 0] }]],
    [[{ power: [0, 2] }, { power: [2, 0], frequency: [Math.PI, Math.PI / 2] }]],
    // A cosine beside a sine: R(h) is not symmetric.
    [[{}, ...wave(0)], wave(Math.PI / 2)],
  ];
  const smooth = matern(between(0.4, 2.5), between(0.5, 2));

  /** The sizes resolve a limit if the correlations die out well within them. This is known before the library runs. */
  function isShortRanged(model) {
    const gamma = modelGamma(model);
    return range(3).every(
      (k) => Math.max(Math.abs(gamma(24 + k, 0)), Math.abs(gamma(0, 24 + k))) < 1e-5 * gamma(0, 0),
    );
  }
  const autoregressions = workingModel({ maxOrder: 2, strength: 0.5 }).filter(isShortRanged);

  // The GLSE also needs the inverse's correlations to die out, so the density stays well above 0.
  const mildAverages = movingAverage.map(({ theta }) =>
    ma(theta.map((row, l) => row.map((weight, m) => (l + m === 0 ? 1 : weight / 3)))),
  );

  describe.each([
    ["isotropic Matérn", smooth],
    ["separable Matérn", product(smooth)],
    ["AR x AR", autoregressions],
    ["moving-average", mildAverages],
    ["summed", sumOf(fc.oneof(smooth, autoregressions), fc.oneof(nugget, mildAverages))],
  ])("for random %s models", (_, models) => {
    // Every kind of model meets every estimator and every trend, and no draw is set aside.
    test.each(["lse", "glse", "pbe"].flatMap((estimator) => TRENDS.map((__, k) => [estimator, k])))(
      "the %s converges, with trends %d",
      (estimator, k) => {
        const property = fc.property(models, autoregressions, (model, working) => {
          sequences({ estimator, model, working }, TRENDS[k], SIZES).forEach(expectConvergence);
        });
        fc.assert(property, { ...runs(2), seed: SEED + k });
      },
    );
  });

  test.each(["lse", "glse", "pbe"])(
    "the %s converges on oblong lattices, with no axial symmetry",
    (estimator) => {
      const problem = {
        estimator,
        model: ma([
          [1, 0.2],
          [0, 0.4],
        ]),
        working: times(ar([0.3]), ar([-0.2])),
      };
      const chosen = [[{ power: [1, 0] }, { power: [0, 1], frequency: [Math.PI / 2, 0] }], MIXED];
      sequences(problem, chosen, [16, 24, 32, 40, 48], 2).forEach(expectConvergence);
    },
  );
});
