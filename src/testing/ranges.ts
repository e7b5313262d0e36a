// What the laws of the paper's theory draw from. These reach much further than the exported
// generators, whose kinds and ranges users' own tests rely on.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import type {
  AnisotropicMatern,
  AnyModel,
  ArAxis,
  Atom,
  Axis,
  Model,
  Pair,
  WorkingModel,
} from "../models/types.js";
import {
  between,
  coefficientsOf,
  count,
  listOf,
  matern,
  movingAverage,
  nugget,
  product,
  sumOf,
} from "./arbitraries.js";
import { arCondition, gridOf, range } from "./dense.js";

export const weighted = <T>(...choices: [number, Arbitrary<T>][]): Arbitrary<T> =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

/** Evenly spread in its logarithm, to three digits, and often at either end. */
const spread = (low: number, high: number): Arbitrary<number> =>
  between(-0.1, 1.1).map((share) =>
    Number((low * (high / low) ** Math.min(1, Math.max(0, share))).toPrecision(3)),
  );

const signed = (size: Arbitrary<number>): Arbitrary<number> =>
  fc.tuple(size, count(0, 1)).map(([value, flip]) => (flip ? -value : value));

const partial = weighted(
  [5, between(-0.8, 0.8)],
  [1, signed(between(0.8, 1.03).map((size) => Math.min(size, 0.98)))],
);

/** The coefficients of the AR whose polynomial is this factor to a power. */
function repeated(factor: readonly number[], copies: number): number[] {
  const times = (polynomial: number[]): number[] =>
    range(polynomial.length + factor.length - 1).map((k) =>
      factor.reduce((sum, value, j) => sum + value * (polynomial[k - j] ?? 0), 0),
    );
  return range(copies)
    .reduce(times, [1])
    .slice(1)
    .map((value) => -value);
}

/** An AR axis with partial autocorrelations up to 0.98 in size, or with a repeated root, real or complex. */
export function wideAr(maxOrder: number, maxCondition = 1e8): Arbitrary<ArAxis> {
  const real = signed(between(0.2, 0.8)).map((pole) => [1, -pole]);
  const complex = fc
    .tuple(between(0.3, 0.8), between(0.3, 2.8))
    .map(([size, angle]) => [1, -2 * size * Math.cos(angle), size * size]);
  const powers = (factor: Arbitrary<number[]>, most: number): Arbitrary<number[]> =>
    fc.tuple(factor, count(Math.min(2, most), most)).map((each) => repeated(...each));
  const phi = weighted(
    [8, count(0, maxOrder).chain((order) => listOf(partial, order).map(coefficientsOf))],
    [1, powers(real, Math.min(4, maxOrder))],
    [1, powers(complex, Math.min(3, maxOrder >> 1))],
  );
  return fc
    .record({ kind: fc.constant("ar" as const), phi, variance: between(0.2, 5) })
    .filter((axis) => arCondition(axis) < maxCondition);
}

/** AR x AR, whose covariance has a condition number under `maxCondition`. */
export const wideWorking = (maxOrder: number, maxCondition = 1e8): Arbitrary<WorkingModel> =>
  product(wideAr(maxOrder, maxCondition)).filter(
    ({ axis1, axis2 }) => arCondition(axis1) * arCondition(axis2) < maxCondition,
  );

export const wideMatern = matern(spread(0.2, 10), spread(0.3, 30));

export const wideAxis: Arbitrary<Axis> = fc.oneof(wideAr(4, 1e6), wideMatern);

const term = weighted<Model>(
  [3, wideMatern],
  [2, wideWorking(4)],
  [2, product(wideAxis)],
  [1, movingAverage],
);

export const wideModel: Arbitrary<Model> = weighted(
  [4, term],
  [1, sumOf(term, fc.oneof(nugget, term))],
);

/** The longer range is up to eight times the shorter, and either may come first. */
export const wideAnisotropic: Arbitrary<AnisotropicMatern> = fc
  .tuple(
    wideMatern,
    spread(1, 8),
    fc.boolean(),
    weighted([4, between(-3.2, 3.2)], [1, fc.constant(0)]),
  )
  .map(([{ rho, ...rest }, ratio, isAcross, angle]) => {
    const shorter = Math.max(0.3, rho / ratio);
    return {
      ...rest,
      kind: "anisotropic-matern",
      rho: isAcross ? [shorter, rho] : [rho, shorter],
      angle,
    };
  });

/** `wideModel`, which users' functions meet and so takes no new kind, and now and then one of these. */
export const wideModelWith = (later: Arbitrary<AnyModel>): Arbitrary<AnyModel> =>
  weighted<AnyModel>(
    [20, wideModel],
    [2, later],
    [1, fc.record({ kind: fc.constant("sum"), terms: fc.tuple(later, fc.oneof(nugget, term)) })],
  );

/** The frequencies at which a wave is its own mirror image, and then any. */
const wideFrequency = weighted([1, fc.constantFrom(0, Math.PI)], [2, between(-3.141, 3.141)]);

/** A measure for up to six regressors: atoms in +- pairs, with masses of rank 1 or 2. */
export const wideMeasure: Arbitrary<Atom[]> = count(1, 6)
  .chain((p) => {
    const factors = count(1, 2).chain((rank) => listOf(listOf(between(-1, 1), p), rank));
    const jump = fc.tuple(wideFrequency, wideFrequency, factors);
    return count(p + 1, p + 3).chain((jumps) => listOf(jump, jumps));
  })
  .map((jumps) =>
    jumps.flatMap(([a, b, factors]) => {
      const p = factors[0].length;
      const mass = gridOf(p, p, (i, j) => factors.reduce((sum, v) => sum + (v[i] * v[j]) / 2, 0));
      const mirror = (lambda: number): number => (lambda === Math.PI ? lambda : 0 - lambda);
      return [
        { lambda: [a, b], mass },
        { lambda: [mirror(a), mirror(b)], mass },
      ] satisfies Atom[];
    }),
  );

export const longSide = count(100, 300);

/** Tall and wide lattices with a side in the hundreds. Without `isLarge` they have at most 600 cells. */
export function longShape(isLarge: boolean): Arbitrary<Pair> {
  const thin = longSide.chain((n) => fc.tuple(fc.constant(n), count(1, Math.floor(600 / n))));
  const any = weighted([1, thin], [2, fc.tuple(longSide, count(3, 99))], [1, listOf(longSide, 2)]);
  return fc
    .tuple(isLarge ? any : thin, count(0, 1))
    .map(([[long, other], flip]): Pair => (flip ? [other, long] : [long, other]));
}

/** Irregular numbers in (-1, 1), set by one seed, where a generated array would be too large to shrink. */
export const noise = (length: number, seed: number): number[] =>
  range(length).map((i) => Math.sin((i + 1) * (i + 2 + seed) * 12.9898 + seed));

export const seed = count(0, 999);
