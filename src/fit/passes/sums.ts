// What each pass over a complete raster adds up.

import type { Divisor } from "../../estimators/autocovariance.js";
import { solutionOf, WhitenedQr, type Solution } from "../../estimators/least-squares.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import { withDivisorFallback } from "../../inference/divisor-fallback.js";
import type { ResidualFit } from "../../inference/iterated.js";
import { addLaggedSums } from "../../inference/lagged-sums.js";
import type { Shape } from "../../inference/shape.js";
import { completePairs } from "../../inference/whiteness.js";
import type { WorkingFactor } from "../../models/kronecker.js";
import type { Lattice, Pair } from "../../models/types.js";
import { requireFullRank } from "../../numerics/triangular.js";
import { combine, tabulate } from "../../numerics/vectors.js";
import type { Strip, Strips } from "./strips.js";

/** The order is chosen on about this many cells, in bands of this many rows. */
const [SAMPLE_CELLS, BAND_ROWS] = [2 ** 21, 32];

export const residualWeights = (beta: readonly number[]): number[] => [
  ...beta.map((value) => -value),
  1,
];

export function solveInPass(
  strips: Strips,
  { rows, cols }: Shape,
  factor: WorkingFactor,
  purpose: string,
): Solution {
  let qr: WhitenedQr | undefined;
  for (const { columns, history } of strips.pass(purpose, factor.axis1.order)) {
    (qr ??= new WhitenedQr(factor, cols, columns.length)).addRows(columns, history * cols);
  }
  const { triangle } = qr as WhitenedQr;
  requireFullRank(triangle, triangle.length - 1, rows * cols);
  return solutionOf(triangle);
}

/** The sums of y - X beta from which its centred autocovariances follow, along each axis up to `reach`. */
export class ResidualSums {
  private readonly lags: Pair[];
  private readonly products: Float64Array;
  /** The sum of each row, and of each column. */
  private readonly margins: Float64Array[];
  /** The first residual. Sums are measured from it, so that a large mean does not cancel. */
  private origin?: number;

  constructor(
    private readonly shape: Shape,
    private readonly beta: readonly number[],
    reach: Pair,
  ) {
    this.lags = [
      ...tabulate(reach[0] + 1, (k): Pair => [k, 0]),
      ...tabulate(reach[1], (k): Pair => [0, k + 1]),
    ];
    this.products = new Float64Array(this.lags.length);
    this.margins = [new Float64Array(shape.rows), new Float64Array(shape.cols)];
  }

  /** Returns the strip's residuals. It must have a history of the reach down the rows. */
  add({ columns, top, history }: Strip): Float64Array {
    const [{ cols }, [byRow, byColumn]] = [this.shape, this.margins];
    const errors = combine(columns, residualWeights(this.beta));
    const origin = (this.origin ??= errors[0]);
    const shifted = new Float64Array(errors.length);
    for (let i = 0; i < errors.length; i++) shifted[i] = errors[i] - origin;
    addLaggedSums(this.products, shifted, cols, this.lags, history * cols);
    for (let t = top, i = history * cols; i < shifted.length; t++) {
      let sum = 0;
      for (let c = 0; c < cols; c++, i++) {
        sum += shifted[i];
        byColumn[c] += shifted[i];
      }
      byRow[t] = sum;
    }
    return errors.subarray(history * cols);
  }

  /** The sum of (e(t) - m) (e(t + h) - m), for m the mean. */
  centred(lag: Pair): number {
    const [margin, h] = lag[0] > 0 ? [this.margins[0], lag[0]] : [this.margins[1], lag[1]];
    const sum = (from: number, to: number): number =>
      margin.subarray(from, to).reduce((total, value) => total + value, 0);
    const mean = sum(0, margin.length) / (this.shape.rows * this.shape.cols);
    const product = this.products[this.lags.findIndex((other) => other.join() === lag.join())];
    return (
      product -
      mean * (sum(0, margin.length - h) + sum(h, margin.length)) +
      mean * mean * completePairs(this.shape, [lag])[0]
    );
  }

  fit(order: Pair): ResidualFit {
    const gamma = (lag: Pair, divisor: Divisor): number =>
      this.centred(lag) / completePairs(this.shape, [divisor === "pairs" ? lag : [0, 0]])[0];
    return withDivisorFallback((divisor) =>
      fitAutocovariances(order, (lags) => lags.map((lag) => gamma(lag, divisor))),
    );
  }
}

/** Evenly spread bands of rows, as one lattice with a missing row after each band. */
export class RowSample {
  readonly lattice: Lattice & { readonly missing: Uint8Array };
  private readonly period: number;

  constructor({ rows, cols }: Shape) {
    this.period = Math.max(BAND_ROWS, Math.ceil((BAND_ROWS * rows * cols) / SAMPLE_CELLS));
    const height = Math.ceil(rows / this.period) * (BAND_ROWS + 1);
    this.lattice = {
      rows: height,
      cols,
      values: new Float64Array(height * cols),
      missing: new Uint8Array(height * cols).fill(1),
    };
  }

  /** `values` are whole rows from lattice row `top`. */
  add(values: Float64Array, top: number): void {
    const { cols, missing } = this.lattice;
    for (let t = top; (t - top) * cols < values.length; t++) {
      if (t % this.period >= BAND_ROWS) continue;
      const at = (Math.floor(t / this.period) * (BAND_ROWS + 1) + (t % this.period)) * cols;
      this.lattice.values.set(values.subarray((t - top) * cols, (t - top + 1) * cols), at);
      missing.fill(0, at, at + cols);
    }
  }
}
