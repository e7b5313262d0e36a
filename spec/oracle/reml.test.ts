import { describe, expect, it } from "vitest";
import { loadFixtures } from "../../src/conformance/cases/fixtures.js";
import { Refusal } from "../../src/oracle/operations.js";
import { oracle } from "../../src/oracle/oracle.js";
import { remlOfInput } from "../../src/oracle/reml/index.js";
import { clearMinimum } from "../../src/oracle/reml/search.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { ar, times } from "../support/models.js";

const [{ input }] = loadFixtures({ suite: "standard", ids: ["reml/order-1-1-mean-7x8"] });

it("the maximum is that of the 50-digit likelihood, and each tolerance costs what it should", () => {
  const gappy = {
    ...input,
    y: input.y.slice(0, 6).map((row, t) => row.slice(0, 5).with(t % 5, t < 2 ? null : row[t % 5])),
    x: [input.x[0].slice(0, 6).map((row) => row.slice(0, 5))],
    order: [1, 0],
  };
  const { expected, tolerance } = remlOfInput(gappy);
  const at = (phi, variance) =>
    oracle("log-likelihood", {
      ...gappy,
      model: times(ar([phi], variance), ar([])),
      restricted: true,
    }).value;
  const [[phi], variance, h] = [expected.phi1, expected.variance, 1e-4];
  const f = (a, b) => at(phi + a * h, variance + b * h);
  const [ofPhi, ofVariance] = [
    f(1, 0) - 2 * f(0, 0) + f(-1, 0),
    f(0, 1) - 2 * f(0, 0) + f(0, -1),
  ].map((value) => -value / h ** 2);
  const mixed = -(f(1, 1) - f(1, -1) - f(-1, 1) + f(-1, -1)) / (4 * h * h);
  // Newton's step from the answer is within the rounding of its eight decimals, and of these differences.
  expect(Math.abs(f(1, 0) - f(-1, 0)) / (2 * h) / ofPhi).toBeLessThan(1e-7);
  expect(Math.abs(f(0, 1) - f(0, -1)) / (2 * h) / ofVariance).toBeLessThan(1e-7);
  const allowed = (2 * 4 * 28 * Math.sqrt(Number.EPSILON)) / (ofPhi * ofVariance - mixed ** 2);
  expect(tolerance.phi1[0] / Math.sqrt(allowed * ofVariance)).toBeCloseTo(1, 4);
  expect(tolerance.variance / Math.sqrt(allowed * ofPhi)).toBeCloseTo(1, 4);
});

it("the search crosses ground that is not convex", () => {
  const well = ([a, b]) =>
    -100 * Math.exp(-40 * ((a - 0.2) ** 2 + (b + 0.61) ** 2 + (a - 0.2) * (b + 0.61))) +
    5 * Math.hypot(a - 0.2, b + 0.61, 1);
  expectClose(clearMinimum(well, 2), [0.2, -0.61], 1e6);
});

it.each([
  [([a]) => 100 * (a * a - 0.25) ** 2 + a, "several maxima"],
  [([a]) => -a, "rises toward the edge"],
  [([a]) => 1e5 * (a - 0.96) ** 2, "not clear of the edge"],
  [([a]) => 1.9 * a * a, "not clear of the edge"],
])("a minimum that is not the one clear minimum is refused: %#", (deviance, message) => {
  expect(() => clearMinimum(deviance, 1)).toThrow(message);
});

/** A bowl round `centre`, with a narrow second well. */
const twoWells = (centre, other) => (point) => {
  const from = (place) => point.reduce((total, value, i) => total + (value - place[i]) ** 2, 0);
  return 100 * from(centre) - 500 * Math.exp(-4000 * from(other));
};

it.each([
  ...[-0.8, -0.4, 0, 0.4, 0.8].map((level) => [
    [level > 0 ? -0.6 : 0.6, 0.1],
    [level, -0.8],
  ]),
  ...[-0.5, 0, 0.5].map((level) => [
    [0.1, 0.1, -0.4],
    [level, -0.5, 0.5],
  ]),
])("beside the minimum at %j, a second at %j is found", (centre, other) => {
  expect(() => clearMinimum(twoWells(centre, other), centre.length)).toThrow("several maxima");
});

describe("near a unit root", () => {
  const bowl = ([a, b]) => 1e5 * ((a - 0.98) ** 2 + (b - 0.3) ** 2);
  const failing = (where, error) => (point) => {
    if (where(point)) throw error;
    return bowl(point);
  };
  const inCorner = (point) => point.every((value) => Math.abs(value) >= 0.95);
  const singular = new Refusal("invalid-input", "singular");

  it("edition 2 has a minimum, up to 0.996", () => {
    expectClose(clearMinimum(bowl, 2, 2), [0.98, 0.3], 1e6);
    expect(() => clearMinimum(bowl, 2)).toThrow("not clear of the edge");
    expect(() => clearMinimum(([a]) => 1e7 * (a - 0.997) ** 2, 1, 2)).toThrow(
      "not clear of the edge",
    );
  });

  it.each([-0.95, 0.95])("a second minimum at %d is found", (level) => {
    const second = (point) =>
      bowl(point) - 1e6 * Math.exp(-1e4 * ((point[0] - level) ** 2 + (point[1] + 0.8) ** 2));
    expect(() => clearMinimum(second, 2, 2)).toThrow("several maxima");
  });

  it("a covariance may be singular in a corner, and nowhere else", () => {
    expectClose(clearMinimum(failing(inCorner, singular), 2, 2), [0.98, 0.3], 1e6);
    expect(() =>
      clearMinimum(
        failing(([a, b]) => a < -0.999 && b === 0, singular),
        2,
        2,
      ),
    ).toThrow("singular");
    const inFarCorner = (point) => point.every((value) => value < -0.999);
    expect(() => clearMinimum(failing(inFarCorner, new TypeError("a bug")), 2, 2)).toThrow("a bug");
  });
});

it.each([
  [{ order: [7, 0] }, "less than its side"],
  [{ order: [0, 8] }, "less than its side"],
  [{ order: [0.5, 0] }, "whole number"],
  [{ order: [3, 3] }, "at most 5 coefficients"],
  [{ y: input.x[0] }, "fit y exactly"],
  [{ y: [[1, 2, 4]], x: [[[1, 1, 1]]], order: [0, 2] }, "more parameters than residuals"],
])("reml is refused: %#", (change, message) => {
  expect(() => remlOfInput({ ...input, ...change })).toThrow(message);
});
