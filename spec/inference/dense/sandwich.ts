import { inverse, Matrix } from "ml-matrix";
import {
  arGain,
  axisMatrix,
  gridOf,
  innovationVariance,
  matrixOf,
  range,
} from "../../../src/testing/dense.js";
import { colouring, projector, root, sum } from "./common.js";

/** What the fill leaves of white noise at each frequency; s by bisection. */
function keptByGaps(y, gains, unordered) {
  const observed = y.flat().filter((value) => value !== null).length;
  const isNear = (t, c) =>
    [
      y[t][c],
      ...(unordered[1] ? [] : [y[t][c - 1], y[t][c + 1]]),
      ...(unordered[0] ? [] : [y[t - 1]?.[c], y[t + 1]?.[c]]),
    ].some((value) => typeof value === "number");
  const reached = sum(gridOf(y.length, y[0].length, isNear).flat());
  const keptAt = (s) => gains.map((gain) => reached / (1 + s * gain));
  let s = 0;
  for (let step = 64; step > 1e-18; step /= 2)
    if (sum(keptAt(s + step)) >= observed * gains.length) s += step;
  return keptAt(s);
}

/** The covariance of the PBE `gls`, and `freedom` for the test of any contrasts, given as the rows of a matrix. */
export function denseSandwich({ y, x, gls, pilot, bandwidth, torus, unordered = [] }) {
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
  const colour = colouring(pilot, rows, cols);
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
    keptByGaps(y, gains, unordered).map((kept, i) => kept - sum(removed, (each) => each[i])),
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
  const weights = colour.subMatrixRow(seen).transpose().mmul(gls.influence.transpose());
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
  const freedom = (contrasts) => {
    const block = contrasts.mmul(covariance).mmul(contrasts.transpose());
    const units = powers(
      weights.mmul(contrasts.transpose()).mmul(inverse(root(block)).transpose()),
    );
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
    const counts = (lag) => lag.every((h, a) => h === 0 || !unordered[a]);
    const filled =
      (contrasts.rows * sum(r, (value, i) => (counts(points[i]) ? value ** 2 : 0))) / seen.length;
    const noise = ordinate + 2 * sum(axes, (axis) => axis.phi.length);
    return { df, scale: Math.exp(-2 * filled * Math.max(0, noise / count - 1 / df)) };
  };
  return { covariance, freedom };
}
