// The corner of the lattice from which whitening starts.

import type { Design } from "../estimators/design.js";
import { mirror } from "../models/lattice.js";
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

/**
 * Runs `action` with each axis mirrored so that the weight of the squared residuals lies in its first
 * half. Whitening starts from a corner; this picks the same corner whichever way the file runs.
 */
export function oriented<T>(
  { cols, x, y, missing }: Design,
  [down, across]: readonly number[],
  action: () => T,
): T {
  const turn = (): void =>
    new Set([...x, y, missing]).forEach(
      (lattice) => lattice && mirror(lattice, cols, down > 0, across > 0),
    );
  turn();
  try {
    return action();
  } finally {
    // The columns may be the file's own.
    turn();
  }
}
