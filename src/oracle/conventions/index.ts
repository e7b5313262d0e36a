// The oracle's answers under other definitions than the protocol's.

import type { Matern, AnyModel, Pair } from "../../models/types.js";
import { unaliasedAnisotropic } from "../anisotropic.js";
import { gamma } from "../bessel.js";
import { limitCondition } from "../condition/index.js";
import { largest } from "../condition/models.js";
import { feasibleCondition, yuleWalkerCondition } from "../condition/regression.js";
import { density } from "../covariance.js";
import { mapEntries, sum } from "../dense.js";
import { autocovariances, design, feasiblePbe, yuleWalker } from "../estimates.js";
import { observedCells, valuesAt } from "../grids.js";
import { REALS, TWO_PI, real, toDouble, toDoubles } from "../numbers.js";
import type { Real } from "../numbers.js";
import { demand } from "../operations.js";
import type { Fields, Inputs, Op } from "../operations.js";
import { remlOfInput } from "../reml/index.js";
import { asymptoticCovariance } from "../variances.js";
import { conditionalAnswer, hasStartRows } from "./conditional.js";
import type { Formula, Has, Solved } from "./formulas.js";
import { otherLikelihood } from "./likelihood.js";

const hasMatern = (model: AnyModel): boolean =>
  model.kind === "sum"
    ? model.terms.some(hasMatern)
    : [model, ...(model.kind === "separable" ? [model.axis1, model.axis2] : [])].some(
        ({ kind }) => kind === "matern" || kind === "anisotropic-matern",
      );

/** Whether a formula changes the answer to this input, or whether there is one. */
export function changes(
  formula: Formula,
  op: Op,
  input: { model?: AnyModel; restricted?: boolean },
): boolean {
  // prettier-ignore
  switch (formula) {
    case "divisor-all-cells": return ["sample-autocovariance", "yule-walker", "feasible-pbe"].includes(op);
    case "divisor-less-order": return op === "yule-walker";
    case "no-aliasing": return ["spectral-density", "asymptotic-covariance"].includes(op) && hasMatern(input.model as AnyModel);
    case "start-rows-dropped": return hasStartRows(op, input);
    case "variance-profiled": case "constant-dropped": return op === "log-likelihood";
    case "design-determinant-included": return op === "log-likelihood" && input.restricted === true;
    case "ml-for-reml": return op === "reml" || (op === "log-likelihood" && input.restricted === true);
  }
}

/** On the whole line or plane: variance Gamma(nu + d/2) / Gamma(nu) (pi a^2)^(-d/2) (1 + |lambda|^2 / a^2)^(-nu - d/2). */
function continuousMatern({ nu, rho, variance }: Matern, length: Real, dimensions = 2): Real {
  const [squared, half] = [real(nu).times(4).div(real(rho).pow(2)), real(dimensions / 2)];
  const ratio = dimensions === 2 ? real(nu) : gamma(nu + 0.5).div(gamma(nu));
  const fall = length.div(squared).plus(1).pow(real(nu).plus(half).neg());
  return real(variance).times(ratio).times(fall).div(squared.times(TWO_PI).div(2).pow(half));
}

const unaliased = (model: AnyModel, frequency: Pair): Real =>
  density(model, frequency, (part, lambdas) =>
    part.kind === "matern"
      ? continuousMatern(
          part,
          sum(
            REALS,
            lambdas.map((lambda) => real(lambda).pow(2)),
          ),
          lambdas.length,
        )
      : unaliasedAnisotropic(part, frequency, continuousMatern),
  );

function fitted({ grid, order }: Inputs["yule-walker"], has: Has): Solved {
  const cells = observedCells(grid);
  const [values, isOverAll] = [valuesAt(grid, cells), has("divisor-all-cells")];
  const fit = yuleWalker(cells, values.map(real), order, isOverAll);
  const divisor = cells.length - (has("divisor-less-order") ? order[0] + order[1] + 1 : 0);
  demand(divisor > 0, "there are more parameters than cells");
  const [phi1, phi2] = [fit.phi1, fit.phi2].map(toDoubles);
  const condition = yuleWalkerCondition(
    cells,
    values.map(real),
    largest(values),
    { phi1, phi2 },
    isOverAll,
  );
  return {
    expected: {
      phi1,
      phi2,
      innovationVariance: toDouble(fit.innovationVariance.times(cells.length).div(divisor)),
    },
    condition: {
      ...condition,
      innovationVariance: (condition.innovationVariance * cells.length) / divisor,
    },
  };
}

/**
 * The answer to an input that one of the formulas `changes`. Throws a `Refusal` if the oracle has none.
 *
 * @param tolerance - That of the protocol's answer, which serves where the sums are the same but for their divisor.
 */
export function answerUnder(has: Has, op: Op, input: Inputs[Op], tolerance: Fields): Solved {
  if (has("start-rows-dropped") && hasStartRows(op, input)) return conditionalAnswer(op, input);
  switch (op) {
    case "sample-autocovariance": {
      const { grid, lags } = input as Inputs[typeof op];
      const cells = observedCells(grid);
      return {
        expected: {
          values: toDoubles(autocovariances(cells, valuesAt(grid, cells).map(real), lags, true)),
        },
        tolerance,
      };
    }
    case "yule-walker":
      return fitted(input as Inputs[typeof op], has);
    case "feasible-pbe": {
      const own = input as Inputs[typeof op];
      const fit = feasiblePbe(design(own), own.order, true);
      const expected = {
        beta: toDoubles(fit.beta),
        phi1: toDoubles(fit.phi1),
        phi2: toDoubles(fit.phi2),
      };
      return { expected, condition: feasibleCondition(own, expected, true) };
    }
    case "spectral-density": {
      const { model, frequencies } = input as Inputs[typeof op];
      return {
        expected: { values: frequencies.map((frequency) => toDouble(unaliased(model, frequency))) },
        tolerance,
      };
    }
    case "asymptotic-covariance": {
      const own = input as Inputs[typeof op];
      const matrix = mapEntries(asymptoticCovariance(own, unaliased), toDouble);
      return {
        expected: { matrix },
        condition: { matrix: limitCondition(own, matrix, unaliased) },
      };
    }
    case "reml":
      return remlOfInput(input as Inputs[typeof op], { isRestricted: false });
    default:
      return otherLikelihood(input as Inputs["log-likelihood"], has);
  }
}
