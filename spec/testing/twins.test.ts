// The twins that the laws trust, against the oracle's 50 digits.
import { expect, test } from "vitest";
import { maternCovariance, maternDensity } from "../../src/oracle/matern.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { lineSpectrum, maternGamma, planeSpectrum } from "../../src/testing/matern-twin.js";
import { maternOf } from "../support/models.js";

const CORNERS = [
  [0.2, 0.3],
  [0.2, 8],
  [1.5, 2],
  [3.7, 6],
  [10, 0.3],
  [10, 30],
];

test.each(CORNERS)("the twin's Matérn (%d, %d) has the oracle's covariances", (nu, rho) => {
  const model = maternOf(nu, rho, 1.7);
  for (const distance of [0, 1, 3, 40]) {
    const expected = Number(maternCovariance(model, distance ** 2));
    expectClose(maternGamma(model, distance), expected, 1 + nu, model.variance);
  }
});

test.each(CORNERS)("and (%d, %d) its densities, on a line and on the plane", (nu, rho) => {
  const model = maternOf(nu, rho, 1.7);
  for (const lambda of [[0], [-2.1], [0.3, -3]]) {
    const expected = Number(maternDensity(model, lambda)) * (2 * Math.PI) ** lambda.length;
    expect(expected).toBeGreaterThan(0);
    const got = lambda.length === 1 ? lineSpectrum(model, lambda[0]) : planeSpectrum(model, lambda);
    expectClose(got, expected, 1 + nu);
  }
});
