import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  arFromCoefficients,
  arFromPartials,
  arFromRoots,
  covariance,
  separable,
  spectralDensity,
} from "../../src/index.js";
import { embed, smallestTorus } from "../../src/models/embedding.js";
import { cornerProduct } from "../../src/numerics/circulant.js";
import { expectClose, largest } from "../../src/testing/accuracy.js";
import {
  arAxis,
  between,
  count,
  frequency,
  matern,
  model,
  movingAverage,
  product,
  shape,
} from "../../src/testing/arbitraries.js";
import {
  arCondition,
  axisGamma,
  axisMatrix,
  covarianceMatrix,
  gridOf,
  modelCondition,
  modelGamma,
  range,
} from "../../src/testing/dense.js";
import { scramble } from "../support/scramble.js";
import { ar, AR2, ma, maternOf, times } from "../support/models.js";
import { runs } from "../support/settings.js";
import { bearsOn } from "../claims/record.js";

describe("AR constructors", () => {
  test("the paper's roots give phi = (3/4, -9/16)", () => {
    const axis = arFromRoots([{ re: 2 / 3, im: 2 / Math.sqrt(3) }], 2);
    expectClose(axis.phi, AR2.phi);
    expect({ ...axis, phi: [] }).toEqual(ar([], 2));
  });

  test("real roots multiply out, and the variance defaults to 1", () => {
    expect(arFromRoots([2, -4])).toEqual(ar([0.25, 0.125]));
    expect([arFromRoots([]), arFromPartials([]), arFromCoefficients([])]).toEqual([
      ar([]),
      ar([]),
      ar([]),
    ]);
    expect(separable(AR2, ar([]))).toEqual(times(AR2, ar([])));
  });

  test("a partial autocorrelation is the last weight of the best predictor of its order", () => {
    fc.assert(
      fc.property(fc.array(between(-0.8, 0.8), { minLength: 1, maxLength: 5 }), (partials) => {
        const axis = arFromPartials(partials, 3);
        const lastWeights = partials.map((_, k) => {
          const target = Matrix.columnVector(range(k + 1).map((j) => axisGamma(axis)(j + 1)));
          return solve(axisMatrix(axis, k + 1), target).get(k, 0);
        });
        expectClose(lastWeights, partials, arCondition(axis), 1);
        expect(axis.variance).toBe(3);
      }),
    );
  });
});

describe("covariance", () => {
  test("equals the definition, at lags of either sign", () => {
    const lags = fc.array(fc.tuple(count(-4, 4), count(-9, 9)), { maxLength: 12 });
    fc.assert(
      fc.property(model, lags, (each, some) => {
        const gamma = modelGamma(each);
        const expected = some.map(([h1, h2]) => gamma(h1, h2));
        expectClose(covariance(each, some), expected, modelCondition(each), gamma(0, 0));
      }),
    );
  });

  test("a Matérn is its variance at distance 0, and finite and falling at nu = 200", () => {
    const values = covariance(
      maternOf(200, 3, 2.5),
      range(30).map((h) => [h, 0]),
    );
    expect(values[0]).toBe(2.5);
    expect(values.every((value, h) => value > 0 && (h === 0 || value < values[h - 1]))).toBe(true);
  });

  test("a moving average need not be axially symmetric", () => {
    expect(
      covariance(
        ma(
          [
            [1, 0],
            [0, 0.5],
          ],
          2,
        ),
        [
          [0, 0],
          [1, 1],
          [-1, -1],
          [1, -1],
        ],
      ),
    ).toEqual([2.5, 1, 1, 0]);
  });
});

