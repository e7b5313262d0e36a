// The anisotropic Matérn is the isotropic one of its longer range, at a stretched distance.

import type { AnisotropicMatern, Matern, Pair } from "../models/types.js";
import { cached } from "./cache.js";
import { range, sum } from "./dense.js";
import { gaussianMixture, maternAt } from "./matern.js";
import { ONE, REALS, TWO_PI, ZERO, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";

/** Terms of a density below exp(-DEPTH) of the largest are left out. Its mixture has some 20 digits. */
const DEPTH = 60;

/** The quadratic form a h1^2 + 2 b h1 h2 + c h2^2. */
export type Form<T> = readonly [a: T, b: T, c: T];

export interface Stretched {
  readonly isotropic: Matern;
  /** A lag's squared distance, which is at least its own. */
  readonly form: Form<Real>;
  /** The longer range over the shorter, which is the root of the form's determinant. */
  readonly ratio: Real;
}

export const stretched = cached(50, (model: AnisotropicMatern): Stretched => {
  const { nu, rho, angle, variance } = model;
  demand(rho.length === 2 && rho.every((each) => each > 0), "rho must be two positive numbers");
  const longer = Math.max(...rho);
  const [along, across] = rho.map((each) => real(longer).div(real(each)).pow(2));
  const [cos, sin] = [real(angle).cos(), real(angle).sin()];
  return {
    isotropic: { kind: "matern", nu, rho: longer, variance },
    form: [
      along.times(cos.pow(2)).plus(across.times(sin.pow(2))),
      along.minus(across).times(cos).times(sin),
      along.times(sin.pow(2)).plus(across.times(cos.pow(2))),
    ],
    ratio: along.times(across).sqrt(),
  };
});

const formAt = ([a, b, c]: Form<Real>, first: Real, second: Real): Real =>
  a.times(first).plus(b.times(second).times(2)).times(first).plus(c.times(second).times(second));

/** The inverse of a form, times its determinant. */
export const adjugate = ([a, b, c]: Form<Real>): Form<Real> => [c, b.neg(), a];

export const anisotropicCovariance = cached(20_000, (model: AnisotropicMatern, lag: Pair): Real => {
  const { isotropic, form } = stretched(model);
  return maternAt(isotropic, formAt(form, real(lag[0]), real(lag[1])));
});

/** The whole-number points k at which the form of k + offset is at most `limit`. */
function pointsWithin(form: Form<Real>, limit: number, offset: Pair = [0, 0]): Pair[] {
  const [a, b, c] = form.map((entry) => entry.toNumber());
  const across = (centre: number, squared: number): number[] => {
    const [low, high] = [-1, 1].map((side) => centre + side * Math.sqrt(Math.max(0, squared)));
    return range(Math.max(0, Math.floor(high) - Math.ceil(low) + 1)).map((k) => Math.ceil(low) + k);
  };
  const rest = a - (b * b) / c;
  return across(-offset[0], limit / rest).flatMap((i) => {
    const first = i + offset[0];
    return across(-offset[1] - (b / c) * first, (limit - rest * first * first) / c).map(
      (j): Pair => [i, j],
    );
  });
}

interface Gaussian {
  readonly weight: Real;
  readonly rate: Real;
}

/** The sum of weight exp(-rate x), without the terms that are negligible. */
const mixtureAt = (gaussians: readonly Gaussian[], x: Real): Real =>
  sum(
    REALS,
    gaussians
      .filter(({ rate }) => rate.toNumber() * x.toNumber() < DEPTH)
      .map(({ weight, rate }) => weight.times(rate.times(x).neg().exp())),
  );

/**
 * Ewald's split of the mixture. A narrow Gaussian is summed over its few lags. A wide one has few
 * aliases instead: its transform is pi / (rate ratio) exp(-adjugate(frequency) / (4 rate ratio^2)).
 */
const split = cached(20, (model: AnisotropicMatern) => {
  const { isotropic, form, ratio } = stretched(model);
  const boundary = Math.PI / ratio.toNumber();
  const all = gaussianMixture(isotropic, 2);
  const narrow = all.filter(({ rate }) => rate.gte(boundary));
  const wide = all.filter(({ rate }) => rate.lt(boundary));
  return {
    // The mixture leaves out Gaussians so narrow that they have only lag 0.
    atZero: ONE.minus(
      sum(
        REALS,
        wide.map(({ weight }) => weight),
      ),
    ),
    lags: pointsWithin(form, DEPTH / boundary)
      .filter(([h1, h2]) => h1 > 0 || (h1 === 0 && h2 > 0))
      .map((lag) => ({ lag, value: mixtureAt(narrow, formAt(form, real(lag[0]), real(lag[1]))) })),
    transforms: wide.map(({ weight, rate }) => ({
      weight: weight.times(TWO_PI).div(rate.times(ratio).times(2)),
      rate: ONE.div(rate.times(ratio.pow(2)).times(4)),
    })),
    // The form of a frequency, in turns, past which every transform is negligible.
    limit: (DEPTH * ratio.toNumber()) / Math.PI,
  };
});

export const anisotropicDensity = cached(200, (model: AnisotropicMatern, frequency: Pair): Real => {
  const { atZero, lags, transforms, limit } = split(model);
  const dual = adjugate(stretched(model).form);
  const [first, second] = frequency.map(real);
  const ofLags = lags.reduce(
    (total, { lag, value }) =>
      total.plus(value.times(first.times(lag[0]).plus(second.times(lag[1])).cos())),
    ZERO,
  );
  const turns: Pair = [frequency[0] / (2 * Math.PI), frequency[1] / (2 * Math.PI)];
  const ofAliases = pointsWithin(dual, limit, turns).map(([i, j]) =>
    mixtureAt(transforms, formAt(dual, TWO_PI.times(i).plus(first), TWO_PI.times(j).plus(second))),
  );
  return sum(REALS, [atZero, ofLags.times(2), ...ofAliases])
    .times(real(model.variance))
    .div(TWO_PI.pow(2));
});

/** The density on the whole plane: that of the isotropic model at a stretched frequency, over the ratio. */
export function unaliasedAnisotropic(
  model: AnisotropicMatern,
  frequency: Pair,
  ofIsotropic: (model: Matern, squaredFrequency: Real) => Real,
): Real {
  const { isotropic, form, ratio } = stretched(model);
  const squared = formAt(adjugate(form), real(frequency[0]), real(frequency[1]));
  return ofIsotropic(isotropic, squared.div(ratio.pow(2))).div(ratio);
}
