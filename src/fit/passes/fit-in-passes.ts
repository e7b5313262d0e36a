// Whether a raster can be fitted in passes over its file, in memory that grows with its sides alone.

import { leastSquares } from "../../estimators/least-squares.js";
import { designOf } from "../../estimators/strip.js";
import { REML_LIMITS } from "../../inference/restricted-likelihood.js";
import { WHITE } from "../../models/kronecker.js";
import { countFlags } from "../../models/lattice.js";
import { requireLocalOrders } from "../../models/local-filters.js";
import { RankDeficientError } from "../../numerics/errors.js";
import { columnNorms } from "../../numerics/triangular.js";
import type { Warn } from "../dataset.js";
import { refuseReml } from "../error-model.js";
import { estimate, inMemory, type Regression } from "../estimate.js";
import { canHold, checkFreedom } from "../formula/model-matrix.js";
import type { Formula } from "../formula/syntax.js";
import { absences } from "../formula/variables.js";
import type { Stack } from "../input/lattice/from-raster.js";
import type { FitOptions } from "../options.js";
import { LIMITS, refuseAsTooLarge } from "../refusals.js";
import { namingAliased, type Fitted } from "../summarise.js";
import { NeedsMemory } from "./needs-memory.js";
import { Reader } from "./reader.js";
import { Strips } from "./strips.js";
import { survey } from "./survey.js";

/** The passes follow the file's rows, which may be the lattice's second axis. */
function fitRows(reader: Reader, asked: FitOptions, warn: Warn): Fitted {
  const { rows, cols, axes, isTransposed } = reader.stack;
  const turn = <T>([a, b]: readonly [T, T]): [T, T] => (isTransposed ? [b, a] : [a, b]);
  const found = survey(reader, warn, (place, coefficients) => {
    if (asked.gaps ? asked.gaps === "exact" : canHold(coefficients, rows * cols))
      throw new NeedsMemory(`the cell at ${place} is missing and --gaps exact was asked for`);
    if (asked.order) requireLocalOrders(asked.order);
  });
  const { terminology, observed } = found;
  checkFreedom(terminology.names.length, observed);
  const hasGaps = observed < rows * cols;
  const order = asked.order && turn(asked.order);
  const options: FitOptions = { ...asked, order, gaps: hasGaps ? "local" : asked.gaps };
  const source = new Strips(reader, found);
  const isStale = hasGaps && reader.trends.keepTo(found.counts);
  const { triangle } = namingAliased(terminology.names, () => {
    try {
      return leastSquares(source, WHITE, isStale ? undefined : found.triangle);
    } catch (error) {
      // A fit in memory drops the columns of absent levels, and names any other.
      throw error instanceof RankDeficientError && canHold(1, rows * cols)
        ? new NeedsMemory()
        : error;
    }
  });
  // It also drops a harmonic that vanishes, and refuses numbers too small to square.
  columnNorms(triangle).forEach((norm, j) => {
    const name = terminology.names[j];
    if (norm < Math.sqrt(observed) * (name.includes("harmonic(") ? 1e-8 : 1e-80))
      throw new NeedsMemory(`${name} is all but zero at every cell`);
  });
  const regression: Regression =
    hasGaps && source.rows * source.cols <= LIMITS.unblockedCells
      ? inMemory(designOf(source), options)
      : {
          source,
          oriented: (moments, action) => ((source.moments = moments), action()),
          announce: (stage) => void (reader.purpose = stage),
        };
  const fitted = estimate(regression, terminology, options, warn);
  const [phi1, phi2] = turn([fitted.phi1, fitted.phi2]);
  const blocks = fitted.blocks && turn(fitted.blocks);
  const streamed = { passes: reader.passes, blocks: blocks ?? null };
  const turned = { phi1, phi2, order: turn(fitted.order), ...(blocks && { blocks }), streamed };
  return {
    axes,
    observed,
    estimates: { ...fitted, ...turned },
    parts: (beta) => reader.cells(beta),
  };
}

/** Undefined if the raster needs to be held in memory, and can be. */
export function fitInPasses(
  stack: Stack,
  formula: Formula,
  options: FitOptions,
  warn: Warn,
): Fitted | undefined {
  const { rows, cols } = stack;
  const warnings: string[] = [];
  const note: Warn = (message) => void warnings.push(message);
  try {
    const reader = new Reader(stack, formula, note, options.onProgress);
    if (options.method === "reml") {
      let observed = 0;
      for (const part of canHold(1, rows * cols) ? reader.pass(0, rows, false, note) : [])
        observed += part.response.length - countFlags(absences(reader.plan, part));
      if (observed > REML_LIMITS.entries) refuseReml(`${observed} observed cells`);
      throw new NeedsMemory("REML was asked for");
    }
    const fitted = fitRows(reader, options, note);
    warnings.forEach((message) => warn(message));
    return fitted;
  } catch (error) {
    if (!(error instanceof NeedsMemory)) throw error;
    if (canHold(1, rows * cols)) return undefined;
    return refuseAsTooLarge(
      `the ${rows} x ${cols} grid is past the limit of ${LIMITS.cells} cells for a fit in memory, and cannot be fitted in passes, ` +
        `since ${error.message}; cut out a part with gdal_translate -srcwin`,
    );
  }
}
