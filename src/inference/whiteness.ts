import type { Design } from "../estimators/design.js";
import type { PbeSolution } from "../estimators/pbe.js";
import { whiten, type WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { tabulate } from "../numerics/vectors.js";
import { fTail } from "./distributions.js";
import { addLaggedSums } from "./lagged-sums.js";
import { whitenKnown } from "./order-selection.js";
import { orderedShape, type Shape } from "./shape.js";
import { filledResiduals, unitColumns } from "./whitened.js";

/** A portmanteau test that the whitened residuals are uncorrelated. */
export interface Whiteness {
  readonly statistic: number;
  readonly df: number;
  readonly pValue: number;
  readonly largestCorrelation: number;
}

/** Lag 0, then lags within a square, one of each opposite pair; in a series, ten beyond the order. */
export function testedLags(shape: Shape, { axis1, axis2 }: WorkingFactor): Pair[] {
  const [rows, cols] = orderedShape(shape);
  const [down, across] = [
    [rows, cols, axis1.order],
    [cols, rows, axis2.order],
  ].map(([length, other, order]) =>
    Math.min(other === 1 ? order + 10 : Math.max(order + 1, 2), length >> 1),
  );
  return tabulate(down + 1, (h1) => tabulate(2 * across + 1, (k): Pair => [h1, k - across]))
    .flat()
    .filter(([h1, h2]) => h1 > 0 || h2 >= 0);
}

/** At each of `testedLags`: the pairs of cells, and the sums of products of the whitened residuals and of all the unit columns. */
export interface LaggedSums {
  readonly pairs: ArrayLike<number>;
  readonly errors: Float64Array;
  readonly units: Float64Array;
}

export const completePairs = ({ rows, cols }: Shape, lags: readonly Pair[]): number[] =>
  lags.map(([h1, h2]) => (rows - h1) * (cols - Math.abs(h2)));

/** Each lagged product is measured from its mean under white noise, which the regression shifts. */
export function portmanteau(
  { pairs, errors, units }: LaggedSums,
  factor: WorkingFactor,
  residualDf: number,
): Whiteness | null {
  const counted = [...errors.keys()].filter((k) => k > 0 && pairs[k] >= 5);
  const df = counted.length - factor.axis1.order - factor.axis2.order;
  const freedom = pairs[0] - units[0];
  const variance = errors[0] / freedom;
  if (df < 1 || !(variance > 0)) return null;
  // A residual keeps this share of its variance, and a product of two its square.
  const kept = freedom / pairs[0];
  let [statistic, largest] = [0, 0];
  for (const k of counted) {
    const excess = errors[k] / variance + units[k];
    statistic += excess ** 2 / (pairs[k] * kept ** 2);
    largest = Math.max(largest, Math.abs(excess) / (pairs[k] * kept));
  }
  return {
    statistic,
    df,
    pValue: fTail(statistic / df, df, residualDf),
    largestCorrelation: largest,
  };
}

/** A portmanteau test on the whitened residuals at the cells whose predecessors are all observed. */
export function testWhiteness(
  design: Design,
  factor: WorkingFactor,
  solution: PbeSolution,
): Whiteness | null {
  const { cols, x, y, missing, observed } = design;
  const lags = testedLags(design, factor);
  const [pairs, errors, units] = tabulate(3, () => new Float64Array(lags.length));
  const usable =
    missing &&
    whitenKnown(factor, { ...design, values: y }).map((value) => (Number.isNaN(value) ? 0 : 1));
  const white = new Float64Array(y.length);
  const add = (sums: Float64Array, column: Float64Array): void => {
    whiten(factor, column, cols, white);
    if (usable) for (let i = 0; i < white.length; i++) white[i] *= usable[i];
    addLaggedSums(sums, white, cols, lags);
  };
  for (const unit of unitColumns(solution)) add(units, unit);
  add(errors, filledResiduals(solution));
  return portmanteau(
    {
      pairs: usable ? addLaggedSums(pairs, usable, cols, lags) : completePairs(design, lags),
      errors,
      units,
    },
    factor,
    observed - x.length,
  );
}
