// The feasible PBE of a complete raster, in memory that grows with its width alone.

import { solutionOf, WhitenedQr, type Solution } from "../../estimators/least-squares.js";
import { blockCounts, blockJackknife, BlockProducts } from "../../inference/block-jackknife.js";
import { fitGamma, hasSettled, MOST_STEPS, type ResidualFit } from "../../inference/iterated.js";
import { selectOrder } from "../../inference/order-selection.js";
import { highestOrders } from "../../inference/pilot.js";
import { ResidualSums } from "../../inference/residual-sums.js";
import { REML_LIMITS } from "../../inference/restricted-likelihood.js";
import type { Shape } from "../../inference/shape.js";
import { modelBased } from "../../inference/uncertainty.js";
import { WhitenessSums } from "../../inference/whiteness.js";
import { WHITE, workingFactor, type WorkingFactor } from "../../models/kronecker.js";
import type { Pair } from "../../models/types.js";
import { RankDeficientError } from "../../numerics/errors.js";
import { columnNorms, requireFullRank } from "../../numerics/triangular.js";
import { areAlike, warnIfCorrelated, warnOfStep } from "../advice.js";
import type { Warn } from "../dataset.js";
import {
  describeYuleWalker,
  feasibleOrder,
  refuseReml,
  warnIfStillMoving,
} from "../error-model.js";
import type { Formula } from "../formula/syntax.js";
import type { Stack } from "../input/lattice/from-raster.js";
import type { FitOptions } from "../options.js";
import { LIMITS, refuseAsTooLarge } from "../refusals.js";
import {
  isRounding,
  kindOfErrors,
  namingAliased,
  summarise,
  type Estimates,
} from "../summarise.js";
import { RowSample } from "./row-sample.js";
import { NeedsMemory } from "./needs-memory.js";
import { Strips } from "./strips.js";

function solveInPass(
  strips: Strips,
  { rows, cols }: Shape,
  factor: WorkingFactor,
  purpose: string,
): Solution {
  let qr: WhitenedQr | undefined;
  for (const { columns, history } of strips.pass(purpose, factor.axis1.order)) {
    (qr ??= new WhitenedQr(factor, cols, columns.length)).addRows(columns, history * cols);
  }
  const { triangle } = qr as WhitenedQr;
  requireFullRank(triangle, triangle.length - 1, rows * cols);
  return solutionOf(triangle);
}

/** A fit in memory drops a harmonic that vanishes, and refuses numbers too small to square. */
function checkSizes({ triangle }: Solution, names: readonly string[], cells: number): void {
  const norms = columnNorms(triangle);
  const tiny = names.find(
    (name, j) => norms[j] < Math.sqrt(cells) * (name.includes("harmonic(") ? 1e-8 : 1e-80),
  );
  if (tiny) throw new NeedsMemory(`${tiny} is all but zero at every cell`);
}

function fitStrips(strips: Strips, shape: Shape, options: FitOptions, warn: Warn): Estimates {
  const observed = shape.rows * shape.cols;
  const given = options.order && feasibleOrder(options.order, shape);
  const lse = solveInPass(strips, shape, WHITE, "least squares");
  checkSizes(lse, strips.terminology.names, observed);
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
  if (isRounding(first.centred([0, 0]), observed, lse))
    throw new NeedsMemory("the formula fits the data exactly");
  const chosen = sample && selectOrder(sample.lattice, highestOrders(shape));
  const order: Pair = chosen ? [chosen[0].length, chosen[1].length] : (given as Pair);
  const fitTo = (sums: ResidualSums): ResidualFit =>
    fitGamma((lags, divisor) => sums.autocovariances(lags, divisor), order);
  const solve = ({ fit }: ResidualFit): Solution =>
    solveInPass(strips, shape, workingFactor(fit.working), "the coefficients");

  let [model, steps] = [fitTo(first), 1];
  let solution = solve(model);
  const isIterated = options.method === "iterated";
  for (let isSettled = !isIterated; !isSettled && steps < MOST_STEPS; steps++) {
    const next = fitTo(sumResiduals(solution.beta, order));
    isSettled = hasSettled(model, next);
    [model, solution] = [next, solve(next)];
    if (!isSettled && steps + 1 === MOST_STEPS) warnIfStillMoving(warn);
  }

  const counts = blockCounts(shape.rows, shape.cols);
  const blocks =
    kindOfErrors(options) === "sandwich"
      ? new BlockProducts(shape.rows, shape.cols, counts, lse.beta.length + 1)
      : undefined;
  const [white, last] = [
    new WhitenessSums(shape, workingFactor(model.fit.working), solution),
    new ResidualSums(shape, solution.beta, order),
  ];
  for (const strip of strips.pass("the standard errors", white.history, first.moments)) {
    const columns = white.add(strip);
    blocks?.add(columns, strip.top);
    last.add(strip);
  }
  const uncertainty = blocks ? blockJackknife(blocks, solution) : modelBased(observed, solution);
  if (!uncertainty)
    throw new NeedsMemory(
      "a regressor is confined to too small a part of it for the sandwich, though not for --se model",
    );
  const whiteness = white.test(observed - lse.beta.length);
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
  const next = fitTo(last);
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
    const strips = new Strips(
      stack,
      formula,
      (message) => warnings.push(message),
      options.onProgress,
    );
    if (options.method === "reml") {
      const observed = fitsInMemory ? strips.countObserved() : 0;
      if (observed > REML_LIMITS.entries) refuseReml(`${observed} observed cells`);
      throw new NeedsMemory("REML was asked for");
    }
    strips.checkFormula();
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
