import type { Coefficient, WaldTest } from "../inference/wald.js";
import type { Whiteness } from "../inference/whiteness.js";
import type { Pair } from "../models/types.js";
import type { Method, StandardErrors } from "./options.js";
import type { LatticeAxis } from "./dataset.js";

/** What `fit --json` prints. */
export interface FitSummary {
  readonly version: 1;
  readonly formula: string;
  readonly method: Method;
  readonly standardErrors: StandardErrors;
  readonly level: number;
  readonly rows: number;
  readonly cols: number;
  readonly observed: number;
  readonly axes: readonly [LatticeAxis, LatticeAxis];
  readonly coefficients: readonly Coefficient[];
  readonly wald: readonly WaldTest[];
  readonly order: Pair;
  readonly orderChosenBy: "user" | "bic" | "default";
  /** The AR coefficients along `row`. */
  readonly phi1: readonly number[];
  readonly phi2: readonly number[];
  /** The marginal variance of the errors. */
  readonly variance: number;
  /** Of the Yule-Walker autocovariances: "pairs" is the paper's N(h). Null for REML. */
  readonly divisor: "pairs" | "cells" | null;
  /** The restricted log-likelihood; null for Yule-Walker. */
  readonly logLikelihood: number | null;
  /** Ordinary least squares, with the errors that assume independence. */
  readonly lse: readonly Pick<Coefficient, "name" | "estimate" | "standardError">[];
  /** Null if the lattice is too small to test. */
  readonly whiteness: Whiteness | null;
  readonly warnings: readonly string[];
}

/** The cells in the fit, in the order of the file's records. Each field has one entry a cell. */
export interface FittedCells {
  /** The coordinates, as the file gives them. */
  readonly row: readonly (string | number)[];
  readonly col: readonly (string | number)[];
  /** The row-major position on the `rows` x `cols` lattice. */
  readonly index: Int32Array;
  readonly response: Float64Array;
  readonly fitted: Float64Array;
  readonly residual: Float64Array;
}

export interface FitResult extends FitSummary {
  /** Of the coefficients, of the kind that `standardErrors` names. */
  readonly covariance: readonly (readonly number[])[];
  readonly cells: FittedCells;
}
