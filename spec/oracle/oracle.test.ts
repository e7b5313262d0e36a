// Every expected value here is worked by hand, or is a closed form that the oracle does not use.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { besselK, gamma } from "../../src/oracle/bessel.js";
import { cached } from "../../src/oracle/cache.js";
import { oracle } from "../../src/oracle/oracle.js";
import { maternDensity } from "../../src/oracle/matern.js";
import { ONE, TWO_PI, exact, fromFraction, real, toDouble } from "../../src/oracle/numbers.js";

const ar = (phi, variance = 1) => ({ kind: "ar", phi, variance });
const matern = (nu, rho, variance = 1) => ({ kind: "matern", nu, rho, variance });
const separable = (axis1, axis2 = ar([])) => ({ kind: "separable", axis1, axis2 });
const PI = TWO_PI.div(2);
const error = (got, expected) => got.div(expected).minus(1).abs().toNumber();
const near = (value) => expect.closeTo(value, 13);

describe("numbers", () => {
  const double = fc.double({ noNaN: true, noDefaultInfinity: true });

  it("hold any double, and give it back", () => {
    fc.assert(
      fc.property(double, (x) => toDouble(real(x)) === x && toDouble(fromFraction(exact(x))) === x),
    );
  });

  it("round as IEEE arithmetic does, on midpoints too", () => {
    const hundredths = fc.integer({ min: -9999, max: 9999 }).map((k) => k / 100);
    fc.assert(
      fc.property(hundredths, fc.constantFrom(3, 5, 7, 0.1), (a, b) => {
        return toDouble(real(a).div(7).times(real(b)).times(7)) === a * b;
      }),
      { numRuns: 1000, examples: [[0.1, 3]] },
    );
  });

  it("are cached within a limit", () => {
    let calls = 0;
    const count = cached(2, () => ++calls);
    expect([1, 2, 1, 3, 1].map((key) => count(key))).toEqual([1, 2, 1, 3, 4]);
  });
});

describe("special functions, to 50 digits", () => {
  it.each([1e-6, 0.3, 2, 45, 700])("K at half orders and x = %d", (x) => {
    const z = real(x);
    const half = PI.div(z.times(2)).sqrt().times(z.neg().exp());
    expect(error(besselK(0.5, x), half)).toBeLessThan(1e-50);
    const polynomial = ONE.plus(real(3).div(z)).plus(real(3).div(z.pow(2)));
    expect(error(besselK(2.5, x), half.times(polynomial))).toBeLessThan(1e-50);
  });

  it.each([1.25, 7.375, 200])("K obeys its recurrence at nu = %d", (nu) => {
    const step = besselK(nu, 3)
      .times(2 * nu)
      .div(3);
    expect(error(besselK(nu + 1, 3), besselK(nu - 1, 3).plus(step))).toBeLessThan(1e-50);
  });

  it("Gamma", () => {
    expect(error(gamma(0.5), PI.sqrt())).toBeLessThan(1e-50);
    expect(error(gamma(11), 3628800)).toBeLessThan(1e-50);
    expect(error(gamma(0.25).times(gamma(0.75)), PI.times(real(2).sqrt()))).toBeLessThan(1e-50);
  });

  it("the aliased density at nu = 1/2 is that of an AR(1)", () => {
    const phi = real(2).sqrt().div(-1.5).exp();
    const gain = ONE.plus(phi.pow(2)).minus(phi.times(2).times(real(2).cos()));
    const expected = ONE.minus(phi.pow(2)).div(gain).div(TWO_PI).times(3);
    expect(error(maternDensity(matern(0.5, 1.5, 3), [2]), expected)).toBeLessThan(1e-49);
  });
});

