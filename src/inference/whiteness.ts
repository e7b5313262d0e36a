import type { Design } from "../estimators/design.js";
import type { Solution } from "../estimators/least-squares.js";
import { whiten, type WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { combineEach } from "../numerics/products.js";
import { inverseColumns } from "../numerics/triangular.js";
import { tabulate } from "../numerics/vectors.js";
import { fTail } from "./distributions.js";
import { addLaggedSums, completePairs } from "./lagged-sums.js";
import { whitenKnown } from "./order-selection.js";
import { orderedShape, type Shape } from "./shape.js";
import { residualWeights, StripRoom, stripsOf, type Strip } from "./strip.js";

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

/** Gathers the test's sums from strips. Each must have `history` rows before it. */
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

  constructor(
    private readonly shape: Shape,
    private readonly factor: WorkingFactor,
    { beta, triangle }: Solution,
    /** Set if cells are missing. Only those whose predecessors are all observed are then used. */
    private readonly missing?: Uint8Array,
  ) {
    this.lags = testedLags(shape, factor);
    // The first rows of a strip's history are whitened as if the lattice began there, and no lag reaches them.
    this.history = factor.axis1.order + this.lags[this.lags.length - 1][0];
    this.weights = [...inverseColumns(triangle), residualWeights(beta)];
    [this.errors, this.units] = [1, 2].map(() => new Float64Array(this.lags.length));
    this.pairs = Float64Array.from(this.lags, (lag) => (missing ? 0 : completePairs(shape, lag)));
  }

  private usableIn({ columns, top, history }: Strip, missing: Uint8Array): Float64Array {
    const [{ cols }, [values]] = [this.shape, columns];
    const flags = missing.subarray((top - history) * cols).subarray(0, values.length);
    const usable = whitenKnown(this.factor, {
      rows: values.length / cols,
      cols,
      values,
      missing: flags,
    });
    for (let i = 0; i < usable.length; i++) usable[i] = Number.isNaN(usable[i]) ? 0 : 1;
    addLaggedSums(this.pairs, usable, cols, this.lags, history * cols);
    return usable;
  }

  /** Returns the strip's whitened unit columns and residuals, which last until the next. */
  add(strip: Strip): Float64Array[] {
    const [{ cols }, from] = [this.shape, strip.history * this.shape.cols];
    const usable = this.missing && this.usableIn(strip, this.missing);
    return combineEach(strip.columns, this.weights, this.room.take(this.weights.length, strip)).map(
      (white, j) => {
        whiten(this.factor, white, cols, white);
        if (usable) for (let i = 0; i < white.length; i++) white[i] *= usable[i];
        addLaggedSums(
          j + 1 < this.weights.length ? this.units : this.errors,
          white,
          cols,
          this.lags,
          from,
        );
        return white.subarray(from);
      },
    );
  }

  /** Each lagged product is measured from its mean under white noise, which the regression shifts. */
  test(residualDf: number): Whiteness | null {
    const { pairs, errors, units, factor } = this;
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
}

export function testWhiteness(
  design: Design,
  factor: WorkingFactor,
  solution: Solution,
): Whiteness | null {
  const sums = new WhitenessSums(design, factor, solution, design.missing);
  for (const strip of stripsOf(design, sums.history)) sums.add(strip);
  return sums.test(design.observed - design.x.length);
}
