import { describe, expect, it } from "vitest";
import { glse, lse, pbe, spectralDensity } from "../../src/index.js";
import { estimatorsOn, fitResiduals, responses } from "../../src/paper/experiments/draws.js";
import { regressorOn } from "../../src/paper/experiments/experiment.js";
import { MODELS } from "../../src/paper/experiments/setting.js";
import { averageFit, simulateExperiment } from "../../src/paper/experiments/simulate.js";
import { SEED } from "../support/settings.js";
import { cellAt, experiments } from "./computed.js";

describe("the paper's procedure", () => {
  const setting = { model: "ar1-x-ar2", regressor: "polynomial-plus-harmonic" };
  const run = (draws, seed) => simulateExperiment(setting, { draws, seed });
  const full = run(1000, SEED);

  it("agrees with the exact values within its error, at 1000 draws", () => {
    expect(full.size).toBe(9 + 12);
    for (const [key, { value, exact, standardError, z, agrees }] of full) {
      const { n, computed } = cellAt(key);
      // The expected autocovariances stand in for the average fit to 0.5%.
      expect(Math.abs(exact / computed - 1), key).toBeLessThan(0.005);
      if (n === null) expect([value, standardError, z]).toEqual([exact, null, null]);
      else expect(Math.abs(value - exact), key).toBeLessThan(5.5 * standardError);
      expect(agrees).toBe(true);
    }
  });

  it("finds that refitting costs the right order little at N = 60", () => {
    const { feasible, value, nonStationaryFits } = full.get("6 ar1-x-ar2 1,2 60");
    expect(feasible).not.toBe(value);
    // Five standard errors of a ratio of 1.01.
    expect(Math.abs(feasible - 1)).toBeLessThan(0.01 + 5 * Math.sqrt(0.04 / 999));
    expect(nonStationaryFits).toBe(0);
    expect(full.get("6 ar1-x-ar2 lse 60").feasible).toBeNull();
  });

  it("gives the same numbers for the same seed, and others for another", () => {
    expect(run(20, SEED)).toEqual(run(20, SEED));
    const [one, other] = [SEED, SEED + 1].map((seed) => run(20, seed).get("3 ar1-x-ar2 1,1 20"));
    expect(one.value).not.toBe(other.value);
  });
});

it.each(["matern2", "ar1-x-ar2"])("estimates each draw as the library does, for %s", (name) => {
  const [{ model }, { working }] = [MODELS[name], experiments[0]];
  const x = regressorOn("polynomial-plus-harmonic", 12);
  const y = responses(x, model, SEED)();
  const direct = [lse(y, [x]), ...working.map((each) => pbe(y, [x], each)), glse(y, [x], model)];
  const { fixed } = estimatorsOn(x, model, working)(y);
  // The covariance's condition is under 1e4.
  expect(fixed).toEqual(direct.map(({ beta }) => expect.closeTo(beta[0], 10)));
});

it("finds a setting in which the LSE's residuals ruin the refit, and neither the true errors nor iterating do", () => {
  const x = regressorOn("polynomial-plus-harmonic", 20);
  const { model } = MODELS["ar1-x-ar1"];
  const estimate = estimatorsOn(x, model, []);
  const squares = Array.from({ length: 500 }, responses(x, model, SEED)).map((y) => {
    const { fixed, feasible } = estimate(y);
    const errors = { ...y, values: y.values.map((value, k) => value - 2 * x.values[k]) };
    const informed = pbe(y, [x], fitResiduals(errors, [2, 2]).working);
    return [fixed.at(-1), feasible[2].beta, informed.beta[0], feasible[0].iterated].map(
      (beta) => (beta - 2) ** 2,
    );
  });
  const [best, onResiduals, onErrors, iterated] = [0, 1, 2, 3].map((k) =>
    squares.reduce((sum, row) => sum + row[k], 0),
  );
  expect(onResiduals / best).toBeGreaterThan(10);
  expect(onErrors / best).toBeLessThan(2);
  expect(iterated / best).toBeLessThan(1.3);
});

it("finds a rare draw in which iterating at order (2, 2) settles near a poor LSE", () => {
  const x = regressorOn("polynomial-plus-harmonic", 20);
  const { model } = MODELS["ar1-x-ar1"];
  // The seed is fixed, since about one draw in a thousand does this.
  const fields = Array.from({ length: 1000 }, responses(x, model, 1911));
  const [[variance]] = glse(fields[0], [x], model).covariance;
  const isFar = (beta) => Math.abs(beta - 2) > 10 * Math.sqrt(variance);
  const draws = fields.map(estimatorsOn(x, model, []));
  expect(draws.filter(({ feasible }) => isFar(feasible[0].iterated))).toEqual([]);
  const stuck = draws.filter(({ feasible }) => isFar(feasible[2].iterated));
  expect(stuck).toHaveLength(1);
  const [{ fixed, feasible }] = stuck;
  expect((feasible[2].iterated - 2) / (fixed[0] - 2)).toBeGreaterThan(0.5);
});

it("averages coefficients and sigma_12^2", () => {
  const working = averageFit([
    { phi1: [0.2], phi2: [0.5, -0.1], innovationVariance: 1 },
    { phi1: [0.8], phi2: [0, -0.4], innovationVariance: 3 },
  ]);
  expect([working.axis1.phi, working.axis2.phi]).toEqual([[0.5], [0.25, -0.25]]);
  const [atOrigin] = spectralDensity(working, [[0, 0]]);
  expect(atOrigin * (2 * Math.PI) ** 2).toBeCloseTo(2 / 0.5 ** 2, 13);
});

it("falls back on the divisor N^2 for a non-stationary fit, and hides no other error", () => {
  const row = (...values) => ({ rows: 1, cols: values.length, values: Float64Array.from(values) });
  // The lag-1 products add up to -12 and the squares to 14: -12/14, where N(h) gives -15/14.
  const fit = fitResiduals(row(1, -2, 2, -2, 1), [0, 1]);
  expect(fit).toMatchObject({ phi2: [expect.closeTo(-12 / 14, 14)] });
  expect(() => fitResiduals(row(1, 1, 1), [0, 1])).toThrow("constant");
});
