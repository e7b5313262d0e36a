// The Matérn from its textbook formulas: Bessel's function as an integral, and the density as a sum
// of the continuous one over its aliases. The library uses neither.

import type { AnisotropicMatern, Matern, Pair } from "../models/types.js";

/** B_2k / (2k)! */
const BERNOULLI = [1 / 12, -1 / 720, 1 / 30240, -1 / 1209600, 1 / 47900160, -691 / 1307674368000];

/** Aliases that are added one by one, on each side: along a row, and of rows. */
const [NEAR, NEAR_ROWS] = [60, 12];

/** Stirling's series, from an argument that is large enough for it. */
function gammaFunction(x: number): number {
  if (x < 12) return gammaFunction(x + 1) / x;
  const terms = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360];
  const series = terms.reduce((sum, term, k) => sum + term / x ** (2 * k + 1), 0);
  return Math.sqrt((2 * Math.PI) / x) * x ** x * Math.exp(-x) * Math.exp(series);
}

const HALF_INTEGERS: Record<number, (z: number) => number> = {
  0.5: () => 1,
  1.5: (z) => 1 + z,
  2.5: (z) => 1 + z + (z * z) / 3,
};

/** K_nu(z) is the integral over t > 0 of exp(-z cosh t) cosh(nu t), on which the trapezoid rule is exact to rounding. */
export function maternGamma({ nu, rho, variance }: Matern, distance: number): number {
  const z = (2 * Math.sqrt(nu) * Math.abs(distance)) / rho;
  if (z === 0 || z > 700) return z === 0 ? variance : 0;
  if (nu in HALF_INTEGERS) return variance * HALF_INTEGERS[nu](z) * Math.exp(-z);
  const step = 0.5 / Math.sqrt(6 + z + nu);
  let sum = 0.5;
  for (let t = 1, term = 1; term > 1e-18 * sum; t++) {
    term = Math.exp(-2 * z * Math.sinh((t * step) / 2) ** 2) * Math.cosh(nu * t * step);
    sum += term;
  }
  return (variance * 2 * (z / 2) ** nu * Math.exp(-z) * sum * step) / gammaFunction(nu);
}

/** The sum of (from + k)^-power over k >= 0, by Euler and Maclaurin's formula. */
function hurwitz(power: number, from: number): number {
  let [sum, rising] = [from / (power - 1) + 0.5, power / from];
  BERNOULLI.forEach((coefficient, k) => {
    sum += coefficient * rising;
    rising *= ((power + 2 * k + 1) * (power + 2 * k + 2)) / from ** 2;
  });
  return sum * from ** -power;
}

/** The sum of (squared + (lambda + 2 pi k)^2)^-power over all k with |k| >= `least`. */
function aliases(squared: number, lambda: number, power: number, least = 0): number {
  const near = Math.max(NEAR, least);
  let sum = 0;
  for (const side of [lambda, -lambda]) {
    // The far aliases, by the binomial series in squared / frequency^2.
    for (let j = 0, factor = (2 * Math.PI) ** (-2 * power); j < 20; j++) {
      sum += factor * hurwitz(2 * (power + j), near + side / (2 * Math.PI));
      factor *= (-(power + j) * squared) / (j + 1) / (2 * Math.PI) ** 2;
    }
  }
  const alias = (k: number): number => (squared + (lambda + 2 * Math.PI * k) ** 2) ** -power;
  for (let k = near - 1; k >= least; k--) sum += k === 0 ? alias(0) : alias(k) + alias(-k);
  return sum;
}

/** The constant of the density on a line. */
const onLine = (nu: number): number =>
  (2 * Math.sqrt(Math.PI) * gammaFunction(nu + 0.5)) / gammaFunction(nu);

/** 2 pi times the aliased density of one axis, at a frequency in [-pi, pi]. It holds for nu <= 10 and rho >= 0.3. */
export function lineSpectrum({ nu, rho, variance }: Matern, lambda: number): number {
  const squared = (4 * nu) / rho ** 2;
  return variance * squared ** nu * onLine(nu) * aliases(squared, lambda, nu + 0.5);
}

/**
 * (2 pi)^2 times the aliased density on the plane, with the same limits. Unaliased, it is
 * 4 pi nu det(A)^(1/2) (4 nu)^nu (4 nu + lambda' A lambda)^(-nu - 1), where A has the squared ranges as eigenvalues.
 */
export function planeSpectrum(model: Matern | AnisotropicMatern, frequency: Pair): number {
  const { nu, variance } = model;
  const [along, across] = model.kind === "matern" ? [model.rho, model.rho] : model.rho;
  const angle = model.kind === "matern" ? 0 : model.angle;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const diagonal = [
    (along * cos) ** 2 + (across * sin) ** 2,
    (along * sin) ** 2 + (across * cos) ** 2,
  ];
  // A row of aliases runs along the axis with the larger entry of A, which divides out.
  const entry = Math.max(...diagonal);
  const [outer, inner] = diagonal[0] > diagonal[1] ? frequency.toReversed() : frequency;
  const [shear, width] = [
    ((along ** 2 - across ** 2) * cos * sin) / entry,
    (along * across) / entry,
  ];
  const [squared, nearRows] = [(4 * nu) / entry, Math.ceil(NEAR_ROWS / width)];
  // A far row of aliases adds up to its integral, which is a term of the density on a line.
  let sum =
    onLine(nu) *
    width ** (-2 * nu - 1) *
    aliases(squared / width ** 2, outer, nu + 0.5, nearRows + 1);
  for (let k = -nearRows; k <= nearRows; k++) {
    const alias = outer + 2 * Math.PI * k;
    const centre = inner + shear * alias;
    const nearest = centre - 2 * Math.PI * Math.round(centre / (2 * Math.PI));
    sum += 4 * Math.PI * nu * aliases(squared + (width * alias) ** 2, nearest, nu + 1);
  }
  return variance * width * squared ** nu * sum;
}

export function anisotropicGamma(model: AnisotropicMatern, h1: number, h2: number): number {
  const turned = Math.atan2(h2, h1) - model.angle;
  const perCell = Math.hypot(Math.cos(turned) / model.rho[0], Math.sin(turned) / model.rho[1]);
  return maternGamma({ ...model, kind: "matern", rho: 1 }, Math.hypot(h1, h2) * perCell);
}
