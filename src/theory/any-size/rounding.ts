// How many digits a result keeps. It is computed again from inputs that differ in their last bits,
// so that every rounding falls otherwise; what the runs do not share is not to be believed.

import type { ArAxis, Axis, AnyModel, Pair, WorkingModel } from "../../models/types.js";
import { LatticeError } from "../../numerics/errors.js";
import { withinBudget } from "./budget.js";
import type { Terms } from "./reduced-lattice.js";

type Matrix = number[][];

/** A result that may be further than this from the truth, relatively, is withheld. */
export const MAX_ERROR = 1e-5;

/** Two runs can agree by luck. They agree this many times too well about once in as many cases. */
const SAFETY = 100;

/** So far below `MAX_ERROR` that a third run could not change the decision. */
const CLEARLY_FINE = 1e-9;

const nudged = (value: number, ulps: number): number => value * (1 + ulps * Number.EPSILON);

function shakenAxis<A extends Axis>(axis: A, run: number): A {
  const variance = nudged(axis.variance, 5 * run);
  if (axis.kind === "matern") return { ...axis, rho: nudged(axis.rho, 7 * run), variance };
  // This moves every root away from the unit circle, so the axis stays stationary.
  return { ...axis, phi: axis.phi.map((phi, j) => nudged(phi, -run * (j + 1))), variance };
}

export function shakenWorking(working: WorkingModel, run: number): WorkingModel {
  const [axis1, axis2] = [working.axis1, working.axis2].map((axis: ArAxis) =>
    shakenAxis(axis, run),
  );
  return { ...working, axis1, axis2 };
}

export function shakenModel(model: AnyModel, run: number): AnyModel {
  if (model.kind === "matern") return shakenAxis(model, run);
  if (model.kind === "anisotropic-matern") {
    const rho: Pair = [nudged(model.rho[0], 7 * run), nudged(model.rho[1], -3 * run)];
    const variance = nudged(model.variance, 5 * run);
    return { ...model, rho, angle: nudged(model.angle, 2 * run), variance };
  }
  if (model.kind === "sum") {
    return { ...model, terms: model.terms.map((term) => shakenModel(term, run)) };
  }
  if (model.kind === "separable") {
    return { ...model, axis1: shakenAxis(model.axis1, run), axis2: shakenAxis(model.axis2, run) };
  }
  const theta = model.theta.map((row, l) => row.map((value, m) => nudged(value, -run * (l + m))));
  return { ...model, theta, innovationVariance: nudged(model.innovationVariance, 5 * run) };
}

/** D Var D does not depend on a trend's units, but every product on the way to it does. */
export function shakenTrends(trends: readonly Terms[], run: number): Terms[] {
  return trends.map((terms, k) =>
    terms.map((term, j) => ({
      ...term,
      coefficient: nudged(term.coefficient, run * (j % 3)) / (1 + (0.37 * run) / (k + 1)),
      frequency: term.frequency.map((value) => nudged(value, run)) as readonly number[] as Pair,
    })),
  );
}

/** The largest difference of two entries (i, j), over the root of scales[i] scales[j]. */
export function discrepancy(a: Matrix, b: Matrix, scales: readonly number[]): number {
  let largest = 0;
  a.forEach((row, i) =>
    row.forEach((value, j) => {
      const unit = Math.sqrt(scales[i]) * Math.sqrt(scales[j]);
      const gap = unit === Infinity ? 0 : Math.abs(value - b[i][j]) / unit;
      largest = Math.max(largest, Number.isNaN(gap) ? Infinity : gap);
    }),
  );
  return largest;
}

export const diagonalOf = (matrix: Matrix): number[] => matrix.map((row, k) => row[k]);

export interface Measured {
  readonly value: Matrix;
  /** Entry (i, j) is within about this times the root of scales[i] scales[j] of the truth. */
  readonly error: number;
}

/** `compute(0)`, with its error from the runs 1 and 2. It is refused if that is over `limit`. */
export function measured(
  compute: (run: number) => Matrix,
  { scalesOf = diagonalOf, limit = MAX_ERROR } = {},
): Measured {
  const within = (run: number): Matrix => withinBudget(() => compute(run));
  const value = within(0);
  let error = SAFETY * Number.EPSILON;
  for (let run = 1; run === 1 || (run === 2 && error > CLEARLY_FINE && error <= limit); run++) {
    error = Math.max(error, SAFETY * discrepancy(value, within(run), scalesOf(value)));
  }
  if (error <= limit) return { value, error };
  const left = Math.floor(-Math.log10(error));
  throw new LatticeError(
    "no-convergence",
    `cancellation leaves ${left > 0 ? `only about ${left}` : "none"} of its digits in double precision`,
  );
}
