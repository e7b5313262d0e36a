import type { WorkingFactor } from "../../models/kronecker.js";
import { boundingBox } from "../../models/lattice.js";
import { conjugateGradients, type IterativeSystem } from "../../numerics/conjugate-gradients.js";
import { LatticeError } from "../../numerics/errors.js";
import { pick } from "../../numerics/vectors.js";
import { vecchia } from "../vecchia.js";
import { sparseProduct } from "./sparse-product.js";

/**
 * Fills large missing regions by kriging from the observed cells on their boundary, V_mb V_bb^-1 v_b. The working model
 * is Markov, so the other observed cells add nothing, and the system grows with the boundary's length
 * and not the regions' area. Both lists ascend.
 */
export function boundaryKriging(
  factor: WorkingFactor,
  regions: Int32Array,
  boundary: Int32Array,
  cols: number,
  maxIterations: number,
): (values: Float64Array) => void {
  // The field is stationary, so the box round these cells is a lattice with the same model.
  const both = new Int32Array(regions.length + boundary.length);
  both.set(regions);
  both.set(boundary, regions.length);
  const { rows: height, cols: width, cells } = boundingBox(both, cols);
  const [boxRegions, boxBoundary] = [
    cells.subarray(0, regions.length),
    cells.subarray(regions.length),
  ];
  const product = sparseProduct(factor, height, width);
  const system: IterativeSystem = {
    name: "the covariance",
    multiply: (input, output) => product(boxBoundary, input, [boxBoundary, output]),
    precondition: vecchia(factor.model, boxBoundary, height * width, width),
    tolerance: 1e-9, // Its square reaches the estimate.
    maxIterations,
  };
  const gain = [factor.axis1, factor.axis2]
    .map(({ rows, order }) => rows[order].reduce((sum, weight) => sum + Math.abs(weight), 0))
    .reduce((a, b) => a * b);
  const [image, means] = [boundary, regions].map(({ length }) => new Float64Array(length));
  return (values) => {
    const known = pick(values, boundary);
    const weights = conjugateGradients(system, known);
    product(boxBoundary, weights, [boxBoundary, image], [boxRegions, means]);
    // Kriging must give the boundary back. A misfit r adds up to |W r|^2 to a squared norm of v'z.
    let [misfit, energy] = [0, 0];
    for (let i = 0; i < boundary.length; i++) {
      misfit += (gain * (image[i] - known[i])) ** 2;
      energy += weights[i] * known[i];
    }
    if (!(misfit <= 1e-10 * energy)) {
      throw new LatticeError(
        "not-positive-definite",
        "the working covariance is too near singular to bridge gaps this large",
      );
    }
    for (let i = 0; i < regions.length; i++) values[regions[i]] = means[i];
  };
}