// prettier-ignore
describe("each op", () => {
  const DIAGONAL = { kind: "ma", theta: [[1, 0], [0, 0.5]], innovationVariance: 2 };
  const ONES = [[[1, 1, 1]]];

  it("covariance", () => {
    const at = (model, ...lags) => oracle("covariance", { model, lags }).values;
    expect(at(separable(ar([0.5], 3), ar([-0.25], 2)), [0, 0], [-2, 0], [1, 1])).toEqual([6, 1.5, -0.75]);
    // rho(1) = phi_1 / (1 - phi_2), and rho(2) = phi_1 rho(1) + phi_2
    expect(at(separable(ar([0.75, -0.5625])), [1, 0], [2, 0])).toEqual([0.48, -0.2025]);
    expect(at(DIAGONAL, [0, 0], [1, 1], [-1, -1], [1, -1])).toEqual([2.5, 1, 1, 0]);
    expect(at(matern(0.5, 5, 2), [0, 0], [3, -4])).toEqual([2, near(2 * Math.exp(-Math.SQRT2))]);
  });

  it("spectral-density, which is the Fourier sum of the covariance", () => {
    const range = Array.from({ length: 25 }, (_, i) => i - 12);
    const lags = range.flatMap((a) => range.map((b) => [a, b]));
    for (const model of [DIAGONAL, matern(1.5, 0.8), separable(ar([0.05, 0.001], 2), matern(2, 0.8))]) {
      const terms = oracle("covariance", { model, lags }).values;
      const sum = lags.reduce((s, [a, b], i) => s + terms[i] * Math.cos(0.7 * a - 2 * b), 0);
      const { values } = oracle("spectral-density", { model, frequencies: [[0.7, -2]] });
      expect(values).toEqual([near(sum / (2 * Math.PI) ** 2)]);
    }
  });

  it("ar-precision, with exact zeros off the band", () => {
    expect(oracle("ar-precision", { axis: ar([0.5], 2), n: 3 }).matrix).toEqual([
      [2 / 3, -1 / 3, 0], [-1 / 3, 5 / 6, -1 / 3], [0, -1 / 3, 2 / 3],
    ]);
  });

  it("kronecker-solve, with axis 1 down the rows", () => {
    const { grid } = oracle("kronecker-solve", { working: separable(ar([0.5])), grid: [[3, 0, 0], [0, 0, 6]] });
    expect(grid).toEqual([[4, 0, -4], [-2, 0, 8]]);
  });

  it("prediction-coefficients", () => {
    const at = (m) => oracle("prediction-coefficients", { axis: ar([0.5, 0.25]), n: 3, m }).values;
    expect([-1, 1, 2].map(at)).toEqual([[0, 1, 0], [0.5, 0.25, 0], [0.5, 0.125, 0]]);
  });

  it("sample-autocovariance and yule-walker", () => {
    // Centred: [[-2, -1, 0], [0, 0, 3]].
    const grid = [[1, 2, 3], [3, 3, 6]];
    const lags = [[0, 0], [0, 1], [1, 0], [1, 1], [1, -1], [-1, -2]];
    expect(oracle("sample-autocovariance", { grid, lags }).values).toEqual([7 / 3, 0.5, 0, -1.5, 0, -6]);
    expect(oracle("yule-walker", { grid, order: [1, 1] })).toEqual({
      phi1: [0], phi2: [3 / 14], innovationVariance: (7 * 187) / (3 * 196),
    });
  });

  it("the estimators", () => {
    // The AR(1) mean weighs the cells 1, 1 - phi, 1.
    const [y, working] = [[[1, 2, 6]], separable(ar([]), ar([0.5]))];
    expect(oracle("lse", { y, x: ONES }).beta).toEqual([3]);
    expect(oracle("pbe", { y, x: ONES, working }).beta).toEqual([3.2]);
    expect(oracle("glse", { y: [[1, null, 6]], x: [[[1, null, 1]]], model: working }).beta).toEqual([3.5]);
    // The residuals -2, -1, 3 give phi = (-1/2) / (14/3).
    expect(oracle("feasible-pbe", { y, x: ONES, order: [0, 1] })).toEqual({
      beta: [258 / 87], phi1: [], phi2: [-3 / 28],
    });
  });

  it("exact-covariance", () => {
    const model = separable(ar([]), ar([0.5]));
    const of = (choice) => oracle("exact-covariance", { ...choice, x: ONES, model }).matrix;
    expect(of({ estimator: "lse" })).toEqual([[5.5 / 3]]);
    expect(of({ estimator: "glse" })).toEqual([[1.8]]);
    expect(of({ estimator: "pbe", working: separable(ar([])) })).toEqual([[5.5 / 3]]);
  });

  it("asymptotic-covariance", () => {
    // (2 pi)^2 f is 3 at frequency 0 and 1/3 at pi; (2 pi)^2 g is the other way round.
    const atoms = [{ lambda: [0, 0], mass: [[0.5]] }, { lambda: [Math.PI, 0], mass: [[0.5]] }];
    const of = (choice) => oracle("asymptotic-covariance", { ...choice, atoms, model: separable(ar([0.5])) });
    expect(of({ estimator: "lse" }).matrix).toEqual([[near(5 / 3)]]);
    expect(of({ estimator: "glse" }).matrix).toEqual([[near(3 / 5)]]);
    const sandwich = (27 + 1 / 27) / 2 / (5 / 3) ** 2;
    expect(of({ estimator: "pbe", working: separable(ar([-0.5])) }).matrix).toEqual([[near(sandwich)]]);
  });
});

