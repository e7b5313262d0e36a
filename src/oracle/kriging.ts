// Universal kriging, as the protocol defines it.

import type { AnyModel, ArAxis, Pair } from "../models/types.js";
import { covarianceMatrix, covariances } from "./covariance.js";
import { dot, dots, solveDefinite } from "./dense.js";
import type { Matrix } from "./dense.js";
import { design, residuals } from "./estimates.js";
import type { DenseRegression } from "./estimates.js";
import { valuesAt } from "./grids.js";
import { REALS, ZERO, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";
import type { Inputs, Outputs } from "./operations.js";

/** The model of the data: that of the field, and the measurement error as a nugget. */
export function measuredModel({ model, noise }: { model: AnyModel; noise: number }): AnyModel {
  demand(noise >= 0, "noise must not be negative");
  const white = (variance: number): ArAxis => ({ kind: "ar", phi: [], variance });
  const nugget = { kind: "separable", axis1: white(noise), axis2: white(1) } as const;
  return noise > 0 ? { kind: "sum", terms: [model, nugget] } : model;
}

export interface Targets {
  readonly data: DenseRegression;
  /** Each has a row for each cell that is asked for: its x0, and its c. */
  readonly regressors: Matrix<Real>;
  readonly covariances: Matrix<Real>;
}

export function targetsOf(input: Inputs["predict"]): Targets {
  const { y, x, model } = input;
  const data = design(input, 0);
  const sides = [y.length, y[0].length];
  const cells = input.cells.map((cell): Pair => {
    const isInside = cell.every((t, k) => Number.isInteger(t) && t >= 1 && t <= sides[k]);
    demand(isInside, "each cell must be on the lattice, and counts from 1");
    return [cell[0] - 1, cell[1] - 1];
  });
  return {
    data,
    regressors: cells.map((cell) => x.map((grid) => real(valuesAt(grid, [cell])[0]))),
    covariances: cells.map(([s1, s2]) =>
      covariances(
        model,
        data.cells.map(([t1, t2]) => [s1 - t1, s2 - t2]),
      ),
    ),
  };
}

export function krige(input: Inputs["predict"]): Outputs<Real>["predict"] {
  const { data, regressors, covariances: sides } = targetsOf(input);
  const sigma = covarianceMatrix(measuredModel(input), data.cells);
  const solved = solveDefinite(REALS, sigma, [...data.columns, ...sides]);
  const [weighted, weights] = [solved.slice(0, input.x.length), solved.slice(input.x.length)];
  const information = dots(REALS, weighted, data.columns);
  const [beta] = solveDefinite(REALS, information, dots(REALS, [data.response], weighted));
  const r = residuals(data, beta);
  const [variance] = covariances(input.model, [[0, 0]]);
  const each = regressors.map((own, k) => {
    // Without noise, an observed cell is known exactly.
    const observed = input.y[input.cells[k][0] - 1][input.cells[k][1] - 1];
    if (input.noise === 0 && observed !== null) return [real(observed), ZERO];
    const u = own.map((value, j) => value.minus(dot(REALS, data.columns[j], weights[k])));
    return [
      dot(REALS, own, beta).plus(dot(REALS, weights[k], r)),
      variance
        .minus(dot(REALS, sides[k], weights[k]))
        .plus(dot(REALS, u, solveDefinite(REALS, information, [u])[0])),
    ];
  });
  return { mean: each.map(([mean]) => mean), variance: each.map(([, spread]) => spread) };
}
