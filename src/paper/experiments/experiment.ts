import type { EstimatorChoice, Lattice, WorkingModel } from "../../models/types.js";
import { exactCovariance } from "../../theory/exact.js";
import { asymptoticCovariance } from "../../theory/limits.js";
import { regressionMeasure, trendLattice } from "../../theory/trends.js";
import type { PrintedCell } from "./printed.js";
import {
  estimatorLabel,
  FITTING_SIDE,
  MODEL_NAMES,
  type ModelName,
  MODELS,
  ORDERS,
  REGRESSOR_NAMES,
  type RegressorName,
  REGRESSORS,
} from "./setting.js";
import { expectedWorkingModels } from "./expected-working-model.js";

/** One true model and one regressor, with a working model for each of ORDERS. */
export interface Experiment {
  readonly model: ModelName;
  readonly regressor: RegressorName;
  readonly working: readonly WorkingModel[];
}

/** The order of every list of variances here: the LSE, the three PBEs, the GLSE. */
export const ESTIMATORS = ["LSE", ...ORDERS.map((order) => estimatorLabel("pbe", order)), "GLSE"];

export const regressorOn = (name: RegressorName, side: number): Lattice =>
  trendLattice(REGRESSORS[name], side, side);

/** The 18 experiments, with the working models that need no simulation. */
export function paperExperiments(): Experiment[] {
  return MODEL_NAMES.flatMap((model) =>
    REGRESSOR_NAMES.map((regressor) => {
      const x = [regressorOn(regressor, FITTING_SIDE)];
      return { model, regressor, working: expectedWorkingModels(x, MODELS[model].model, ORDERS) };
    }),
  );
}

export const belongsTo = (cell: PrintedCell, { model, regressor }: Experiment): boolean =>
  cell.model === model && cell.regressor === regressor;

/** D Var D of each of ESTIMATORS on a square lattice, or in the limit if `side` is `null`. */
export function scaledVariances(experiment: Experiment, side: number | null): number[] {
  const { model } = MODELS[experiment.model];
  const choices: EstimatorChoice[] = [
    { estimator: "lse" },
    ...experiment.working.map((working) => ({ estimator: "pbe" as const, working })),
    { estimator: "glse" },
  ];
  if (side === null) {
    const atoms = regressionMeasure([REGRESSORS[experiment.regressor]]);
    return choices.map((choice) => asymptoticCovariance({ ...choice, atoms, model })[0][0]);
  }
  const x = [regressorOn(experiment.regressor, side)];
  return choices.map((choice) => exactCovariance({ ...choice, x, model })[0][0]);
}

/** What a cell prints, given the variances of ESTIMATORS at its size. */
export function quantityOf(cell: PrintedCell, variances: readonly number[]): number {
  const variance = variances[ESTIMATORS.indexOf(estimatorLabel(cell.estimator, cell.order))];
  return cell.quantity === "ratio-to-glse" ? variance / variances[ESTIMATORS.length - 1] : variance;
}
