import type { Atom, EstimatorChoice, AnyModel } from "../models/types.js";
import { dot, invertDefinite, mapEntries, congruence, sum, tabulate } from "./dense.js";
import type { Matrix } from "./dense.js";
import { design, estimatorMatrix } from "./estimates.js";
import { covarianceMatrix, density } from "./covariance.js";
import type { Density } from "./covariance.js";
import { ONE, REALS, TWO_PI, real } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";
import type { Inputs } from "./operations.js";

/** The covariance that an estimator takes the errors to have. The LSE takes none. */
export function assumedModel(input: EstimatorChoice & { model: AnyModel }): AnyModel | undefined {
  if (input.estimator === "pbe") return input.working;
  return input.estimator === "glse" ? input.model : undefined;
}

/** D G Sigma G' D, where G takes y to the estimate and D holds the regressors' lengths. */
export function exactCovariance(input: Inputs["exact-covariance"]): Matrix<Real> {
  demand(input.x.length > 0, "x must hold a regressor");
  const data = design({ y: input.x[0], x: input.x });
  const assumed = assumedModel(input);
  const scaled = estimatorMatrix(data, assumed && covarianceMatrix(assumed, data.cells)).map(
    (row, j) => {
      const length = dot(REALS, data.columns[j], data.columns[j]).sqrt();
      return row.map((entry) => entry.times(length));
    },
  );
  return congruence(REALS, scaled, covarianceMatrix(input.model, data.cells));
}

/** The integral against dM of a function with these values at the atoms. */
export function integrate(atoms: readonly Atom[], values: readonly Real[]): Matrix<Real> {
  const p = atoms[0]?.mass.length ?? 0;
  const square = atoms.every(({ mass }) => [mass, ...mass].every(({ length }) => length === p));
  demand(p > 0 && square, "every mass must be p x p");
  return tabulate(p, p, (i, j) =>
    sum(
      REALS,
      atoms.map(({ mass }, k) => real(mass[i][j]).times(values[k])),
    ),
  );
}

/** Theorem 1 for the GLSE, Theorem 2 for the LSE and Theorem 4 for the PBE, each as stated. */
export function asymptoticCovariance(
  input: Inputs["asymptotic-covariance"],
  densityOf: Density = density,
): Matrix<Real> {
  const { atoms } = input;
  const f = atoms.map(({ lambda }) => densityOf(input.model, lambda));
  const inverseIntegral = (divisors: Real[]): Matrix<Real> => {
    const reciprocals = divisors.map((value) => ONE.div(value));
    return invertDefinite(REALS, integrate(atoms, reciprocals), "rank-deficient");
  };
  let limit: Matrix<Real>;
  if (input.estimator === "pbe") {
    const g = atoms.map(({ lambda }) => density(input.working, lambda));
    const ratios = f.map((value, k) => value.div(g[k].times(g[k])));
    limit = congruence(REALS, inverseIntegral(g), integrate(atoms, ratios));
  } else if (input.estimator === "lse") {
    limit = congruence(REALS, inverseIntegral(f.map(() => ONE)), integrate(atoms, f));
  } else {
    limit = inverseIntegral(f);
  }
  return mapEntries(limit, (entry) => entry.times(TWO_PI.pow(2)));
}
