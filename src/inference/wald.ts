import type { Solution } from "../estimators/least-squares.js";
import type { Spread, Uncertainty } from "./uncertainty.js";
import { Cholesky } from "../numerics/cholesky.js";
import { fTail, tCritical } from "./distributions.js";
import { dot } from "../numerics/vectors.js";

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
  /** For a term within an interaction, tested given all others: where its effect is taken, such as `gen = Alder`. */
  readonly testedAt?: readonly string[];
}

/** A term's columns in the design. */
export interface TermColumns {
  readonly term: string;
  readonly columns: readonly number[];
}

export function describeCoefficients(
  names: readonly string[],
  beta: readonly number[],
  { covariance, degreesOfFreedom }: Uncertainty,
  level: number,
): Coefficient[] {
  const critical = new Map([...new Set(degreesOfFreedom)].map((df) => [df, tCritical(level, df)]));
  return names.map((name, j) => {
    const [estimate, standardError, df] = [
      beta[j],
      Math.sqrt(covariance[j][j]),
      degreesOfFreedom[j],
    ];
    const t = standardError > 0 ? estimate / standardError : null;
    const margin = (critical.get(df) as number) * standardError;
    const pValue = t === null ? null : fTail(t * t, 1, df);
    return {
      name,
      estimate,
      standardError,
      df,
      t,
      pValue,
      lower: estimate - margin,
      upper: estimate + margin,
    };
  });
}

/** The F test that these entries of `estimates` are all zero. Undefined if only rounding tells them apart. */
export function waldTest(
  { term, columns }: TermColumns,
  estimates: readonly number[],
  { covariance, jointFreedom }: Spread,
): WaldTest | undefined {
  const df = columns.length;
  let block: Cholesky;
  try {
    block = Cholesky.dense(df, (i, j) => covariance[columns[i]][columns[j]], term);
  } catch {
    return undefined;
  }
  if (columns.some((column, i) => block.at(i, i) ** 2 < 1e-11 * covariance[column][column]))
    return undefined;
  const standardised = block.forward(Float64Array.from(columns, (column) => estimates[column]));
  const { df: denominatorDf, scale } = jointFreedom(columns, block);
  const f = (scale * dot(standardised, standardised)) / df;
  return { term, f, df, denominatorDf, pValue: fTail(f, df, denominatorDf) };
}

/** The test of a term given those before it: that its entries of R beta are zero. */
export function sequentialTest(
  { term, columns }: TermColumns,
  { beta, triangle }: Solution,
  uncertainty: Uncertainty,
): WaldTest | undefined {
  const effects = columns.map((column) => dot(triangle[column], beta));
  return waldTest({ term, columns: [...columns.keys()] }, effects, uncertainty.ofEffects(columns));
}
