// The Matérn with two ranges: `rho[0]` along the direction `angle`, and `rho[1]` across it.

import { gammaNodes, normalisedBesselK, thetaSum } from "../numerics/bessel.js";
import { refuse, requireFinite, requirePair } from "../numerics/validate.js";
import { requireMatern } from "./matern.js";
import type { AnisotropicMatern, Matern, Pair } from "./types.js";

/** Turning a lag loses as many digits as this ratio of the ranges has. */
const MAX_RATIO = 1e6;

export function requireAnisotropic(model: AnisotropicMatern, place: string): void {
  requirePair(model.rho, `${place}.rho`);
  model.rho.forEach((rho, k) =>
    requireMatern({ ...model, kind: "matern", rho }, place, `rho[${k}]`),
  );
  const ratio = Math.max(...model.rho) / Math.min(...model.rho);
  if (ratio > MAX_RATIO) refuse(`the ratio of the two ${place}.rho`, `at most ${MAX_RATIO}`, ratio);
  requireFinite(model.angle, `${place}.angle`);
}

/** A lag's parts along and across, each in units of its range. */
export function inRanges({ rho, angle }: AnisotropicMatern): (h1: number, h2: number) => Pair {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (h1, h2) => [(h1 * cos + h2 * sin) / rho[0], (h2 * cos - h1 * sin) / rho[1]];
}

/** For each axis, the Matérn whose covariance at h is the largest of this model's at any lag with h on that axis. */
export function envelopes({ nu, rho, angle, variance }: AnisotropicMatern): Matern[] {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [Math.hypot(rho[0] * cos, rho[1] * sin), Math.hypot(rho[0] * sin, rho[1] * cos)].map(
    (range) => ({ kind: "matern", nu, rho: range, variance }),
  );
}

export function anisotropicCovariance(
  model: AnisotropicMatern,
): (h1: number, h2: number) => number {
  const [correlation, scaled] = [normalisedBesselK(model.nu), inRanges(model)];
  return (h1, h2) => {
    const [u, w] = scaled(h1, h2);
    return model.variance * correlation(u * u + w * w);
  };
}

/**
 * Two lags that span the lattice, the first as short as any in units of the ranges, by Lagrange's
 * reduction. i of the first and j of the second have the squared length a (i + shear j)^2 + d j^2,
 * with |shear| <= 1/2 and d >= 3a / 4.
 */
function reducedBasis(model: AnisotropicMatern): {
  lags: Pair[];
  a: number;
  d: number;
  shear: number;
} {
  const scaled = inRanges(model);
  const inner = (p: Pair, q: Pair): number => {
    const [left, right] = [scaled(...p), scaled(...q)];
    return left[0] * right[0] + left[1] * right[1];
  };
  let [first, second]: Pair[] = [
    [1, 0],
    [0, 1],
  ];
  for (;;) {
    const a = inner(first, first);
    const steps = Math.round(inner(first, second) / a);
    second = [second[0] - steps * first[0], second[1] - steps * first[1]];
    if (inner(second, second) >= a) {
      const d = 1 / (model.rho[0] * model.rho[1]) ** 2 / a;
      return { lags: [first, second], a, d, shear: inner(first, second) / a };
    }
    [first, second] = [second, first];
  }
}

/** exp(-DECAY) is below rounding. */
const DECAY = 43;

/**
 * The aliased density. As for one range, the model is a gamma mixture of Gaussians. The narrow ones
 * are summed over their few lags. For a wide one that sum would cancel, and Poisson's formula along
 * the first reduced lag turns it into positive terms.
 */
export function anisotropicDensity(model: AnisotropicMatern): (lambda: Pair) => number {
  const { lags, a, d, shear } = reducedBasis(model);
  const turn = 2 * Math.PI;
  const nodes = gammaNodes(model.nu, a / DECAY, 1e-300).sort((p, q) => p.g - q.g);
  const [narrow, wide] = [nodes.filter(({ g }) => g <= a), nodes.filter(({ g }) => g > a)];
  const near: { i: number; j: number; value: number }[] = [];
  for (let j = 0; d * j * j < DECAY * a; j++) {
    for (let i = j > 0 ? -11 : 0; i <= 11; i++) {
      const squared = a * (i + shear * j) ** 2 + d * j * j;
      const value = narrow.reduce(
        (sum, { g, weight }) => sum + weight * Math.exp(-squared / g || 0),
        0,
      );
      if (squared < DECAY * a) near.push({ i, j, value: (squared > 0 ? 2 : 1) * value });
    }
  }
  return (lambda) => {
    const [first, second] = lags.map(([h1, h2]) => h1 * lambda[0] + h2 * lambda[1]);
    let sum = 0;
    for (const { i, j, value } of near) sum += value * Math.cos(i * first + j * second);
    const nearest = first - turn * Math.round(first / turn);
    for (const { g, weight } of wide) {
      const rate = a / g;
      const height = weight * Math.sqrt(Math.PI / rate);
      const most = height * (1 + Math.sqrt((Math.PI * g) / d));
      // Further aliases are under exp(-DECAY) of the nearest.
      const reach = rate > 0.4 ? 2 : 1;
      for (let k = -reach; k <= reach; k++) {
        const alias = nearest + turn * k;
        const fall = Math.exp(-(alias * alias) / (4 * rate));
        if (most * fall > 1e-19 * sum)
          sum += height * fall * thetaSum(d / g, second - shear * alias);
      }
    }
    return (model.variance * sum) / turn ** 2;
  };
}
