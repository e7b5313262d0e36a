// Laws that every linear unbiased estimator obeys. Only the first takes its answer from the dense twin.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type { Model, WorkingModel } from "../../models/types.js";
import { entries } from "../accuracy.js";
import { between, count, listOf, regression, workingModel } from "../arbitraries.js";
import type { Regression } from "../arbitraries.js";
import { atOrderZero, transposed } from "../dense.js";
import { denseGls, expectBeta, WHITE_NOISE } from "../dense-gls.js";
import type { DenseGls } from "../dense-gls.js";
import { law } from "./law.js";
import type { Law } from "./law.js";

/** The coefficients, alone or as the field `beta`. */
export type Coefficients = ArrayLike<number> | { readonly beta: ArrayLike<number> };

export type Estimator<M> = (y: Regression["y"], x: Regression["x"], model: M) => Coefficients;

interface Trial extends Regression {
  readonly assumed: Model;
  readonly dense: DenseGls;
  readonly weights: number[];
  fit(y: Regression["y"], x?: Regression["x"], model?: Model): number[];
}

const betaOf = (result: Coefficients): number[] =>
  entries((result as { beta?: number[] } | undefined)?.beta ?? (result as number[]));

/** factor y + X weights, with y's gaps. */
const moved = ({ y, x, weights }: Trial, factor: number): Regression["y"] =>
  y.map((row, t) =>
    row.map((value, c) =>
      value === null
        ? null
        : x.reduce((sum, grid, j) => sum + weights[j] * grid[t][c], factor * value),
    ),
  );

const sizeOfFit = ({ weights, dense }: Trial): number =>
  weights.reduce((sum, value, j) => sum + Math.abs(value) * dense.norms[j], 0);

const hasAxialSymmetry = (model: Model): boolean =>
  model.kind === "sum" ? model.terms.every(hasAxialSymmetry) : model.kind !== "ma";

function transposedModel(model: Model): Model {
  if (model.kind === "sum") return { ...model, terms: model.terms.map(transposedModel) };
  if (model.kind === "separable") return { ...model, axis1: model.axis2, axis2: model.axis1 };
  return model.kind === "ma" ? { ...model, theta: transposed(model.theta) } : model;
}

const flipped = <T>(grid: T[]): T[] => grid.toReversed();
const turned = <T>(grid: T[][]): T[][] => flipped(grid).map(flipped);

const LAWS: Record<string, (trial: Trial) => void> = {
  "equals dense GLS": ({ y, dense, fit }) => expectBeta(fit(y), dense.beta, dense),
  "recovers beta exactly without noise": (trial) =>
    expectBeta(trial.fit(moved(trial, 0)), trial.weights, trial.dense, sizeOfFit(trial)),
  "is equivariant: -3 y + X b gives -3 beta + b": (trial) => {
    const { y, dense, fit, weights } = trial;
    const expected = fit(y).map((value, j) => -3 * value + weights[j]);
    expectBeta(fit(moved(trial, -3)), expected, dense, 3 * dense.responseNorm + sizeOfFit(trial));
  },
  "follows its regressors when they are reordered and scaled": ({ y, x, dense, fit }) => {
    const scaled = x.map((grid, j) => grid.map((row) => row.map((value) => value * (j + 2))));
    expectBeta(
      flipped(fit(y, flipped(scaled))).map((value, j) => value * (j + 2)),
      fit(y),
      dense,
    );
  },
  "is unchanged when the lattice and the model are transposed": ({ y, x, assumed, dense, fit }) =>
    expectBeta(fit(transposed(y), x.map(transposed), transposedModel(assumed)), fit(y), dense),
  "is unchanged by a half turn, and under axial symmetry by one reflection": ({
    y,
    x,
    assumed,
    dense,
    fit,
  }) => {
    expectBeta(fit(turned(y), x.map(turned)), fit(y), dense);
    if (hasAxialSymmetry(assumed)) expectBeta(fit(flipped(y), x.map(flipped)), fit(y), dense);
  },
};

const problems = (gaps: boolean): Arbitrary<Regression> =>
  fc.boolean().chain((hasGaps) => regression({ gaps: gaps && hasGaps, max: 5 }));

export function estimatorLaws<M extends Model>(
  estimator: Estimator<M>,
  models: Arbitrary<M>,
  gaps: boolean,
): Law[] {
  return Object.entries(LAWS).map(([name, check]) =>
    law(
      name,
      fc.property(
        problems(gaps),
        models,
        listOf(between(-9, 9), 3),
        ({ y, x }, assumed, weights) => {
          const dense = denseGls(y, x, assumed);
          fc.pre(dense.condition < 1e8);
          const fit: Trial["fit"] = (response, regressors = x, under = assumed) =>
            betaOf(estimator(response, regressors, under as M));
          check({ y, x, assumed, dense, fit, weights: weights.slice(0, x.length) });
        },
      ),
    ),
  );
}

export function workingScaleLaw(pbe: Estimator<WorkingModel>, gaps: boolean): Law {
  const property = fc.property(
    problems(gaps),
    workingModel(),
    count(-50, 50),
    ({ y, x }, working, power) => {
      const [dense, plain] = [denseGls(y, x, working), denseGls(y, x, WHITE_NOISE)];
      fc.pre(Math.max(dense.condition, plain.condition) < 1e8);
      const scaled = { ...working, axis1: { ...working.axis1, variance: 10 ** power } };
      expectBeta(betaOf(pbe(y, x, scaled)), dense.beta, dense);
      expectBeta(betaOf(pbe(y, x, atOrderZero(scaled))), plain.beta, plain);
    },
  );
  return law("ignores the scale of its working model, and is the LSE at order (0, 0)", property);
}
