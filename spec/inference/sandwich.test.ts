import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { pbe, solvePbe } from "../../src/estimators/pbe.js";
import { sandwichCovariance } from "../../src/inference/sandwich.js";
import { torusFor } from "../../src/inference/spectral-estimate.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { workingFactor } from "../../src/models/kronecker.js";
import { Cholesky } from "../../src/numerics/cholesky.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { covarianceMatrix, gridOf, range } from "../../src/testing/dense.js";
import { denseGls } from "../../src/testing/dense-gls.js";
import { ar, times } from "../support/models.js";
import { once } from "./dense/common.js";
import { denseSandwich } from "./dense/sandwich.js";

function run({ y, x, working, pilot, bandwidth, unordered }) {
  const [design, factor] = [{ ...toDesign(y, x), unordered }, workingFactor(working)];
  return sandwichCovariance(design, factor, solvePbe(design, factor), workingFactor(pilot), {
    bandwidth,
  });
}

function problem(rows, cols, isGap = () => false) {
  const y = gridOf(rows, cols, (t, c) =>
    isGap(t, c) ? null : Math.sin(t * t + 2 * c) + Math.cos(t / 2 + c * c),
  );
  const regressors = [() => 1, (t, c) => t + 2 * c, (t, c) => Number((t + 2 * c) % 3 === 0)];
  return { y, x: regressors.map((at) => gridOf(rows, cols, at)) };
}

const LATTICE = {
  working: times(ar([0.3], 2), ar([0.2, 0.1])),
  pilot: times(ar([0.5, -0.3]), ar([0.4], 3)),
};
const SERIES = { working: times(ar([0.3]), ar([])), pilot: times(ar([0.6, 0.2]), ar([])) };
const hole = (t, c) =>
  (t >= 1 && t <= 3 && (c <= 1 || c >= 4)) || (t === 5 && c >= 1 && c <= 3) || (t === 4 && c === 2);
const bays = (t, c) => (t <= 2 ? c <= 1 : c >= 4);

test.each([
  ["a lattice", { ...problem(6, 5), ...LATTICE, bandwidth: [5, 4], torus: [16, 8] }],
  [
    "a lattice with holes",
    { ...problem(6, 6, hole), ...LATTICE, bandwidth: [3, 4], torus: [8, 16] },
  ],
  [
    "a lattice with bays, whose ends do not touch the next row",
    { ...problem(6, 6, bays), ...LATTICE, bandwidth: [3, 4], torus: [8, 16] },
  ],
  [
    "unordered columns with holes",
    {
      ...problem(6, 6, hole),
      ...SERIES,
      bandwidth: [3, 1],
      torus: [8, 8],
      unordered: [false, true],
    },
  ],
  [
    "unordered rows with bays",
    {
      ...problem(6, 6, bays),
      working: times(ar([]), ar([0.3])),
      pilot: times(ar([]), ar([0.5])),
      bandwidth: [1, 3],
      torus: [8, 8],
      unordered: [true, false],
    },
  ],
  [
    "cells with no order at all",
    {
      ...problem(6, 6, hole),
      working: times(ar([]), ar([])),
      pilot: times(ar([]), ar([])),
      bandwidth: [1, 1],
      torus: [8, 8],
      unordered: [true, true],
    },
  ],
  ["a series", { ...problem(20, 1), ...SERIES, bandwidth: [7, 1], torus: [32, 2] }],
  [
    "a series with one cell to spare",
    { ...problem(4, 1), ...SERIES, bandwidth: [4, 1], torus: [8, 2] },
  ],
])("on %s it equals its dense definition", (name, setting) => {
  const got = run(setting);
  const twin = once(name, () =>
    denseSandwich({ ...setting, gls: denseGls(setting.y, setting.x, setting.working) }),
  );
  const freedom = (columns) =>
    once(`${name} ${columns}`, () => twin.freedom(Matrix.eye(3).subMatrixRow(columns)));
  const expected = { ...twin, freedom };
  // The fill is iterated to 1e-10, which is 5e5 units of rounding.
  const condition = setting.y.flat().includes(null) ? 5e5 : 1e4;
  expectClose(got.covariance, expected.covariance, condition);
  expectClose(
    got.degreesOfFreedom,
    range(3).map((j) => expected.freedom([j]).df),
    condition,
  );
  for (const columns of [[2], [1, 2], [0, 1, 2]]) {
    const block = Cholesky.dense(
      columns.length,
      (i, j) => got.covariance[columns[i]][columns[j]],
      "block",
    );
    const [{ df, scale }, wanted] = [got.jointFreedom(columns, block), expected.freedom(columns)];
    expectClose(df, wanted.df, condition);
    expectClose(scale, wanted.scale, condition);
  }
});

