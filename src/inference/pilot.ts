// The separable AR fit that comes before the estimate: it chooses the working model's order, and
// prewhitens the sandwich's spectral estimate.

import type { Design } from "../estimators/design.js";
import { leastSquares, residuals, type Solution } from "../estimators/least-squares.js";
import { solvePbe } from "../estimators/pbe.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import {
  type Partials,
  selectOrder,
  truncateByBic,
  workingFromPartials,
} from "./order-selection.js";
import { isWithinRemlLimits, remlFrom, REML_LIMITS, startAt } from "./restricted-likelihood.js";
import { orderedShape, type Shape } from "./shape.js";

/** Below this many cells for each coefficient, residuals understate the correlation noticeably. */
const CELLS_PER_COEFFICIENT = 1000;

/** The highest order that BIC tries: 4 on a lattice and 12 in a series, within a third of the axis. */
export function highestOrders(shape: Shape): Pair {
  const [rows, cols] = orderedShape(shape);
  const highest = (length: number): number =>
    Math.min(rows === 1 || cols === 1 ? 12 : 4, Math.ceil((length - 1) / 3));
  return [highest(rows), highest(cols)];
}

/**
 * Burg's fit to the LSE's residuals, then again to those of the PBE that it gives. The LSE's own
 * error can swamp a weak part of the spectrum, and would pass for a higher order.
 */
function fitBurg(design: Design): Partials {
  const spare = new Float64Array(design.y.length);
  const select = ({ beta }: Solution): Partials =>
    selectOrder({ ...design, values: residuals(design, beta, spare) }, highestOrders(design));
  const first = select(leastSquares(design, WHITE));
  return first.flat().length === 0
    ? first
    : select(solvePbe(design, workingFactor(workingFromPartials(first))));
}

/** The AR fit that prewhitens the sandwich: REML where the bias of residuals matters, else Burg's. */
export function fitPilot(design: Design): Partials {
  const selected = fitBurg(design);
  const { rows, cols, x, observed } = design;
  const [down, across] = orderedShape(design).map((length, axis) =>
    Math.max(selected[axis].length, Math.min(length - 1, 1)),
  );
  const isBiased = observed < CELLS_PER_COEFFICIENT * x.length;
  const isAffordable =
    isWithinRemlLimits(design) &&
    rows * cols * x.length * (down + across) <= 2 * REML_LIMITS.entries;
  const isDetermined = observed - x.length >= 4 * (down + across);
  if (!isBiased || !isAffordable || !isDetermined) return selected;
  const { partials } = remlFrom(design, startAt([down, across], selected), 1e-5);
  // Nearer to 1 than 1 / n, the data cannot tell a partial autocorrelation from a unit root.
  const bound = 1 - 1 / observed;
  const clip = (values: readonly number[]): number[] =>
    values.map((value) => Math.max(-bound, Math.min(bound, value)));
  return [clip(partials[0]), clip(partials[1])];
}

/** BIC on the pilot's partials, which unlike those of residuals are not shrunk by many coefficients. */
export function chooseOrder({ observed, x }: Design, pilot: Partials): Pair {
  const [down, across] = pilot.map(
    (partials) =>
      truncateByBic(
        partials,
        partials.map(() => observed - x.length),
      ).length,
  );
  return [down, across];
}

/**
 * The reach of the sandwich's lag window. An AR pilot can take any shape in a series, but on a
 * lattice the window must carry all that is not separable, and so reaches farther.
 */
export function bandwidthFor(shape: Shape): Pair {
  const [rows, cols] = orderedShape(shape);
  const exponent = rows === 1 || cols === 1 ? 0.5 : 0.75;
  return [Math.round(rows ** exponent), Math.round(cols ** exponent)];
}
