import { GapBits, lowestBit } from "../models/gap-bits.js";
import type { Pair } from "../models/types.js";
import { combineEach } from "../numerics/products.js";
import { indicesWhere, tabulate } from "../numerics/vectors.js";
import { type Divisor, requirePairs } from "./autocovariance.js";
import { addLaggedSums, completePairs } from "./lagged-sums.js";
import { residualWeights, type RowSource, type Strip, StripRoom, stripsOf } from "./strip.js";

/** The mean of the observed values, if there are any. Measured from one of them, that of a constant is exact. */
function meanOf(values: Float64Array, missing?: Uint8Array): number | undefined {
  const first = missing ? missing.indexOf(0) : 0;
  let sum = 0,
    count = 0;
  for (let i = 0; i < values.length; i++) {
    if (missing?.[i]) continue;
    sum += values[i] - values[first];
    count++;
  }
  return count > 0 ? values[first] + sum / count : undefined;
}

/** Sums of e = y - X beta, from which its centred autocovariances along each axis follow up to `reach`. */
export class ResidualSums {
  /** Those that fit on the lattice. */
  private readonly lags: Pair[];
  /** At each lag: the products, and the count and the sum of the pairs that hold a gap. */
  private readonly products: Float64Array;
  private readonly lostPairs: Float64Array;
  private readonly lostSums: Float64Array;
  /** The sum of each row, and of each column that is within reach of an edge. */
  private readonly margins: Float64Array[];
  private readonly edges: Int32Array;
  private gaps = new GapBits(0, 0);
  /** The cells that `gaps` has room for. */
  private held = 0;
  private readonly room = new StripRoom();
  /** The first strip's mean. Sums are measured from it, so that a large mean does not cancel. */
  private origin?: number;

  constructor(
    private readonly source: RowSource,
    private readonly beta: readonly number[],
    reach: Pair,
  ) {
    const { rows, cols } = source;
    this.lags = [
      ...tabulate(Math.min(reach[0] + 1, rows), (k): Pair => [k, 0]),
      ...tabulate(Math.min(reach[1], cols - 1), (k): Pair => [0, k + 1]),
    ];
    [this.products, this.lostPairs, this.lostSums] = tabulate(
      3,
      () => new Float64Array(this.lags.length),
    );
    this.margins = [new Float64Array(rows), new Float64Array(cols)];
    this.edges = indicesWhere(cols, (c) => Math.min(c, cols - 1 - c) < reach[1]);
  }

  private addLost(values: Float64Array, missing: Uint8Array, from: number): void {
    const { cols } = this.source;
    if (missing.length > this.held) this.gaps = new GapBits(0, (this.held = missing.length));
    const { gaps } = this;
    if (!gaps.load(missing, 0)) return;
    for (const [k, [h1, h2]] of this.lags.entries()) {
      const shift = h1 * cols + h2;
      let pairs = 0,
        sum = 0;
      for (let row = Math.max(from, h1 * cols); row < values.length; row += cols) {
        for (let first = row + h2, end = row + cols; first < end; first += 32) {
          const within = -1 >>> Math.max(first + 32 - end, 0),
            here = gaps.from(first) & within,
            there = gaps.from(first - shift) & within;
          if ((here & there) === -1) pairs += 32;
          else
            for (let lost = here | there; lost !== 0; lost &= lost - 1, pairs++)
              sum += values[first + lowestBit(lost)] + values[first + lowestBit(lost) - shift];
        }
      }
      this.lostPairs[k] += pairs;
      this.lostSums[k] += sum;
    }
  }

  /** The strip must have a history of the reach down the rows. Its residuals are returned, 0 at gaps, and last until the next. */
  add(strip: Strip): Float64Array {
    const [{ cols }, [byRow, byColumn], { missing }] = [this.source, this.margins, strip];
    const from = strip.history * cols;
    const [errors, shifted] = combineEach(
      strip.columns,
      [residualWeights(this.beta)],
      this.room.take(2, strip),
    );
    const origin = (this.origin ??= meanOf(errors, missing)) ?? 0;
    for (let t = strip.top - strip.history, row = 0; row < errors.length; t++, row += cols) {
      let sum = 0;
      for (let i = row, end = row + cols; i < end; i++)
        sum += shifted[i] =
          missing !== undefined && missing[i] ? (errors[i] = 0) : errors[i] - origin;
      byRow[t] = sum;
      if (row >= from) for (const c of this.edges) byColumn[c] += shifted[row + c];
    }
    if (missing) this.addLost(shifted, missing, from);
    addLaggedSums(this.products, shifted, cols, this.lags, from);
    return errors.subarray(from);
  }

  /** The pairs of observed cells at a lag h, and their sum of (e(t) - m) (e(t + h) - m), for m the mean. */
  centred(lag: Pair): { pairs: number; sum: number } {
    const k = this.lags.findIndex(([h1, h2]) => h1 === lag[0] && h2 === lag[1]);
    const pairs = k < 0 ? 0 : completePairs(this.source, lag) - this.lostPairs[k];
    if (pairs === 0) return { pairs, sum: 0 };
    const [margin, h] = lag[0] > 0 ? [this.margins[0], lag[0]] : [this.margins[1], lag[1]];
    const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
    const total = sumOf(this.margins[0]);
    const mean = total / this.source.observed;
    const ends = sumOf(margin.subarray(0, h)) + sumOf(margin.subarray(margin.length - h));
    const paired = 2 * total - ends - this.lostSums[k];
    return { pairs, sum: this.products[k] - mean * paired + mean * mean * pairs };
  }

  autocovariances(lags: readonly Pair[], divisor: Divisor): number[] {
    return lags.map((lag) => {
      const { pairs, sum } = this.centred(lag);
      return (
        sum / (divisor === "pairs" ? requirePairs(pairs, this.source, lag) : this.source.observed)
      );
    });
  }
}

/** One pass. `visit` is shown each strip's residuals. */
export function sumResiduals(
  source: RowSource,
  beta: readonly number[],
  reach: Pair,
  visit?: (errors: Float64Array, strip: Strip) => void,
): ResidualSums {
  const sums = new ResidualSums(source, beta, reach);
  for (const strip of stripsOf(source, reach[0])) {
    const errors = sums.add(strip);
    visit?.(errors, strip);
  }
  return sums;
}
