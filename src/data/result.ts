import type { Pair } from "../models/types.js";
import type { Method, StandardErrors } from "./options.js";
import type { LatticeAxis } from "./types.js";

export interface Coefficient {
  /** As R names it: `(Intercept)`, `row`, `genBrule`. */
  readonly name: string;
  readonly estimate: number;
  readonly standardError: number;
  /** The degrees of freedom of `t`. */
  readonly df: number;
  /** Null, like `pValue`, if the standard error is 0. */
  readonly t: number | null;
  readonly pValue: number | null;
  readonly lower: number;
  readonly upper: number;
}

export interface WaldTest {
  readonly term: string;
  /** The Wald statistic over `df`. */
  readonly f: number;
  readonly df: number;
  readonly denominatorDf: number;
  readonly pValue: number;
}

/** A portmanteau test that the whitened residuals are uncorrelated. */
export interface Whiteness {
  readonly statistic: number;
  readonly df: number;
  readonly pValue: number;
  readonly largestCorrelation: number;
}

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
