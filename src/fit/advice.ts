// Warnings that a fit is sound, but that another would serve better.

import type { Design } from "../estimators/design.js";
import type { ResidualSums } from "../estimators/residual-sums.js";
import type { RowSource } from "../estimators/strip.js";
import { nextEstimate } from "../inference/iterated.js";
import { isWithinRemlLimits } from "../inference/restricted-likelihood.js";
import type { Coefficient } from "../inference/wald.js";
import type { Whiteness } from "../inference/whiteness.js";
import type { WorkingModel } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import type { Warn } from "./dataset.js";

/** In standard errors. */
const SIZEABLE_STEP = 0.2;
const FEW_CELLS_PER_COEFFICIENT = 10;

export function warnIfCorrelated(
  whiteness: Whiteness | null,
  isSandwich: boolean,
  warn: Warn,
): void {
  // On a large lattice any correlation is significant, so it must also be large enough to matter.
  if (!whiteness || whiteness.pValue >= 0.01 || whiteness.largestCorrelation < 0.05) return;
  const advice = isSandwich
    ? "the sandwich errors allow for that, but another --order or a trend term may be more efficient"
    : "model-based errors may mislead: try --se sandwich, another --order or a trend term";
  warn(
    `the whitened residuals are still correlated (up to ${whiteness.largestCorrelation.toFixed(2)}); ${advice}`,
  );
}

/** `sums` are of the residuals of the fit under `working`. */
export function warnIfUnsettled(
  source: RowSource,
  working: WorkingModel,
  sums: ResidualSums,
  coefficients: readonly Coefficient[],
  warn: Warn,
): void {
  try {
    const beta = nextEstimate(source, working, sums);
    if (!beta) return;
    const moves = coefficients.map(
      ({ estimate, standardError }, j) => Math.abs(beta[j] - estimate) / standardError,
    );
    const most = Math.max(...moves);
    if (most > SIZEABLE_STEP)
      warn(
        `the one-step fit has not settled: one more step would move ${coefficients[moves.indexOf(most)].name} by ${most.toFixed(2)} standard errors; try --method iterated`,
      );
  } catch (error) {
    // The fit that was asked for stands.
    if (!(error instanceof LatticeError)) throw error;
    warn(
      `whether the one-step fit has settled is not known, for one more step fails: ${error.message}`,
    );
  }
}

export function suggestReml(design: Design, warn: Warn): void {
  const share = design.observed / design.x.length;
  if (share >= FEW_CELLS_PER_COEFFICIENT || !isWithinRemlLimits(design)) return;
  warn(
    `there are only ${share.toFixed(1)} cells for each coefficient, so Yule-Walker understates the correlation ` +
      "and the tests may lose much power; try --method reml",
  );
}
