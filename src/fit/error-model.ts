// The model of the errors that `fit` was asked for, with its refusals and warnings.

import type { Divisor } from "../estimators/autocovariance.js";
import type { Design } from "../estimators/design.js";
import type { RowSource } from "../estimators/strip.js";
import { iterate, MOST_STEPS, type ResidualFit } from "../inference/iterated.js";
import { workingFromPartials } from "../inference/order-selection.js";
import {
  isWithinRemlLimits,
  isAtBound,
  remlFrom,
  REML_LIMITS,
  startAt,
} from "../inference/restricted-likelihood.js";
import type { Shape } from "../inference/shape.js";
import type { Pair, WorkingModel } from "../models/types.js";
import type { Warn } from "./dataset.js";
import { refuseAsTooLarge, refuseInput } from "./refusals.js";

export interface ErrorModel {
  readonly working: WorkingModel;
  readonly divisor?: Divisor;
  readonly logLikelihood?: number;
  readonly iterations?: number;
}

/** An axis of length 1 has no correlation to fit, whatever was asked. */
export function feasibleOrder(order: Pair, { rows, cols }: Shape): Pair {
  const [down, across] = [rows, cols].map((length, axis) => {
    if (length > 1 && order[axis] >= length) {
      refuseInput(
        `order ${order[axis]} needs more than ${length} observed ${axis ? "columns" : "rows"}`,
      );
    }
    return length > 1 ? order[axis] : 0;
  });
  return [down, across];
}

/** The `first` Yule-Walker fit, or the one that iterating from it reaches. */
export function fitYuleWalker(
  source: RowSource,
  first: ResidualFit,
  isIterated: boolean,
  warn: Warn,
): ErrorModel {
  const last = isIterated ? iterate(source, first) : undefined;
  const { fit, refusal } = last ?? first;
  if (last && !last.isSettled)
    warn(
      `the iterated fit had not settled after ${MOST_STEPS} steps, and the last is shown; try a lower --order, or --method reml`,
    );
  if (refusal)
    warn(
      `with the divisor N(h), ${refusal.message}; the number of observed cells was used instead`,
    );
  return { working: fit.working, divisor: refusal ? "cells" : "pairs", iterations: last?.steps };
}

export function refuseReml(found: string): never {
  return refuseAsTooLarge(
    `REML takes up to ${REML_LIMITS.coefficients} coefficients, ${REML_LIMITS.entries} cells times ` +
      `coefficients and ${REML_LIMITS.missing} missing cells; here are ${found}. Use --method yule-walker`,
  );
}

export function fitReml(design: Design, order: Pair, warn: Warn): ErrorModel {
  const { rows, cols, x, observed } = design;
  if (!isWithinRemlLimits(design))
    refuseReml(`${x.length}, ${rows * cols * x.length} and ${rows * cols - observed}`);
  const parameters = order[0] + order[1] + 1;
  if (observed - x.length < parameters) {
    refuseInput(
      `REML has ${parameters} parameters to fit, and only ${observed - x.length} residual degrees of freedom`,
    );
  }
  const { partials, variance, logLikelihood } = remlFrom(design, startAt(order, [[0.3], [0.3]]));
  if (isAtBound(partials)) {
    warn(
      "REML stopped at the edge of stationarity: the variance and the level are poorly determined; a trend term may help",
    );
  }
  return { working: workingFromPartials(partials, variance), logLikelihood };
}
