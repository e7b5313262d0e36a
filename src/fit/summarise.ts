// From a solved regression to the numbers of its summary.

import type { Solution } from "../estimators/least-squares.js";
import { modelBased, type Uncertainty } from "../inference/uncertainty.js";
import {
  describeCoefficients,
  sequentialTest,
  waldTest,
  type WaldTest,
} from "../inference/wald.js";
import type { Whiteness } from "../inference/whiteness.js";
import { LatticeError, RankDeficientError } from "../numerics/errors.js";
import { columnNorms, inverseColumns, inverseRows } from "../numerics/triangular.js";
import { dot } from "../numerics/vectors.js";
import type { Warn } from "./dataset.js";
import type { ErrorModel } from "./error-model.js";
import type { Group, Terminology } from "./formula/model-matrix.js";
import type { FitOptions, StandardErrors } from "./options.js";
import { listSome } from "./refusals.js";
import type { FitResult, FittedCells } from "./result.js";

export type Estimates = Omit<
  FitResult,
  "version" | "formula" | "rows" | "cols" | "observed" | "axes" | "input" | "warnings" | "cells"
>;

export interface Fitted extends Pick<FitResult, "axes" | "observed"> {
  readonly estimates: Estimates;
  /** For a fit in passes, a further one that gives its cells. */
  readonly parts?: (beta: readonly number[]) => Iterable<FittedCells>;
}

export interface Solved extends ErrorModel {
  readonly observed: number;
  readonly lse: Solution;
  readonly solution: Solution;
  readonly uncertainty: Uncertainty;
  readonly whiteness: Whiteness | null;
  /** Set if the formula fits to rounding, so that no errors were modelled. */
  readonly isExact?: boolean;
}

export const kindOfErrors = ({ standardErrors, method }: FitOptions): StandardErrors =>
  standardErrors ?? (method === "reml" ? "model" : "sandwich");

/** Whether residuals with this sum of squares about their mean are no more than the rounding of X beta. */
export function isRounding(
  squares: number,
  observed: number,
  { beta, triangle }: Solution,
): boolean {
  return (
    Math.sqrt(Math.max(squares, 0)) <=
    4 * Number.EPSILON * Math.sqrt(observed) * dot(columnNorms(triangle), beta.map(Math.abs))
  );
}

/** Runs a fit, and names the columns in a refusal of dependent ones. */
export function namingAliased<T>(names: readonly string[], action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof RankDeficientError)) throw error;
    const others = listSome(error.dependsOn.map((index) => names[index]));
    const cause = others ? `is a linear combination of ${others}` : "is zero";
    throw new LatticeError(
      "rank-deficient",
      `aliased term: ${names[error.column]} ${cause} on the observed cells; drop it from the formula`,
    );
  }
}

function testTerms(
  groups: readonly Group[],
  { solution, uncertainty }: Solved,
  warn: Warn,
): Pick<Estimates, "wald" | "sequentialWald"> {
  const [wald, sequentialWald]: WaldTest[][] = [[], []];
  for (const group of groups) {
    const { term, isTestedAlone, testedAt } = group;
    // The last term's two tests are one.
    const isLast = group === groups.at(-1);
    const alone = isTestedAlone || isLast ? waldTest(group, solution.beta, uncertainty) : undefined;
    const inTurn = (isLast && alone) || sequentialTest(group, solution, uncertainty);
    if (alone && isTestedAlone) wald.push(testedAt.length > 0 ? { ...alone, testedAt } : alone);
    if (inTurn) sequentialWald.push(inTurn);
    if (!inTurn || (isTestedAlone && !alone))
      warn(
        `${term} has no Wald test${inTurn ? " given all others" : ""}: its columns are too nearly collinear`,
      );
  }
  return { wald, sequentialWald };
}

export function summarise(
  { names, groups, aliased }: Terminology,
  solved: Solved,
  options: FitOptions,
  warn: Warn,
): Estimates {
  const { method = "yule-walker", level = 0.95, gaps = "exact" } = options;
  const { observed, lse, solution, uncertainty, working, isExact, iterations } = solved;
  if (isExact)
    warn("the formula fits the data exactly, so no AR model was fitted and the tests mean nothing");
  const variance = lse.residualSumOfSquares / (observed - names.length);
  return {
    method,
    standardErrors: isExact ? "model" : kindOfErrors(options),
    level,
    gaps,
    coefficients: describeCoefficients(names, solution.beta, uncertainty, level),
    aliased,
    ...testTerms(isExact ? [] : groups, solved, warn),
    order: [working.axis1.phi.length, working.axis2.phi.length],
    orderChosenBy: isExact
      ? "default"
      : options.order
        ? "user"
        : method === "reml"
          ? "default"
          : "bic",
    phi1: working.axis1.phi,
    phi2: working.axis2.phi,
    variance: working.axis1.variance,
    divisor: solved.divisor ?? null,
    logLikelihood: solved.logLikelihood ?? null,
    ...(iterations && { iterations }),
    whiteness: solved.whiteness,
    lse: inverseRows(inverseColumns(lse.triangle)).map((row, j) => ({
      name: names[j],
      estimate: lse.beta[j],
      standardError: Math.sqrt(variance * dot(row, row)),
    })),
    covariance: uncertainty.covariance,
  };
}

/** The fit of a formula that leaves only rounding. */
export function exactFit(lse: Solution, observed: number): Solved {
  const white = { kind: "ar" as const, phi: [], variance: lse.residualSumOfSquares / observed };
  return {
    observed,
    lse,
    solution: lse,
    uncertainty: modelBased(observed, lse),
    whiteness: null,
    isExact: true,
    working: { kind: "separable", axis1: white, axis2: white },
  };
}
