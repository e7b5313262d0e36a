// Standard errors and likelihoods, from the pieces of a generalised least squares fit.

import type { AnyModel } from "../models/types.js";
import { covarianceMatrix } from "./covariance.js";
import { dot, dots, invertDefinite, pivots, solveDefinite } from "./dense.js";
import type { Matrix } from "./dense.js";
import { design, residuals } from "./estimates.js";
import { ONE, REALS, TWO_PI, ZERO } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";
import type { Outputs, Sample } from "./operations.js";

export interface Pieces {
  readonly observed: number;
  /** X' Sigma^-1 X */
  readonly information: Matrix<Real>;
  /** r' Sigma^-1 r */
  readonly residualForm: Real;
  /** log det Sigma */
  logDeterminant(): Real;
}

export const logProduct = (factors: readonly Real[]): Real =>
  factors.reduce((product, factor) => product.times(factor), ONE).ln();

export function densePieces(input: Sample & { model: AnyModel }): Pieces {
  const data = design(input, 0);
  const sigma = covarianceMatrix(input.model, data.cells);
  const [weightedResponse, ...weighted] = solveDefinite(REALS, sigma, [
    data.response,
    ...data.columns,
  ]);
  const information = dots(REALS, weighted, data.columns);
  const [beta] = solveDefinite(REALS, information, dots(REALS, [data.response], weighted));
  const weightedResiduals = residuals(
    { ...data, response: weightedResponse, columns: weighted },
    beta,
  );
  return {
    observed: data.cells.length,
    information,
    residualForm: dot(REALS, residuals(data, beta), weightedResiduals).abs(),
    logDeterminant: () => logProduct(pivots(REALS, sigma)),
  };
}

export function standardErrors({
  observed,
  information,
  residualForm,
}: Pieces): Outputs<Real>["standard-errors"] {
  demand(information.length > 0, "x must hold a regressor");
  demand(observed > information.length, "there must be more observed cells than regressors");
  const residualVariance = residualForm.div(observed - information.length);
  const values = invertDefinite(REALS, information).map((row, j) =>
    row[j].times(residualVariance).sqrt(),
  );
  return { residualVariance, values };
}

export function logLikelihood(pieces: Pieces, restricted: boolean): Real {
  const { observed, information, residualForm } = pieces;
  return TWO_PI.ln()
    .times(restricted ? observed - information.length : observed)
    .plus(pieces.logDeterminant())
    .plus(restricted ? logProduct(pivots(REALS, information)) : ZERO)
    .plus(residualForm)
    .div(-2);
}
