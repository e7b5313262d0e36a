import type { Matern } from "../models/types.js";
import { DEPTH, besselIntegral, gamma, quadrature } from "./bessel.js";
import { cached } from "./cache.js";
import { dot } from "./dense.js";
import { ONE, REALS, TWO_PI, ZERO, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";

/** The Bessel argument at distance 1: 2 sqrt(nu) / rho. */
function unitArgument({ nu, rho, variance }: Matern): Real {
  demand(nu > 0 && rho > 0 && variance > 0, "nu, rho and variance must be positive");
  return real(nu).sqrt().times(2).div(real(rho));
}

/** variance x^nu K_nu(x) / (2^(nu - 1) Gamma(nu)) at x = 2 sqrt(nu) distance / rho. */
export function maternAt(model: Matern, squaredDistance: Real): Real {
  const x = unitArgument(model).times(squaredDistance.sqrt());
  const correlation = x.isZero() ? ONE : besselIntegral(real(model.nu), x).div(gamma(model.nu));
  return correlation.times(real(model.variance));
}

export const maternCovariance = cached(20_000, (model: Matern, squaredDistance: number): Real =>
  maternAt(model, real(squaredDistance)),
);

/**
 * The Bessel integral writes the correlation as a mixture of Gaussians: the sum over k of
 * weight_k q_k^(distance^2). `powers` holds q_k^(h^2) for h = 1, 2, ... while they matter.
 */
const mixture = cached(4, (model: Matern) => {
  const { weights, gaussians } = quadrature(real(model.nu), unitArgument(model));
  return gaussians.map((q, k) => {
    const weight = weights[k].div(gamma(model.nu));
    const square = q.times(q);
    const powers: Real[] = [];
    let [power, ratio] = [q, q];
    while ((weight.e + power.e) * Math.LN10 > -DEPTH) {
      powers.push(power);
      ratio = ratio.times(square);
      power = power.times(ratio);
    }
    return { weight, powers };
  });
});

/** For each Gaussian of the mixture, the sum over all integers h of q^(h^2) cos(h frequency). */
const lagSums = cached(200, (model: Matern, frequency: number): Real[] => {
  const parts = mixture(model);
  const longest = Math.max(...parts.map(({ powers }) => powers.length));
  const twice = real(frequency).cos().times(2);
  const cosines = [real(2), twice];
  for (let h = 2; h <= longest; h++)
    cosines.push(twice.times(cosines[h - 1]).minus(cosines[h - 2]));
  cosines.shift();
  return parts.map(({ powers }) => dot(REALS, powers, cosines).plus(1));
});

/**
 * (2 pi)^-d times the sum over all lags h of gamma(h) cos(h . frequency), in d = 1 or 2 dimensions.
 * A Gaussian is a product over the axes, so its sum is too. Lag 0 is added outside the integral.
 */
export function maternDensity(model: Matern, frequency: readonly number[]): Real {
  const sums = frequency.map((component) => lagSums(model, Math.abs(component)));
  const otherLags = mixture(model).reduce((total, { weight }, k) => {
    const product = sums.reduce((value, axis) => value.times(axis[k]), ONE);
    return total.plus(weight.times(product.minus(1)));
  }, ZERO);
  return otherLags.plus(1).times(real(model.variance)).div(TWO_PI.pow(frequency.length));
}

/**
 * The same mixture from every `stride`th node: the correlation at distance d > 0 is the sum of
 * weight exp(-rate d^2). A stride of 2 keeps over 20 digits, for nu up to 100.
 */
export const gaussianMixture = cached(50, (model: Matern, stride: number) => {
  const x = unitArgument(model);
  const { weights, nodes } = quadrature(real(model.nu), x);
  return nodes.flatMap(({ k, u }, i) =>
    k % stride === 0
      ? { weight: weights[i].times(stride).div(gamma(model.nu)), rate: x.times(x).div(u).div(4) }
      : [],
  );
});
