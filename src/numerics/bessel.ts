// With G gamma-distributed of shape nu and mean 1, and z = 2 sqrt(nu q),
//   z^nu K_nu(z) / (2^(nu - 1) Gamma(nu)) = E[exp(-q / G)].
// The integrals below are over u = log G, where they are smooth and positive: the trapezoid rule
// converges geometrically, nothing cancels, and nothing overflows at any nu.

const NEGLIGIBLE = 1e-18;

/** The log density of u, up to a constant: nu (1 + u - e^u), which is 0 at its peak. */
function logWeight(nu: number, u: number): number {
  if (Math.abs(u) > 0.01) return nu * (u - Math.expm1(u));
  let series = 1;
  for (let k = 8; k > 2; k--) series = 1 + (series * u) / k;
  return (-nu * u * u * series) / 2;
}

/** A step at which the rule errs by under 1e-19 on a peak whose log has this curvature. */
function stepFor(curvature: number): number {
  return 1 / Math.sqrt(3 * curvature + 25);
}

function integratePeak(integrand: (u: number) => number, peak: number, step: number): number {
  let sum = integrand(peak);
  for (const direction of [step, -step]) {
    for (let k = 1, term = sum; term > NEGLIGIBLE * sum; k++) {
      term = integrand(peak + k * direction);
      sum += term;
    }
  }
  return sum * step;
}

/** The weight's integral. E[G] = 1 allows a factor e^u, which cuts the long left tail. */
function totalWeight(nu: number): number {
  return integratePeak((u) => Math.exp(u + logWeight(nu, u)), Math.log1p(1 / nu), stepFor(nu + 1));
}

/** The function q -> z^nu K_nu(z) / (2^(nu - 1) Gamma(nu)) at z = 2 sqrt(nu q). It is 1 at q = 0. */
export function normalisedBesselK(nu: number): (q: number) => number {
  const total = totalWeight(nu);
  return (q) => {
    if (q === 0) return 1;
    if (q === Infinity) return 0;
    const curvature = Math.hypot(nu, 2 * Math.sqrt(nu) * Math.sqrt(q));
    const peak = Math.log((1 + curvature / nu) / 2);
    const integrand = (u: number): number => Math.exp(logWeight(nu, u) - q * Math.exp(-u));
    return Math.min(1, integratePeak(integrand, peak, stepFor(curvature)) / total);
  };
}

/**
 * The quadrature for E[kernel(G)], where the kernel equals 1 for G < `flatBelow`. It visits the
 * nodes outward from G = 1, in each direction until `visit` returns false. The last one, at G = 0,
 * stands for all the rest. Returns the factor that the weights still lack.
 */
function visitGammaNodes(
  nu: number,
  flatBelow: number,
  visit: (g: number, weight: number) => boolean,
): number {
  const step = stepFor(nu + 1);
  for (const direction of [1, -1]) {
    for (let k = Math.min(direction, 0); ; k += direction) {
      const g = Math.exp(k * step);
      const weight = Math.exp(logWeight(nu, k * step));
      if (direction < 0 && g < flatBelow && nu * g < NEGLIGIBLE) {
        // From here the terms are a geometric series, and a slow one when nu is small.
        visit(0, -weight / Math.expm1(-nu * step));
        break;
      }
      if (!visit(g, weight)) break;
    }
  }
  return step / totalWeight(nu);
}

/**
 * E[kernel(G)], for a positive kernel that equals 1 where G < `flatBelow`, and never exceeds
 * `bound`, which increases with G and no faster than G does.
 */
export function gammaExpectation(
  nu: number,
  kernel: (g: number) => number,
  bound: (g: number) => number,
  flatBelow: number,
): number {
  let sum = 0;
  const scale = visitGammaNodes(nu, flatBelow, (g, weight) => {
    sum += g === 0 ? weight : weight * kernel(g);
    return g > 0 && weight * bound(g) > NEGLIGIBLE * Math.min(1, nu) * sum;
  });
  return sum * scale;
}

/** The nodes and weights of that quadrature. Those below `flatBelow` are merged into one at G = 0. */
export function gammaNodes(
  nu: number,
  flatBelow: number,
  leastWeight = 1e-60,
): { g: number; weight: number }[] {
  const nodes = [{ g: 0, weight: 0 }];
  const scale = visitGammaNodes(nu, flatBelow, (g, weight) => {
    if (g < flatBelow) nodes[0].weight += weight;
    else nodes.push({ g, weight });
    // Small G make all of a smooth density's high frequencies, so that tail is kept much longer.
    return g > 1 ? weight * g * g > NEGLIGIBLE * Math.min(1, nu) : weight > leastWeight;
  });
  return nodes.map(({ g, weight }) => ({ g, weight: weight * scale }));
}

/** The sum over all integers h of exp(-a h^2) cos(h lambda), with no cancellation. */
export function thetaSum(a: number, lambda: number): number {
  let sum = 0;
  if (a > Math.PI) {
    for (let h = 3; h > 0; h--) sum += Math.exp(-a * h * h) * Math.cos(h * lambda);
    return 1 + 2 * sum;
  }
  // Poisson summation: the aliases of the continuous transform.
  const nearest = Math.round(lambda / (2 * Math.PI));
  for (let k = nearest - 3; k <= nearest + 3; k++) {
    sum += Math.exp(-((lambda - 2 * Math.PI * k) ** 2) / (4 * a));
  }
  return sum * Math.sqrt(Math.PI / a);
}
