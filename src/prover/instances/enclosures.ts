// A logarithm is not a fraction. A value that holds one is known to within a radius, and a
// comparison is decided only if the radius cannot change it.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import type { Relation } from "../language/syntax.js";
import * as exact from "./exact.js";
import type { Exact } from "./exact.js";

/** Each true entry is within `radius` of the one given. With no radius they are the same. */
export type Enclosure = Exact & { readonly radius?: Fraction };

const BITS = 200n;

export const radiusOf = ({ radius }: Enclosure): Fraction => radius ?? exact.ZERO;
const sizeOf = (a: Exact): Fraction =>
  a.flat().reduce((sum, entry) => sum.add(entry.abs()), exact.ZERO);

/** `radius` is asked for only if one of the `parts` has one. */
export function within(
  centre: Exact,
  parts: readonly Enclosure[],
  radius: () => Fraction,
): Enclosure {
  const own = parts.some((part) => part.radius) ? radius() : exact.ZERO;
  return own.n === 0n ? centre : Object.assign([...centre], { radius: own });
}

/** For a result whose entries are each one entry of a part, or a sum of one from each. */
export const rearranged = (centre: Exact, ...parts: Enclosure[]): Enclosure =>
  within(centre, parts, () => parts.map(radiusOf).reduce((a, b) => a.add(b)));

export const product = (centre: Exact, a: Enclosure, b: Enclosure): Enclosure =>
  within(centre, [a, b], () => {
    const [r, s] = [a, b].map(radiusOf);
    return sizeOf(a)
      .mul(s)
      .add(sizeOf(b).mul(r))
      .add(r.mul(s).mul(fraction(a[0].length)));
  });

/** How near to 0 the true value of a scalar may be. */
function clearance(a: Enclosure): Fraction {
  const least = a[0][0].abs().sub(radiusOf(a));
  if (!exact.isScalar(a) || least.lte(exact.ZERO)) throw new exact.NoValue();
  return least;
}

export const inverse = (a: Enclosure): Enclosure =>
  within(exact.inverse(a), [a], () => radiusOf(a).div(clearance(a).pow(2)));

export function determinant(a: Enclosure): Enclosure {
  if (exact.isScalar(a)) return a;
  if (a.radius) throw new exact.NoValue();
  return [[exact.eliminate(a).determinant]];
}

/** 2^BITS log(n / d), for n / d between 1/2 and 2, as 2 (z + z^3 / 3 + ...) with z = (n - d) / (n + d). */
function scaledLogarithm(n: bigint, d: bigint): bigint {
  let [sum, power] = [0n, ((n - d) << BITS) / (n + d)];
  for (let odd = 1n; power !== 0n; odd += 2n)
    [sum, power] = [sum + power / odd, (power * (n - d) ** 2n) / (n + d) ** 2n];
  return 2n * sum;
}

export function logarithm(a: Enclosure): Enclosure {
  const [[{ s, n, d }]] = a;
  const moved = radiusOf(a).div(clearance(a));
  if (s < 0n) throw new exact.NoValue();
  const shift = BigInt(n.toString(2).length - d.toString(2).length);
  const near = shift < 0n ? scaledLogarithm(n << -shift, d) : scaledLogarithm(n, d << shift);
  const centre = [[fraction(near + shift * scaledLogarithm(2n, 1n), 1n << BITS)]];
  // Each series has under 70 terms, and each term is off by under 3 units in the last place.
  const rounding = n === d ? exact.ZERO : fraction(1024n * (1n + shift * shift), 1n << BITS);
  return within(centre, [Object.assign([], { radius: moved })], () => moved.add(rounding));
}

/** Whether `gap` stands in the relation to 0, or `undefined` if its radius hides that. */
export function compares(gap: Enclosure, relation: Relation): boolean | undefined {
  const isEquality = relation === "==" || relation === "!=";
  const { radius } = gap;
  if (
    radius &&
    (!gap.flat().some((entry) => entry.abs().gt(radius)) || !(isEquality || exact.isScalar(gap)))
  )
    return undefined;
  return isEquality
    ? exact.isZero(gap) === (relation === "==")
    : exact.isSemidefinite(gap, relation === ">");
}
