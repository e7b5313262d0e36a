import type { Divisor } from "../estimators/autocovariance.js";
import type { Pair } from "../models/types.js";
import { combineEach } from "../numerics/products.js";
import { tabulate } from "../numerics/vectors.js";
import { addLaggedSums, completePairs } from "./lagged-sums.js";
import type { Shape } from "./shape.js";
import { residualWeights, StripRoom, type Strip } from "./strip.js";

/** Sums of e = y - X beta over a complete lattice, from which its autocovariances along each axis follow up to `reach`. */
export class ResidualSums {
  /** For each axis, the sum of e^2 times the cell's signed distance from the middle. */
  readonly moments = [0, 0];
  private readonly lags: Pair[];
  private readonly products: Float64Array;
  /** The sum of each row, and of each column. */
  private readonly margins: Float64Array[];
  private readonly room = new StripRoom();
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

  /** The strip must have a history of the reach down the rows. Its residuals are returned, and last until the next. */
  add(strip: Strip): Float64Array {
    const [{ rows, cols }, [byRow, byColumn], from] = [
      this.shape,
      this.margins,
      strip.history * this.shape.cols,
    ];
    const [errors, shifted] = combineEach(
      strip.columns,
      [residualWeights(this.beta)],
      this.room.take(2, strip),
    );
    const origin = (this.origin ??= errors[0]);
    for (let i = 0; i < from; i++) shifted[i] = errors[i] - origin;
    for (let t = strip.top, i = from; i < errors.length; t++) {
      let sum = 0,
        squares = 0,
        moment = 0;
      for (let c = 0; c < cols; c++, i++) {
        const square = errors[i] * errors[i],
          value = (shifted[i] = errors[i] - origin);
        sum += value;
        byColumn[c] += value;
        squares += square;
        moment += (2 * c - (cols - 1)) * square;
      }
      byRow[t] = sum;
      this.moments[0] += (2 * t - (rows - 1)) * squares;
      this.moments[1] += moment;
    }
    addLaggedSums(this.products, shifted, cols, this.lags, from);
    return errors.subarray(from);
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
      mean * mean * completePairs(this.shape, lag)
    );
  }

  autocovariances(lags: readonly Pair[], divisor: Divisor): number[] {
    return lags.map(
      (lag) => this.centred(lag) / completePairs(this.shape, divisor === "pairs" ? lag : [0, 0]),
    );
  }
}
