import { extendPredictor, MAX_ORDER } from "../models/ar.js";
import { requireUsableValues, toLattice } from "../models/lattice.js";
import { separable } from "../models/model.js";
import type { ArAxis, Grid, Pair, WorkingModel } from "../models/types.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import { LatticeError } from "../numerics/errors.js";
import { columnNorms } from "../numerics/triangular.js";
import { refuse, requireAtMost, requireInteger, requirePair } from "../numerics/validate.js";
import { dot, tabulate } from "../numerics/vectors.js";
import { autocovariances, type Divisor } from "./autocovariance.js";
import { leastSquares } from "./least-squares.js";
import { sumResiduals } from "./residual-sums.js";
import type { RowSource } from "./strip.js";

export interface YuleWalkerOptions {
  /** "pairs" (the default) is the paper's N(h). "cells" always gives a stationary fit. */
  readonly divisor?: Divisor;
}

export interface YuleWalkerFit {
  readonly phi1: number[];
  readonly phi2: number[];
  /** The paper's sigma_12^2: the product of the two axes' innovation variances. */
  readonly innovationVariance: number;
  /** The fit as a model. Its marginal variance is the sample's, and stands on axis 1. */
  readonly working: WorkingModel;
}

/** Solves the Yule-Walker equations for gamma(0), ..., gamma(P) by Durbin-Levinson. */
function solveAxis(gamma: readonly number[], axis: number): number[] {
  let phi: number[] = [];
  let variance = gamma[0];
  for (let k = 1; k < gamma.length; k++) {
    const partial = phi.reduce((rest, a, j) => rest - a * gamma[k - 1 - j], gamma[k]) / variance;
    if (!(Math.abs(partial) < 1)) {
      throw new LatticeError(
        "non-stationary",
        `the Yule-Walker fit on axis ${axis} is not stationary: its partial autocorrelation ` +
          `at lag ${k} is ${partial}`,
      );
    }
    phi = extendPredictor(phi, partial);
    variance *= (1 - partial) * (1 + partial);
  }
  return phi;
}

/** The paper's separable fit to any autocovariances, which it needs along the two axes only. */
export function fitAutocovariances(
  order: Pair,
  gammaAt: (lags: readonly Pair[]) => readonly number[],
): YuleWalkerFit {
  requirePair(order, "order", (value, place) => {
    requireInteger(value, place, 0);
    requireAtMost(value, MAX_ORDER, place);
  });
  const [variance, ...rest] = gammaAt([
    [0, 0],
    ...tabulate(order[0], (k): Pair => [k + 1, 0]),
    ...tabulate(order[1], (k): Pair => [0, k + 1]),
  ]);
  if (!(variance > 0)) {
    throw new LatticeError("invalid-input", "the values are constant, so no AR model fits them");
  }
  const phi1 = solveAxis([variance, ...rest.slice(0, order[0])], 1);
  const phi2 = solveAxis([variance, ...rest.slice(order[0])], 2);
  const working = separable<ArAxis, ArAxis>(
    { kind: "ar", phi: phi1, variance },
    { kind: "ar", phi: phi2, variance: 1 },
  );
  return { phi1, phi2, innovationVariance: workingFactor(working).innovationVariance, working };
}

function divisorOf(options?: YuleWalkerOptions): Divisor {
  const divisor = options?.divisor ?? "pairs";
  if (divisor !== "pairs" && divisor !== "cells") refuse("divisor", '"pairs" or "cells"', divisor);
  return divisor;
}

/**
 * Fits AR(p) x AR(q) as in Section 4. With r(k) the sample autocorrelations along an axis, its phi
 * solves sum over j of phi_j r(|k - j|) = r(k), for k from 1 to its order.
 *
 * @param grid - rows x cols, with `null` at missing cells.
 * @param order - [p, q].
 * @returns `phi1` of length p, `phi2` of length q, and the fit as a working model.
 * @throws `non-stationary` if the fit is not; `invalid-input` for constant values, or an order at
 *   which the grid has no pairs.
 * @example
 * yuleWalker([[1, 2, 6]], [0, 1]).phi2; // [-0.107]
 */
export function yuleWalker(grid: Grid, order: Pair, options?: YuleWalkerOptions): YuleWalkerFit {
  const lattice = toLattice(grid, "grid");
  requireUsableValues(lattice, "grid");
  return fitAutocovariances(order, (lags) => autocovariances(lattice, lags, divisorOf(options)));
}

/** `yuleWalker` on the LSE's residuals. */
export function fitLseResiduals(
  source: RowSource,
  order: Pair,
  options?: YuleWalkerOptions,
): YuleWalkerFit {
  const { beta, triangle } = leastSquares(source, WHITE);
  const fittedSize = dot(beta.map(Math.abs), columnNorms(triangle)) / Math.sqrt(source.observed);
  return fitAutocovariances(order, (lags) => {
    const gamma = sumResiduals(source, beta, order).autocovariances(lags, divisorOf(options));
    if (Math.sqrt(gamma[0]) <= 16 * Number.EPSILON * fittedSize) {
      throw new LatticeError(
        "invalid-input",
        "x fits y to rounding error, which leaves no residuals for an AR model",
      );
    }
    return gamma;
  });
}
