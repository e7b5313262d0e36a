import type { Gaps } from "../estimators/gaps.js";
import type { Coefficient, WaldTest } from "../inference/wald.js";
import type { Whiteness } from "../inference/whiteness.js";
import type { Pair } from "../models/types.js";
import type { Method, StandardErrors } from "./options.js";
import type { LatticeAxis, Reading } from "./dataset.js";

/** What became of a file's lines and records. */
export interface InputAccount extends Reading {
  /** The records that `where` and `by` left, if either was given. */
  readonly selected?: number;
  /** For a table: the records that lack a value that the formula needs. */
  readonly incomplete?: number;
}

/** What `fit --json` prints. */
export interface FitSummary {
  readonly version: 1;
  readonly formula: string;
  readonly method: Method;
  readonly standardErrors: StandardErrors;
  readonly level: number;
  /** How missing cells were whitened. `fit` always sets it; a summary stored by an earlier version lacks it. */
  readonly gaps?: Gaps;
  readonly rows: number;
  readonly cols: number;
  readonly observed: number;
  readonly axes: readonly [LatticeAxis, LatticeAxis];
  /** Null for a GeoTIFF, which has no lines. */
  readonly input: InputAccount | null;
  readonly coefficients: readonly Coefficient[];
  /** The factors' columns that cannot be estimated, and were dropped. */
  readonly aliased: readonly string[];
  /** Each term that has a factor or several columns, given all others. */
  readonly wald: readonly WaldTest[];
  /** Each term, given those before it. */
  readonly sequentialWald: readonly WaldTest[];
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
  /** For the iterated method: the Yule-Walker fits that it took. */
  readonly iterations?: number;
  /** For a sandwich that is a jackknife: its blocks along each axis. */
  readonly blocks?: Pair;
  /** For a raster fitted in passes over its file: their number, and any `blocks`. */
  readonly streamed?: { readonly passes: number; readonly blocks: Pair | null };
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

export interface GroupFit extends FitResult {
  /** The value of the `by` column as the file writes it; of several, their values parted by commas. */
  readonly group: string;
}
