/** B_2k / (2k (2k - 1)): the coefficients of Stirling's series. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];

/** log Gamma(x) for x > 0. From 15 on, the first term that the series omits is below 3e-16. */
export function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  const series = STIRLING.reduceRight((sum, term) => sum / (x * x) + term) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** I_x(a, b) at x = 1 / (1 + odds), by its continued fraction and Lentz's method. */
function incompleteBeta(odds: number, a: number, b: number): number {
  const x = 1 / (1 + odds);
  let [fraction, upper, lower, change] = [1, 1, 0, 0];
  for (let k = 1; Math.abs(change - 1) > 1e-15; k++) {
    const m = Math.floor(k / 2);
    const term = ((k % 2 ? -(a + m) * (a + b + m) : m * (b - m)) * x) / ((a + k - 1) * (a + k));
    upper = 1 + term / upper;
    lower = 1 / (1 + term * lower);
    change = upper * lower;
    fraction *= change;
  }
  const logPowers = -a * Math.log1p(odds) - b * Math.log1p(1 / odds);
  return Math.exp(logPowers + logGamma(a + b) - logGamma(a) - logGamma(b)) / (a * fraction);
}

/** P(F > f) with these degrees of freedom. P(|T| > t) is `fTail(t * t, 1, df)`. */
export function fTail(f: number, numeratorDf: number, denominatorDf: number): number {
  const [odds, a, b] = [(f * numeratorDf) / denominatorDf, denominatorDf / 2, numeratorDf / 2];
  // The fraction converges quickly only on the near side of the mean.
  return odds > (b + 1) / (a + 1) ? incompleteBeta(odds, a, b) : 1 - incompleteBeta(1 / odds, b, a);
}

/** The t with P(|T| <= t) = level, by bisection on its logarithm. */
export function tCritical(level: number, df: number): number {
  let logT = 0;
  for (let step = 32; step > 1e-15; step /= 2) {
    logT += fTail(Math.exp(2 * logT), 1, df) > 1 - level ? step : -step;
  }
  return Math.exp(logT);
}
