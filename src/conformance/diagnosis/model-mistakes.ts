import { inRanges } from "../../models/anisotropic.js";
import type { AnisotropicMatern, ArAxis, Axis, Matern, AnyModel } from "../../models/types.js";
import { DOUBLES, dot, mapEntries, range } from "../../oracle/dense.js";
import { innovationShare, withDensity } from "./rebuilt-ops.js";
import { eachTerm, misread, misreadAxes } from "./mistake.js";
import type { Imitation, Mistake } from "./mistake.js";

const TWO_PI = 2 * Math.PI;

const misreadAr = (change: (axis: ArAxis) => Partial<ArAxis>): Imitation =>
  misreadAxes((axis) => (axis.kind === "ar" ? { ...axis, ...change(axis) } : axis));

/** The range that gives the Bessel argument `argument(model)` x distance. */
const misreadRange = (argument: (model: Matern) => number): Imitation =>
  misreadAxes((axis) =>
    axis.kind === "matern" ? { ...axis, rho: (2 * Math.sqrt(axis.nu)) / argument(axis) } : axis,
  );

const MATERN_REMEDY = "The Bessel argument here is 2 sqrt(nu) distance / rho.";

const negated = (values: readonly number[]): number[] => values.map((value) => -value);

const phiNegated: Imitation = (base) => {
  const flip = <T extends { phi1: number[]; phi2: number[] }>(fit: T): T => ({
    ...fit,
    phi1: negated(fit.phi1),
    phi2: negated(fit.phi2),
  });
  return {
    ...misreadAr(({ phi }) => ({ phi: negated(phi) }))(base),
    "yule-walker": (input) => flip(base["yule-walker"](input)),
    "feasible-pbe": (input) => flip(base["feasible-pbe"](input)),
    reml: (input) => flip(base.reml(input)),
  };
};

const densityTimes =
  (factor: number): Imitation =>
  (base) => ({
    "spectral-density": (input) => ({
      values: base["spectral-density"](input).values.map((value) => value * factor),
    }),
  });

const limitTimes =
  (factor: number): Imitation =>
  (base) => ({
    "asymptotic-covariance": (input) => ({
      matrix: mapEntries(base["asymptotic-covariance"](input).matrix, (value) => value * factor),
    }),
  });

/** Gamma(nu + 1/2) / Gamma(nu): its series in 1 / nu far out, and the recurrence back. */
function halfGammaRatio(nu: number): number {
  if (nu < 100) return (halfGammaRatio(nu + 1) * nu) / (nu + 0.5);
  return Math.sqrt(nu) * Math.exp(-1 / (8 * nu) + 1 / (192 * nu ** 3) - 1 / (640 * nu ** 5));
}

function turnedAliases(
  model: AnisotropicMatern,
  [first, second]: readonly number[],
  reach: number,
): number {
  const { nu, rho, variance } = model;
  // A frequency's parts are multiplied by the ranges, where a lag's are divided.
  const turned = inRanges({ ...model, rho: [1 / rho[0], 1 / rho[1]] });
  let total = 0;
  for (let i = -reach; i <= reach; i++) {
    for (let j = -reach; j <= reach; j++) {
      const [u, w] = turned(first + TWO_PI * i, second + TWO_PI * j);
      total += (1 + (u * u + w * w) / (4 * nu)) ** (-nu - 1);
    }
  }
  return (variance * rho[0] * rho[1] * total) / (4 * Math.PI);
}

/** The continuous Matérn density, summed over the aliases within `reach` turns on each axis. */
const aliasedUpTo = (reach: number): Imitation =>
  withDensity((model, frequency) => {
    if (model.kind === "anisotropic-matern") return turnedAliases(model, frequency, reach);
    const { nu, rho, variance } = model;
    const a2 = (4 * nu) / rho ** 2;
    const [first, second = [0]] = frequency.map((lambda) =>
      range(2 * reach + 1).map((k) => (lambda + TWO_PI * (k - reach)) ** 2 / a2),
    );
    const power = -nu - frequency.length / 2;
    let total = 0;
    for (const u of first) for (const w of second) total += (1 + u + w) ** power;
    const peak =
      frequency.length === 2 ? nu / (Math.PI * a2) : halfGammaRatio(nu) / Math.sqrt(Math.PI * a2);
    return variance * peak * total;
  });

function asIfMarginal(model: AnyModel): AnyModel {
  if (model.kind !== "ma") return model;
  const theta = model.theta.flat();
  return { ...model, innovationVariance: model.innovationVariance / dot(DOUBLES, theta, theta) };
}

const asProduct = (model: AnyModel): AnyModel =>
  model.kind === "matern"
    ? { kind: "separable", axis1: model, axis2: { ...model, variance: 1 } }
    : model;

