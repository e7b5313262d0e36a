import { type Design, toDesign } from "../estimators/design.js";
import { solveGlse } from "../estimators/glse.js";
import { inOrthonormalBasis, leastSquares, type Solution } from "../estimators/least-squares.js";
import { conditionalMeans } from "../estimators/missing/conditional-means.js";
import { solvePbe } from "../estimators/pbe.js";
import { extendPredictor, nextPartial } from "../models/ar.js";
import { cellCorrelation } from "../models/embedding.js";
import { logDeterminant, WHITE, workingFactor } from "../models/kronecker.js";
import { axisCovariance, covariance, isWorkingModel, requireModel } from "../models/model.js";
import type { Axis, Grid, AnyModel, Separable, WorkingModel } from "../models/types.js";
import { Cholesky } from "../numerics/cholesky.js";
import { refuse, representable, requireAtMost } from "../numerics/validate.js";
import { indicesWhere, tabulate } from "../numerics/vectors.js";

const MAX_DENSE_CELLS = 4096;
/** The determinant along a Matérn axis takes time in the square of its length. */
const MAX_MATERN_SIDE = 20_000;

export interface LikelihoodOptions {
  /** Whether to give the restricted (REML) likelihood. Default false. */
  readonly restricted?: boolean;
}

/** GLS under the covariance C = Sigma / scale of the observed cells, and log det C. */
interface Parts extends Solution {
  readonly scale: number;
  readonly logDeterminant: number;
}

function bandedParts(design: Design, model: WorkingModel): Parts {
  const { rows, cols, missing } = design;
  const factor = workingFactor(model, "model");
  const means = missing && conditionalMeans(factor, missing, cols);
  // The determinant comes first: it refuses gaps that are too large, and its factor serves the fit.
  const ofGaps = means?.logDeterminant() ?? 0;
  return {
    ...solvePbe(design, factor, means),
    scale: factor.innovationVariance,
    logDeterminant: ofGaps - logDeterminant(factor, rows, cols),
  };
}

/** log det of the correlation of n points: the sum of the log prediction variances, by Durbin-Levinson. */
function axisLogDeterminant(axis: Axis, n: number): number {
  if (axis.kind === "matern") requireAtMost(n, MAX_MATERN_SIDE, "the length of a Matérn axis");
  const order = Math.min(n - 1, axis.kind === "ar" ? axis.phi.length : Infinity);
  const rho = tabulate(order + 1, axisCovariance({ ...axis, variance: 1 }, order));
  let [phi, variance, total] = [[] as number[], 1, 0];
  for (let k = 1; k <= order; k++) {
    const partial = nextPartial(phi, variance, rho);
    phi = extendPredictor(phi, partial);
    variance *= (1 - partial) * (1 + partial);
    total += (n - k) * (Math.log1p(-partial) + Math.log1p(partial));
  }
  return total;
}

/** det(A (x) B) = det(A)^cols det(B)^rows */
function kroneckerParts(design: Design, model: Separable): Parts {
  const { rows, cols } = design;
  const ofAxes =
    cols * axisLogDeterminant(model.axis1, rows) + rows * axisLogDeterminant(model.axis2, cols);
  const solution = solveGlse(design, model);
  return { ...solution, residualSumOfSquares: solution.residualForm(), logDeterminant: ofAxes };
}

function denseParts(design: Design, model: AnyModel): Parts {
  const { rows, cols, missing, observed } = design;
  requireAtMost(observed, MAX_DENSE_CELLS, "the number of observed cells for a dense determinant");
  return inOrthonormalBasis(design, ({ x, y }) => {
    const cells = indicesWhere(rows * cols, (i) => !missing?.[i]);
    const correlation = cellCorrelation(model, rows, cols);
    const entry = (i: number, j: number): number => correlation(cells[i], cells[j]);
    const factor = Cholesky.dense(observed, entry, "the covariance");
    const whiten = (column: Float64Array): Float64Array =>
      factor.forward(Float64Array.from(cells, (cell) => column[cell]));
    return {
      ...leastSquares({ rows: observed, cols: 1, observed, x: x.map(whiten), y: whiten(y) }, WHITE),
      scale: covariance(model, [[0, 0]])[0],
      logDeterminant: factor.logDeterminant(),
    };
  });
}

function partsOf(design: Design, model: AnyModel): Parts {
  if (isWorkingModel(model)) return bandedParts(design, model);
  if (model.kind === "separable" && !design.missing) return kroneckerParts(design, model);
  return denseParts(design, model);
}

/**
 * The Gaussian log-likelihood at the GLSE, with Sigma as given and no scale profiled out:
 * -(n log 2 pi + log det Sigma + r' Sigma^-1 r) / 2. If `restricted`, n - p replaces n, and
 * log det X' Sigma^-1 X joins the sum. log det X'X does not.
 *
 * @param y - The response, rows x cols, with `null` at missing cells.
 * @param x - p grids of that shape, one for each regressor. No intercept is added. With none, the mean is known to be 0.
 * @returns One number.
 * @throws What `glse` throws, and `too-large` past 4,096 observed cells unless the model is AR x AR,
 *   or is separable with no cell missing.
 * @example
 * const white = { kind: "ma", theta: [[1]], innovationVariance: 1 };
 * logLikelihood([[1, 2, 6]], [[[1, 1, 1]]], white, { restricted: true }); // -9.387
 */
export function logLikelihood(
  y: Grid,
  x: readonly Grid[],
  model: AnyModel,
  options: LikelihoodOptions = {},
): number {
  if (typeof options !== "object") refuse("options", "an object, as { restricted: true }", options);
  const { restricted = false } = options ?? {};
  if (typeof restricted !== "boolean") refuse("restricted", "true or false", restricted);
  const design = toDesign(y, x, 0);
  requireModel(model);
  const parts = partsOf(design, model);
  const count = design.observed - (restricted ? x.length : 0);
  const ofInformation = restricted
    ? parts.triangle.reduce((sum, row, j) => sum + 2 * Math.log(Math.abs(row[j])), 0)
    : 0;
  const deviance =
    count * Math.log(2 * Math.PI * parts.scale) +
    parts.logDeterminant +
    ofInformation +
    parts.residualSumOfSquares / parts.scale;
  return representable([-deviance / 2], "the log-likelihood")[0];
}
