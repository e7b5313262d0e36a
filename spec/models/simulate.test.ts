import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { createSampler } from "../../src/index.js";
import { samplerFrom } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { model, shape } from "../../src/testing/arbitraries.js";
import { covarianceMatrix, modelCondition, modelGamma } from "../../src/testing/dense.js";
import { ar, AR2, ma, maternOf, times } from "../support/models.js";
import { runs, SEED } from "../support/settings.js";

/**
 * A draw is A w for white noise w, so its covariance is exactly A A'. Feeding in unit vectors gives
 * A's columns for two successive draws, at the listed cells.
 */
function jointCovariance(each, rows, cols, cells) {
  let [unit, used] = [0, 0];
  const sampler = samplerFrom(each, rows, cols, (target) => {
    target.fill(0);
    if (unit >= used) target[unit - used] = 1;
    used += target.length;
    return target;
  });
  const columns = [];
  do {
    used = 0;
    columns.push(
      [sampler.draw(), sampler.draw()].flatMap(({ values }) => cells.map((cell) => values[cell])),
    );
  } while (++unit < used);
  return new Matrix(columns).transpose().mmul(columns);
}

function expectExact(each, rows, cols) {
  const cells = [...new Array(rows * cols).keys()];
  const independentCopies = Matrix.eye(2).kroneckerProduct(covarianceMatrix(each, rows, cols));
  expectClose(
    jointCovariance(each, rows, cols, cells),
    independentCopies,
    4 * modelCondition(each),
  );
}