// prettier-ignore
describe("refusals", () => {
  const codeOf = (op, input) => {
    try {
      return oracle(op, input) && "answered";
    } catch (refusal) {
      return refusal.code;
    }
  };

  it("decide stationarity and rank exactly", () => {
    const stationarity = (phi) => codeOf("ar-precision", { axis: ar(phi), n: 1 });
    expect([[0.5, 0.5], [0, 1], [0.5, 0.5 - 2 ** -54]].map(stationarity)).toEqual([
      "non-stationary", "non-stationary", "answered",
    ]);
    const rank = (last) => codeOf("lse", { y: [[1, 2]], x: [[[1, 1]], [[1, last]]] });
    expect([1, 1 + 2 ** -52].map(rank)).toEqual(["rank-deficient", "answered"]);
  });

  it.each([
    ["too-large", "ar-precision", { axis: ar([]), n: 401 }],
    ["too-large", "covariance", { model: separable(ar([0.5])), lags: [[1e6, 0]] }],
    ["invalid-input", "lse", { y: [[NaN]], x: [[[1]]] }],
    ["invalid-input", "lse", { y: [[1]], x: [[[null]]] }],
    ["invalid-input", "yule-walker", { grid: [[2, 2]], order: [0, 1] }],
    ["invalid-input", "feasible-pbe", { y: [[1, 2, 3]], x: [[[3, 6, 9]]], order: [0, 1] }],
    ["rank-deficient", "asymptotic-covariance", { estimator: "lse", model: separable(ar([])), atoms: [{ lambda: [0, 0], mass: [[0]] }] }],
  ])("%s: %s %#", (code, op, input) => {
    expect(codeOf(op, input)).toBe(code);
  });
});

it.each([
  ["covariance", { model: separable(ar([], 0)), lags: [[0, 0]] }, "variance must be positive"],
  ["covariance", { model: matern(1, 1, 0), lags: [[0, 0]] }, "must be positive"],
  [
    "covariance",
    { model: { kind: "ma", theta: [[2]], innovationVariance: 1 }, lags: [[0, 0]] },
    "theta[0][0] must be 1",
  ],
  [
    "covariance",
    { model: { kind: "ma", theta: [[1]], innovationVariance: 0 }, lags: [[0, 0]] },
    "innovationVariance must be positive",
  ],
  ["covariance", { model: { kind: "sum", terms: [] }, lags: [[0, 0]] }, "a sum must have a term"],
  ["covariance", { model: matern(1, 1), lags: [[0.5, 0]] }, "a lag must be a whole number"],
  ["sample-autocovariance", { grid: [[1, 2]], lags: [[0, 2]] }, "no two cells are at lag 0,2"],
  ["yule-walker", { grid: [[1, 2, 4]], order: [0, 0.5] }, "an order must be a whole number"],
  ["yule-walker", { grid: [[1, 2, 4]], order: [-1, 0] }, "an order must be a whole number"],
  ["yule-walker", { grid: [[2, 2]], order: [0, 1] }, "must not be constant"],
  ["standard-errors", { y: [[1]], x: [[[1]]], model: matern(1, 1) }, "more observed cells than"],
  [
    "asymptotic-covariance",
    {
      estimator: "lse",
      model: matern(1, 1),
      atoms: [[[1]], [[1, 0]]].map((mass) => ({ lambda: [0, 0], mass })),
    },
    "every mass must be p x p",
  ],
  ["lse", { y: [[1, 2]], x: [] }, "x must hold a regressor"],
  ["lse", { y: [[1, 2]], x: [[[1]]] }, "the shape of y"],
  ["lse", { y: [[]], x: [[[]]] }, "a grid must have a cell"],
  ["lse", { y: [], x: [[]] }, "a grid must have a cell"],
  ["yule-walker", { grid: [[1, 2], [3]], order: [0, 0] }, "a grid must be rectangular"],
  ["lse", { y: [[1, 2]], x: [[[1, null]]] }, "cell [0][1] must not be missing"],
])("%s refuses %j", (op, input, message) => {
  expect(() => oracle(op, input)).toThrow(message);
});
