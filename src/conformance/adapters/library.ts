import { sampleAutocovariance } from "../../estimators/autocovariance.js";
import { glse } from "../../estimators/glse.js";
import { lse } from "../../estimators/lse.js";
import { feasiblePbe, pbe } from "../../estimators/pbe.js";
import { predict } from "../../estimators/predict.js";
import { yuleWalker } from "../../estimators/yule-walker.js";
import { logLikelihood } from "../../inference/likelihood.js";
import { reml } from "../../inference/reml.js";
import { standardErrors } from "../../inference/standard-errors.js";
import { simulate } from "../../models/simulate.js";
import { toRows } from "../../models/lattice.js";
import { covariance, spectralDensity } from "../../models/model.js";
import { arPrecision } from "../../models/ar-precision.js";
import { kroneckerSolve } from "../../models/kronecker.js";
import type { ArAxis } from "../../models/types.js";
import { exactCovariance } from "../../theory/exact.js";
import { asymptoticCovariance } from "../../theory/limits.js";
import { predictionCoefficients } from "../../theory/prediction.js";
import type { Solver } from "../protocol.js";

/** This package's library, in the shapes of the protocol. It checks its own input. */
export const LIBRARY: Solver = {
  covariance: ({ model, lags }) => ({ values: covariance(model, lags) }),
  "spectral-density": ({ model, frequencies }) => ({ values: spectralDensity(model, frequencies) }),
  "ar-precision": ({ axis, n }) => ({ matrix: arPrecision(axis as ArAxis, n) }),
  "kronecker-solve": ({ working, grid }) => ({
    grid: toRows(kroneckerSolve(working, grid)) as number[][],
  }),
  "prediction-coefficients": ({ axis, n, m }) => ({
    values: predictionCoefficients(axis as ArAxis, n, m),
  }),
  "sample-autocovariance": ({ grid, lags }) => ({ values: sampleAutocovariance(grid, lags) }),
  "yule-walker": ({ grid, order }) => {
    const { phi1, phi2, innovationVariance } = yuleWalker(grid, order);
    return { phi1, phi2, innovationVariance };
  },
  lse: ({ y, x }) => ({ beta: lse(y, x).beta }),
  glse: ({ y, x, model }) => ({ beta: glse(y, x, model).beta }),
  pbe: ({ y, x, working }) => ({ beta: pbe(y, x, working).beta }),
  "feasible-pbe": ({ y, x, order }) => {
    const { beta, phi1, phi2 } = feasiblePbe(y, x, order);
    return { beta, phi1, phi2 };
  },
  "exact-covariance": (input) => ({ matrix: exactCovariance(input) }),
  "asymptotic-covariance": (input) => ({ matrix: asymptoticCovariance(input) }),
  "standard-errors": ({ y, x, model }) => {
    const { residualVariance, values } = standardErrors(y, x, model);
    return { residualVariance, values };
  },
  "log-likelihood": ({ y, x, model, restricted }) => ({
    value: logLikelihood(y, x, model, { restricted }),
  }),
  reml: ({ y, x, order }) => {
    const { phi1, phi2, variance } = reml(y, x, order);
    return { phi1, phi2, variance };
  },
  simulate: ({ model, rows, cols, draws, seed }) => ({
    grids: simulate(model, rows, cols, draws, seed).map(toRows) as number[][][],
  }),
  predict: ({ y, x, model, cells, noise }) => predict(y, x, model, cells, { noise }),
};
