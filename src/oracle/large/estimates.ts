// Estimates that have no construction, computed by long sums.

import type { Pair } from "../../models/types.js";
import { fitAutoregression } from "../autoregression.js";
import { dot, range } from "../dense.js";
import type { Matrix } from "../dense.js";
import type { AxisCorrelations } from "../estimates.js";
import { REALS } from "../numbers.js";
import type { Real } from "../numbers.js";
import { demand } from "../operations.js";
import { longDot, longGram } from "./arithmetic.js";
import type { Shape } from "./convolution.js";
import { bandOf, solveBands } from "./precision.js";
import { latticeOf } from "./recipe.js";
import { invertGram } from "./regression.js";
import type { Regression } from "./regression.js";

/** The mean product of centred values at each lag: over its pairs of observed cells, or over all those cells. */
export function longAutocovariances(
  shape: Shape,
  values: Float64Array,
  present: Float64Array,
  lags: readonly Pair[],
  isOverAll = false,
): Real[] {
  const { rows, cols } = shape;
  const mean = longDot(values, present).div(longDot(present, present)).toNumber();
  const centred = values.map((value, i) => (value - mean) * present[i]);
  return lags.map(([h1, h2]) => {
    const laggedSum = (z: Float64Array): Real =>
      longDot(
        z,
        latticeOf(shape, (t, c) =>
          t + h1 >= 0 && t + h1 < rows && c + h2 >= 0 && c + h2 < cols
            ? z[(t + h1) * cols + c + h2]
            : 0,
        ),
      );
    const pairs = laggedSum(present);
    demand(pairs.gt(0), `no two cells are at lag ${h1},${h2}`);
    return laggedSum(centred).div(isOverAll ? longDot(present, present) : pairs);
  });
}

export function longCorrelations(
  shape: Shape,
  values: Float64Array,
  present: Float64Array,
  order: Pair,
  isOverAll = false,
): AxisCorrelations {
  const byAxis = order.map((p, axis) =>
    longAutocovariances(
      shape,
      values,
      present,
      range(p + 1).map((h) => (axis === 0 ? [h, 0] : [0, h])),
      isOverAll,
    ),
  );
  const variance = byAxis[0][0];
  // Recipes' values are of order 1 or more, so less than this is what rounding left of a constant.
  demand(variance.gt(1e-12), "the values must not be constant");
  return { variance, correlations: byAxis.map((row) => row.map((value) => value.div(variance))) };
}

/** The PBE, and (X' V^-1 X)^-1, for the AR axes that have these leading autocorrelations. */
export function pbeFor(
  data: Regression,
  correlations: Matrix<Real>,
): { beta: Real[]; inverse: Matrix<Real> } {
  const bands = [data.rows, data.cols].map((n, axis) =>
    bandOf(fitAutoregression(correlations[axis]), correlations[axis], n),
  );
  const { filled, solved } = solveBands(bands, data, [data.y, ...data.x]);
  const inverse = invertGram(longGram(filled.slice(1), solved.slice(1)));
  const side = solved.slice(1).map((z) => longDot(z, filled[0]));
  return { beta: inverse.map((row) => dot(REALS, row, side)), inverse };
}
