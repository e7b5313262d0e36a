import type { Axis, AnyModel, Pair } from "../../models/types.js";
import { arShare } from "../autoregression.js";
import { DOUBLES, invertDefinite, mapEntries, range, sum } from "../dense.js";
import type { Matrix } from "../dense.js";
import { axisDensity, covarianceMatrix, density } from "../covariance.js";

export const absoluteSum = (values: readonly number[]): number =>
  sum(DOUBLES, values.map(Math.abs));

export const largest = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const length = (values: readonly number[]): number =>
  Math.sqrt(values.reduce((total, value) => total + value * value, 0));

/** The largest absolute row sum, which bounds the eigenvalues. */
export const norm = (matrix: Matrix<number>): number => largest(matrix.map(absoluteSum));

export const toNumbers = (matrix: Matrix<{ toNumber(): number }>): Matrix<number> =>
  mapEntries(matrix, (entry) => entry.toNumber());

/** (1 + sum of |phi|)^2 / share, where share is the innovation variance over the marginal one. */
const arCondition = (phi: readonly number[], share: number): number =>
  (1 + absoluteSum(phi)) ** 2 / share;

/**
 * Rounding errors of a model, in epsilons. `entry` is that of one covariance, against the variance,
 * and differs from lag to lag. `shared` acts like an error in the parameters, so that the
 * condition number of a covariance matrix does not multiply it.
 */
interface ModelError {
  readonly entry: number;
  readonly shared: number;
}

export function modelError(model: AnyModel | Axis): ModelError {
  switch (model.kind) {
    case "ar": {
      const share = arShare(model.phi).toNumber();
      return { entry: 1, shared: arCondition(model.phi, share) };
    }
    case "matern": {
      // The logarithms of x^nu, K_nu(x) and Gamma(nu) cancel.
      const { nu, rho } = model;
      const logarithms = 1 + Math.log(1 + nu) + Math.abs(Math.log((2 * Math.sqrt(nu)) / rho));
      return { entry: 2 * (1 + nu) * logarithms, shared: 0 };
    }
    case "anisotropic-matern": {
      // Turning a lag, by a rounded angle, errs by a share of its length. The shorter range magnifies that.
      const entries = model.rho.map((rho) => modelError({ ...model, kind: "matern", rho }).entry);
      const ratio = Math.max(...model.rho) / Math.min(...model.rho);
      return { entry: largest(entries) + ratio * (1 + Math.abs(model.angle)), shared: 0 };
    }
    case "ma":
      return { entry: 2, shared: 0 };
    case "sum": {
      // Each term's error is against its own share of the variance. Adding rounds once more.
      const errors = model.terms.map(modelError);
      return {
        entry: largest(errors.map(({ entry }) => entry)) + 1,
        shared: largest(errors.map(({ shared }) => shared)),
      };
    }
    case "separable": {
      const [down, across] = [modelError(model.axis1), modelError(model.axis2)];
      return { entry: down.entry + across.entry - 1, shared: down.shared + across.shared };
    }
  }
}

/** The error of a covariance, against the variance. */
export function covarianceCondition(model: AnyModel | Axis): number {
  const { entry, shared } = modelError(model);
  return entry + shared;
}

/**
 * The size that a density's error is measured against. An AR density has a closed form, so this
 * is its value. Any other may be a sum of covariances, so this is the sum of their sizes.
 */
function densityScale(model: AnyModel, frequency: Pair): number {
  if (model.kind === "sum")
    return absoluteSum(model.terms.map((term) => densityScale(term, frequency)));
  if (model.kind === "matern" || model.kind === "anisotropic-matern")
    return density(model, [0, 0]).toNumber();
  if (model.kind === "ma") {
    return (model.innovationVariance * absoluteSum(model.theta.flat()) ** 2) / (2 * Math.PI) ** 2;
  }
  const [down, across] = [model.axis1, model.axis2].map((axis, index) =>
    axisDensity(axis, axis.kind === "ar" ? frequency[index] : 0).toNumber(),
  );
  return down * across;
}

export function densityCondition(model: AnyModel, frequency: Pair): number {
  return 4 * covarianceCondition(model) * densityScale(model, frequency);
}

/** What bounds a solve with the covariance of a whole lattice, dense or structured. */
export interface Solve {
  /** Of the covariance matrix. */
  readonly norm: number;
  readonly inverseNorm: number;
  /** The relative error of a solution. */
  readonly condition: number;
}

export const NO_SOLVE: Solve = { norm: 1, inverseNorm: 1, condition: 1 };

export const WHITE: Axis = { kind: "ar", phi: [], variance: 1 };

export const alongOneAxis = (axis: Axis): AnyModel => ({
  kind: "separable",
  axis1: axis,
  axis2: WHITE,
});

export function solveCondition(model: AnyModel, rows: number, cols: number): Solve {
  const cells = range(rows * cols).map((k): Pair => [Math.floor(k / cols), k % cols]);
  const matrix = toNumbers(covarianceMatrix(model, cells));
  const [size, inverseNorm] = [norm(matrix), norm(invertDefinite(DOUBLES, matrix))];
  const { entry, shared } = modelError(model);
  return { norm: size, inverseNorm, condition: entry * size * inverseNorm + shared };
}
