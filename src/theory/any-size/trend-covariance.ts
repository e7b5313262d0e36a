import type { EstimatorChoice, AnyModel } from "../../models/types.js";
import { chosenFactor } from "../choice.js";
import type { Trend } from "../trends.js";
import { TrendProblem } from "./trend-problem.js";

/** D Var(beta) D on one lattice. One of `exact` and `bounds` is null. */
export interface TrendCovariance {
  /** A p x p matrix, for the LSE, the PBE, and the GLSE of a separable model. */
  readonly exact: number[][] | null;
  /** For any other GLSE: `upper` minus the truth, and the truth minus `lower`, are positive semidefinite. */
  readonly bounds: { readonly lower: number[][]; readonly upper: number[][] } | null;
  /** An estimate, on the safe side, of the rounding error in entry (i, j) over the root of (i, i) times (j, j). */
  readonly error: number;
}

/**
 * What `exactCovariance` gives for the trends' values, at a cost that does not grow with the
 * lattice. Sums over the lattice become lagged sums along its two axes.
 *
 * @param problem - p trends, and sides up to 2^29; the PBE also needs `working`.
 * @returns The p x p matrix D Var(beta) D, or bounds on it.
 * @throws `rank-deficient` for dependent trends; `no-convergence` where cancellation leaves fewer
 *   than five digits; `too-large` for very many waves or correlations that reach very far.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * const problem = { model: separable(axis, axis), trends: [[{}]], rows: 1000, cols: 1e6 };
 * trendCovariance({ estimator: "lse", ...problem }).exact; // [[8.988]]
 */
export function trendCovariance(
  problem: EstimatorChoice & {
    readonly trends: readonly Trend[];
    readonly model: AnyModel;
    readonly rows: number;
    readonly cols: number;
  },
): TrendCovariance {
  chosenFactor(problem);
  const { model, trends, rows, cols } = problem;
  const solver = new TrendProblem(model, trends);
  if (solver.hasExact(problem)) {
    const { value, error } = solver.exact(problem, [rows, cols]);
    return { exact: value, bounds: null, error };
  }
  const { error, ...bounds } = solver.bounds([rows, cols]);
  return { exact: null, bounds, error };
}

/**
 * The 1/N term: the matrix C in D Var(beta) D = limit + C / rows + O(1 / rows^2), as both sides
 * grow in proportion along multiples of the trends' periods.
 *
 * @param problem - p trends; `aspect` is cols / rows, by default 1; the PBE also needs `working`.
 * @returns A p x p matrix.
 * @throws `invalid-input` for trends with no period, or the GLSE of a model that is not separable;
 *   and what `trendCovariance` and `asymptoticCovariance` throw.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * trendCorrection({ estimator: "lse", model: separable(axis, axis), trends: [[{}]] }); // [[-24]]
 */
export function trendCorrection(
  problem: EstimatorChoice & {
    readonly trends: readonly Trend[];
    readonly model: AnyModel;
    readonly aspect?: number;
  },
): number[][] {
  chosenFactor(problem);
  const { model, trends, aspect = 1 } = problem;
  return new TrendProblem(model, trends).correction(problem, aspect).value;
}
