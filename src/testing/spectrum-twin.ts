// Spectral densities and the limits of Theorems 1, 2 and 4, from the definitions. Nothing here calls the library.

import { inverse, Matrix } from "ml-matrix";
import type { Atom, Axis, EstimatorChoice, AnyModel, Pair } from "../models/types.js";
import { largest } from "./accuracy.js";
import {
  arGain,
  conditionOf,
  densityCondition,
  eigenvalues,
  innovationVariance,
  modelCondition,
  totalMass,
} from "./dense.js";
import { lineSpectrum, planeSpectrum } from "./matern-twin.js";

function axisSpectrum(axis: Axis, lambda: number): number {
  if (axis.kind === "matern") return lineSpectrum(axis, lambda);
  return innovationVariance(axis) / arGain(axis, lambda);
}

/** (2 pi)^2 f: the sum over all lags of gamma(h) exp(-i h.lambda). */
export function spectrum(model: AnyModel, [a, b]: Pair): number {
  if (model.kind === "sum")
    return model.terms.reduce((sum, term) => sum + spectrum(term, [a, b]), 0);
  if (model.kind === "matern" || model.kind === "anisotropic-matern")
    return planeSpectrum(model, [a, b]);
  if (model.kind === "separable")
    return axisSpectrum(model.axis1, a) * axisSpectrum(model.axis2, b);
  const part = (wave: (angle: number) => number): number =>
    model.theta
      .flatMap((row, l) => row.map((weight, m) => weight * wave(l * a + m * b)))
      .reduce((sum, term) => sum + term);
  return model.innovationVariance * (part(Math.cos) ** 2 + part(Math.sin) ** 2);
}

/** Values at a frequency and at its negative are one computation. */
export function spectrumOf(model: AnyModel): (lambda: Pair) => number {
  const known = new Map<string, number>();
  return (lambda) => {
    const key = `${lambda.map((value) => (lambda[0] < 0 ? -value : value))}`;
    if (!known.has(key)) known.set(key, spectrum(model, lambda));
    return known.get(key) as number;
  };
}

export interface TwinLimit {
  readonly value: Matrix;
  /** How far rounding can move it, beside its largest entry. */
  readonly condition: number;
  /** The limit for the same weights, were the errors white with variance 1. */
  readonly underWhiteNoise: Matrix;
}

/** Theorem 4's sandwich, whose g is f for the GLSE (Theorem 1) and 1 for the LSE (Theorem 2). */
export function twinLimit(
  choice: EstimatorChoice,
  atoms: readonly Atom[],
  model: AnyModel,
): TwinLimit {
  const f = spectrumOf(model);
  const assumed = choice.estimator === "pbe" ? choice.working : undefined;
  const g = assumed ? spectrumOf(assumed) : choice.estimator === "glse" ? f : (): number => 1;
  const integral = totalMass(atoms, (lambda) => 1 / g(lambda));
  const spread = conditionOf(integral);
  if (!(spread < 1e12)) return { value: integral, condition: Infinity, underWhiteNoise: integral };
  const bread = inverse(integral);
  const filling = totalMass(atoms, (lambda) => f(lambda) / g(lambda) ** 2);
  const value = bread.mmul(filling).mmul(bread);
  const [norm, p] = [eigenvalues(bread).pop() as number, bread.rows];
  // An error in the inverse, or in the filling, passes through the other two factors.
  const algebra =
    choice.estimator === "glse"
      ? p * spread
      : (p * norm * (spread * largest(filling.mmul(bread)) + norm * largest(filling))) /
        largest(value);
  const weights = assumed ? Math.sqrt(spread) * modelCondition(assumed) : 0;
  return {
    value: choice.estimator === "glse" ? bread : value,
    condition: algebra + weights + densityCondition(model),
    underWhiteNoise: bread.mmul(totalMass(atoms, (lambda) => g(lambda) ** -2)).mmul(bread),
  };
}
