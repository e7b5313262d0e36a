// The steps of a fit, over any source of rows.

import type { Design } from "../estimators/design.js";
import { leastSquares, type Solution } from "../estimators/least-squares.js";
import { solveRows } from "../estimators/pbe.js";
import { ResidualSums, sumResiduals } from "../estimators/residual-sums.js";
import { isStream, type RowSource, streamOf, stripsOf } from "../estimators/strip.js";
import { blockCounts, blockJackknife, BlockProducts } from "../inference/block-jackknife.js";
import { addMoments, oriented } from "../inference/corner.js";
import { fitSums } from "../inference/iterated.js";
import { type Partials, selectOrder, workingFromPartials } from "../inference/order-selection.js";
import { bandwidthFor, chooseOrder, fitPilot, highestOrders } from "../inference/pilot.js";
import { RowSample } from "../inference/row-sample.js";
import { sandwichCovariance } from "../inference/sandwich.js";
import { modelBased, type Uncertainty } from "../inference/uncertainty.js";
import { WhitenessSums } from "../inference/whiteness.js";
import { WHITE, workingFactor, type WorkingFactor } from "../models/kronecker.js";
import type { Pair } from "../models/types.js";
import { suggestReml, warnIfCorrelated, warnIfUnsettled } from "./advice.js";
import type { Warn } from "./dataset.js";
import { feasibleOrder, fitReml, fitYuleWalker } from "./error-model.js";
import type { Terminology } from "./formula/model-matrix.js";
import type { FitOptions } from "./options.js";
import { NeedsMemory } from "./passes/needs-memory.js";
import { LIMITS } from "./refusals.js";
import { exactFit, isRounding, kindOfErrors, namingAliased, summarise } from "./summarise.js";
import type { Estimates } from "./summarise.js";

const SLOW_ENTRIES = 1e6;

export interface Regression {
  readonly source: RowSource;
  /** The same cells, if they are held in memory. REML and the spectral sandwich need that. */
  readonly design?: Design;
  /** Runs `action` with each axis mirrored whose moment is positive. */
  oriented<T>(moments: readonly number[], action: () => T): T;
  announce(stage: string): void;
}

export function inMemory(design: Design, { gaps, method, onProgress }: FitOptions): Regression {
  const { x, y, missing } = design;
  const isSlow = y.length * x.length * (missing || method === "reml" ? 10 : 1) > SLOW_ENTRIES;
  return {
    source: missing && gaps === "local" ? streamOf(design) : design,
    design,
    oriented: (moments, action) => oriented(design, moments, action),
    announce: (stage) => onProgress?.(stage, isSlow),
  };
}

function fitSteps(
  { source, design, oriented, announce }: Regression,
  terminology: Terminology,
  options: FitOptions,
  warn: Warn,
): Estimates {
  const [{ method = "yule-walker" }, { rows, cols, observed }] = [options, source];
  const [lse, isSandwich] = [leastSquares(source, WHITE), kindOfErrors(options) === "sandwich"];
  const asked = options.order ?? (method === "reml" ? ([1, 1] as const) : undefined);
  // The pilot and the spectrum fill the gaps exactly. A large lattice that is spared that gets a sample of rows, and blocks.
  const isLarge =
    !design ||
    (isStream(source) &&
      rows * cols > LIMITS.unblockedCells &&
      design.x.length <= LIMITS.streamedCoefficients);
  const [sample, moments] = [isLarge && !asked ? new RowSample(source) : undefined, [0, 0]];
  announce("fitting the AR model");
  const sums = sumResiduals(source, lse.beta, asked ?? highestOrders(source), (errors, strip) => {
    addMoments(moments, errors, strip.top, source);
    sample?.add(errors, strip);
  });
  if (isRounding(sums.centred([0, 0]).sum, observed, lse)) {
    if (!design) throw new NeedsMemory("the formula fits the data exactly");
    return summarise(terminology, exactFit(lse, observed), options, warn);
  }

  let partials: Partials | undefined;
  const pilot = (held: Design): Partials => (partials ??= fitPilot(held));
  function chosenOrder(): Pair {
    if (!sample) return chooseOrder(design as Design, pilot(design as Design));
    const [down, across] = selectOrder(sample.lattice, highestOrders(source));
    return [down.length, across.length];
  }
  function spectral(factor: WorkingFactor, solution: Solution): Uncertainty {
    if (!design)
      throw new NeedsMemory(
        "a regressor is confined to too small a part of it for the sandwich, though not for --se model",
      );
    const prewhitener = workingFactor(workingFromPartials(pilot(design)));
    return sandwichCovariance(design, factor, solution, prewhitener, {
      bandwidth: bandwidthFor(design),
      hasJointTests: terminology.groups.some(({ isTestedAlone }) => isTestedAlone),
    });
  }

  return oriented(moments, () => {
    const order = asked ? feasibleOrder(asked, source) : chosenOrder();
    const model =
      method === "reml"
        ? fitReml(design as Design, order, warn)
        : fitYuleWalker(source, fitSums(sums, order), method === "iterated", warn);
    announce("estimating the coefficients");
    const factor = workingFactor(model.working);
    const solution = solveRows(source, factor);

    announce("estimating the standard errors");
    const [white, counts] = [new WhitenessSums(source, factor, solution), blockCounts(rows, cols)];
    const width = lse.beta.length + 1;
    const products = isLarge && isSandwich && new BlockProducts(rows, cols, counts, width);
    const last = method === "yule-walker" && new ResidualSums(source, solution.beta, order);
    for (const strip of stripsOf(source, white.history)) {
      white.add(strip, (columns) => products && products.add(columns, strip.top));
      if (last) last.add(strip);
    }
    const [whiteness, jackknife] = [white.test(), products && blockJackknife(products, solution)];
    warnIfCorrelated(whiteness, isSandwich, warn);
    const uncertainty =
      jackknife || (isSandwich ? spectral(factor, solution) : modelBased(observed, solution));
    const solved = { ...model, observed, lse, solution, uncertainty, whiteness };
    const estimates = summarise(terminology, solved, options, warn);
    if (last) warnIfUnsettled(source, model.working, last, estimates.coefficients, warn);
    if (design && method !== "reml" && !options.order?.every((each) => each === 0))
      suggestReml(design, warn);
    return jackknife ? { ...estimates, blocks: counts } : estimates;
  });
}

export const estimate: typeof fitSteps = (regression, terminology, options, warn) =>
  namingAliased(terminology.names, () => fitSteps(regression, terminology, options, warn));
