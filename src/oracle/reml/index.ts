// The maximum of the restricted likelihood, and how near to it a sound optimiser comes.

import type { Pair } from "../../models/types.js";
import { cached } from "../cache.js";
import { DOUBLES, congruence, invertDefinite, sum } from "../dense.js";
import { design } from "../estimates.js";
import { latticeOf } from "../large/recipe.js";
import { masked } from "../large/regression.js";
import { Refusal, demand } from "../operations.js";
import type { Edition, Inputs, Outputs, Rows } from "../operations.js";
import { profileOf } from "./deviance.js";
import type { Sampled } from "./deviance.js";
import { clearMinimum, gradientOf, hessianOf } from "./search.js";

/** The grid has 5 points for each. */
const MOST_COEFFICIENTS = 5;

/**
 * Optimisers stop when a step gains less than about sqrt(epsilon) times the log-likelihood. That is
 * taken to be at least 4 a cell, so that the allowance does not vanish with the units of y.
 */
const shortfall = (logLikelihood: number, observed: number): number =>
  Math.sqrt(Number.EPSILON) * Math.max(Math.abs(logLikelihood), 4 * observed);

/** The search leaves the ninth decimal in doubt. */
const rounded = (value: number): number => Number(value.toFixed(8)) + 0;

export interface RemlAnswer {
  readonly expected: Outputs["reml"];
  /** A point whose log-likelihood is d short lies within sqrt(2 d) standard errors of the maximum. */
  readonly tolerance: Outputs["reml"];
}

interface RemlOptions {
  readonly isRestricted?: boolean;
  /** Edition 1 has no maximum near a unit root. */
  readonly edition?: Edition;
}

export function remlAnswer(
  data: Sampled,
  order: Pair,
  { isRestricted = true, edition = 2 }: RemlOptions = {},
): RemlAnswer {
  const fits = (count: number, side: number): boolean =>
    Number.isInteger(count) && count >= 0 && count < side;
  demand(
    fits(order[0], data.rows) && fits(order[1], data.cols),
    "an order must be a whole number, less than its side",
  );
  const [count, observed] = [order[0] + order[1], sum(DOUBLES, [...data.present])];
  if (count > MOST_COEFFICIENTS) {
    throw new Refusal("too-large", `the oracle fits at most ${MOST_COEFFICIENTS} coefficients`);
  }
  const profile = cached(Infinity, profileOf(data, order, isRestricted));
  const freedom = observed - (isRestricted ? data.x.length : 0);
  demand(observed - data.x.length > count, "there are more parameters than residuals");
  const deviance = (partials: readonly number[]): number => profile(partials).deviance;
  const best = clearMinimum(deviance, count, edition);
  const { phi1, phi2, variance } = profile(best);

  // The partials have the covariance 2 H^-1, and the delta method carries it to the parameters.
  const parameters = (partials: readonly number[]): number[] => {
    const at = profile(partials);
    return [...at.phi1, ...at.phi2, at.variance];
  };
  const jacobian = parameters(best).map((_, k) =>
    gradientOf((partials) => parameters(partials)[k], best),
  );
  const spread = congruence(DOUBLES, jacobian, invertDefinite(DOUBLES, hessianOf(deviance, best)));
  const allowed = 2 * shortfall(deviance(best) / 2, observed);
  const bounds = spread.map((row, k) =>
    Math.sqrt(allowed * (2 * row[k] + (k === count ? (2 * variance * variance) / freedom : 0))),
  );
  return {
    expected: {
      phi1: phi1.map(rounded),
      phi2: phi2.map(rounded),
      variance: Number(variance.toPrecision(8)),
    },
    tolerance: {
      phi1: bounds.slice(0, order[0]),
      phi2: bounds.slice(order[0], count),
      variance: bounds[count],
    },
  };
}

/** The same for a request's own grids. */
export function remlOfInput(input: Inputs["reml"], options?: RemlOptions): RemlAnswer {
  design(input);
  const shape = { rows: input.y.length, cols: input.y[0].length };
  const present = latticeOf(shape, (t, c) => Number(input.y[t][c] !== null));
  const column = (grid: Rows): Float64Array =>
    masked(
      latticeOf(shape, (t, c) => grid[t][c] ?? 0),
      present,
    );
  return remlAnswer(
    { ...shape, present, y: column(input.y), x: input.x.map(column) },
    input.order,
    options,
  );
}
