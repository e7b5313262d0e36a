import { DOUBLES, invertDefinite, mapEntries, sum } from "../dense.js";
import type { Matrix } from "../dense.js";
import { observedCells, valuesAt } from "../grids.js";
import { covariances, density } from "../covariance.js";
import type { Density } from "../covariance.js";
import { real } from "../numbers.js";
import type { Fields, FormulaOp, Inputs, Outputs } from "../operations.js";
import { assumedModel, integrate } from "../variances.js";
import { denseKrigingSizes, krigingCondition } from "./kriging.js";
import { denseSizes, likelihoodCondition, standardErrorCondition } from "./likelihood.js";
import {
  alongOneAxis,
  covarianceCondition,
  densityCondition,
  largest,
  norm,
  solveCondition,
  toNumbers,
} from "./models.js";
import {
  autocovarianceCondition,
  betaCondition,
  feasibleCondition,
  sandwichCondition,
  yuleWalkerCondition,
} from "./regression.js";

/** The errors of (2 pi)^2 S^-1 T S^-1, for S the integral of dM / g and T that of f dM / g^2. */
export function limitCondition(
  input: Inputs["asymptotic-covariance"],
  answer: Matrix<number>,
  densityOf: Density = density,
): number {
  const { atoms, model } = input;
  const assumed = assumedModel(input);
  const terms = atoms.map(({ lambda, mass }) => {
    const f = densityOf(model, lambda).toNumber();
    const g = assumed ? densityOf(assumed, lambda).toNumber() : 1;
    const relative = assumed ? densityCondition(assumed, lambda) / g : 1;
    const size = norm(mapEntries(mass, Math.abs));
    const middle = (size * (densityCondition(model, lambda) + 2 * f * relative)) / g ** 2;
    return { weight: real(1 / g), outer: (size * relative) / g, middle };
  });
  const [outer, middle] = (["outer", "middle"] as const).map((part) =>
    sum(
      DOUBLES,
      terms.map((term) => term[part]),
    ),
  );
  const weights = terms.map(({ weight }) => weight);
  const inverse = norm(invertDefinite(DOUBLES, toNumbers(integrate(atoms, weights))));
  return 2 * inverse * outer * norm(answer) + (2 * Math.PI * inverse) ** 2 * middle;
}

const CONDITIONS: { [O in FormulaOp]: (input: Inputs[O], output: Outputs[O]) => Fields } = {
  covariance: ({ model }) => ({
    values: covarianceCondition(model) * covariances(model, [[0, 0]])[0].toNumber(),
  }),
  "spectral-density": ({ model, frequencies }) => ({
    values: frequencies.map((frequency) => densityCondition(model, frequency)),
  }),
  "ar-precision": ({ axis, n }, { matrix }) => ({
    matrix: solveCondition(alongOneAxis(axis), n, 1).condition * largest(matrix.flat()),
  }),
  "kronecker-solve": ({ working }, { grid }) => ({
    grid: solveCondition(working, grid.length, grid[0].length).condition * largest(grid.flat()),
  }),
  "prediction-coefficients": ({ axis, n }, { values }) => ({
    values: solveCondition(alongOneAxis(axis), n, 1).condition * largest([1, ...values]),
  }),
  "sample-autocovariance": ({ grid }) => {
    const values = valuesAt(grid, observedCells(grid));
    return { values: autocovarianceCondition(values, largest(values)) };
  },
  "yule-walker": ({ grid }, output) => {
    const cells = observedCells(grid);
    const values = valuesAt(grid, cells);
    return yuleWalkerCondition(cells, values.map(real), largest(values), output);
  },
  lse: (input, { beta }) => ({ beta: betaCondition(input, beta) }),
  glse: (input, { beta }) => ({ beta: betaCondition(input, beta, input.model) }),
  pbe: (input, { beta }) => ({ beta: betaCondition(input, beta, input.working) }),
  "feasible-pbe": feasibleCondition,
  "exact-covariance": (input, { matrix }) => ({ matrix: sandwichCondition(input, matrix) }),
  "asymptotic-covariance": (input, { matrix }) => ({ matrix: limitCondition(input, matrix) }),
  "standard-errors": (input, output) => standardErrorCondition(denseSizes(input), output),
  "log-likelihood": (input) => ({
    value: likelihoodCondition(denseSizes(input), input.restricted),
  }),
  predict: (input) => krigingCondition(denseKrigingSizes(input)),
};

/**
 * The absolute condition of each field of an answer: a sound double-precision method errs by a
 * small multiple of this times epsilon. One number stands for every element of its field.
 */
export function absoluteCondition<O extends FormulaOp>(
  op: O,
  input: Inputs[O],
  output: Outputs[O],
): Fields {
  return CONDITIONS[op](input, output);
}
