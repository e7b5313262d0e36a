import type { Sandwich } from "./sandwich.js";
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
}

export function describeCoefficients(
  names: readonly string[],
  beta: readonly number[],
  { covariance, degreesOfFreedom }: Sandwich,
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

/** For each group, the F test that all its coefficients are zero, given every other term. */
export function waldTests(
  groups: readonly { readonly term: string; readonly columns: readonly number[] }[],
  beta: readonly number[],
  { covariance, jointFreedom }: Sandwich,
  warn: (message: string) => void,
): WaldTest[] {
  return groups.flatMap(({ term, columns }) => {
    const df = columns.length;
    let block: Cholesky | undefined;
    try {
      block = Cholesky.dense(df, (i, j) => covariance[columns[i]][columns[j]], term);
    } catch {
      // Reported below, with the blocks that only rounding keeps positive.
    }
    if (
      !block ||
      columns.some((column, i) => block.at(i, i) ** 2 < 1e-11 * covariance[column][column])
    ) {
      warn(`${term} has no Wald test: its columns are too nearly collinear`);
      return [];
    }
    const standardised = block.forward(Float64Array.from(columns, (column) => beta[column]));
    const { df: denominatorDf, scale } = jointFreedom(columns, block);
    const f = (scale * dot(standardised, standardised)) / df;
    return [{ term, f, df, denominatorDf, pValue: fTail(f, df, denominatorDf) }];
  });
}
