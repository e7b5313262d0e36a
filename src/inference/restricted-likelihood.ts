import { logDeterminant, WHITE, workingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { minimise } from "./minimise.js";
import { columnNorms, inverseColumns } from "../numerics/triangular.js";
import { combine, tabulate } from "../numerics/vectors.js";
import type { Design } from "../estimators/design.js";
import { conditionalMeans } from "../estimators/missing/conditional-means.js";
import { leastSquares, residuals } from "../estimators/least-squares.js";
import { type Partials, workingFromPartials } from "./order-selection.js";
import { SparseGram } from "./sparse-gram.js";

/** No partial autocorrelation goes beyond this, so that the fit is always stationary. */
export const PARTIAL_BOUND = 0.9999;

export const REML_LIMITS = { entries: 2_000_000, coefficients: 1000, missing: 10_000 };

export function isWithinRemlLimits({ rows, cols, x, observed }: Design): boolean {
  const { entries, coefficients, missing } = REML_LIMITS;
  return (
    rows * cols * x.length <= entries &&
    x.length <= coefficients &&
    rows * cols - observed <= missing
  );
}

/** The selected partials, cut or padded to `order`. Zero can be a saddle, so it is avoided. */
export function startAt(order: Pair, selected: Partials): Partials {
  const [down, across] = order.map((count, axis) =>
    tabulate(count, (k) => selected[axis][k] ?? 0.1),
  );
  return [down, across];
}

export interface RemlPoint {
  readonly partials: Partials;
  /** Marginal. */
  readonly variance: number;
  /** With every constant but log det X'X, as nlme gives it. */
  readonly logLikelihood: number;
}

/**
 * The exact restricted likelihood of the observed cells, at its best variance s^2 = RSS / (n - p):
 *   -2 log L = (n - p) (log(2 pi s^2) + 1) - log det Q + log det X'QX, with Q their precision.
 */
export function restrictedLikelihood(design: Design): (partials: Partials) => RemlPoint {
  const { rows, cols, x, missing, observed } = design;
  const { beta, triangle } = leastSquares(design, WHITE);
  const norms = columnNorms(triangle);
  // X'QX is formed, because a trial's many indicators make it cheap. A column that lies near the
  // span of those before it is replaced by its part outside that span, which keeps the determinant.
  const basis = inverseColumns(triangle).map((weights, j) => {
    const outside = triangle[j][j];
    return outside > 0.1 * norms[j]
      ? x[j]
      : combine(
          x,
          weights.map((weight) => weight * outside),
        );
  });
  // In this order the indicators of unreplicated entries make X'QX a band.
  const end = new Map(basis.map((column) => [column, column.findLastIndex(Boolean)]));
  basis.sort((a, b) => (end.get(a) as number) - (end.get(b) as number));
  const products = new SparseGram(design, [...basis, residuals(design, beta)], missing);
  const freedom = observed - x.length;
  return (partials) => {
    const factor = workingFactor(workingFromPartials(partials));
    const means = missing && conditionalMeans(factor, missing, cols);
    const gram = products.factor(factor, means);
    const squares = gram.at(x.length, x.length) ** 2;
    const deviance =
      freedom * (Math.log((2 * Math.PI * squares) / freedom) + 1) -
      (logDeterminant(factor, rows, cols) - (means?.logDeterminant() ?? 0)) +
      (gram.logDeterminant() - Math.log(squares));
    const variance = squares / freedom / factor.innovationVariance;
    return { partials, variance, logLikelihood: -deviance / 2 };
  };
}

export const isAtBound = (partials: Partials): boolean =>
  partials.flat().some((partial) => Math.abs(partial) > PARTIAL_BOUND - 1e-5);

/** Maximises the restricted likelihood of the separable AR model, at the orders of `start`. */
export function remlFrom(design: Design, start: Partials, tolerance = 1e-7): RemlPoint {
  const likelihood = restrictedLikelihood(design);
  // With partial = sin(angle), the information is about 1 a cell for each angle, up to the bound.
  const fitAt = (angles: Float64Array): RemlPoint => {
    const partials = Array.from(angles, (angle) => PARTIAL_BOUND * Math.sin(angle));
    return likelihood([partials.slice(0, start[0].length), partials.slice(start[0].length)]);
  };
  const objective = (angles: Float64Array): number => {
    try {
      return -fitAt(angles).logLikelihood / (design.observed - design.x.length);
    } catch (error) {
      // Near the bound, rounding can leave a model singular or non-stationary.
      if (error instanceof LatticeError) return Infinity;
      throw error;
    }
  };
  // The bound itself is a stationary point, so the search starts inside it.
  const angles = start.flat().map((partial) => Math.asin(0.99 * partial));
  return fitAt(minimise(objective, angles, tolerance).point);
}