/** REML's variance on the other side of the same confusion. */
const innovationReported: Imitation = (base) => ({
  reml: (input) => {
    const fit = base.reml(input);
    return {
      ...fit,
      variance: fit.variance * innovationShare(fit.phi1) * innovationShare(fit.phi2),
    };
  },
});

/** Mistakes about what a model's parameters mean. */
export const MODEL_MISTAKES: Mistake[] = [
  {
    id: "innovation-variance",
    title: "An AR axis's variance is taken as the innovation variance",
    remedy:
      "It is the marginal variance, gamma(0). The innovation variance is " +
      "variance x (1 - phi_1 rho(1) - ... - phi_P rho(P)).",
    imitations: [
      misreadAr((axis) => ({ variance: axis.variance / innovationShare(axis.phi) })),
      innovationReported,
    ],
  },
  {
    id: "marginal-variance",
    title: "innovationVariance is taken as the marginal variance",
    remedy:
      "For a moving average it is the variance of the noise. For a Yule-Walker fit it is " +
      "gamma(0, 0) times, for each axis, 1 - phi_1 rho(1) - ... - phi_P rho(P).",
    imitations: [
      (base) => ({
        ...misread(({ model }) => ({ model: model && eachTerm(model, asIfMarginal) }))(base),
        "yule-walker": (input) => ({
          ...base["yule-walker"](input),
          innovationVariance: base["sample-autocovariance"]({ ...input, lags: [[0, 0]] }).values[0],
        }),
      }),
    ],
  },
  {
    id: "variance-ignored",
    title: "The variance is ignored",
    remedy: "Multiply correlations by variance. In a separable model the two variances multiply.",
    imitations: [misreadAxes((axis) => ({ ...axis, variance: 1 }))],
  },
  {
    id: "variance-as-deviation",
    title: "The variance is taken as a standard deviation",
    remedy: "variance is sigma^2 already: do not square it.",
    imitations: [misreadAxes((axis): Axis => ({ ...axis, variance: axis.variance ** 2 }))],
  },
  {
    id: "phi-sign",
    title: "phi has the opposite sign",
    remedy:
      "Here z_t = phi_1 z_(t-1) + ... + noise. SciPy's lfilter, statsmodels' lag polynomials and " +
      "MATLAB's aryule use (1, -phi_1, ..., -phi_P).",
    imitations: [phiNegated],
  },
  {
    id: "matern-sqrt-2nu",
    title: "The Matérn argument is sqrt(2 nu) distance / rho",
    remedy: `${MATERN_REMEDY} Pass rho / sqrt(2) as the length scale.`,
    imitations: [misreadRange(({ nu, rho }) => Math.sqrt(2 * nu) / rho)],
  },
  {
    id: "matern-plain-range",
    title: "The Matérn argument is distance / rho",
    remedy: `${MATERN_REMEDY} Pass rho / (2 sqrt(nu)) as the range.`,
    imitations: [misreadRange(({ rho }) => 1 / rho)],
  },
  {
    id: "matern-sqrt-8nu",
    title: "The Matérn argument is sqrt(8 nu) distance / rho",
    remedy: `${MATERN_REMEDY} Pass rho x sqrt(2) as the practical range.`,
    imitations: [misreadRange(({ nu, rho }) => Math.sqrt(8 * nu) / rho)],
  },
  {
    id: "matern-inverse-range",
    title: "The Matérn argument is rho x distance",
    remedy: `${MATERN_REMEDY} Pass 2 sqrt(nu) / rho as kappa.`,
    imitations: [misreadRange(({ rho }) => rho)],
  },
  {
    id: "matern-as-product",
    title: "The isotropic Matérn is computed as a product over the axes",
    remedy: "It is a function of the Euclidean distance sqrt(h1^2 + h2^2).",
    imitations: [misread(({ model }) => ({ model: model && eachTerm(model, asProduct) }))],
  },
  {
    id: "two-pi-factor",
    title: "A factor of (2 pi)^2 or 2 pi is missing, or is applied twice",
    remedy:
      "The density is (2 pi)^-2 times the sum of gamma(h) exp(-i h.lambda), and each limit has " +
      "(2 pi)^2 in front.",
    imitations: [2, 1, -1, -2].flatMap((power) =>
      [densityTimes, limitTimes].map((times) => times(TWO_PI ** power)),
    ),
  },
  {
    id: "no-aliasing",
    title: "The Matérn density has no aliasing",
    remedy:
      "That is the density on the continuous plane. On a lattice, sum it over lambda + 2 pi k for " +
      "all integers k, or sum the covariances.",
    imitations: [aliasedUpTo(0)],
  },
  {
    id: "aliasing-truncated",
    title: "The sum over aliases stops too soon",
    remedy:
      "Its tail falls only as k^(-2 nu). Sum gamma(h) cos(h.lambda) instead, whose terms fall " +
      "exponentially.",
    imitations: [1, 2, 3, 4, 5, 10, 20, 25, 30, 40, 50, 100].map(aliasedUpTo),
  },
];
