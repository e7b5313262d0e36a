// What each disagreement comes to. One that fits none of these fails the run.

import type { AnyReport, Failure } from "#dist/conformance/index.js";

export interface Finding {
  readonly wrappers: readonly string[];
  /** A convention is another definition, a limit is a stated or visible refusal or inaccuracy, and a fault is neither. */
  readonly kind: "convention" | "limit" | "fault";
  readonly title: string;
  readonly text: string;
  covers(result: AnyReport["cases"][number] & { failure: Failure }): boolean;
  /** For a convention: the ids under which the routine is run again. */
  readonly conventions?: readonly string[];
  /** Three lines in the routine's language, which the run executes. */
  readonly reproduction?: string;
  /** Whether it comes and goes between runs. */
  readonly isErratic?: boolean;
}

type Covers = Finding["covers"];

const convention = (...ids: string[]): Pick<Finding, "conventions" | "covers"> => ({
  conventions: ids,
  covers: ({ failure }) => ids.some((id) => failure.diagnoses.includes(id)),
});
const saying =
  (text: string): Covers =>
  ({ failure }) =>
    failure.message.includes(text);
const closeMiss =
  (ids: RegExp, digits: number): Covers =>
  ({ id, failure }) =>
    ids.test(id) && (failure.accuracy ?? 0) >= digits;
const spoiltAtNu50: Covers = ({ id, failure }) =>
  id.includes("nu-50") && /NaN/.test(failure.message);

