// Each function gives the surprise of a statistic of independent standard normals: -log of
// Chernoff's bound on its tail. A surprise of s or more has a chance of at most 2 exp(-s), at any
// sample size.

/** For a sum of `count` squares. */
export function ofSquares(total: number, count: number): number {
  const ratio = total / count;
  return (count / 2) * (ratio - 1 - Math.log(ratio));
}

/** For a normal of mean 0 and this variance. */
export const ofNormal = (value: number, variance: number): number =>
  (value * value) / (2 * variance);

/**
 * For a sum of `count` products of pairs that link the normals in chains. Its form has eigenvalues
 * in +- pairs within [-1, 1], whose squares add up to count / 2. So at s / 2, its log moment
 * generating function is at most -(count / 8) log(1 - s^2).
 */
export function ofProducts(total: number, count: number): number {
  const slope = (2 * total) / count;
  const best = (2 * slope) / (1 + Math.hypot(1, 2 * slope));
  return (best * total) / 2 + (count / 8) * Math.log1p(-best * best);
}

/** For the `hits` in `count` trials of this chance. */
export function ofCount(hits: number, count: number, chance: number): number {
  const part = (seen: number, due: number): number =>
    seen === 0 ? 0 : seen * Math.log(seen / due);
  return part(hits, count * chance) + part(count - hits, count * (1 - chance));
}

/** P(Z <= z) for |z| up to about 5, from the series z + z^3 / 3 + z^5 / 15 + ... */
export function normalBelow(z: number): number {
  let total = 0;
  for (let term = z, k = 3; total + term !== total; term *= (z * z) / k, k += 2) total += term;
  return 0.5 + (total * Math.exp(-(z * z) / 2)) / Math.sqrt(2 * Math.PI);
}

/** P(chi-square > x) for an even number of degrees of freedom: a Poisson sum. */
export function chiSquareAbove(x: number, freedom: number): number {
  let total = 0;
  for (let k = 0, logTerm = -x / 2; k < freedom / 2; logTerm += Math.log(x / 2 / ++k)) {
    total += Math.exp(logTerm);
  }
  return total;
}
