// An axis with functions beyond its two ends: for each ratio r, the sequence sqrt(1 - r^2) r^s at
// s cells further out. Their coordinates follow the axis's own: first the left ones, then the right.

import { type FlatMatrix, flatMatrix } from "../../numerics/flat.js";
import { combine, tabulate } from "../../numerics/vectors.js";
import type { Kernel, ReducedAxis } from "./reduced-axis.js";

/** The sum over s >= 0 of ratio^s w(h + s), for each h. */
function discounted(table: Float64Array, ratio: number): Float64Array {
  const sums = new Float64Array(table.length + 1);
  for (let h = table.length - 1; h >= 0; h--) sums[h] = table[h] + ratio * sums[h + 1];
  return sums;
}

/** `axis.toeplitz`, on the axis with those margins. The tables must be whole. */
export function toeplitzWithMargins(
  axis: ReducedAxis,
  kernels: readonly Kernel[],
  ratios: readonly number[],
): FlatMatrix[] {
  const { size, length } = axis;
  const count = ratios.length;
  const depth = Math.min(length, Math.max(...kernels.map(({ table }) => table.length)));
  const fromLeft = tabulate(depth, (t) => axis.valuesAt(t));
  const fromRight = tabulate(depth, (t) => axis.valuesAt(length - 1 - t));
  const scales = ratios.map((ratio) => Math.sqrt(1 - ratio * ratio));
  return axis.toeplitz(kernels).map((inside, k) => {
    const { table, isOdd } = kernels[k];
    const sign = isOdd ? -1 : 1;
    const sums = ratios.map((ratio) => discounted(table, ratio));
    const [left, right] = [fromLeft, fromRight].map((points) =>
      sums.map((each) => combine(points, each.subarray(1, depth + 1))),
    );
    /** The sum over s and t of margin function i at s, w(s - t), and any function j at t. */
    const fromMargin = (i: number, j: number): number => {
      const [a, b] = [(i - size) % count, (j - size) % count];
      const isRight = i >= size + count;
      if (j < size) return scales[a] * (isRight ? right[a][j] : sign * left[a][j]);
      const sum =
        isRight === j >= size + count
          ? (table[0] + ratios[a] * sums[a][1] + sign * ratios[b] * sums[b][1]) /
            (1 - ratios[a] * ratios[b])
          : discounted(sums[a].subarray(length + 1), ratios[b])[0];
      return scales[a] * scales[b] * (isRight ? sum : sign * sum);
    };
    return flatMatrix(size + 2 * count, size + 2 * count, (i, j) => {
      if (i >= size) return fromMargin(i, j);
      return j >= size ? sign * fromMargin(j, i) : inside.values[i * size + j];
    });
  });
}
