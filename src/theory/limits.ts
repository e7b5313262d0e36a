import { inverse, type Matrix } from "ml-matrix";
import { covariance, spectralDensity, summands } from "../models/model.js";
import type { Atom, EstimatorChoice, AnyModel } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { representable } from "../numerics/validate.js";
import { symmetric } from "../numerics/vectors.js";
import { chosenFactor } from "./choice.js";
import {
  integrate,
  isSameFrequency,
  requireMeasure,
  ROUNDING,
  scaledEigenvalues,
} from "./measure.js";

/** A density below this is 0. A moving average's zero is computed as a rounding error. */
export function vanishingLevel(model: AnyModel): number {
  return summands(model).reduce(
    (sum, term) => sum + (term.kind === "ma" ? 1e-28 * covariance(term, [[0, 0]])[0] : 1e-300),
    0,
  );
}

/** The inverse of the integral of these positive values, which their spread can make singular. */
function inverseIntegral(atoms: readonly Atom[], values?: readonly number[]): Matrix {
  try {
    return inverse(integrate(atoms, values));
  } catch {
    throw new LatticeError(
      "no-convergence",
      "cancellation leaves none of its digits in double precision",
    );
  }
}

/** Theorem 1 needs condition (f). */
function requirePositiveDensity(model: AnyModel, f: readonly number[]): void {
  const zero = f.findIndex((value) => value < vanishingLevel(model));
  if (zero >= 0) {
    throw new LatticeError(
      "not-positive-definite",
      `the spectral density vanishes at atoms[${zero}].lambda, so Theorem 1 does not apply`,
    );
  }
}

/**
 * The limit of D Var(beta) D (Section 3), with f the model's density and all integrals against the
 * atoms:
 * - GLSE (Theorem 1): (2 pi)^2 (int 1/f)^-1
 * - LSE (Theorem 2): (2 pi)^2 R^-1 (int f) R^-1, with R = int 1
 * - PBE (Theorem 4): (2 pi)^2 (int 1/g)^-1 (int f/g^2) (int 1/g)^-1, with g the working density
 *
 * @param problem - Each atom has a p x p mass; the PBE also needs `working`.
 * @returns A p x p matrix.
 * @throws `invalid-input` for a mass that is not positive semidefinite; `rank-deficient` if R is
 *   singular; `not-positive-definite` for the GLSE where f vanishes.
 * @example
 * const axis = arFromCoefficients([0.5]);
 * const atoms = regressionMeasure([[{}]]);
 * asymptoticCovariance({ estimator: "lse", atoms, model: separable(axis, axis) }); // [[9]]
 */
export function asymptoticCovariance(
  problem: EstimatorChoice & { readonly atoms: readonly Atom[]; readonly model: AnyModel },
): number[][] {
  chosenFactor(problem);
  const { atoms, model } = problem;
  requireMeasure(atoms);
  const frequencies = atoms.map((atom) => atom.lambda);
  const densities = spectralDensity(model, frequencies);
  const hasZeros = summands(model).every(({ kind }) => kind === "ma");
  const f = densities.map((value) => (hasZeros && value < vanishingLevel(model) ? 0 : value));
  let limit;
  if (problem.estimator === "pbe") {
    const density = spectralDensity(problem.working, frequencies);
    const weights = density.map((g) => density[0] / g);
    const bread = inverseIntegral(atoms, weights);
    const filling = weights.map((weight, k) => f[k] * weight * weight);
    limit = bread.mmul(integrate(atoms, filling)).mmul(bread);
  } else if (problem.estimator === "lse") {
    const bread = inverseIntegral(atoms);
    limit = bread.mmul(integrate(atoms, f)).mmul(bread);
  } else {
    requirePositiveDensity(model, f);
    const weights = f.map((value) => 1 / value);
    limit = inverseIntegral(atoms, weights);
  }
  const matrix = symmetric(limit.rows, (i, j) => (2 * Math.PI) ** 2 * limit.get(i, j));
  return matrix.map((row) => representable(row, "the limit"));
}

/**
 * Theorem 3: whether the LSE is as efficient as the GLSE in the limit, whatever the density. That
 * is so when the ranks of the measure's jumps, folded into [0, pi]^2, add up to p.
 *
 * The folding needs axial symmetry, condition (h), which the paper's statement omits. With
 * `axialSymmetry: false` only lambda and -lambda are merged, and the answer holds for every f.
 *
 * @param atoms - Each has a p x p mass.
 * @returns The verdict.
 * @throws `invalid-input` for a mass that is not positive semidefinite; `rank-deficient` if their
 *   sum is singular.
 * @example
 * lseIsEfficient(regressionMeasure([[{}, { frequency: [1, 1] }]])); // false
 */
export function lseIsEfficient(
  atoms: readonly Atom[],
  { axialSymmetry = true }: { readonly axialSymmetry?: boolean } = {},
): boolean {
  const scales = requireMeasure(atoms);
  const jumps: Atom[][] = [];
  for (const atom of atoms) {
    const [a, b] = atom.lambda;
    const images = [
      [a, b],
      [-a, -b],
      ...(axialSymmetry
        ? [
            [-a, b],
            [a, -b],
          ]
        : []),
    ];
    const jump = jumps.find(([{ lambda }]) =>
      images.some((image) => isSameFrequency(image, lambda)),
    );
    if (jump) jump.push(atom);
    else jumps.push([atom]);
  }
  const eigenvalues = jumps.flatMap((jump) => scaledEigenvalues(integrate(jump), scales));
  return eigenvalues.filter((value) => value > ROUNDING).length === scales.length;
}
