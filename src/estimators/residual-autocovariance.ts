import type { Pair } from "../models/types.js";
import { addCombination } from "../numerics/vectors.js";
import { autocovariances, type Divisor } from "./autocovariance.js";
import type { Design } from "./design.js";
import { residuals } from "./least-squares.js";

/** The lags that the one-pass route sums, in the order of its results. */
const NEAR_LAGS = ["0,0", "1,0", "2,0", "0,1", "0,2"];

/** Adds one row's products at NEAR_LAGS to `sums`, and after them its plain sum. */
function addRowProducts(sums: Float64Array, [row, above, twoAbove]: Float64Array[]): void {
  let square = 0,
    down1 = 0,
    down2 = 0,
    across1 = 0,
    across2 = 0,
    total = 0,
    left1 = 0,
    left2 = 0;
  for (let c = 0; c < row.length; c++) {
    const value = row[c];
    square += value * value;
    down1 += value * above[c];
    down2 += value * twoAbove[c];
    across1 += value * left1;
    across2 += value * left2;
    total += value;
    left2 = left1;
    left1 = value;
  }
  [square, down1, down2, across1, across2, total].forEach((sum, k) => (sums[k] += sum));
}

function nearSums(
  { rows, cols, x, y }: Design,
  beta: readonly number[],
  mean: number,
): Float64Array {
  const [columns, weights] = [
    [y, ...x],
    [1, ...beta.map((value) => -value)],
  ];
  const sums = new Float64Array(NEAR_LAGS.length + 1);
  let window = [0, 1, 2].map(() => new Float64Array(cols));
  for (let t = 0; t < rows; t++) {
    window = [window[2], window[0], window[1]];
    addCombination(window[0].fill(-mean), columns, weights, t * cols);
    addRowProducts(sums, window);
  }
  return sums;
}

/**
 * The centred sample autocovariances of y - X beta. At the usual orders on a complete lattice, the
 * residuals are summed as they are made and never stored.
 */
export function residualAutocovariances(
  design: Design,
  beta: readonly number[],
  lags: readonly Pair[],
  divisor: Divisor,
): number[] {
  const { rows, cols, missing, observed } = design;
  const places = lags.map((lag) => NEAR_LAGS.indexOf(lag.join()));
  if (missing || places.includes(-1) || Math.min(rows, cols) < 3) {
    return autocovariances({ ...design, values: residuals(design, beta) }, lags, divisor);
  }
  let sums = nearSums(design, beta, 0);
  const mean = sums[NEAR_LAGS.length] / observed;
  // A mean m changes a lagged sum by m times sums over the edges. With an intercept that is below
  // the sum's own rounding error, and one pass does.
  const negligible = Number.EPSILON * Math.sqrt((sums[0] * Math.min(rows, cols)) / 8);
  if (Math.abs(mean) > negligible) sums = nearSums(design, beta, mean);
  return lags.map(
    ([h1, h2], k) => sums[places[k]] / (divisor === "pairs" ? (rows - h1) * (cols - h2) : observed),
  );
}
