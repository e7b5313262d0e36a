// The feasible PBE of a complete raster, in memory that grows with its width alone.

import type { Solution } from "../../estimators/least-squares.js";
import { blockCounts, blockJackknife, BlockProducts } from "../../inference/block-jackknife.js";
import { hasSettled, MOST_STEPS, type ResidualFit } from "../../inference/iterated.js";
import { addLaggedSums } from "../../inference/lagged-sums.js";
import { selectOrder } from "../../inference/order-selection.js";
import { highestOrders } from "../../inference/pilot.js";
import type { Shape } from "../../inference/shape.js";
import { modelBased } from "../../inference/uncertainty.js";
import {
  completePairs,
  portmanteau,
  testedLags,
  type LaggedSums,
} from "../../inference/whiteness.js";
import { whiten, WHITE, workingFactor, type WorkingFactor } from "../../models/kronecker.js";
import type { Pair } from "../../models/types.js";
import { RankDeficientError } from "../../numerics/errors.js";
import { combineEach } from "../../numerics/products.js";
import { inverseColumns } from "../../numerics/triangular.js";
import { areAlike, warnIfCorrelated, warnOfStep } from "../advice.js";
import type { Warn } from "../dataset.js";
import { describeYuleWalker, feasibleOrder, warnIfStillMoving } from "../error-model.js";
import type { Formula } from "../formula/syntax.js";
import type { Stack } from "../input/lattice/from-raster.js";
import type { FitOptions } from "../options.js";
import { LIMITS, refuseAsTooLarge } from "../refusals.js";
import {
  exactFit,
  isRounding,
  kindOfErrors,
  namingAliased,
  summarise,
  type Estimates,
} from "../summarise.js";
import { NeedsMemory, Strips } from "./strips.js";
import { ResidualSums, residualWeights, RowSample, solveInPass } from "./sums.js";

/** The last pass: the whitened residuals and unit columns, for the whiteness test and the sandwich. */
function examine(
  strips: Strips,
  shape: Shape,
  factor: WorkingFactor,
  solution: Solution,
  blocks?: BlockProducts,
): { lagged: LaggedSums; sums: ResidualSums } {
  const { cols } = shape;
  const lags = testedLags(shape, factor);
  const lagged = {
    pairs: completePairs(shape, lags),
    errors: new Float64Array(lags.length),
    units: new Float64Array(lags.length),
  };
  const sums = new ResidualSums(shape, solution.beta, [factor.axis1.order, factor.axis2.order]);
  const weights = [...inverseColumns(solution.triangle), residualWeights(solution.beta)];
  // The first rows of a strip's history are whitened as if the lattice began there, and no lag reaches them.
  for (const strip of strips.pass(
    "the standard errors",
    factor.axis1.order + (lags.at(-1) as Pair)[0],
  )) {
    const [from, white] = [
      strip.history * cols,
      combineEach(strip.columns, weights).map((column) => whiten(factor, column, cols)),
    ];
    white.forEach((column, j) =>
      addLaggedSums(
        j < solution.beta.length ? lagged.units : lagged.errors,
        column,
        cols,
        lags,
        from,
      ),
    );
    blocks?.add(
      white.map((column) => column.subarray(from)),
      strip.top,
    );
    sums.add(strip);
  }
  return { lagged, sums };
}

