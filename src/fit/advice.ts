// Warnings that a fit is sound, but that another would serve better.

import type { Design } from "../estimators/design.js";
import { solveRows } from "../estimators/pbe.js";
import type { ResidualSums } from "../estimators/residual-sums.js";
import type { RowSource } from "../estimators/strip.js";
import { fitSums } from "../inference/iterated.js";
import { isWithinRemlLimits } from "../inference/restricted-likelihood.js";
import type { Coefficient } from "../inference/wald.js";
import type { Whiteness } from "../inference/whiteness.js";
import { arDensity } from "../models/ar.js";
import { workingFactor } from "../models/kronecker.js";
import type { WorkingModel } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { tabulate } from "../numerics/vectors.js";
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

/** Whether two working densities have the same shape within 1%. Their estimates then hardly differ. */
function areAlike(a: WorkingModel, b: WorkingModel): boolean {
  const spreads = (["axis1", "axis2"] as const).map((axis) => {
    const [first, second] = [arDensity(a[axis]), arDensity(b[axis])];
    const ratios = tabulate(257, (k) => first((Math.PI * k) / 256) / second((Math.PI * k) / 256));
    return Math.max(...ratios) / Math.min(...ratios);
  });
  return spreads[0] * spreads[1] < 1.01;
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
    const next = fitSums(sums, [working.axis1.phi.length, working.axis2.phi.length]).fit.working;
    if (areAlike(working, next)) return;
    const { beta } = solveRows(source, workingFactor(next));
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
