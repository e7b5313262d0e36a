// z_t = phi1 z_(t-1) + ... + phiP z_(t-P) + noise of variance s, in the kernel's language.
import { matrix, range, sum } from "./notation.js";

export const ORDERS = [1, 2, 3];

/** The Yule-Walker recursion for the term `lag` of a sequence. */
export const recursion = (order: number, lag: number, term: (lag: number) => string): string =>
  sum(1, order, (k) => `phi${k} * ${term(lag - k)}`);

export const gamma = (lag: number): string => `g${Math.abs(lag)}`;

/**
 * Levinson's recursion run downwards. pK_J is coefficient J of the best predictor from K values and
 * vK its error variance. The process is causal exactly when every |pK_K| < 1, so the hypotheses
 * hold for every causal process.
 */
function predictors(order: number): string[] {
  const step = (k: number): string[] => [
    `p${k}_${k} != 1`,
    `p${k}_${k} != -1`,
    `v${k - 1} = v${k} / (1 - p${k}_${k}^2)`,
    ...range(1, k - 1).map(
      (j) => `p${k - 1}_${j} = (p${k}_${j} + p${k}_${k} * p${k}_${k - j}) / (1 - p${k}_${k}^2)`,
    ),
  ];
  return [
    "s != 0",
    `v${order} = s`,
    ...range(1, order).map((j) => `p${order}_${j} = phi${j}`),
    ...range(1, order).reverse().flatMap(step),
  ];
}

// Closed forms of g0..g(P-1). ar-autocovariance.test.ts proves that they are the autocovariances.
const FIRST_LAGS = [
  "g0 = s / (1 - phi1^2)",
  `scale = s / ((1 + phi2) * (1 - phi1 - phi2) * (1 + phi1 - phi2))
   g0 = scale * (1 - phi2)
   g1 = scale * phi1`,
  `scale = s / ((1 - phi1 - phi2 - phi3) * (1 + phi1 - phi2 + phi3) * (1 + phi2 + phi1 * phi3 - phi3^2))
   g0 = scale * (1 - phi2 - phi1 * phi3 - phi3^2)
   g1 = scale * (phi1 + phi2 * phi3)
   g2 = scale * (phi1^2 + phi1 * phi3 + phi2 - phi2^2)`,
];

/** A causal AR(order), with its autocovariances g0..g(lastLag). */
export function autoregression(order: number, lastLag: number): string {
  const later = range(order, lastLag).map((lag) => `g${lag} = ${recursion(order, lag, gamma)}`);
  return [...predictors(order), FIRST_LAGS[order - 1], ...later].join("\n");
}

/**
 * w0..w(last) stand for gamma(d), ..., gamma(d + last) at any d >= 0. The first P are left as
 * variables and the recursion gives the rest, so what is proved of them holds at every such d.
 */
export const window = (order: number, last: number): string =>
  range(order, last)
    .map((k) => `w${k} = ${recursion(order, k, (lag) => `w${lag}`)}`)
    .join("\n");

/**
 * B and W = diag(1 / v) of size n. Row t of B is z_t less its prediction from the min(t - 1, P)
 * values before it. Appendix B's matrix is this B with row t scaled by sqrt(s / v).
 */
export function whitening(order: number, n: number): string {
  const past = (t: number): number => Math.min(t - 1, order);
  const entry = (t: number, j: number): string =>
    t === j ? "1" : j < t && t - j <= past(t) ? `-p${past(t)}_${t - j}` : "0";
  return `B = ${matrix(n, n, entry)}
          W = ${matrix(n, n, (t, j) => (t === j ? `1 / v${past(t)}` : "0"))}`;
}