function fitStrips(strips: Strips, shape: Shape, options: FitOptions, warn: Warn): Estimates {
  const observed = shape.rows * shape.cols;
  const given = options.order && feasibleOrder(options.order, shape);
  const lse = solveInPass(strips, shape, WHITE, "least squares");
  function sumResiduals(beta: readonly number[], reach: Pair, sample?: RowSample): ResidualSums {
    const sums = new ResidualSums(shape, beta, reach);
    for (const strip of strips.pass("the AR model", reach[0])) {
      const errors = sums.add(strip);
      sample?.add(errors, strip.top);
    }
    return sums;
  }
  const sample = given ? undefined : new RowSample(shape);
  const first = sumResiduals(lse.beta, given ?? highestOrders(shape), sample);
  if (isRounding(Math.max(first.centred([0, 0]), 0), observed, lse)) {
    return {
      ...summarise(strips.terminology, exactFit(lse, observed), options, warn),
      streamed: { passes: strips.passes, blocks: null },
    };
  }
  const chosen = sample && selectOrder(sample.lattice, highestOrders(shape));
  const order: Pair = chosen ? [chosen[0].length, chosen[1].length] : (given as Pair);
  const solve = ({ fit }: ResidualFit): Solution =>
    solveInPass(strips, shape, workingFactor(fit.working), "the coefficients");

  let [model, steps] = [first.fit(order), 1];
  let solution = solve(model);
  const isIterated = options.method === "iterated";
  for (let isSettled = !isIterated; !isSettled && steps < MOST_STEPS; steps++) {
    const next = sumResiduals(solution.beta, order).fit(order);
    isSettled = hasSettled(model, next);
    [model, solution] = [next, solve(next)];
    if (!isSettled && steps + 1 === MOST_STEPS) warnIfStillMoving(warn);
  }

  const [factor, counts] = [workingFactor(model.fit.working), blockCounts(shape.rows, shape.cols)];
  const blocks =
    kindOfErrors(options) === "sandwich"
      ? new BlockProducts(shape.rows, shape.cols, counts, lse.beta.length + 1)
      : undefined;
  const { lagged, sums } = examine(strips, shape, factor, solution, blocks);
  const uncertainty = blocks ? blockJackknife(blocks, solution) : modelBased(observed, solution);
  if (!uncertainty)
    throw new NeedsMemory(
      "a regressor is confined to too small a part of it for the sandwich, though not for --se model",
    );
  const whiteness = portmanteau(lagged, factor, observed - lse.beta.length);
  const solved = {
    ...describeYuleWalker(model, warn),
    observed,
    lse,
    solution,
    uncertainty,
    whiteness,
    iterations: isIterated ? steps : undefined,
  };
  warnIfCorrelated(whiteness, blocks !== undefined, warn);
  const estimates = summarise(strips.terminology, solved, options, warn);
  const next = sums.fit(order);
  if (!isIterated && !areAlike(model.fit.working, next.fit.working))
    warnOfStep(estimates.coefficients, solve(next).beta, warn);
  return { ...estimates, streamed: { passes: strips.passes, blocks: blocks ? counts : null } };
}

/** The passes follow the file's rows, which may be the lattice's second axis. */
function transposed(estimates: Estimates): Estimates {
  const { phi1, phi2, order, streamed } = estimates;
  const swap = ([a, b]: Pair): Pair => [b, a];
  return {
    ...estimates,
    phi1: phi2,
    phi2: phi1,
    order: swap(order),
    streamed: streamed && { ...streamed, blocks: streamed.blocks && swap(streamed.blocks) },
  };
}

/** Undefined if the raster needs to be held in memory, and can be. */
export function fitInPasses(
  stack: Stack,
  formula: Formula,
  options: FitOptions,
  warn: Warn,
): Estimates | undefined {
  const { rows, cols, isTransposed } = stack;
  const fitsInMemory = rows * cols <= LIMITS.cells;
  const warnings: string[] = [];
  const order =
    options.order && isTransposed ? ([options.order[1], options.order[0]] as const) : options.order;
  function attempt(strips: Strips): Estimates {
    try {
      return fitStrips(strips, { rows, cols }, { ...options, order }, (message) =>
        warnings.push(message),
      );
    } catch (error) {
      // A fit in memory drops the columns of absent levels, and names any other.
      throw error instanceof RankDeficientError && fitsInMemory ? new NeedsMemory() : error;
    }
  }
  try {
    if (options.method === "reml") throw new NeedsMemory("REML was asked for");
    const strips = new Strips(
      stack,
      formula,
      (message) => warnings.push(message),
      options.onProgress,
    );
    const estimates = namingAliased(
      () => strips.terminology.names,
      () => attempt(strips),
    );
    warnings.forEach((message) => warn(message));
    return isTransposed ? transposed(estimates) : estimates;
  } catch (error) {
    if (!(error instanceof NeedsMemory)) throw error;
    if (fitsInMemory) return undefined;
    return refuseAsTooLarge(
      `the ${rows} x ${cols} grid is past the limit of ${LIMITS.cells} cells for a fit in memory, and cannot be fitted in passes, ` +
        `since ${error.message}; cut out a part with gdal_translate -srcwin`,
    );
  }
}
