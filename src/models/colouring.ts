import type { Operator } from "../numerics/conjugate-gradients.js";
import type { ArFactor } from "./ar.js";
import type { WorkingFactor } from "./kronecker.js";

/** Rows that advance together along axis 2: enough to hide the recursion's latency, in cache. */
const ROWS_AT_ONCE = 64;

/** `count` parallel lines of `length` points: point t of line i is at t * stride + i * gap. */
interface Lines {
  readonly length: number;
  readonly stride: number;
  readonly count: number;
  readonly gap: number;
}

/** Overwrites each line x with B^-1 x, or running backward with B'^-1 x. */
function solveLines(
  { rows, order }: ArFactor,
  values: Float64Array,
  lines: Lines,
  isBackward: boolean,
): void {
  const { length, stride, count, gap } = lines;
  const back = isBackward ? stride : -stride;
  for (let step = 0; step < length; step++) {
    const t = isBackward ? length - 1 - step : step;
    const lags = Math.min(step, order);
    const scale = 1 / rows[Math.min(t, order)][0];
    // Two lags a loop; the first loop also divides by the diagonal.
    for (let k = 1; k === 1 || k <= lags; k += 2) {
      const own = k === 1 ? scale : 1;
      const a = k > lags ? 0 : scale * rows[Math.min(isBackward ? t + k : t, order)][k];
      const b = k >= lags ? 0 : scale * rows[Math.min(isBackward ? t + k + 1 : t, order)][k + 1];
      const toA = back * Math.min(k, lags);
      const toB = back * Math.min(k + 1, lags);
      for (let i = t * stride, end = i + count * gap; i < end; i += gap) {
        values[i] = own * values[i] - a * values[i + toA] - b * values[i + toB];
      }
    }
  }
}

/** Overwrites v with W^-1 v, which turns white noise into the model's field; or with W'^-1 v. */
export function colour(
  factor: WorkingFactor,
  values: Float64Array,
  cols: number,
  isTransposed = false,
): Float64Array {
  const rows = values.length / cols;
  solveLines(
    factor.axis1,
    values,
    { length: rows, stride: cols, count: cols, gap: 1 },
    isTransposed,
  );
  for (let t = 0; t < rows; t += ROWS_AT_ONCE) {
    const lines = { length: cols, stride: 1, count: Math.min(ROWS_AT_ONCE, rows - t), gap: cols };
    solveLines(factor.axis2, values.subarray(t * cols), lines, isTransposed);
  }
  return values;
}

/** The product with (W'W)^-1: the working covariance V over its innovation variance. */
export function workingCovarianceProduct(factor: WorkingFactor, cols: number): Operator {
  return (input, output) => {
    output.set(input);
    colour(factor, colour(factor, output, cols, true), cols);
  };
}
