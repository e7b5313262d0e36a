// A fit of a design that is held in memory.

import type { Design } from "../estimators/design.js";
import { leastSquares } from "../estimators/least-squares.js";
import { solvePbe } from "../estimators/pbe.js";
import { residualAutocovariances } from "../estimators/residual-autocovariance.js";
import { fitResiduals, sumResiduals } from "../inference/iterated.js";
import type { ResidualSums } from "../inference/residual-sums.js";
import { type Partials, workingFromPartials } from "../inference/order-selection.js";
import { bandwidthFor, chooseOrder, fitPilot } from "../inference/pilot.js";
import { sandwichCovariance } from "../inference/sandwich.js";
import { modelBased } from "../inference/uncertainty.js";
import { testWhiteness } from "../inference/whiteness.js";
import { WHITE, workingFactor } from "../models/kronecker.js";
import { suggestReml, warnIfCorrelated, warnIfUnsettled } from "./advice.js";
import { oriented } from "./arrange.js";
import type { Warn } from "./dataset.js";
import { describeYuleWalker, feasibleOrder, fitIterated, fitReml } from "./error-model.js";
import type { Terminology } from "./formula/model-matrix.js";
import type { FitOptions } from "./options.js";
import {
  exactFit,
  isRounding,
  kindOfErrors,
  namingAliased,
  summarise,
  type Estimates,
} from "./summarise.js";

const SLOW_ENTRIES = 1e6;

/** The sum of squares of the observed residuals about their mean. */
function scatter(design: Design, beta: readonly number[], sums: ResidualSums): number {
  return design.missing
    ? design.observed * residualAutocovariances(design, beta, [[0, 0]], "cells")[0]
    : sums.centred([0, 0]);
}

function fitErrors(
  design: Design,
  terminology: Terminology,
  options: FitOptions,
  warn: Warn,
): Estimates {
  const { method } = options;
  const isSlow =
    design.y.length * design.x.length * (design.missing || method === "reml" ? 10 : 1) >
    SLOW_ENTRIES;
  const [lse, isSandwich] = [leastSquares(design, WHITE), kindOfErrors(options) === "sandwich"];
  const asked = options.order ?? (method === "reml" ? ([1, 1] as const) : undefined);
  const spare = new Float64Array(design.y.length);
  let fitted: Partials | undefined;
  const pilot = (): Partials => (fitted ??= fitPilot(design, spare));
  options.onProgress?.("fitting the AR model", isSlow);
  const order = asked ? feasibleOrder(asked, design) : chooseOrder(design, pilot());
  const first = method === "reml" ? undefined : fitResiduals(design, lse.beta, order);
  const model = !first
    ? fitReml(design, order, warn)
    : method === "iterated"
      ? fitIterated(design, first, warn)
      : describeYuleWalker(first, warn);

  options.onProgress?.("estimating the coefficients", isSlow);
  const factor = workingFactor(model.working);
  const solution = solvePbe(design, factor);
  const whiteness = testWhiteness(design, factor, solution);
  warnIfCorrelated(whiteness, isSandwich, warn);

  options.onProgress?.("estimating the standard errors", isSlow);
  const uncertainty = isSandwich
    ? sandwichCovariance(design, factor, solution, workingFactor(workingFromPartials(pilot())), {
        bandwidth: bandwidthFor(design),
        hasJointTests: terminology.groups.some(({ isTestedAlone }) => isTestedAlone),
        spare,
      })
    : modelBased(design.observed, solution);
  const estimates = summarise(
    terminology,
    { ...model, observed: design.observed, lse, solution, uncertainty, whiteness },
    options,
    warn,
  );
  if (first && method !== "iterated")
    warnIfUnsettled(design, first.fit, estimates.coefficients, warn);
  if (first && !options.order?.every((each) => each === 0)) suggestReml(design, warn);
  return estimates;
}

export function estimate(
  design: Design,
  terminology: Terminology,
  options: FitOptions,
  warn: Warn,
): Estimates {
  return namingAliased(
    () => terminology.names,
    () => {
      const lse = leastSquares(design, WHITE);
      const sums = sumResiduals(design, lse.beta, [0, 0]);
      if (isRounding(scatter(design, lse.beta, sums), design.observed, lse))
        return summarise(terminology, exactFit(lse, design.observed), options, warn);
      return oriented(design, sums.moments, () => fitErrors(design, terminology, options, warn));
    },
  );
}
