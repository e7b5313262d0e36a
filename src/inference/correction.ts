// The smooth factor h by which the sandwich's spectral estimate corrects the pilot's density.

import type { Design } from "../estimators/design.js";
import { residuals } from "../estimators/least-squares.js";
import { solvePbe } from "../estimators/pbe.js";
import { whiten, type WorkingFactor } from "../models/kronecker.js";
import { eachCombination } from "../numerics/products.js";
import { inverseColumns } from "../numerics/triangular.js";
import { dot } from "../numerics/vectors.js";
import type { LagWindow, SpectralTorus } from "./periodogram.js";

/** The sum of the squared weights over all lags: one periodogram value's worth of smoothing. */
export const windowEnergy = (window: LagWindow): number =>
  window.reduce((product, weights) => product * (2 * dot(weights, weights) - 1), 1);

/** The cells that are observed, or next to one that is. */
function countReached({ cols, unordered }: Design, missing: Uint8Array): number {
  const [down, across] = [unordered?.[0] ? 0 : cols, unordered?.[1] ? 0 : 1];
  let reached = 0;
  for (let i = 0; i < missing.length; i++) {
    const [left, right] = [i % cols > 0 ? i - across : i, (i + 1) % cols > 0 ? i + across : i];
    const isCutOff =
      missing[i] &&
      missing[left] &&
      missing[right] &&
      (i < down || missing[i - down]) &&
      (i + down >= missing.length || missing[i + down]);
    if (!isCutOff) reached++;
  }
  return reached;
}

/**
 * The mean periodogram of white noise once the fill has been projected out of it. A missing cell
 * with no observed neighbour lowers it equally at every frequency. The other missing cells leave
 * the share 1 / (1 + s q), with q the pilot's inverse density, as random projections do; s makes
 * the total that of the observed cells.
 */
function keptByFill(
  design: Design,
  { axis1, axis2 }: WorkingFactor,
  torus: SpectralTorus,
): Float64Array {
  const { missing, observed } = design;
  const kept = torus.spectrum().fill(observed);
  if (!missing) return kept;
  const [reached, size] = [countReached(design, missing), torus.rows * torus.cols];
  const filter = [...axis1.rows[axis1.order]].flatMap((down) =>
    [...axis2.rows[axis2.order]].map((across) => down * across),
  );
  const q = torus.addPower(torus.spectrum(), Float64Array.from(filter), axis2.order + 1);
  // Newton's method climbs to s from below, for the mean is convex in it.
  for (let s = 0, excess = observed; excess > 1e-12 * observed;) {
    for (let i = 0; i < q.length; i++) kept[i] = reached / (1 + s * q[i]) ** 2;
    const slope = torus.inner(kept, q);
    for (let i = 0; i < q.length; i++) kept[i] *= 1 + s * q[i];
    excess = torus.inner(kept) / size - observed;
    s += (excess * size) / slope;
  }
  return kept;
}

/**
 * h: the smoothed periodogram of the pilot's whitened residuals, over what white noise would leave
 * after the same regression. That ratio undoes the bias from many coefficients. One ordinate's
 * worth of flat spectrum on both sides keeps it positive where the design leaves nothing.
 * `batch` is scratch.
 */
export function correction(
  design: Design,
  pilot: WorkingFactor,
  torus: SpectralTorus,
  window: LagWindow,
  batch: Float64Array[],
): { h: Float64Array; left: Float64Array } {
  const { cols, x, observed } = design;
  const { filled, residualSumOfSquares } = solvePbe(design, pilot);
  const addWhitened = (
    spectrum: Float64Array,
    column: Float64Array,
    weight: number,
  ): Float64Array => torus.addPower(spectrum, whiten(pilot, column, cols, column), cols, weight);
  const left = keptByFill(design, pilot, torus);
  for (const unit of eachCombination(filled.x, inverseColumns(filled.triangle), batch))
    addWhitened(left, unit, -1);
  const h = addWhitened(torus.spectrum(), residuals(filled, filled.beta, batch[0]), 1);
  for (const spectrum of [left, h]) torus.smooth(spectrum, window);
  const [ordinate, flat] = [windowEnergy(window), residualSumOfSquares / (observed - x.length)];
  for (let i = 0; i < left.length; i++) {
    left[i] = Math.max(left[i], 0);
    h[i] = (h[i] + ordinate * flat) / (left[i] + ordinate);
  }
  return { h, left };
}
