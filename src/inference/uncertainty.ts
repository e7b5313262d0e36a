import { estimateOf, type Solution } from "../estimators/least-squares.js";
import type { Cholesky } from "../numerics/cholesky.js";
import { symmetric } from "../numerics/vectors.js";

/** The covariance of some estimates. */
export interface Spread {
  readonly covariance: number[][];
  /** For a Wald test of `columns`, whose covariance is `block`: scale * F has `df` below the line. */
  jointFreedom(columns: readonly number[], block: Cholesky): { df: number; scale: number };
}

/** That of the coefficients. */
export interface Uncertainty extends Spread {
  /** For each coefficient's variance. */
  readonly degreesOfFreedom: number[];
  /** That of some entries of R beta. Entry j is what column j adds to those before it. */
  ofEffects(columns: readonly number[]): Spread;
}

/** s^2 (X'QX)^-1, with s^2 from the whitened residuals on n - p degrees of freedom. */
export function modelBased(observed: number, solution: Solution): Uncertainty {
  const df = observed - solution.beta.length;
  const variance = solution.residualSumOfSquares / df;
  const jointFreedom = (): { df: number; scale: number } => ({ df, scale: 1 });
  return {
    covariance: estimateOf(solution, variance).covariance,
    degreesOfFreedom: solution.beta.map(() => df),
    jointFreedom,
    ofEffects: ({ length }) => ({
      covariance: symmetric(length, (i, j) => (i === j ? variance : 0)),
      jointFreedom,
    }),
  };
}
