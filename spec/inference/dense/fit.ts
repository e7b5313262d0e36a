import { inverse, Matrix } from "ml-matrix";
import { gridOf, range } from "../../../src/testing/dense.js";
import { denseGls, WHITE_NOISE } from "../../../src/testing/dense-gls.js";
import { denseLocal } from "../../support/dense-local.js";
import { ar, times } from "../../support/models.js";
import {
  byBic,
  modelOf,
  phiOf,
  reml,
  residualsOf,
  restricted,
  selectOrder,
  yuleWalker,
} from "./autoregression.js";
import { root, sum, tailOfF } from "./common.js";
import { denseSandwich } from "./sandwich.js";
import { denseWhiteness } from "./whiteness.js";

const residualsUnder = (y, x, model, pbe = denseGls) => residualsOf(y, x, pbe(y, x, model).beta);

/** The grids with each axis reversed whose second half holds more of the squared residuals' moment. */
function fromCorner(y, x) {
  const errors = residualsUnder(y, x, WHITE_NOISE);
  const [rows, cols] = [y.length, y[0].length];
  const moment = (distance) =>
    sum(gridOf(rows, cols, (t, c) => distance(t, c) * errors[t][c] ** 2).flat());
  const [down, across] = [
    moment((t) => t - (rows - 1) / 2) > 0,
    moment((_, c) => c - (cols - 1) / 2) > 0,
  ];
  return [y, ...x].map((grid) =>
    gridOf(rows, cols, (t, c) => grid[down ? rows - 1 - t : t][across ? cols - 1 - c : c]),
  );
}

/** For fewer than 1000 cells a coefficient. */
function pilotOf(y, x, lengths, observed) {
  const most = lengths.map((length) =>
    Math.min(lengths.includes(1) ? 12 : 4, Math.ceil((length - 1) / 3)),
  );
  const first = selectOrder(residualsUnder(y, x, WHITE_NOISE), most);
  const second = selectOrder(residualsUnder(y, x, modelOf(first)), most);
  const start = second.map((partials, a) =>
    partials.length === 0 && lengths[a] > 1 ? [0.1] : partials,
  );
  return observed - x.length < 4 * start.flat().length ? second : reml(y, x, start);
}

function errorModel(y, x, order, method, pbe) {
  if (method === "reml") {
    const partials = reml(
      y,
      x,
      order.map((count) => range(count).map(() => 0.2)),
    );
    return {
      phi1: phiOf(partials[0]),
      phi2: phiOf(partials[1]),
      divisor: null,
      ...restricted(y, x, partials),
    };
  }
  const step = ({ phi1, phi2 }) =>
    yuleWalker(residualsUnder(y, x, times(ar(phi1), ar(phi2)), pbe), order);
  const steps = [step({ phi1: [], phi2: [] })];
  const change = () =>
    Math.max(
      ...["phi1", "phi2"].flatMap((axis) =>
        steps.at(-1)[axis].map((phi, k) => Math.abs(phi - steps.at(-2)[axis][k])),
      ),
    );
  do steps.push(step(steps.at(-1)));
  while (method === "iterated" && change() > 1e-8);
  return method === "iterated"
    ? { ...steps.at(-1), logLikelihood: null, iterations: steps.length }
    : { ...steps[0], logLikelihood: null, next: steps[1] };
}

/** Every number that `fit` prints. `terms` has each term's columns, in order, and `unordered` a flag for each axis. */
export function denseFit(
  response,
  regressors,
  terms,
  { method, order, standardErrors, gaps, unordered = [] },
) {
  const pbe = gaps === "local" ? denseLocal : denseGls;
  const [y, ...x] = fromCorner(response, regressors);
  const [sides, p] = [[y.length, y[0].length], x.length];
  const lengths = sides.map((length, a) => (unordered[a] ? 1 : length));
  const observed = y.flat().filter((value) => value !== null).length;
  const isSandwich = (standardErrors ?? (method === "reml" ? "model" : "sandwich")) === "sandwich";
  const pilot =
    isSandwich || (!order && method !== "reml") ? pilotOf(y, x, lengths, observed) : undefined;
  order ??=
    method === "reml"
      ? [1, 1]
      : pilot.map(
          (partials) =>
            byBic(
              partials,
              partials.map(() => observed - p),
            ).length,
        );
  const { next, ...model } = errorModel(
    y,
    x,
    order.map((count, a) => (sides[a] > 1 ? count : 0)),
    method,
    pbe,
  );
  const working = times(ar(model.phi1), ar(model.phi2));
  const modelBased = ({ covariance, residualSumOfSquares }) =>
    Matrix.mul(covariance, residualSumOfSquares / (observed - p));
  const [gls, lse] = [pbe(y, x, working), denseGls(y, x, WHITE_NOISE)];

  const bandwidth = lengths.map((length) =>
    Math.round(length ** (lengths.includes(1) ? 1 / 2 : 3 / 4)),
  );
  const torus = sides.map((length, a) =>
    range(12)
      .map((k) => 2 << k)
      .find((side) => side >= length + bandwidth[a] - 1),
  );
  const { covariance, freedom } = isSandwich
    ? denseSandwich({ y, x, gls, pilot: modelOf(pilot), bandwidth, torus, unordered })
    : { covariance: modelBased(gls), freedom: () => ({ df: observed - p, scale: 1 }) };
  function test(contrasts) {
    const value = contrasts.mmul(Matrix.columnVector(gls.beta));
    const { df: denominatorDf, scale } = freedom(contrasts);
    const f =
      (scale *
        value.dot(inverse(contrasts.mmul(covariance).mmul(contrasts.transpose())).mmul(value))) /
      contrasts.rows;
    return {
      f,
      df: contrasts.rows,
      denominatorDf,
      pValue: tailOfF(f, contrasts.rows, denominatorDf),
    };
  }
  const coefficients = gls.beta.map((estimate, j) => {
    const [standardError, { df }] = [
      Math.sqrt(covariance.get(j, j)),
      freedom(Matrix.eye(p).subMatrixRow([j])),
    ];
    return {
      estimate,
      standardError,
      df,
      t: estimate / standardError,
      pValue: tailOfF((estimate / standardError) ** 2, 1, df),
    };
  });
  const moved = next && pbe(y, x, times(ar(next.phi1), ar(next.phi2))).beta;
  return {
    ...model,
    observed,
    order: [model.phi1.length, model.phi2.length],
    coefficients,
    covariance: covariance.to2DArray(),
    marginal: terms.map((columns) => test(Matrix.eye(p).subMatrixRow(columns))),
    sequentialWald: terms.map((columns) =>
      test(root(inverse(gls.covariance)).transpose().subMatrixRow(columns)),
    ),
    lse: lse.beta.map((estimate, j) => ({
      estimate,
      standardError: Math.sqrt(modelBased(lse).get(j, j)),
    })),
    whiteness: denseWhiteness(y, x, working, lengths, gls),
    largestStep: moved
      ? Math.max(
          ...coefficients.map(
            ({ estimate, standardError }, j) => Math.abs(moved[j] - estimate) / standardError,
          ),
        )
      : 0,
  };
}
