import { autocovariances, type Divisor } from "../../estimators/autocovariance.js";
import type { Design } from "../../estimators/design.js";
import { residuals } from "../../estimators/least-squares.js";
import {
  type Partials,
  truncateByBic,
  selectOrder,
  workingFromPartials,
} from "../../estimators/order-selection.js";
import { solveWorking } from "../../estimators/pbe.js";
import { PARTIAL_BOUND, reml } from "../../estimators/reml.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import type { Lattice, Pair, WorkingModel } from "../../models/types.js";
import { workingFactor } from "../../models/whitening.js";
import { LatticeError } from "../../numerics/errors.js";
import { tabulate } from "../../numerics/vectors.js";
import { refuse, refuseAsTooLarge } from "../refusals.js";
import type { Warn } from "../types.js";

const REML_LIMITS = { entries: 2_000_000, coefficients: 1000, missing: 10_000 };

/** Below this many cells for each coefficient, residuals understate the correlation noticeably. */
const CELLS_PER_COEFFICIENT = 1000;

/** The highest order that BIC tries: 4 on a lattice and 12 in a series, within a third of the axis. */
function highestOrders({ rows, cols }: Lattice): Pair {
  const highest = (length: number): number =>
    Math.min(rows === 1 || cols === 1 ? 12 : 4, Math.ceil((length - 1) / 3));
  return [highest(rows), highest(cols)];
}

/**
 * Burg's fit to the LSE's residuals, then again to those of the PBE that it gives. The LSE's own
 * error can swamp a weak part of the spectrum, and would pass for a higher order.
 */
function fitBurg(design: Design, errors: Lattice): Partials {
  const highest = highestOrders(errors);
  const first = selectOrder(errors, highest);
  if (first.flat().length === 0) return first;
  const { beta } = solveWorking(design, workingFactor(workingFromPartials(first)));
  return selectOrder({ ...errors, values: residuals(design, beta) }, highest);
}

/** An axis of length 1 has no correlation to fit, whatever was asked. */
export function feasibleOrder(order: Pair, { rows, cols }: Design): Pair {
  const [down, across] = [rows, cols].map((length, axis) => {
    if (length > 1 && order[axis] >= length) {
      refuse(
        `order ${order[axis]} needs more than ${length} observed ${axis ? "columns" : "rows"}`,
      );
    }
    return length > 1 ? order[axis] : 0;
  });
  return [down, across];
}

export function fitYuleWalker(
  errors: Lattice,
  order: Pair,
  warn: Warn,
): { working: WorkingModel; divisor: Divisor } {
  const fitWith = (divisor: Divisor): { working: WorkingModel; divisor: Divisor } => ({
    working: fitAutocovariances(order, (lags) => autocovariances(errors, lags, divisor)).working,
    divisor,
  });
  try {
    return fitWith("pairs");
  } catch (error) {
    if (!(error instanceof LatticeError)) throw error;
    const fallback = fitWith("cells");
    warn(`with the divisor N(h), ${error.message}; the number of observed cells was used instead`);
    return fallback;
  }
}

function isWithinRemlLimits({ rows, cols, x, observed }: Design): boolean {
  const { entries, coefficients, missing } = REML_LIMITS;
  return (
    rows * cols * x.length <= entries &&
    x.length <= coefficients &&
    rows * cols - observed <= missing
  );
}

/** The selected partials, cut or padded to `order`. Zero can be a saddle, so it is avoided. */
function startAt(order: Pair, selected: Partials): Partials {
  const [down, across] = order.map((count, axis) =>
    tabulate(count, (k) => selected[axis][k] ?? 0.1),
  );
  return [down, across];
}

export function fitReml(
  design: Design,
  order: Pair,
  warn: Warn,
): { working: WorkingModel; logLikelihood: number } {
  const { rows, cols, x, observed } = design;
  if (!isWithinRemlLimits(design)) {
    refuseAsTooLarge(
      `REML takes up to ${REML_LIMITS.coefficients} coefficients, ${REML_LIMITS.entries} cells times ` +
        `coefficients and ${REML_LIMITS.missing} missing cells; here are ${x.length}, ` +
        `${rows * cols * x.length} and ${rows * cols - observed}. Use --method yule-walker`,
    );
  }
  const parameters = order[0] + order[1] + 1;
  if (observed - x.length < parameters) {
    refuse(
      `REML has ${parameters} parameters to fit, and only ${observed - x.length} residual degrees of freedom`,
    );
  }
  const { partials, variance, logLikelihood } = reml(design, startAt(order, [[0.3], [0.3]]));
  if (partials.flat().some((partial) => Math.abs(partial) > PARTIAL_BOUND - 1e-5)) {
    warn(
      "REML stopped at the edge of stationarity: the variance and the level are poorly determined; a trend term may help",
    );
  }
  return { working: workingFromPartials(partials, variance), logLikelihood };
}

/** The AR fit that prewhitens the sandwich: REML where the bias of residuals matters, else Burg's. */
export function fitPilot(design: Design, errors: Lattice): Partials {
  const selected = fitBurg(design, errors);
  const { rows, cols, x, observed } = design;
  const [down, across] = [rows, cols].map((length, axis) =>
    Math.max(selected[axis].length, Math.min(length - 1, 1)),
  );
  const isBiased = observed < CELLS_PER_COEFFICIENT * x.length;
  const isAffordable =
    isWithinRemlLimits(design) &&
    rows * cols * x.length * (down + across) <= 2 * REML_LIMITS.entries;
  const isDetermined = observed - x.length >= 4 * (down + across);
  if (!isBiased || !isAffordable || !isDetermined) return selected;
  const { partials } = reml(design, startAt([down, across], selected), 1e-5);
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
export function bandwidthFor({ rows, cols }: Design): Pair {
  const exponent = rows === 1 || cols === 1 ? 0.5 : 0.75;
  return [Math.round(rows ** exponent), Math.round(cols ** exponent)];
}
