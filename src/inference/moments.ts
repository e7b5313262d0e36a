import type { Shape } from "./shape.js";

/** Adds, for each axis, the sum of e^2 times the cell's signed distance from the middle. `errors` are rows from `top`. */
export function addMoments(
  moments: number[],
  errors: Float64Array,
  top: number,
  { rows, cols }: Shape,
): void {
  for (let t = top, i = 0; i < errors.length; t++) {
    let squares = 0,
      moment = 0;
    for (let c = 0; c < cols; c++, i++) {
      const square = errors[i] * errors[i];
      squares += square;
      moment += (2 * c - (cols - 1)) * square;
    }
    moments[0] += (2 * t - (rows - 1)) * squares;
    moments[1] += moment;
  }
}
