import { covarianceProduct } from "../models/colouring.js";
import type { WorkingFactor } from "../models/whitening.js";
import { LatticeError } from "../numerics/errors.js";
import { covarianceSolver } from "./covariance-solver.js";

/**
 * Fills large holes by kriging from their shore alone, Sigma_ms Sigma_ss^-1 v_s. The working model
 * is Markov, so the other observed cells add nothing, and the system grows with the shore's length
 * and not the holes' area.
 */
export function shoreFiller(
  factor: WorkingFactor,
  holes: Int32Array,
  shore: Int32Array,
  cols: number,
  maxIterations: number,
): (values: Float64Array) => void {
  // The field is stationary, so the box round these cells is a lattice with the same model.
  let [top, bottom, left, right] = [Infinity, 0, Infinity, 0];
  for (const cells of [holes, shore]) {
    for (let i = 0; i < cells.length; i++) {
      top = Math.min(top, Math.floor(cells[i] / cols));
      bottom = Math.max(bottom, Math.floor(cells[i] / cols));
      left = Math.min(left, cells[i] % cols);
      right = Math.max(right, cells[i] % cols);
    }
  }
  const width = right - left + 1;
  const size = (bottom - top + 1) * width;
  const [boxHoles, boxShore] = [holes, shore].map((cells) =>
    cells.map((cell) => (Math.floor(cell / cols) - top) * width + (cell % cols) - left),
  );
  const multiply = covarianceProduct(factor, width);
  const solve = covarianceSolver(factor.model, {
    size,
    cols: width,
    cells: boxShore,
    multiply,
    tolerance: 1e-9, // Its square reaches the estimate.
    maxIterations,
  });
  const gain = [factor.axis1, factor.axis2]
    .map(({ rows, order }) => rows[order].reduce((sum, weight) => sum + Math.abs(weight), 0))
    .reduce((a, b) => a * b);
  const box = new Float64Array(size);
  return (values) => {
    for (let i = 0; i < shore.length; i++) box[boxShore[i]] = values[shore[i]];
    const weights = solve(box);
    multiply(weights, box);
    // Kriging must give the shore back. A misfit r adds up to |W r|^2 to a squared norm of v'z.
    let [misfit, energy] = [0, 0];
    for (let i = 0; i < shore.length; i++) {
      misfit += (gain * (box[boxShore[i]] - values[shore[i]])) ** 2;
      energy += weights[boxShore[i]] * values[shore[i]];
    }
    if (!(misfit <= 1e-10 * energy)) {
      throw new LatticeError(
        "not-positive-definite",
        "the working covariance is too near singular to bridge gaps this large",
      );
    }
    for (let i = 0; i < holes.length; i++) values[holes[i]] = box[boxHoles[i]];
  };
}
