import { laggedProduct } from "../estimators/autocovariance.js";
import type { Design } from "../estimators/design.js";
import { residuals, type Solution } from "../estimators/least-squares.js";
import { whitenKnown } from "./order-selection.js";
import type { Pair } from "../models/types.js";
import { whiten, type WorkingFactor } from "../models/kronecker.js";
import { fTail } from "./distributions.js";
import { inverseColumns } from "../numerics/triangular.js";
import { combine, dot, tabulate } from "../numerics/vectors.js";

/** A portmanteau test that the whitened residuals are uncorrelated. */
export interface Whiteness {
  readonly statistic: number;
  readonly df: number;
  readonly pValue: number;
  readonly largestCorrelation: number;
}

/** Lags within a square, one of each opposite pair; in a series, ten beyond the order. */
function testedLags({ rows, cols }: Design, { axis1, axis2 }: WorkingFactor): Pair[] {
  const [down, across] = [
    [rows, cols, axis1.order],
    [cols, rows, axis2.order],
  ].map(([length, other, order]) =>
    Math.min(other === 1 ? order + 10 : Math.max(order + 1, 2), length >> 1),
  );
  return tabulate(down + 1, (h1) => tabulate(2 * across + 1, (k): Pair => [h1, k - across]))
    .flat()
    .filter(([h1, h2]) => h1 > 0 || h2 > 0);
}

/**
 * A portmanteau test on the whitened residuals at the cells whose predecessors are all observed.
 * Each lagged product is measured from its mean under white noise, which the regression shifts.
 */
export function testWhiteness(
  design: Design,
  factor: WorkingFactor,
  solution: Solution,
): Whiteness | null {
  const { cols, x, y, missing, observed } = design;
  const usable = missing
    ? whitenKnown(factor, { ...design, values: y }).map((value) => Number(!Number.isNaN(value)))
    : new Float64Array(y.length).fill(1);
  const white = (column: Float64Array): Float64Array => {
    const values = whiten(factor, column, cols);
    for (let i = 0; i < values.length; i++) values[i] *= usable[i];
    return values;
  };
  const pairsAt = (lag: Pair): number => laggedProduct(usable, usable, cols, lag);
  const counted = testedLags(design, factor)
    .map((lag) => ({ lag, pairs: pairsAt(lag), shift: 0 }))
    .filter(({ pairs }) => pairs >= 5);
  const df = counted.length - factor.axis1.order - factor.axis2.order;
  if (df < 1) return null;
  const count = dot(usable, usable);
  let freedom = count;
  for (const weights of inverseColumns(solution.triangle)) {
    const unit = white(combine(x, weights));
    freedom -= dot(unit, unit);
    for (const entry of counted) entry.shift += laggedProduct(unit, unit, cols, entry.lag);
  }
  const errors = white(residuals(design, solution.beta));
  const variance = dot(errors, errors) / freedom;
  if (!(variance > 0)) return null;
  let [statistic, largest] = [0, 0];
  for (const { lag, pairs, shift } of counted) {
    const excess = laggedProduct(errors, errors, cols, lag) / variance + shift;
    // A residual keeps this share of its variance, and a product of two its square.
    const kept = freedom / count;
    statistic += excess ** 2 / (pairs * kept ** 2);
    largest = Math.max(largest, Math.abs(excess) / (pairs * kept));
  }
  return {
    statistic,
    df,
    pValue: fTail(statistic / df, df, observed - x.length),
    largestCorrelation: largest,
  };
}
