import type { Op } from "#dist/oracle/operations.js";

export interface Routine {
  /** The function in wrappers.py, wrappers.R or wrappers.m. */
  readonly wrapper: string;
  readonly language: "python" | "r" | "octave";
  /** The name by which the package is imported. */
  readonly library: string;
  readonly name: string;
  readonly ops: readonly Op[];
  /** What it is asked. */
  readonly scope: string;
}

const routines =
  (language: Routine["language"]) =>
  (wrapper: string, library: string, name: string, ops: string, scope: string): Routine => ({
    wrapper,
    language,
    library,
    name,
    ops: ops.split(" ") as Op[],
    scope,
  });
const [python, r, octave] = [routines("python"), routines("r"), routines("octave")];

// prettier-ignore
export const ROUTINES: readonly Routine[] = [
  python("statsmodels_ols", "statsmodels", "OLS", "lse", "any design"),
  python("statsmodels_gls", "statsmodels", "GLS", "glse pbe standard-errors log-likelihood", "any model, given as Σ"),
  python("statsmodels_glsar", "statsmodels", "GLSAR", "pbe", "a complete series"),
  python("statsmodels_yule_walker", "statsmodels", "yule_walker", "yule-walker", "a complete series"),
  python("statsmodels_acovf", "statsmodels", "acovf", "sample-autocovariance", "a complete series, with `adjusted=True`"),
  python("statsmodels_arma_acovf", "statsmodels", "arma_acovf", "covariance", "AR × AR, as the product of one call for each axis"),
  python("scipy_solve_toeplitz", "scipy", "solve_toeplitz", "prediction-coefficients", "any axis, given as covariances"),
  python("sklearn_matern", "sklearn", "Matern", "covariance", "a Matérn, between two sets of points"),
  python("sklearn_sample_y", "sklearn", "GaussianProcessRegressor.sample_y", "simulate", "sums of Matérns and nuggets"),
  python("sklearn_process", "sklearn", "GaussianProcessRegressor", "predict log-likelihood", "a Matérn with one range or two, and a known mean"),
  python("nitime_yule_walker", "nitime", "AR_est_YW", "yule-walker", "a complete series, less its mean"),
  python("nitime_ar_generator", "nitime", "ar_generator", "simulate", "a series, after 500 transients"),
  octave("signal_aryule", "signal", "aryule", "yule-walker", "a complete series, less its mean"),
  octave("signal_xcov", "signal", "xcov", "sample-autocovariance", "a complete series, with `unbiased`"),
  octave("stk_matern", "stk", "stk_materncov_iso", "covariance", "a Matérn"),
  octave("stk_relik", "stk", "stk_param_relik", "log-likelihood", "a Matérn, and the restricted likelihood"),
  r("nlme_gls", "nlme", "gls", "lse glse pbe standard-errors log-likelihood reml", "AR along one axis, positive AR(1) × AR(1), or an exponential with a nugget; σ is fixed for a likelihood"),
  r("glmmtmb_ar1", "glmmTMB", "ar1", "reml", "AR(1) along one axis"),
  r("mass_lm_gls", "MASS", "lm.gls", "glse pbe", "any model, given as Σ"),
  r("fields_matern", "fields", "Matern", "covariance", "a Matérn"),
  r("fields_mkrig", "fields", "mKrig", "glse predict", "a Matérn with one range or two, and a nugget or noise"),
  r("fields_circulant", "fields", "circulantEmbedding", "simulate", "a Matérn, on the default torus"),
  r("gstat_variogram", "gstat", "variogramLine", "covariance", "a Matérn with a nugget"),
  r("gstat_blue", "gstat", "predict(BLUE = TRUE)", "glse", "a Matérn with one range or two, and a nugget"),
  r("gstat_krige", "gstat", "krige", "predict", "the same, with the noise as `Err`"),
  r("random_fields_cov", "RandomFields", "RFcov", "covariance", "a Matérn with a nugget"),
  r("random_fields_simulate", "RandomFields", "RFsimulate", "simulate", "a Matérn with a nugget"),
  r("stats_arima", "stats", "arima", "pbe log-likelihood reml", "a series"),
  r("stats_ar_yw", "stats", "ar.yw", "yule-walker", "a complete series"),
  r("stats_arima_sim", "stats", "arima.sim", "simulate", "a series"),
];
