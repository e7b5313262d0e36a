import type { Fraction } from "mathjs";
import { cached } from "./cache.js";
import { dot, pivots, solveDefinite, solveExactly, tabulate, toeplitz } from "./dense.js";
import { FRACTIONS, NOISE, ONE, REALS, exact, fromFraction, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { Refusal } from "./operations.js";

/** Positive pivots with the diagonal lowered by far more than their rounding are a proof, and far cheaper than fractions. */
function isClearlyDefinite(correlations: readonly Real[]): boolean {
  try {
    pivots(REALS, toeplitz(correlations.with(0, ONE.minus(NOISE))));
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/**
 * The autocorrelations at lags 0..P, exactly, from rho(h) = sum of phi_k rho(|h - k|), h = 1..P.
 * The model is stationary exactly when their Toeplitz matrix is positive definite.
 */
const leadingCorrelations = cached(1000, (coefficients: readonly number[]): Real[] => {
  const phi = coefficients.map(exact);
  const coefficient = (k: number): Fraction => phi[k - 1] ?? exact(0);
  const system = tabulate(phi.length, phi.length, (i, j) =>
    exact(i === j ? 1 : 0)
      .sub(coefficient(i - j))
      .sub(coefficient(i + j + 2)),
  );
  const solution = solveExactly(FRACTIONS, system, phi);
  if (!solution) throw new Refusal("non-stationary", "the Yule-Walker equations are singular");
  const correlations = [exact(1), ...solution];
  const rounded = correlations.map(fromFraction);
  if (!isClearlyDefinite(rounded))
    solveDefinite(FRACTIONS, toeplitz(correlations), [], "non-stationary");
  return rounded;
});

/** Continues the autocorrelations at lags 0..P to lag count - 1, by the model's recursion. */
export function extendCorrelations(
  phi: readonly Real[],
  leading: readonly Real[],
  count: number,
): Real[] {
  const correlations = [...leading];
  const reversed = phi.toReversed();
  for (let h = correlations.length; h < count; h++) {
    correlations.push(dot(REALS, reversed, correlations.slice(h - phi.length)));
  }
  return correlations.slice(0, count);
}

/** The autocorrelations at lags 0..count - 1. */
export function arCorrelations(phi: readonly number[], count: number): Real[] {
  return extendCorrelations(phi.map(real), leadingCorrelations(phi), count);
}

/** The innovation variance over the marginal one: 1 - sum of phi_k rho(k). */
export function innovationShare(phi: readonly Real[], correlations: readonly Real[]): Real {
  return ONE.minus(dot(REALS, phi, correlations.slice(1)));
}

/** The phi that solves the Yule-Walker equations for the autocorrelations at lags 0..P. */
export function fitAutoregression(correlations: readonly Real[]): Real[] {
  const leading = toeplitz(correlations.slice(0, -1));
  return solveDefinite(REALS, leading, [correlations.slice(1)], "non-stationary")[0];
}

/** The innovation variance of an AR model over its marginal variance. */
export const arShare = (phi: readonly number[]): Real =>
  innovationShare(phi.map(real), arCorrelations(phi, phi.length + 1));
