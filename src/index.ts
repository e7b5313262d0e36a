// The public API. Nothing behind it imports from node:, so it bundles for a browser.
// Sections, lemmas and theorems cited in the library are those of Toshihiro Hirano, "Pseudo best
// estimator by a separable approximation of spatial covariance structures".

export { type ErrorCode, LatticeError, RankDeficientError } from "./numerics/errors.js";

export type {
  AnisotropicMatern,
  AnyModel,
  ArAxis,
  Atom,
  Axis,
  EstimatorChoice,
  Grid,
  Lattice,
  Matern,
  Model,
  MovingAverage,
  Pair,
  Separable,
  Sum,
  WorkingModel,
} from "./models/types.js";
export { arFromCoefficients, arFromPartials, arFromRoots, type ArRoot } from "./models/ar.js";
export { toRows } from "./models/lattice.js";
export { covariance, separable, spectralDensity } from "./models/model.js";
export { arPrecision } from "./models/ar-precision.js";
export { kroneckerSolve } from "./models/kronecker.js";
export { createSampler, type Sampler, simulate } from "./models/simulate.js";

export { sampleAutocovariance } from "./estimators/autocovariance.js";
export type { Estimate } from "./estimators/design.js";
export { glse, type GlseOptions } from "./estimators/glse.js";
export { lse } from "./estimators/lse.js";
export { feasiblePbe, pbe } from "./estimators/pbe.js";
export { predict, type Prediction, type PredictOptions } from "./estimators/predict.js";
export type { GapOptions, Gaps } from "./estimators/gaps.js";
export { type LatticeRow, pbeFromRows, type RowWithGaps } from "./estimators/streaming-pbe.js";
export {
  yuleWalker,
  type YuleWalkerFit,
  type YuleWalkerOptions,
} from "./estimators/yule-walker.js";

export {
  trendCorrection,
  trendCovariance,
  type TrendCovariance,
} from "./theory/any-size/trend-covariance.js";
export { exactCovariance } from "./theory/exact.js";
export { type FejerBounds, fejerBounds } from "./theory/fejer.js";
export {
  type GrenanderDiagnostics,
  grenanderDiagnostics,
  grenanderProducts,
} from "./theory/grenander.js";
export { asymptoticCovariance, lseIsEfficient } from "./theory/limits.js";
export { predictionCoefficients } from "./theory/prediction.js";
export { regressionMeasure, type Trend, trendLattice, type TrendTerm } from "./theory/trends.js";

export { type LikelihoodOptions, logLikelihood } from "./inference/likelihood.js";
export { reml, type RemlFit } from "./inference/reml.js";
export { type StandardErrors, standardErrors } from "./inference/standard-errors.js";
