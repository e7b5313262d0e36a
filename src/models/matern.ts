// The Matérn covariance, in the parameters of Section 4.

import { gammaExpectation, normalisedBesselK, thetaSum } from "../numerics/bessel.js";
import { refuse, requirePositive } from "../numerics/validate.js";
import type { Matern } from "./types.js";

export function requireMatern(model: Matern, place: string, rho = "rho"): void {
  const placeOf = (field: string): string => `${place}.${field === "rho" ? rho : field}`;
  for (const field of ["nu", "rho", "variance"] as const) {
    requirePositive(model[field], placeOf(field));
  }
  for (const field of ["nu", "rho"] as const) {
    if (Math.abs(Math.log10(model[field])) > 50) {
      refuse(placeOf(field), "between 1e-50 and 1e50", model[field]);
    }
  }
}

/** variance z^nu K_nu(z) / (2^(nu - 1) Gamma(nu)), with z = 2 sqrt(nu) distance / rho. */
export function maternCovariance({ nu, rho, variance }: Matern): (distance: number) => number {
  const correlation = normalisedBesselK(nu);
  return (distance) => variance * correlation((distance / rho) ** 2);
}

/**
 * The aliased density in as many dimensions as there are frequencies. The Matérn is a gamma
 * mixture of Gaussians exp(-|h|^2 / (rho^2 G)), whose sums over the lattice are theta functions.
 */
export function maternDensity({ nu, rho, variance }: Matern, lambdas: readonly number[]): number {
  const gaussian = (g: number, frequencies: readonly number[]): number =>
    frequencies.reduce((product, lambda) => product * thetaSum(1 / (rho * rho * g), lambda), 1);
  const origin = lambdas.map(() => 0);
  const mixture = gammaExpectation(
    nu,
    (g) => gaussian(g, lambdas),
    (g) => gaussian(g, origin),
    1 / (45 * rho * rho),
  );
  return (variance * mixture) / (2 * Math.PI) ** lambdas.length;
}
