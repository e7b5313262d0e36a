import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { solvePbe } from "../../src/estimators/pbe.js";
import { sandwichCovariance } from "../../src/inference/sandwich.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { workingFactor } from "../../src/models/kronecker.js";
import { Cholesky } from "../../src/numerics/cholesky.js";
import { expectClose } from "../../src/testing/accuracy.js";
import {
  arGain,
  axisMatrix,
  covarianceMatrix,
  gridOf,
  innovationVariance,
  matrixOf,
  range,
} from "../../src/testing/dense.js";
import { denseGls } from "../../src/testing/dense-gls.js";
import { ar, times } from "../support/models.js";

const sum = (items, term = (item) => item) =>
  items.reduce((total, item, index) => total + term(item, index), 0);
const root = (matrix) =>
  new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix;
const projector = (columns) =>
  columns.mmul(inverse(columns.transpose().mmul(columns))).mmul(columns.transpose());

function run({ y, x, working, pilot, bandwidth }) {
  const [design, factor] = [toDesign(y, x), workingFactor(working)];
  return sandwichCovariance(
    design,
    factor,
    solvePbe(design, factor),
    workingFactor(pilot),
    bandwidth,
  );
}

/** What the fill leaves of white noise at each frequency; s by bisection. */
function keptByGaps(y, gains) {
  const observed = y.flat().filter((value) => value !== null).length;
  const isNear = (t, c) =>
    [y[t][c], y[t][c - 1], y[t][c + 1], y[t - 1]?.[c], y[t + 1]?.[c]].some(
      (value) => typeof value === "number",
    );
  const reached = sum(gridOf(y.length, y[0].length, isNear).flat());
  const keptAt = (s) => gains.map((gain) => reached / (1 + s * gain));
  let s = 0;
  for (let step = 64; step > 1e-18; step /= 2)
    if (sum(keptAt(s + step)) >= observed * gains.length) s += step;
  return keptAt(s);
}

/** The estimator as docs/coverage.md defines it, by dense matrices and plain sums. */
function denseSandwich({ y, x, working, pilot, bandwidth, torus }) {
  const [rows, cols, p] = [y.length, y[0].length, x.length];
  const cells = gridOf(rows, cols, (t, c) => [t, c]).flat();
  const seen = range(rows * cols).filter((i) => y.flat()[i] !== null);
  const gaps = range(rows * cols).filter((i) => y.flat()[i] === null);
  const points = gridOf(...torus, (j, k) => [j, k]).flat();
  const angle = ([j, k], [t, c]) => 2 * Math.PI * ((j * t) / torus[0] + (k * c) / torus[1]);
  const cosine = (values) =>
    points.map((at) => sum(points, (lag, i) => values[i] * Math.cos(angle(at, lag))));
  const power = (v) =>
    points.map((at) =>
      sum(
        [Math.cos, Math.sin],
        (part) => sum(cells, (cell, i) => v[i] * part(angle(at, cell))) ** 2,
      ),
    );
  const powers = (matrix) => range(matrix.columns).map((j) => power(matrix.getColumn(j)));
  const parzen = (u) => (u <= 0.5 ? 1 - 6 * u ** 2 + 6 * u ** 3 : u <= 1 ? 2 * (1 - u) ** 3 : 0);
  const window = points.map((lag) =>
    lag.reduce((w, h, a) => w * parzen(Math.min(h, torus[a] - h) / bandwidth[a]), 1),
  );
  const smooth = (values) =>
    cosine(cosine(values).map((value, i) => (value * window[i]) / points.length));

  const axes = [pilot.axis1, pilot.axis2];
  const colour = root(
    covarianceMatrix(pilot, rows, cols).div(
      innovationVariance(axes[0]) * innovationVariance(axes[1]),
    ),
  );
  const whitener = inverse(colour);
  const outsideGaps =
    gaps.length > 0
      ? Matrix.eye(cells.length).sub(projector(whitener.subMatrixColumn(gaps)))
      : Matrix.eye(cells.length);
  const whitened = (grids) =>
    outsideGaps
      .mmul(whitener)
      .mmul(matrixOf(cells.length, grids.length, (i, j) => grids[j].flat()[i] ?? 0));
  const [design, response] = [whitened(x), whitened([y])];
  const errors = Matrix.sub(response, projector(design).mmul(response));
  const removed = powers(design.mmul(inverse(root(design.transpose().mmul(design))).transpose()));
  const gains = points.map(
    (at) => arGain(axes[0], angle(at, [1, 0])) * arGain(axes[1], angle(at, [0, 1])),
  );
  const left = smooth(
    keptByGaps(y, gains).map((kept, i) => kept - sum(removed, (each) => each[i])),
  ).map((value) => Math.max(value, 0));
  const ordinate = sum(window, (w) => w * w);
  const flat = errors.norm() ** 2 / (seen.length - p);
  const h = smooth(powers(errors)[0]).map(
    (value, i) => (value + ordinate * flat) / (left[i] + ordinate),
  );

  const lagged = cosine(h).map((value) => value / points.length);
  const wrap = (i, j, a) => (cells[i][a] - cells[j][a] + torus[a]) % torus[a];
  const middle = matrixOf(
    cells.length,
    cells.length,
    (i, j) => lagged[wrap(i, j, 0) * torus[1] + wrap(i, j, 1)],
  );
  const weights = colour
    .subMatrixRow(seen)
    .transpose()
    .mmul(denseGls(y, x, working).influence.transpose());
  const covariance = weights.transpose().mmul(middle).mmul(weights);

  const onScores = (r) =>
    sum(axes, (axis, a) => {
      if (axis.phi.length === 0) return 0;
      const impulse = [1];
      while (impulse.length < torus[a])
        impulse.push(sum(axis.phi, (phi, k) => phi * (impulse.at(-1 - k) ?? 0)));
      const scores = Matrix.columnVector(
        axis.phi.map((_, k) =>
          sum(
            range(torus[a] / 2),
            (lag) => (impulse[lag - k - 1] ?? 0) * r[a ? lag : lag * torus[1]],
          ),
        ),
      );
      const information = axisMatrix(axis, axis.phi.length).div(innovationVariance(axis));
      return 2 * scores.dot(inverse(information).mmul(scores));
    });
  const freedom = (columns) => {
    const block = covariance.selection(columns, columns);
    const units = powers(weights.subMatrixColumn(columns).mmul(inverse(root(block)).transpose()));
    const spectrum = h.map((value, i) => value * sum(units, (each) => each[i]));
    const r = cosine(spectrum).map((value) => value / sum(spectrum));
    const tapered = r.map((value, i) => value * window[i]);
    const count = Math.max(
      1,
      Math.min(sum(spectrum, (value, i) => value * left[i]) / sum(spectrum), seen.length - p),
    );
    const df = Math.max(
      1,
      count / (sum(tapered, (value) => value ** 2) + onScores(r) - onScores(tapered)),
    );
    const filled = sum(spectrum, (value) => value ** 2) / sum(spectrum) / seen.length;
    const noise = ordinate + 2 * sum(axes, (axis) => axis.phi.length);
    return { df, scale: Math.exp(-2 * filled * Math.max(0, noise / count - 1 / df)) };
  };
  return { covariance, freedom };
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
  ["a series", { ...problem(20, 1), ...SERIES, bandwidth: [7, 1], torus: [32, 2] }],
  [
    "a series with one cell to spare",
    { ...problem(4, 1), ...SERIES, bandwidth: [4, 1], torus: [8, 2] },
  ],
])("on %s it equals its dense definition", (_, setting) => {
  const [got, expected] = [run(setting), denseSandwich(setting)];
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
