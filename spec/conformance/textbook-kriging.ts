// Kriging and the anisotropic Matérn as a textbook has them, with an explicit inverse. Each mistake is a switch.
import { inverse, Matrix } from "ml-matrix";
import { modelGamma } from "../../src/testing/dense.js";
import { maternGamma } from "../../src/testing/matern-twin.js";

export function textbookKriging(mistake?: string) {
  const is = (id) => id === mistake;

  function gammaOf(model) {
    if (model.kind === "sum") {
      const terms = model.terms.map(gammaOf);
      return (h1, h2) => terms.reduce((sum, gamma) => sum + gamma(h1, h2), 0);
    }
    if (model.kind !== "anisotropic-matern") return modelGamma(model);
    const angle =
      {
        "angle-reversed": -model.angle,
        "angle-from-other-axis": Math.PI / 2 - model.angle,
        "angle-in-degrees": (model.angle * Math.PI) / 180,
      }[mistake] ?? model.angle;
    const [along, given] = is("ranges-swapped") ? model.rho.toReversed() : model.rho;
    const across = is("ratio-inverted") ? along / (given / along) : given;
    const turn = ([a, b]) => [
      a * Math.cos(angle) + b * Math.sin(angle),
      b * Math.cos(angle) - a * Math.sin(angle),
    ];
    const scale = ([a, b]) => [a / along, b / across];
    const unit = { ...model, rho: is("matern-sqrt-2nu") ? Math.SQRT2 : 1 };
    return (...lag) =>
      maternGamma(
        unit,
        Math.hypot(...(is("anisotropy-ignored") ? turn(scale(lag)) : scale(turn(lag)))),
      );
  }

  function predict({ y, x, model, cells, noise: given }) {
    const [gamma, noise] = [gammaOf(model), is("noise-misread") ? given ** 2 : given];
    const seen = y.flatMap((row, i) => row.flatMap((value, j) => (value === null ? [] : [[i, j]])));
    const side = ([a, b]) => seen.map(([i, j]) => gamma(a - i, b - j));
    const precision = inverse(new Matrix(seen.map(side)).add(Matrix.eye(seen.length).mul(noise)));
    const column = (grid) => Matrix.columnVector(seen.map(([i, j]) => grid[i][j]));
    const form = (a, b) => a.dot(precision.mmul(b));
    const [response, columns] = [column(y), x.map(column)];
    const solved = (product, right) =>
      x.length === 0
        ? []
        : inverse(new Matrix(columns.map((a) => columns.map((b) => product(a, b)))))
            .mmul(Matrix.columnVector(right))
            .to1DArray();
    const product = is("trend-by-least-squares") ? (a, b) => a.dot(b) : form;
    const beta = solved(
      product,
      columns.map((each) => product(each, response)),
    );
    const r = columns.reduce(
      (rest, each, j) => rest.sub(Matrix.mul(each, beta[j])),
      response.clone(),
    );
    const results = cells.map(([t1, t2]) => {
      const [a, b] = is("cells-misplaced") ? [t2 - 1, t1 - 1] : [t1 - 1, t2 - 1];
      const c = Matrix.columnVector(side([a, b]));
      const u = x.map((grid, j) => grid[a][b] - form(columns[j], c));
      const ofTrend = solved(form, u).reduce((sum, value, j) => sum + value * u[j], 0);
      const trend = x.reduce((sum, grid, j) => sum + grid[a][b] * beta[j], 0);
      const variance =
        gamma(0, 0) -
        form(c, c) +
        (is("trend-variance-omitted") ? 0 : ofTrend) +
        (is("noise-predicted") ? noise : 0);
      return [
        trend + (is("trend-or-residual-omitted") ? 0 : form(c, r)),
        is("deviation-for-variance") ? Math.sqrt(variance) : variance,
      ];
    });
    return {
      mean: results.map(([mean]) => mean),
      variance: results.map(([, variance]) => variance),
    };
  }

  return {
    predict,
    covariance: ({ model, lags }) => ({ values: lags.map((lag) => gammaOf(model)(...lag)) }),
  };
}

const NOISY = ["predict/ar1-*-with-noise", "predict/turned-nu-1.5-with-noise"];
const TURNED = ["covariance/turned-nu-0.3", "covariance/two-turned", "predict/turned-exponential"];

/** The cases that each mistake is tried on. */
export const KRIGING_MUTANTS = {
  "trend-variance-omitted": NOISY,
  "trend-by-least-squares": NOISY,
  "trend-or-residual-omitted": NOISY,
  "noise-predicted": NOISY,
  "noise-misread": NOISY,
  "deviation-for-variance": NOISY,
  "cells-misplaced": ["predict/single-cell", "predict/repeated-cell"],
  "angle-reversed": TURNED,
  "angle-from-other-axis": TURNED,
  "angle-in-degrees": TURNED,
  "ranges-swapped": TURNED,
  "ratio-inverted": TURNED,
  "anisotropy-ignored": TURNED,
};