export const FINDINGS: readonly Finding[] = [
  {
    wrappers: ["sklearn_matern"],
    kind: "fault",
    title: "scikit-learn's Matérn is wrong at distance 0",
    text:
      "Between two sets of points it replaces a distance of 0 by 2e-16. For a small ν the correlation there is " +
      "visibly below 1, and for a large ν it is NaN. With one set of points the diagonal is set to 1, and is right.",
    covers: (result) => closeMiss(/nu-0\.2/, 5)(result) || spoiltAtNu50(result),
    reproduction: `from sklearn.gaussian_process.kernels import Matern
print(Matern(nu=0.2)([[0]], [[0]]))  # should be 1
print(Matern(nu=50)([[0]], [[0]]))  # should be 1`,
  },
  {
    wrappers: ["fields_matern", "fields_mkrig"],
    kind: "fault",
    title: "fields' Matérn is wrong at distance 0",
    text:
      "It replaces a scaled distance of 0 by 1e-10. For ν under about 0.6 that lowers the variance by more than rounding, and " +
      "for a large ν it gives NaN. `mKrig` inherits both.",
    covers: (result) => closeMiss(/nu-0\.(2|4999)/, 3.5)(result) || spoiltAtNu50(result),
    reproduction: `options(digits = 10)
fields::Matern(0, nu = 0.2) # should be 1
fields::Matern(0, nu = 50) # should be 1`,
  },
  {
    wrappers: ["glmmtmb_ar1"],
    kind: "fault",
    title: "glmmTMB's `ar1` closes up a gap in time",
    text:
      "A time at which nothing is observed is dropped from the factor's levels, with no warning. The times on " +
      "either side then count as neighbours. This is [known](https://github.com/glmmTMB/glmmTMB/issues/1278), and later versions have an option for it.",
    covers: ({ id, failure }) => id.includes("missing-series") && failure.kind === "wrong-value",
    reproduction: `d <- data.frame(y = c(lh), time = factor(1:48), g = 1)[-2, ]
fit <- glmmTMB::glmmTMB(y ~ ar1(0 + time | g), d, dispformula = ~0)
round(attr(glmmTMB::VarCorr(fit)$cond$g, "correlation")[1, 2:3], 3) # should be phi^2, phi^3`,
  },
  {
    wrappers: ["random_fields_simulate"],
    kind: "fault",
    title: "`RFsimulate` aborts R",
    text:
      "Debian's build corrupts its heap on most small grids, so which cases survive can vary between runs. " +
      "Other builds were not tried.",
    covers: ({ failure }) => ["crash", "not-run", "timeout"].includes(failure.kind),
    reproduction: `suppressMessages(library(RandomFields))
z <- RFsimulate(RMexp(), 1:5, 1:7, spConform = FALSE)
dim(z) # should be 5 7`,
    isErratic: true,
  },
  {
    wrappers: ["mass_lm_gls"],
    kind: "fault",
    title: "`lm.gls` fails on one observation",
    text: "It calls `diag` on a vector of eigenvalues, and `diag` of one number is an identity matrix of that size.",
    covers: ({ cells, failure }) => cells === 1 && failure.message.includes("non-conformable"),
    reproduction: `d <- data.frame(y = 3)
fit <- try(MASS::lm.gls(y ~ 1, d, W = matrix(4)), outFile = stdout())
if (is.list(fit)) coef(fit) # should be 3`,
  },
  {
    wrappers: ["nitime_ar_generator"],
    kind: "fault",
    title: "nitime's `ar_generator` subtracts the mean of its innovations",
    text: "They then add up to 0, so they are not independent. A short series has too little variance at low frequencies.",
    covers: ({ failure }) => failure.kind === "wrong-distribution",
    reproduction: `from nitime.utils import ar_generator
sums = [ar_generator(10, 1, [0])[0].sum() for _ in range(1000)]
print(round(sum(s * s for s in sums) / 1000))  # should be about 10`,
  },
  {
    wrappers: ["nlme_gls"],
    kind: "limit",
    title: "`gls` stops when the regressors fit y exactly",
    text: "It also estimates the variance, which is then 0. The coefficients exist.",
    covers: saying("fit is singular"),
  },
  {
    wrappers: ["fields_circulant"],
    kind: "limit",
    title: "fields does not enlarge its circulant embedding",
    text: "When an eigenvalue is negative it stops with a message, and does not clip. The caller can choose a larger torus with `M`.",
    covers: saying("Try increasing the spatial domain"),
  },
  {
    wrappers: ["stats_arima"],
    kind: "limit",
    title: "`arima` finds regression coefficients by search",
    text: "Even with the AR coefficients fixed it calls `optim`, and so has an optimiser's accuracy.",
    covers: closeMiss(/^(pbe|log-likelihood)/, 4),
  },
  {
    wrappers: ["statsmodels_gls", "stats_arima"],
    kind: "convention",
    title: "The likelihood has the variance profiled out",
    text: "Σ is first scaled to fit the data, so the value is the largest likelihood over all multiples of Σ.",
    ...convention("variance-profiled"),
  },
  {
    wrappers: ["stats_arima"],
    kind: "convention",
    title: "`arima` has maximum likelihood, and no REML",
    text: "Its answers are those of maximum likelihood, within the tolerance.",
    ...convention("ml-for-reml"),
  },
  {
    wrappers: ["statsmodels_glsar"],
    kind: "convention",
    title: "`GLSAR` drops the first P observations",
    text: "It is the Cochrane-Orcutt estimator, which conditions on them, and not exact GLS.",
    ...convention("start-rows-dropped"),
  },
  {
    wrappers: ["stats_ar_yw"],
    kind: "convention",
    title: "`ar.yw` divides autocovariances by n",
    text: "The paper divides by the number of pairs. `ar.yw` also multiplies the variance by n / (n − order − 1).",
    ...convention("divisor-all-cells", "divisor-less-order"),
  },
  {
    wrappers: ["nitime_yule_walker", "signal_aryule"],
    kind: "convention",
    title: "`AR_est_YW` and `aryule` divide autocovariances by n",
    text: "That is the usual choice in signal processing, and its fit is always stationary.",
    ...convention("divisor-all-cells"),
  },
  {
    wrappers: ["stk_relik"],
    kind: "convention",
    title: "STK's restricted likelihood has Harville's constant",
    text: "It is the likelihood of orthonormal contrasts, which adds half of log det X'X.",
    ...convention("design-determinant-included"),
  },
];
