// What the oracle adds in edition 2, against twins in doubles, and its large cases against its dense ones.
import { describe, expect, it } from "vitest";
import { recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { makeCase, solveRecipe } from "../../src/conformance/cases/make-case.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { covarianceAt, termsOf } from "../../src/oracle/large/convolution.js";
import { construct } from "../../src/oracle/large/index.js";
import { oracle } from "../../src/oracle/oracle.js";
import { remlOfInput } from "../../src/oracle/reml/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { densityCondition, gridOf, modelGamma } from "../../src/testing/dense.js";
import { spectrum } from "../../src/testing/spectrum-twin.js";
import { addedCases, fingerprint, PUBLISHED_LATER } from "../conformance/support.js";
import { ar, maternOf, times } from "../support/models.js";

const turned = (nu, rho, angle) => ({ kind: "anisotropic-matern", nu, rho, angle, variance: 1.7 });
const MODELS = [turned(2.5, [3, 1], 0.6), turned(1.5, [0.4, 6], -2)];
const ADDED = addedCases("standard");
const stored = (id) => ADDED.find((fixture) => fixture.id === id);

describe.each(MODELS)("the anisotropic Matérn $rho", (model) => {
  it("has the twin's density", () => {
    const frequencies = [
      [0.7, 1.9],
      [0.7, -1.9],
    ];
    const expected = frequencies.map((lambda) => spectrum(model, lambda) / (2 * Math.PI) ** 2);
    expectClose(
      oracle("spectral-density", { model, frequencies }).values,
      expected,
      densityCondition(model),
    );
  });

  it("has the twin's covariances, on a large lattice too", () => {
    const [terms, gamma] = [termsOf(model, { rows: 30, cols: 9 }), modelGamma(model)];
    const lags = gridOf(59, 17, (i, j) => [i - 29, j - 8]).flat();
    expectClose(
      lags.map((lag) => covarianceAt(terms, ...lag)),
      lags.map((lag) => gamma(...lag)),
      densityCondition(model),
    );
    const few = [
      [2, 1],
      [2, -1],
      [0, -1],
      [-1, 0],
    ];
    expectClose(
      oracle("covariance", { model, lags: few }).values,
      few.map((lag) => gamma(...lag)),
      densityCondition(model),
    );
  });
});

it.each([
  { model: MODELS[0], gaps: "block", noise: 0.3 },
  { model: times(ar([0.6], 2), ar([-0.4])), gaps: "tenth", regressors: 0 },
  { model: maternOf(1.5, 2), gaps: "coast" },
])("large kriging has the dense oracle's answer: %j", (recipe) => {
  const whole = { rows: 5, cols: 6, seed: 3, ...recipe };
  const { expected, tolerance } = solveRecipe("a", "predict", whole);
  const dense = makeCase("a", "predict", construct("predict", whole).input());
  const scaled = Object.fromEntries(
    Object.entries(tolerance).map(([name, all]) => [name, all.map((bound) => bound / 100)]),
  );
  expect(
    judge({ op: "predict", expected, tolerance: scaled }, { output: dense.expected }).status,
  ).toBe("passed");
  // Its norms are bounds, so its tolerance is wider, but not by much.
  for (const name of ["mean", "variance"]) {
    const ratio = tolerance[name][0] / dense.tolerance[name][0];
    expect(ratio > 0.99 && ratio < 300, `${name}: ${ratio}`).toBe(true);
  }
});

describe("a window round the cell", () => {
  const series = (phi) => ({
    rows: 1801,
    cols: 1,
    seed: 1,
    regressors: 0,
    noise: 0.5,
    model: times(ar([phi]), ar([])),
  });

  it("gives the variance of the steady Kalman smoother", () => {
    // The integral of f noise / (f + noise) is q r / sqrt((q + r (1 - phi)^2) (q + r (1 + phi)^2)).
    const [q, r] = [1 - 0.6 ** 2, 0.5];
    const expected = (q * r) / Math.sqrt((q + r * 0.4 ** 2) * (q + r * 1.6 ** 2));
    expectClose(solveRecipe("a", "predict", series(0.6)).expected.variance[1], expected, 10);
  });
});

it.each([
  "predict/turned-nu-1.5-with-noise",
  "predict/known-mean",
  "predict/badly-scaled",
  "predict/refuses-cell-off-the-lattice",
  "predict/refuses-cell-zero",
  "predict/refuses-negative-noise",
  "predict/ma-skew-3x257-missing-tenth-noise-0.3",
  "covariance/turned-past-a-full-turn",
  "covariance/refuses-negative-range-across",
  "glse/turned-nu-1.5-33x13",
  "log-likelihood/0-regressors-ma-skew",
  "reml/0.3-by-0.99-16x22",
  "reml/0.98-by-white-1100x1-2-regressors",
  "yule-walker/cycle-by-white-1200x1-whole",
])("%s is stored as the oracle gives it", (id) => {
  const fixture = stored(id);
  const recipe = recipeOf(fixture);
  const made = recipe
    ? solveRecipe(id, fixture.op, recipe)
    : makeCase(id, fixture.op, fixture.input);
  for (const field of ["expected", "error", "tolerance", "condition"])
    expect(made[field], field).toEqual(fixture[field]);
  expect(fingerprint(fixture)).toBe(PUBLISHED_LATER.get(id));
});

it("edition 1 still has no maximum near a unit root", () => {
  expect(() => remlOfInput(stored("reml/0.97-by-0.2-20x15").input, { edition: 1 })).toThrow(
    "edge of stationarity",
  );
});
