import type { Design } from "../estimators/design.js";
import { estimateOf, leastSquares, residuals, type Solution } from "../estimators/least-squares.js";
import { type Partials, workingFromPartials } from "../inference/order-selection.js";
import { solvePbe } from "../estimators/pbe.js";
import { sandwichCovariance, type Sandwich } from "../inference/sandwich.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import type { Placement } from "../models/lattice.js";
import { LatticeError, RankDeficientError } from "../numerics/errors.js";
import { columnNorms } from "../numerics/triangular.js";
import { dot } from "../numerics/vectors.js";
import type { ModelMatrix } from "./formula/model-matrix.js";
import type { FitOptions } from "./options.js";
import { listSome } from "./refusals.js";
import type { FitResult } from "./result.js";
import type { Warn } from "./dataset.js";
import { arrange, orient } from "./arrange.js";
import { feasibleOrder, fitReml, fitYuleWalker } from "./error-model.js";
import { bandwidthFor, chooseOrder, fitPilot } from "../inference/pilot.js";
import { describeCoefficients, waldTests } from "../inference/wald.js";
import { testWhiteness, type Whiteness } from "../inference/whiteness.js";

type Estimates = Omit<
  FitResult,
  "version" | "formula" | "rows" | "cols" | "observed" | "axes" | "warnings" | "cells"
>;

/** What depends on the model of the errors. */
interface ErrorFit extends Pick<
  Estimates,
  "orderChosenBy" | "phi1" | "phi2" | "variance" | "divisor" | "logLikelihood" | "whiteness"
> {
  readonly beta: readonly number[];
  readonly uncertainty: Sandwich;
}

function aliased(
  { column, dependsOn }: RankDeficientError,
  names: readonly string[],
): LatticeError {
  const others = listSome(dependsOn.map((index) => names[index]));
  const cause = others ? `is a linear combination of ${others}` : "is zero";
  return new LatticeError(
    "rank-deficient",
    `aliased term: ${names[column]} ${cause} on the observed cells; drop it from the formula`,
  );
}

/** s^2 (X'QX)^-1, with s^2 from the whitened residuals on n - p degrees of freedom. */
function modelBased({ observed, x }: Design, solution: Solution): Sandwich {
  const freedom = observed - x.length;
  const { covariance } = estimateOf(solution, solution.residualSumOfSquares / freedom);
  return {
    covariance,
    degreesOfFreedom: x.map(() => freedom),
    jointFreedom: () => ({ df: freedom, scale: 1 }),
  };
}

/** Whether the residuals, apart from their mean, are no more than the rounding of X beta. */
function isExact(
  { observed, missing }: Design,
  { beta, triangle }: Solution,
  errors: Float64Array,
): boolean {
  const scale = dot(columnNorms(triangle), beta.map(Math.abs));
  const kept = missing ? errors.filter((_, cell) => !missing[cell]) : errors;
  const mean = kept.reduce((sum, value) => sum + value) / observed;
  const scatter = Math.sqrt(kept.reduce((sum, value) => sum + (value - mean) ** 2, 0));
  return scatter <= 4 * Number.EPSILON * Math.sqrt(observed) * scale;
}

function warnIfCorrelated(whiteness: Whiteness | null, isSandwich: boolean, warn: Warn): void {
  // On a large lattice any correlation is significant, so it must also be large enough to matter.
  if (!whiteness || whiteness.pValue >= 0.01 || whiteness.largestCorrelation < 0.05) return;
  const advice = isSandwich
    ? "the sandwich errors allow for that, but another --order or a trend term may be more efficient"
    : "model-based errors may mislead: try --se sandwich, another --order or a trend term";
  warn(
    `the whitened residuals are still correlated (up to ${whiteness.largestCorrelation.toFixed(2)}); ${advice}`,
  );
}

function fitErrors(
  design: Design,
  lse: Solution,
  options: FitOptions,
  isSandwich: boolean,
  warn: Warn,
): ErrorFit {
  const isReml = options.method === "reml";
  const errors = { ...design, values: residuals(design, lse.beta) };
  const asked = options.order ?? (isReml ? ([1, 1] as const) : undefined);
  const given = asked && feasibleOrder(asked, design);
  let fitted: Partials | undefined;
  const pilot = (): Partials => (fitted ??= fitPilot(design, errors));
  const order = given ?? chooseOrder(design, pilot());
  const { working, ...how } = isReml
    ? fitReml(design, order, warn)
    : fitYuleWalker(errors, order, warn);
  const factor = workingFactor(working);
  const solution = order[0] + order[1] === 0 ? lse : solvePbe(design, factor);
  const whiteness = testWhiteness(design, factor, solution);
  warnIfCorrelated(whiteness, isSandwich, warn);
  return {
    beta: solution.beta,
    uncertainty: isSandwich
      ? sandwichCovariance(
          design,
          factor,
          solution,
          workingFactor(workingFromPartials(pilot())),
          bandwidthFor(design),
        )
      : modelBased(design, solution),
    orderChosenBy: options.order ? "user" : isReml ? "default" : "bic",
    phi1: working.axis1.phi,
    phi2: working.axis2.phi,
    variance: working.axis1.variance,
    divisor: null,
    logLikelihood: null,
    ...how,
    whiteness,
  };
}

function fitPlaced(
  design: ModelMatrix,
  placement: Placement,
  options: FitOptions,
  warn: Warn,
): Estimates {
  const { method = "yule-walker", level = 0.95 } = options;
  const plain = arrange(design, placement);
  const lse = leastSquares(plain, WHITE);
  const textbook = modelBased(plain, lse);
  const errors = residuals(plain, lse.beta);
  const exact = isExact(plain, lse, errors);
  if (exact)
    warn("the formula fits the data exactly, so no AR model was fitted and the tests mean nothing");
  const standardErrors = exact
    ? "model"
    : (options.standardErrors ?? (method === "reml" ? "model" : "sandwich"));
  const { beta, uncertainty, ...errorModel }: ErrorFit = exact
    ? {
        beta: lse.beta,
        uncertainty: textbook,
        orderChosenBy: "default",
        phi1: [],
        phi2: [],
        variance: lse.residualSumOfSquares / plain.observed,
        divisor: null,
        logLikelihood: null,
        whiteness: null,
      }
    : fitErrors(
        arrange(design, orient(placement, errors)),
        lse,
        options,
        standardErrors === "sandwich",
        warn,
      );
  return {
    method,
    standardErrors,
    level,
    coefficients: describeCoefficients(design.names, beta, uncertainty, level),
    wald: exact ? [] : waldTests(design.groups, beta, uncertainty, warn),
    order: [errorModel.phi1.length, errorModel.phi2.length],
    ...errorModel,
    lse: design.names.map((name, j) => ({
      name,
      estimate: lse.beta[j],
      standardError: Math.sqrt(textbook.covariance[j][j]),
    })),
    covariance: uncertainty.covariance,
  };
}

/** Fits a model matrix whose observations have been placed on a lattice. */
export function estimate(
  design: ModelMatrix,
  placement: Placement,
  options: FitOptions,
  warn: Warn,
): Estimates {
  try {
    return fitPlaced(design, placement, options, warn);
  } catch (error) {
    throw error instanceof RankDeficientError ? aliased(error, design.names) : error;
  }
}
