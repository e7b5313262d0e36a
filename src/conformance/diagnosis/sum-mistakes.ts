import { summands } from "../../models/model.js";
import type { AnyModel, Pair } from "../../models/types.js";
import { Cholesky } from "../../numerics/cholesky.js";
import { observedCells, valuesAt } from "../../oracle/grids.js";
import { demand } from "../../oracle/operations.js";
import type { Rows, Sample } from "../../oracle/operations.js";
import type { Solver } from "../protocol.js";
import { misread } from "./mistake.js";
import type { Imitation, Mistake } from "./mistake.js";
import { WHITE, covarianceAt } from "./rebuilt-ops.js";

const MOST_DENSE_CELLS = 700;

const isNugget = (model: AnyModel): boolean =>
  model.kind === "separable" &&
  [model.axis1, model.axis2].every((axis) => axis.kind === "ar" && axis.phi.length === 0);

/** A sum's nuggets, and its other terms, if it has both. */
function split(model?: AnyModel): { nuggets: AnyModel; others: AnyModel } | undefined {
  const terms = model ? summands(model) : [];
  const [nuggets, others] = [terms.filter(isNugget), terms.filter((term) => !isNugget(term))];
  if (nuggets.length === 0 || others.length === 0) return undefined;
  return { nuggets: { kind: "sum", terms: nuggets }, others: { kind: "sum", terms: others } };
}

/** The regression ops under another covariance, by whitening the data with its dense factor. */
function withCovariance(base: Solver, covariance: Solver["covariance"]): Partial<Solver> {
  function whitened({
    y,
    x,
    model,
  }: Sample & { model: AnyModel }): [Sample & { model: AnyModel }, number] {
    if (!split(model)) return [{ y, x, model }, 0];
    const cells = observedCells(y);
    demand(cells.length <= MOST_DENSE_CELLS, "the case is too large to imitate");
    const sigma = covarianceAt({ ...base, covariance }, model, cells);
    const factor = Cholesky.dense(cells.length, (i, j) => sigma[i][j], "the covariance");
    const whiten = (grid: Rows): Rows => [
      [...factor.forward(Float64Array.from(valuesAt(grid, cells)))],
    ];
    return [{ y: whiten(y), x: x.map(whiten), model: WHITE }, factor.logDeterminant()];
  }
  return {
    covariance,
    glse: (input) => base.glse(whitened(input)[0]),
    "standard-errors": (input) => base["standard-errors"](whitened(input)[0]),
    "log-likelihood": (input) => {
      const [problem, determinant] = whitened(input);
      return { value: base["log-likelihood"]({ ...input, ...problem }).value - determinant / 2 };
    },
  };
}

/** The nugget is added at the lags for which `reaches` holds. */
const nuggetAt =
  (reaches: (lag: Pair) => boolean): Imitation =>
  (base) =>
    withCovariance(base, ({ model, lags }) => {
      const parts = split(model);
      if (!parts) return base.covariance({ model, lags });
      const [nugget] = base.covariance({ model: parts.nuggets, lags: [[0, 0]] }).values;
      const { values } = base.covariance({ model: parts.others, lags });
      return { values: values.map((value, i) => (reaches(lags[i]) ? value + nugget : value)) };
    });

/** A small nugget that was not asked for: of this size, or this share of the variance. */
const jitter =
  (size: number, isRelative: boolean): Imitation =>
  (base) => {
    const sizeFor = (model: AnyModel): number =>
      size * (isRelative ? base.covariance({ model, lags: [[0, 0]] }).values[0] : 1);
    const lifted = (model: AnyModel): AnyModel => ({
      kind: "sum",
      terms: [model, { ...WHITE, axis1: { ...WHITE.axis1, variance: sizeFor(model) } }],
    });
    const ops = ["covariance", "glse", "standard-errors", "log-likelihood"] as const;
    return {
      ...misread(({ model }) => ({ model: model && lifted(model) }), ops)(base),
      predict: (input) => base.predict({ ...input, noise: input.noise + sizeFor(input.model) }),
      pbe: ({ y, x, working }) => base.glse({ y, x, model: lifted(working) }),
    };
  };

/** Mistakes in a sum of models. */
export const SUM_MISTAKES: Mistake[] = [
  {
    id: "nugget-dropped",
    title: "The nugget is left off",
    remedy:
      "A term with two white axes adds the product of their variances at lag 0, which is the " +
      "diagonal of Sigma. Kernel libraries often add it only when they are given one set of points.",
    imitations: [misread(({ model }) => ({ model: split(model)?.others ?? model }))],
  },
  {
    id: "nugget-off-diagonal",
    title: "The nugget is added off the diagonal too",
    remedy: "Add it only where both lags are 0: Sigma + nugget * I, not Sigma + nugget.",
    imitations: [nuggetAt(() => true)],
    variants: [
      nuggetAt(([h1]) => h1 === 0),
      nuggetAt(([, h2]) => h2 === 0),
      nuggetAt((lag) => lag.includes(0)),
    ],
  },
  {
    id: "jitter-added",
    title: "A small jitter is added to the diagonal of Sigma",
    remedy:
      "Gaussian-process libraries add one by default, as alpha or jitter. Set it to 0: every case's covariance can be factored as it is.",
    variants: [
      ...[1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4].map((size) => jitter(size, false)),
      ...[1e-10, 1e-8, 1e-6].map((size) => jitter(size, true)),
    ],
  },
  {
    id: "terms-dropped",
    title: "Only one term of a sum is used",
    remedy: "Add the covariances of all the terms. A term may itself be a sum.",
    imitations: [0, -1].map((index) =>
      misread(({ model }) => ({ model: model?.kind === "sum" ? model.terms.at(index) : model })),
    ),
    variants: [0, -1].map((index) =>
      misread(({ model }) => ({ model: model && summands(model).at(index) })),
    ),
  },
];
