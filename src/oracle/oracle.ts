import type { Axis, AnyModel } from "../models/types.js";
import { invertDefinite, mapEntries, range, solveDefinite, tabulate, toeplitz } from "./dense.js";
import type { Matrix } from "./dense.js";
import { autocovariances, design, estimate, feasiblePbe, yuleWalker } from "./estimates.js";
import { observedCells, valuesAt } from "./grids.js";
import {
  axisCovariances,
  covarianceMatrix,
  covariances,
  density,
  limitCells,
} from "./covariance.js";
import { krige } from "./kriging.js";
import { densePieces, logLikelihood, standardErrors } from "./likelihood.js";
import { NOISE, REALS, ZERO, real, toDouble } from "./numbers.js";
import type { Real } from "./numbers.js";
import { demand } from "./operations.js";
import type { Fields, FormulaOp, Inputs, Outputs, Sample } from "./operations.js";
import { asymptoticCovariance, exactCovariance } from "./variances.js";

function axisMatrix(axis: Axis, n: number): Matrix<Real> {
  demand(Number.isInteger(n) && n >= 1, "n must be a whole number, at least 1");
  limitCells(n);
  return toeplitz(axisCovariances(axis, range(n)));
}

function generalised(sample: Sample, assumed: AnyModel): { beta: Real[] } {
  const data = design(sample);
  return { beta: estimate(data, covarianceMatrix(assumed, data.cells)) };
}

const DEFINITIONS: { [O in FormulaOp]: (input: Inputs[O]) => Outputs<Real>[O] } = {
  covariance: ({ model, lags }) => ({ values: covariances(model, lags) }),
  "spectral-density": ({ model, frequencies }) => ({
    values: frequencies.map((frequency) => density(model, frequency)),
  }),
  "ar-precision": ({ axis, n }) => ({ matrix: invertDefinite(REALS, axisMatrix(axis, n)) }),
  "kronecker-solve": ({ working, grid }) => {
    const cells = observedCells(grid);
    const cols = grid[0].length;
    demand(cells.length === grid.length * cols, "no cell may be missing");
    const side = valuesAt(grid, cells).map(real);
    const [solution] = solveDefinite(REALS, covarianceMatrix(working, cells), [side]);
    return { grid: tabulate(grid.length, cols, (i, j) => solution[i * cols + j]) };
  },
  "prediction-coefficients": ({ axis, n, m }) => {
    const matrix = axisMatrix(axis, n);
    const lags = range(n).map((i) => m + i);
    return { values: solveDefinite(REALS, matrix, [axisCovariances(axis, lags)])[0] };
  },
  "sample-autocovariance": ({ grid, lags }) => {
    const cells = observedCells(grid);
    return { values: autocovariances(cells, valuesAt(grid, cells).map(real), lags) };
  },
  "yule-walker": ({ grid, order }) => {
    const cells = observedCells(grid);
    return yuleWalker(cells, valuesAt(grid, cells).map(real), order);
  },
  lse: (input) => ({ beta: estimate(design(input)) }),
  glse: (input) => generalised(input, input.model),
  pbe: (input) => generalised(input, input.working),
  "feasible-pbe": (input) => feasiblePbe(design(input), input.order),
  "exact-covariance": (input) => ({ matrix: exactCovariance(input) }),
  "asymptotic-covariance": (input) => ({ matrix: asymptoticCovariance(input) }),
  "standard-errors": (input) => standardErrors(densePieces(input)),
  "log-likelihood": (input) => ({ value: logLikelihood(densePieces(input), input.restricted) }),
  predict: krige,
};

/** Rounds to doubles. What a solve leaves in place of an exact 0 becomes 0. */
function round(field: Fields<Real>[string], solved: boolean): Fields[string] {
  if (!Array.isArray(field)) return toDouble(field);
  const entries = field.flat();
  const largest = entries.reduce(
    (most, entry) => (entry.abs().gt(most) ? entry.abs() : most),
    ZERO,
  );
  const floor = solved ? largest.times(NOISE) : ZERO;
  const nearest = (entry: Real): number => (entry.abs().lt(floor) ? 0 : toDouble(entry));
  return Array.isArray(field[0])
    ? mapEntries(field as Matrix<Real>, nearest)
    : entries.map(nearest);
}

/**
 * The answer to a request of the adapter protocol, computed as its definition says with dense
 * matrices of 50-digit numbers, and rounded to the nearest doubles. Throws a `Refusal`.
 *
 * @example oracle("ar-precision", { axis: { kind: "ar", phi: [0.5], variance: 1 }, n: 3 }).matrix
 */
export function oracle<O extends FormulaOp>(op: O, input: Inputs[O]): Outputs[O] {
  const solved = op !== "covariance" && op !== "spectral-density";
  const fields = Object.entries(DEFINITIONS[op](input) as Fields<Real>);
  return Object.fromEntries(
    fields.map(([name, field]) => [name, round(field, solved)]),
  ) as Outputs[O];
}
