import { LatticeError } from "../numerics/errors.js";
import { addScaled, combine, dot, tabulate } from "../numerics/vectors.js";

const DIFFERENCE_STEP = 1e-5;
const MAX_ITERATIONS = 200;

interface Minimum {
  readonly point: Float64Array;
  readonly value: number;
}

/**
 * A local minimum by BFGS with central differences, for a smooth objective whose curvature is of
 * order 1. It stops when no step longer than `tolerance` leads downhill. Infinity bars a point.
 */
export function minimise(
  objective: (point: Float64Array) => number,
  start: readonly number[],
  tolerance: number,
): Minimum {
  const unit = (i: number): Float64Array => Float64Array.from(start, (_, j) => Number(i === j));
  const gradientAt = (at: Float64Array): Float64Array =>
    at.map((_, i) => {
      const shifted = (step: number): number => objective(combine([at, unit(i)], [1, step]));
      return (shifted(DIFFERENCE_STEP) - shifted(-DIFFERENCE_STEP)) / (2 * DIFFERENCE_STEP);
    });
  const inverseHessian = tabulate(start.length, unit);
  const times = (vector: Float64Array): Float64Array =>
    vector.map((_, i) => dot(inverseHessian[i], vector));
  let point: Float64Array = Float64Array.from(start);
  let value = objective(point);
  let gradient = gradientAt(point);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    let step = times(gradient).map((entry) => -entry);
    for (; ; step = step.map((entry) => entry / 2)) {
      const length = Math.hypot(...step);
      if (!(length > tolerance && length < Infinity)) return { point, value };
      const trial = combine([point, step], [1, 1]);
      const reached = objective(trial);
      // Armijo's condition.
      if (reached < value + 0.1 * dot(gradient, step)) {
        [point, value] = [trial, reached];
        break;
      }
    }
    const previous = gradient;
    gradient = gradientAt(point);
    const change = combine([gradient, previous], [1, -1]);
    const curvature = dot(step, change);
    if (curvature > 0) {
      // H += (1 + y'Hy / s'y) ss' / s'y - (s (Hy)' + (Hy) s') / s'y
      const pulled = times(change);
      const stretch = 1 + dot(change, pulled) / curvature;
      inverseHessian.forEach((row, i) => {
        addScaled(row, (stretch * step[i] - pulled[i]) / curvature, step);
        addScaled(row, -step[i] / curvature, pulled);
      });
    } else {
      // The objective is concave along the step, so a longer one is due.
      inverseHessian.forEach((row) => addScaled(row, 1, row));
    }
  }
  throw new LatticeError("no-convergence", `no minimum was reached in ${MAX_ITERATIONS} steps`);
}
