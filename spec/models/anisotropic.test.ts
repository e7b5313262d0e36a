import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { covariance, spectralDensity } from "../../src/index.js";
import { latticeCovariance } from "../../src/models/embedding.js";
import { samplerFrom } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { count, frequency, listOf } from "../../src/testing/arbitraries.js";
import { covarianceMatrix, densityCondition, modelGamma, range } from "../../src/testing/dense.js";
import { noise, seed, wideAnisotropic } from "../../src/testing/ranges.js";
import { spectrum } from "../../src/testing/spectrum-twin.js";
import { maternOf } from "../support/models.js";
import { expectRefusal } from "../support/refusal.js";
import { runs } from "../support/settings.js";

const turned = (nu, rho, angle, variance = 1) => ({
  kind: "anisotropic-matern",
  nu,
  rho,
  angle,
  variance,
});

test("rho[0] is the range in the direction that turns from axis 1 toward axis 2", () => {
  // At nu = 1/2 the correlation is exp(-sqrt(2) distance / rho), and (4, 3) has length 5.
  const got = covariance(turned(0.5, [10, 2], Math.atan2(3, 4), 3), [
    [4, 3],
    [-3, 4],
    [0, 0],
  ]);
  expectClose(got, [3 * Math.exp(-Math.SQRT2 / 2), 3 * Math.exp(-2.5 * Math.SQRT2), 3], 10);
});

test("its covariance and its density are the twin's, the density to its last digits", () => {
  const property = fc.property(
    wideAnisotropic,
    listOf(count(-12, 12), 2),
    frequency,
    (model, lag, lambda) => {
      expectClose(
        covariance(model, [lag]),
        modelGamma(model)(...lag),
        densityCondition(model),
        model.variance,
      );
      expectClose(
        spectralDensity(model, [lambda]),
        spectrum(model, lambda) / (2 * Math.PI) ** 2,
        densityCondition(model),
      );
    },
  );
  fc.assert(property, runs(150));
});

test.each([
  [0.01, 1e-3],
  [0.5, 1e6],
  [40, 300],
  [1e4, 2],
])("with equal ranges it is the Matérn (%d, %d)", (nu, rho) => {
  const frequencies = [
    [0, 0],
    [1e-3, 0],
    [3, -2],
    [40, Math.PI],
  ];
  const isotropic = spectralDensity(maternOf(nu, rho), frequencies);
  spectralDensity(turned(nu, [rho, rho], 1), frequencies).forEach((value, k) =>
    // The density is a power of 2 nu of its rounded argument, or falls as exp(-rho^2 lambda^2 / 4).
    expectClose(value, isotropic[k], 100 + Math.abs(20 * Math.log(isotropic[k]))),
  );
});

test("with ranges a million apart, it is a series along a diagonal", () => {
  // Only the lags (h, h) are correlated: an AR(1) in lambda1 + lambda2.
  const [phi, lambda] = [Math.exp(-2 / 50), 0.3];
  const expected =
    (1 - phi ** 2) / (1 - 2 * phi * Math.cos(lambda) + phi ** 2) / (2 * Math.PI) ** 2;
  expectClose(
    spectralDensity(turned(0.5, [50, 5e-5], Math.PI / 4), [[1, lambda - 1]]),
    expected,
    1e3,
  );
});

test("the FFT's product is the dense one, whichever way the model leans", () => {
  const property = fc.property(
    wideAnisotropic,
    count(1, 40),
    count(1, 7),
    fc.boolean(),
    seed,
    (model, a, b, isWide, key) => {
      const [rows, cols] = isWide ? [b, a] : [a, b];
      const [values, image] = [
        Float64Array.from(noise(rows * cols, key)),
        new Float64Array(rows * cols),
      ];
      latticeCovariance(model, rows, cols).correlate(values, image);
      const expected = covarianceMatrix(model, rows, cols)
        .mmul(Matrix.columnVector([...values]))
        .div(model.variance);
      expectClose(image, expected, densityCondition(model), rows * cols);
    },
  );
  fc.assert(property, runs(40));
});

test.each([0.6, -0.6])("fields from a torus have its covariance, at the angle %d", (angle) => {
  // A field is linear in its noise, so unit noises give the columns of a factor.
  const model = turned(0.5, [1.2, 0.5], angle, 2);
  let [place, length] = [0, 1];
  const sampler = samplerFrom(
    model,
    3,
    4,
    (target) => ((length = target.length), target.fill(0).fill(1, place, ++place)),
  );
  const columns = [];
  while (place < length) columns.push([...range(2).map(() => sampler.draw())[0].values]);
  expect(length).toBeGreaterThan(12);
  expectClose(
    new Matrix(columns).transpose().mmul(new Matrix(columns)),
    covarianceMatrix(model, 3, 4),
    20,
  );
});

describe("it is refused with the place of its fault", () => {
  test.each([
    [turned(1, 2, 0), "model.rho must be a pair of numbers, not 2"],
    [turned(1, [2, 0], 0), "model.rho[1] must be a positive finite number, not 0"],
    [turned(1, [1e60, 1e60], 0), "model.rho[0] must be between 1e-50 and 1e50, not 1e+60"],
    [turned(1, [1, 2e6], 0), "the ratio of the two model.rho must be at most 1000000, not 2000000"],
    [turned(-1, [1, 2], 0), "model.nu must be a positive finite number, not -1"],
    [turned(1, [1, 2], undefined), "model.angle must be a finite number, not undefined"],
    [
      { kind: "separable", axis1: turned(1, [1, 2], 0), axis2: maternOf(1, 1) },
      'model.axis1.kind must be "ar" or "matern", not "anisotropic-matern"',
    ],
  ])("%j", (model, message) =>
    expectRefusal(() => covariance(model, [[1, 1]]), "invalid-input", message),
  );
});
