import type { AnyModel, Atom, Axis, EstimatorChoice, Pair, WorkingModel } from "../models/types.js";
import type { ErrorCode } from "../numerics/errors.js";

/** An array of rows, axis 1 running down them. `null` is a missing cell. */
export type Rows = readonly (readonly (number | null)[])[];

export interface Sample {
  readonly y: Rows;
  readonly x: readonly Rows[];
}

/** The input of each op of edition 1, with models of type `Model`. */
export interface InputsWith<Model> {
  covariance: { model: Model; lags: readonly Pair[] };
  "spectral-density": { model: Model; frequencies: readonly Pair[] };
  "ar-precision": { axis: Axis; n: number };
  "kronecker-solve": { working: WorkingModel; grid: Rows };
  "prediction-coefficients": { axis: Axis; n: number; m: number };
  "sample-autocovariance": { grid: Rows; lags: readonly Pair[] };
  "yule-walker": { grid: Rows; order: Pair };
  lse: Sample;
  glse: Sample & { model: Model };
  pbe: Sample & { working: WorkingModel };
  "feasible-pbe": Sample & { order: Pair };
  "exact-covariance": EstimatorChoice & { x: readonly Rows[]; model: Model };
  "asymptotic-covariance": EstimatorChoice & { atoms: readonly Atom[]; model: Model };
  "standard-errors": Sample & { model: Model };
  "log-likelihood": Sample & { model: Model; restricted: boolean };
  reml: Sample & { order: Pair };
  simulate: { model: Model; rows: number; cols: number; draws: number; seed: number };
}

/** The input of each op of the adapter protocol. */
export interface Inputs extends InputsWith<AnyModel> {
  predict: Sample & { model: AnyModel; cells: readonly Pair[]; noise: number };
}

/** The output of each op, in numbers of type `N`. */
export interface Outputs<N = number> {
  covariance: { values: N[] };
  "spectral-density": { values: N[] };
  "ar-precision": { matrix: N[][] };
  "kronecker-solve": { grid: N[][] };
  "prediction-coefficients": { values: N[] };
  "sample-autocovariance": { values: N[] };
  "yule-walker": { phi1: N[]; phi2: N[]; innovationVariance: N };
  lse: { beta: N[] };
  glse: { beta: N[] };
  pbe: { beta: N[] };
  "feasible-pbe": { beta: N[]; phi1: N[]; phi2: N[] };
  "exact-covariance": { matrix: N[][] };
  "asymptotic-covariance": { matrix: N[][] };
  "standard-errors": { residualVariance: N; values: N[] };
  "log-likelihood": { value: N };
  reml: { phi1: N[]; phi2: N[]; variance: N };
  simulate: { grids: N[][][] };
  predict: { mean: N[]; variance: N[] };
}

export type Op = keyof Inputs;

/** An edition holds the cases and generators of the one before it, and more. None ever changes. */
export type Edition = 1 | 2;

/** The ops with one right answer. That of `simulate` is random. */
export type ValueOp = Exclude<Op, "simulate">;

/** The ops whose answer is a formula. That of `reml` is a maximum, which is searched for. */
export type FormulaOp = Exclude<ValueOp, "reml">;

/** The output of any op that has one right answer. */
export type Fields<N = number> = Record<string, N | N[] | N[][]>;

export type RefusalCode = Exclude<ErrorCode, "no-convergence">;

/** The oracle's verdict that an input has no answer. */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}

export function demand(holds: boolean, message: string): void {
  if (!holds) throw new Refusal("invalid-input", message);
}
