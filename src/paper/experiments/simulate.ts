import type { YuleWalkerFit } from "../../estimators/yule-walker.js";
import { arFactor, arFromCoefficients } from "../../models/ar.js";
import { separable } from "../../models/model.js";
import type { WorkingModel } from "../../models/types.js";
import { dot, tabulate } from "../../numerics/vectors.js";
import { estimatorsOn, fitResiduals, lseResiduals, responses } from "./draws.js";
import {
  belongsTo,
  type Experiment,
  quantityOf,
  regressorOn,
  scaledVariances,
} from "./experiment.js";
import { cellKey, PRINTED, type PrintedCell } from "./printed.js";
import { FITTING_SIDE, MODEL_NAMES, MODELS, ORDERS, REGRESSOR_NAMES, SIDES } from "./setting.js";
import { relativeError } from "./verdict.js";

/** Among 252 cells chance often passes 3 standard errors, and hardly ever this. */
export const SIMULATION_Z = 5;

export interface SimulationOptions {
  readonly draws: number;
  readonly seed: number;
}

/** What the paper's procedure gives for one cell. */
export interface SimulatedCell {
  /** The empirical value; for a limit, the theorem's value under the averaged working model. */
  readonly value: number;
  /** The exact value under that same working model. */
  readonly exact: number;
  readonly standardError: number | null;
  /** ln(value / exact) over the relative standard error; `null` for a limit. */
  readonly z: number | null;
  readonly agrees: boolean;
  /** The same quantity for the PBE refitted on every draw; `null` for the LSE and for a limit. */
  readonly feasible: number | null;
  /** The same for the PBE refitted to its own residuals until it settles. */
  readonly iterated: number | null;
  /** The draws on which the first refit needed the divisor N^2. */
  readonly nonStationaryFits: number | null;
}

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;

function variance(values: readonly number[]): number {
  const centre = mean(values);
  const deviations = values.map((value) => value - centre);
  return dot(deviations, deviations) / (values.length - 1);
}

/** The model with the fits' mean coefficients and mean sigma_12^2. */
export function averageFit(fits: readonly YuleWalkerFit[]): WorkingModel {
  const [axis1, axis2] = (["phi1", "phi2"] as const).map((axis) =>
    arFromCoefficients(fits[0][axis].map((_, k) => mean(fits.map((fit) => fit[axis][k])))),
  );
  const unit = arFactor(axis1).innovationVariance * arFactor(axis2).innovationVariance;
  const innovationVariance = mean(fits.map((fit) => fit.innovationVariance));
  return separable({ ...axis1, variance: innovationVariance / unit }, axis2);
}

function compare(cell: PrintedCell, value: number, exact: number, draws: number): SimulatedCell {
  const error = cell.n === null ? null : relativeError(cell.quantity, exact, draws);
  const z = error && Math.log(value / exact) / error;
  const agrees = Math.abs(z ?? 0) <= SIMULATION_Z;
  const standardError = error && error * exact;
  return {
    value,
    exact,
    standardError,
    z,
    agrees,
    feasible: null,
    iterated: null,
    nonStationaryFits: null,
  };
}

/**
 * Section 4's procedure for one model and regressor: average the Yule-Walker fits of `draws` fields
 * at N = 60, then take empirical variances over fresh fields at each size. Keyed by `cellKey`.
 */
export function simulateExperiment(
  { model: name, regressor }: Pick<Experiment, "model" | "regressor">,
  { draws, seed }: SimulationOptions,
): Map<string, SimulatedCell> {
  const { model } = MODELS[name];
  // Each experiment and stage has a stream of its own, so one can be rerun alone.
  const index =
    MODEL_NAMES.indexOf(name) * REGRESSOR_NAMES.length + REGRESSOR_NAMES.indexOf(regressor);
  const stream = (stage: number): number => (seed * 55 + index * 3 + stage) >>> 0;

  const fittingX = regressorOn(regressor, FITTING_SIDE);
  const nextFitting = responses(fittingX, model, stream(0));
  const fits = tabulate(draws, () => {
    const residuals = lseResiduals(nextFitting(), fittingX);
    return ORDERS.map((order) => fitResiduals(residuals, order));
  });
  const working = ORDERS.map((_, k) => averageFit(fits.map((each) => each[k])));
  const experiment = { model: name, regressor, working };
  const cellsAt = (n: number | null): PrintedCell[] =>
    PRINTED.filter((cell) => belongsTo(cell, experiment) && cell.n === n);

  const results = new Map<string, SimulatedCell>();
  const limits = scaledVariances(experiment, null);
  for (const cell of cellsAt(null)) {
    const limit = quantityOf(cell, limits);
    results.set(cellKey(cell), compare(cell, limit, limit, draws));
  }
  SIDES.forEach((side, stage) => {
    const x = regressorOn(regressor, side);
    const next = responses(x, model, stream(stage + 1));
    const estimate = estimatorsOn(x, model, working);
    const sample = tabulate(draws, () => estimate(next()));
    const scaled = (betas: number[]): number => dot(x.values, x.values) * variance(betas);
    const fixed = sample[0].fixed.map((_, k) => scaled(sample.map((draw) => draw.fixed[k])));
    const exact = scaledVariances(experiment, side);
    for (const cell of cellsAt(side)) {
      let result = compare(cell, quantityOf(cell, fixed), quantityOf(cell, exact), draws);
      const k = ORDERS.findIndex((order) => `${order}` === `${cell.order}`);
      if (k >= 0) {
        const refits = sample.map((draw) => draw.feasible[k]);
        const [feasible, iterated] = (["beta", "iterated"] as const).map((kind) =>
          quantityOf(cell, fixed.with(k + 1, scaled(refits.map((refit) => refit[kind])))),
        );
        const nonStationaryFits = refits.filter(({ fellBack }) => fellBack).length;
        result = { ...result, feasible, iterated, nonStationaryFits };
      }
      results.set(cellKey(cell), result);
    }
  });
  return results;
}
