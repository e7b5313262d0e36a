import { LatticeError } from "./errors.js";
import { dot } from "./vectors.js";

/** Writes a linear map of `input` into `output`. */
export type Operator = (input: Float64Array, output: Float64Array) => void;

export interface IterativeSystem {
  /** What the matrix is, for error messages. */
  readonly name: string;
  readonly multiply: Operator;
  /** A positive definite approximation to the inverse. */
  readonly precondition: Operator;
  /** The residual to reach, relative to b's, in the preconditioner's norm. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** The rounding error of a product with a vector of unit norm, if it is known. */
  readonly roundingError?: number;
}

const singular = ({ name }: IterativeSystem): LatticeError =>
  new LatticeError("not-positive-definite", `${name} is singular in double precision`);

/** A solution so large that its product is mostly rounding error solves nothing. */
function requireAboveRounding(system: IterativeSystem, x: Float64Array, b: Float64Array): void {
  if ((system.roundingError ?? 0) ** 2 * dot(x, x) > 0.01 * dot(b, b)) throw singular(system);
}

/** Solves A x = b for a positive definite A by preconditioned conjugate gradients. */
export function conjugateGradients(system: IterativeSystem, b: Float64Array): Float64Array {
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const direction = new Float64Array(b.length);
  const image = new Float64Array(b.length);
  system.precondition(residual, direction);
  const initial = dot(residual, direction);
  for (let iteration = 0, energy = initial; energy > system.tolerance ** 2 * initial; iteration++) {
    if (iteration === system.maxIterations) {
      requireAboveRounding(system, x, b);
      throw new LatticeError(
        "no-convergence",
        `conjugate gradients on ${system.name} did not converge in ${iteration} iterations: ` +
          `the residual is ${Math.sqrt(energy / initial).toExponential(1)}, ` +
          `and the tolerance ${system.tolerance}`,
      );
    }
    system.multiply(direction, image);
    const curvature = dot(direction, image);
    if (!(curvature > 0)) throw singular(system);
    const step = energy / curvature;
    for (let i = 0; i < x.length; i++) {
      x[i] += step * direction[i];
      residual[i] -= step * image[i];
    }
    system.precondition(residual, image);
    const next = dot(residual, image);
    const carry = next / energy;
    for (let i = 0; i < x.length; i++) direction[i] = image[i] + carry * direction[i];
    energy = next;
  }
  requireAboveRounding(system, x, b);
  return x;
}