describe("simulation", () => {
  test("has exactly the model's covariance, and successive draws are independent", () => {
    fc.assert(
      fc.property(model, shape(4), (each, [rows, cols]) => expectExact(each, rows, cols)),
      runs(30),
    );
  });

  test.each([
    ["by recursion", times(AR2, ar([0.9], 2))],
    [
      "by embedding",
      ma(
        [
          [1, 0.3],
          [-0.2, 0.5],
        ],
        2,
      ),
    ],
    ["by a dense factor, when the range dwarfs the lattice", maternOf(1.5, 500, 2)],
  ])("is exact %s", (_, each) => expectExact(each, 3, 4));

  test.each([
    ["term by term", ma([[1, 0.3]]), 2],
    ["as a whole, if a term will not embed alone", maternOf(2.5, 14), 1],
  ])("draws a large sum %s", (_, term, parts) => {
    const each = { kind: "sum", terms: [term, times(ar([], 5), ar([]))] };
    const lengths = [];
    samplerFrom(each, 33, 33, (target) => (lengths.push(target.length), target), 128 * 128).draw();
    expect(lengths).toHaveLength(parts);
  });

  test("adds the terms of a large sum exactly", () => {
    const each = { kind: "sum", terms: [times(ar([0.5], 2), ar([])), times(ar([]), ar([-0.4]))] };
    const gamma = modelGamma(each);
    const [same, along, down] = [gamma(0, 0), gamma(0, 1), gamma(1, 0)];
    const expected = Matrix.eye(2).kroneckerProduct([
      [same, along, down],
      [along, same, 0],
      [down, 0, same],
    ]);
    // Only the noise of the first two rows reaches these cells.
    let [unit, call] = [0, 0];
    const sampler = samplerFrom(each, 33, 33, (target) =>
      target.fill(0).fill(Number(call++ % 4 === unit % 4), unit >> 2, (unit >> 2) + 1),
    );
    const columns = [];
    for (; unit < 4 * 66; unit++)
      columns.push(
        [sampler.draw(), sampler.draw()].flatMap(({ values }) => [
          values[0],
          values[1],
          values[33],
        ]),
      );
    expectClose(new Matrix(columns).transpose().mmul(columns), expected, 10);
  });

  test("enlarges an embedding that has a negative eigenvalue", () => {
    const [each, side] = [maternOf(2.5, 14), 33];
    let noiseLength = 0;
    // Noise at frequency 0 alone gives a constant field, set by the sum of the torus's covariances.
    const sampler = samplerFrom(each, side, side, (target) => {
      noiseLength = target.length;
      return target.fill(0).fill(1, 0, 1);
    });
    const cells = () => noiseLength / 2;
    const zeroFrequency = sampler.draw().values[0] ** 2 * cells();
    expect(cells()).toBeGreaterThan(128 * 128);
    expect(sampler.roundingError).toBe(0);
    const [gamma, half] = [modelGamma(each), Math.sqrt(cells()) / 2];
    let total = 0;
    for (let h1 = -half; h1 < half; h1++)
      for (let h2 = -half; h2 < half; h2++) total += gamma(h1, h2);
    expectClose(zeroFrequency, total, 2 * half);
  });

  test.each([
    [1100, 1],
    [1, 1100],
  ])("grows only the long side of a %d x %d series", (rows, cols) => {
    const within = (limit) => () =>
      samplerFrom(maternOf(2.5, 900), rows, cols, (target) => target, limit);
    expect(within(2 * 32768)().draw().values).toHaveLength(1100);
    expectRefusal(within(2 * 4096), "not-positive-definite", /too long to simulate/);
  });

  test("needs no larger torus for an exponential, however long its range", () => {
    // A convex, falling covariance always embeds. Two draws share one set of noise.
    const lengths = [];
    const sampler = samplerFrom(
      maternOf(0.5, 1e4),
      1100,
      1,
      (target) => (lengths.push(target.length), target),
    );
    for (let k = 0; k < 4; k++) sampler.draw();
    expect(lengths).toEqual([2 * 4096 * 2, 2 * 4096 * 2]);
  });

  test("runs an AR x AR model's recursions, which reach any nearness to a unit root", () => {
    const phi = 1 - 2 ** -40;
    const impulse = (target) => target.fill(1, 0, 1);
    const { values } = samplerFrom(times(ar([phi]), ar([phi])), 40, 40, impulse, 1).draw();
    expectClose(values.at(-1), phi ** 78, 78);
  });

  test("enlarges the torus when the dense covariance is singular too", () => {
    const sampler = createSampler(maternOf(200, 12), 8, 8, 1);
    expect(sampler.roundingError).toBeLessThan(30 * Number.EPSILON * Math.PI * 144);
    expect(sampler.draw().values.every(Number.isFinite)).toBe(true);
  });

  test("reports an eigenvalue that is negative by rounding alone", () => {
    const sampler = createSampler(maternOf(200, 6), 40, 40, 1);
    // The largest eigenvalue is about pi rho^2.
    expect(sampler.roundingError).toBeGreaterThan(0);
    expect(sampler.roundingError).toBeLessThan(30 * Number.EPSILON * Math.PI * 36);
    expect(sampler.draw().values.every(Number.isFinite)).toBe(true);
  });

  test("refuses a model that no torus within the limit embeds", () => {
    expectRefusal(
      () => samplerFrom(times(maternOf(2.5, 1e5), ar([])), 1100, 1, (target) => target, 2 ** 14),
      "not-positive-definite",
      "the model's range is too long to simulate exactly on 1100 x 1: its circulant embedding has a negative eigenvalue on every torus of up to 16384 cells",
    );
  });

  test("gives the same fields for the same seed, with the model's variance", () => {
    const each = maternOf(1.5, 2, 3);
    const [first, second, other] = [SEED, SEED, SEED + 1].map((seed) =>
      createSampler(each, 2, 3, seed >>> 0),
    );
    const field = first.draw();
    expect(field).toMatchObject({ rows: 2, cols: 3 });
    expect(second.draw()).toEqual(field);
    expect(other.draw()).not.toEqual(field);
    const draws = 4000;
    let sum = 0;
    for (let k = 0; k < draws; k++) sum += first.draw().values[4] ** 2;
    expect(Math.abs(sum / draws / 3 - 1)).toBeLessThan(5 * Math.sqrt(2 / draws));
  });
});
