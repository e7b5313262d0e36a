import { cached } from "./cache.js";
import { dot, range } from "./dense.js";
import { ONE, REALS, real } from "./numbers.js";
import type { Real } from "./numbers.js";

/** Terms below exp(-DEPTH) of the largest are left out. */
export const DEPTH = 122;

const LN2 = real(2).ln();

/** Node k of a rule with `perOctave` nodes each time that u doubles. */
const node = cached(20_000, (perOctave: number, k: number) => {
  const u = LN2.times(k).div(perOctave).exp();
  return { u, decay: u.neg().exp() };
});

interface Rule {
  readonly weights: Real[];
  readonly gaussians: Real[];
  /** Each node, with its place k on the unbounded grid of the rule. */
  readonly nodes: { readonly k: number; readonly u: Real }[];
}

/**
 * The trapezoid rule in log u for the integral over u > 0 of u^(nu - 1) exp(-u - x^2 / 4u), which
 * is the sum of weights[k] gaussians[k]. The Gaussian factor exp(-x^2 / 4u) is kept apart.
 * The integrand is analytic in a strip, so the error falls geometrically with the step.
 */
export function quadrature(nu: Real, x: Real): Rule {
  const [order, argument] = [nu.toNumber(), x.toNumber()];
  const curvature = Math.hypot(order, argument);
  const perOctave = 4 * Math.ceil((9 + 1.55 * Math.sqrt(curvature)) / 4);
  const logTerm = (k: number): number => {
    const u = 2 ** (k / perOctave);
    return order * Math.log(u) - u - argument ** 2 / (4 * u);
  };
  const peak = Math.round(perOctave * Math.log2((order + curvature) / 2));
  const edge = (direction: number): number => {
    let k = peak;
    while (logTerm(k) > logTerm(peak) - DEPTH) k += direction;
    return k;
  };
  const top = edge(1);
  const step = LN2.div(perOctave);
  const ratio = step.times(nu).neg().exp();
  const quarter = x.times(x).div(-4);
  let power = step.times(top).times(nu).exp().times(step);
  const weights: Real[] = [];
  const gaussians: Real[] = [];
  const nodes: Rule["nodes"] = [];
  for (const i of range(top - edge(-1) + 1)) {
    const { u, decay } = node(perOctave, top - i);
    nodes.push({ k: top - i, u });
    weights.push(power.times(decay));
    power = power.times(ratio);
    // Halving u squares the Gaussian. A fresh start every 16 octaves keeps the loss to 5 digits.
    const above = i % (16 * perOctave) < perOctave ? undefined : gaussians[i - perOctave];
    gaussians.push(above ? above.times(above) : quarter.div(u).exp());
  }
  return { weights, gaussians, nodes };
}

/** The integral above: 2 (x / 2)^nu K_nu(x), and Gamma(nu) at x = 0. */
export function besselIntegral(nu: Real, x: Real): Real {
  const { weights, gaussians } = quadrature(nu, x);
  return dot(REALS, weights, gaussians);
}

/** Gamma(nu) = Gamma(nu + 40) / (nu (nu + 1) ... (nu + 39)), whose integral has short tails. */
export const gamma = cached(1000, (nu: number): Real => {
  const rising = range(40).reduce((product, k) => product.times(real(nu).plus(k)), ONE);
  return besselIntegral(real(nu).plus(40), real(0)).div(rising);
});

/** The modified Bessel function of the second kind, for nu >= 0 and x > 0. */
export function besselK(nu: number, x: number): Real {
  const scale = real(x).div(2).pow(real(nu)).times(2);
  return besselIntegral(real(nu), real(x)).div(scale);
}
