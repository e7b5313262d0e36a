import { addLaggedSums, completePairs } from "../estimators/lagged-sums.js";
import type { Solution } from "../estimators/least-squares.js";
import {
  isStream,
  residualWeights,
  type RowSource,
  type Strip,
  StripRoom,
} from "../estimators/strip.js";
import type { WorkingFactor } from "../models/kronecker.js";
import { localReach } from "../models/local-filters.js";
import type { Pair } from "../models/types.js";
import { Whitener } from "../models/whitening.js";
import { combineEach } from "../numerics/products.js";
import { inverseColumns } from "../numerics/triangular.js";
import { tabulate } from "../numerics/vectors.js";
import { fTail } from "./distributions.js";
import { markBroken } from "./order-selection.js";
import { orderedShape, type Shape } from "./shape.js";

/** A portmanteau test that the whitened residuals are uncorrelated. */
export interface Whiteness {
  readonly statistic: number;
  readonly df: number;
  readonly pValue: number;
  readonly largestCorrelation: number;
}

/** Lag 0, then lags within a square, one of each opposite pair; in a series, ten beyond the order. */
function testedLags(shape: Shape, { axis1, axis2 }: WorkingFactor): Pair[] {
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

/** Gathers the test's sums from strips, each after `history` rows. It uses only cells whose AR stencil is whole. */
export class WhitenessSums {
  readonly history: number;
  private readonly lags: Pair[];
  /** They take [X y] to X R^-1, whose whitened columns are orthonormal, and to the residuals. */
  private readonly weights: ArrayLike<number>[];
  /** At each lag: the pairs of usable cells, and the products of the residuals and of all the unit columns. */
  private readonly pairs: Float64Array;
  private readonly errors: Float64Array;
  private readonly units: Float64Array;
  private readonly room = new StripRoom();
  private readonly whitener: Whitener;
  private readonly isLocal: boolean;

  constructor(
    private readonly source: RowSource,
    private readonly factor: WorkingFactor,
    { beta, triangle }: Solution,
  ) {
    const { rows, cols, observed } = source;
    const hasGaps = observed < rows * cols;
    this.lags = testedLags(source, factor);
    // The first rows of a strip's history are whitened as if the lattice began there, and no lag reaches them.
    this.history = Math.max(
      factor.axis1.order + this.lags[this.lags.length - 1][0],
      localReach(factor.axis1),
    );
    this.weights = [...inverseColumns(triangle), residualWeights(beta)];
    [this.errors, this.units] = [1, 2].map(() => new Float64Array(this.lags.length));
    this.pairs = Float64Array.from(this.lags, (lag) => (hasGaps ? 0 : completePairs(source, lag)));
    this.isLocal = hasGaps && isStream(source);
    this.whitener = new Whitener(factor, cols, this.weights.length, this.isLocal);
  }

  /** `visit` is shown the strip's whitened unit columns and residuals. */
  add(strip: Strip, visit?: (columns: Float64Array[]) => void): void {
    const [{ factor, lags, weights }, { cols }, { missing }] = [this, this.source, strip];
    const from = strip.history * cols;
    const [spare, ...white] = this.room.take(weights.length + 1, strip);
    combineEach(strip.columns, weights, white);
    this.whitener.whole(white, white, this.isLocal ? missing : undefined);
    visit?.(white.map((column) => column.subarray(from)));
    if (missing) {
      const rows = missing.length / cols;
      const usable = markBroken(factor, { rows, cols, values: spare.fill(1), missing }, 0);
      addLaggedSums(this.pairs, usable, cols, lags, from);
      for (const column of white) for (let i = 0; i < column.length; i++) column[i] *= usable[i];
    }
    white.forEach((column, j) =>
      addLaggedSums(j + 1 < weights.length ? this.units : this.errors, column, cols, lags, from),
    );
  }

  /** Each lagged product is measured from its mean under white noise, which the regression shifts. */
  test(): Whiteness | null {
    const { pairs, errors, units, factor, source, weights } = this;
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
      pValue: fTail(statistic / df, df, source.observed - weights.length + 1),
      largestCorrelation: largest,
    };
  }
}