describe("spectral density", () => {
  bearsOn("spectrum", "Matérn, separable and moving-average models");
  test("is (2 pi)^-2 times the Fourier sum of the covariances", () => {
    // For these models the terms past lag 60 are below 1e-18 of the first.
    const shortRange = fc.oneof(
      arAxis({ maxOrder: 2, strength: 0.15 }),
      matern(undefined, between(0.3, 2)),
    );
    const models = fc.oneof(matern(undefined, between(0.3, 2)), product(shortRange), movingAverage);
    const property = fc.property(models, frequency, (each, [a, b]) => {
      const [gamma, reach] = [modelGamma(each), each.kind === "ma" ? 2 : 60];
      const terms = gridOf(2 * reach + 1, 2 * reach + 1, (i, j) => gamma(i - reach, j - reach));
      const sum = (weight) =>
        terms.reduce(
          (total, row, i) =>
            total + row.reduce((part, term, j) => part + weight(term, i - reach, j - reach), 0),
          0,
        ) /
        (2 * Math.PI) ** 2;
      const expected = sum((term, h1, h2) => term * Math.cos(h1 * a + h2 * b));
      expectClose(spectralDensity(each, [[a, b]]), [expected], 4, sum(Math.abs));
    });
    fc.assert(property, runs(30));
  });

  test("integrates to the variance at any nu, so it is aliased", () => {
    // The rule on 32 x 32 points errs by the covariances at lag 32, which are below 1e-18.
    const points = gridOf(17, 17, (i, j) => [(i * Math.PI) / 16, (j * Math.PI) / 16]).flat();
    const weight = (lambda) => (lambda === 0 || lambda === Math.PI ? 1 : 2) * (Math.PI / 16);
    for (const [nu, rho] of [
      [0.01, 0.1],
      [0.3, 0.7],
      [1, 1.2],
      [7.7, 2],
      [200, 4],
    ]) {
      const values = spectralDensity(maternOf(nu, rho, 3), points);
      expectClose(
        values.reduce((sum, f, k) => sum + f * weight(points[k][0]) * weight(points[k][1]), 0),
        3,
        4,
      );
    }
  });

  test("keeps its relative accuracy at long ranges, where nu = 1/2 is an AR(1)", () => {
    fc.assert(
      fc.property(between(-1, 20), between(-10, 10), (power, lambda) => {
        const rate = Math.SQRT2 / 10 ** power;
        const expected =
          Math.sinh(rate) / (2 * Math.sinh(rate / 2) ** 2 + 2 * Math.sin(lambda / 2) ** 2);
        const got = spectralDensity(times(maternOf(0.5, 10 ** power), ar([])), [[lambda, 1]]);
        expectClose(
          got,
          [expected / (2 * Math.PI) ** 2],
          4 + Math.abs(Math.log(rate)) + Math.abs(lambda / (Math.tan(lambda / 2) || 1)),
        );
      }),
    );
  });
});

describe("the FFT product", () => {
  function expectProduct(each, rows, cols) {
    const torus = embed(each, smallestTorus(each, rows, cols));
    const [input, output] = [scramble(rows * cols), new Float64Array(rows * cols)];
    cornerProduct(torus, rows, cols)(Float64Array.from(input), output);
    const sigma = covarianceMatrix(each, rows, cols);
    const scale = largest(sigma.clone().abs().sum("row"));
    expectClose(
      output.map((value) => value * torus.variance),
      sigma.mmul(Matrix.columnVector(input)),
      modelCondition(each),
      scale,
    );
  }

  test("equals the dense one", () => {
    fc.assert(
      fc.property(model, shape(9), (each, [rows, cols]) => expectProduct(each, rows, cols)),
    );
  });

  test.each([
    ["a Matérn", maternOf(1.5, 1, 1e-30)],
    ["an AR whose covariance touches 0 and recovers", times(ar([0, 0.04], 1e30), ar([0.5]))],
  ])("pads only as far as %s reaches", (_, each) => {
    expect(smallestTorus(each, 90, 2)).toEqual([128, 4]);
    expectProduct(each, 90, 2);
  });

  test("pads by the size of a moving average, or of the lattice if that is less", () => {
    expect(smallestTorus(ma(gridOf(3, 9, () => 1)), 14, 2)).toEqual([16, 4]);
    expect(smallestTorus(maternOf(1, 1e6), 8, 16)).toEqual([16, 32]);
  });
});