test("with the true pilot it is unbiased for the exact variance, with a third of the cells spent", () => {
  const [rows, cols, draws] = [6, 6, 300];
  const [pilot, working] = [times(ar([0.7]), ar([0.5])), times(ar([0.2]), ar([]))];
  const x = range(12).map((gen) =>
    gridOf(rows, cols, (t, c) => Number(gen === 0 || (5 * t + c) % 12 === gen)),
  );
  const { influence } = denseGls(x[0], x, working);
  const exact = influence.mmul(covarianceMatrix(pilot, rows, cols)).mmul(influence.transpose());
  const sampler = createSampler(pilot, rows, cols, 3);
  const estimates = range(draws).map(
    () => run({ y: toRows(sampler.draw()), x, working, pilot, bandwidth: [4, 4] }).covariance,
  );
  for (const j of [0, 1, 7]) {
    const ratios = new Matrix([estimates.map((each) => each[j][j] / exact.get(j, j))]);
    expect(Math.abs(ratios.mean() - 1)).toBeLessThan(
      (4 * ratios.standardDeviation()) / Math.sqrt(draws),
    );
  }
});

test.each([
  ["a small lattice", [1500, 1700], [[0.5], [0.5]], false, [2048, 2048]],
  ["one whose torus is just small", [1100, 1100], [[0.5], [0.5]], false, [2048, 2048]],
  ["a large one", [2000, 3000], [[0.5], [0.5]], false, [2592, 3888]],
  ["one with a joint test", [2000, 3000], [[0.5], [0.5]], true, [4096, 4096]],
  ["a long correlation down", [2000, 3000], [[0.97], [0.97]], false, [4096, 3888]],
  ["one that touches 0 at odd lags", [2001, 3000], [[0, 0.95], [0.99]], false, [4096, 4096]],
  ["one that fits closely as it is", [3600, 2000], [[0.5], [0.5]], false, [4096, 2592]],
])("the torus for %s", (_, [rows, cols], phis, isWhole, expected) => {
  const bandwidth = [rows, cols].map((length) => Math.round(length ** 0.75));
  expect(
    torusFor(
      { rows, cols },
      workingFactor(times(ar(phis[0], 1e9), ar(phis[1]))),
      bandwidth,
      isWhole,
    ),
  ).toEqual(expected);
});

test("long columns, which are made a few at a time, give a covariance that follows their order", () => {
  const [rows, cols] = [512, 512];
  const model = times(ar([0.5]), ar([0.3]));
  const sampler = createSampler(model, rows, cols, 4);
  const [y, ...x] = range(4).map(() => sampler.draw());
  const [first, second] = [x, x.toReversed()].map((columns) =>
    run({ y, x: columns, working: model, pilot: model, bandwidth: [1, 1] }),
  );
  expectClose(first.covariance, second.covariance.map((row) => row.toReversed()).reverse(), rows);
  // With the true pilot and a flat correction it is the model's own covariance, at the estimated scale.
  const exact = pbe(y, x, model).covariance;
  expectClose(first.covariance, Matrix.mul(exact, first.covariance[0][0] / exact[0][0]), rows);
});
