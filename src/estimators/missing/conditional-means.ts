// With Q = W'W on the whole lattice, the observed cells have the precision
//   Q_oo - Q_om Q_mm^-1 Q_mo.
// That is the quadratic form of Q on vectors whose missing cells hold their conditional means,
// -Q_mm^-1 Q_mo v_o. So filling each column that way, then whitening it, is exact. The fill
// minimises the form, so an error in it reaches the estimate only squared.

import { PrecisionBand } from "../../models/ar-precision.js";
import type { WorkingFactor } from "../../models/kronecker.js";
import { Cholesky } from "../../numerics/cholesky.js";
import { LatticeError } from "../../numerics/errors.js";
import { requireAtMost } from "../../numerics/validate.js";
import { findMissingRegions, type MissingRegions } from "./missing-regions.js";
import { boundaryKriging } from "./boundary-kriging.js";

/** Multiplications for each cell of a region, up to which factoring its Q_mm beats iterating. */
const DIRECT_WORK = 4000;
const MAX_DIRECT_WORK = 1e10;
/** About the multiplications for each cell of the lattice in one iteration on every column. */
const ITERATION_WORK = 100;
const MAX_ITERATIONS = 2000;

export interface ConditionalMeans {
  /** Overwrites the missing cells, which must hold 0, with their conditional means. */
  fill(values: Float64Array): void;
  /** log det Q_mm. The observed precision has log det Q minus this. */
  logDeterminant(): number;
}

function factorRegions(
  { cells, first }: MissingRegions,
  down: PrecisionBand,
  across: PrecisionBand,
): Cholesky {
  const cols = across.size;
  const entry = (i: number, j: number): number =>
    down.at(Math.floor(cells[i] / cols), Math.floor(cells[j] / cols)) *
    across.at(cells[i] % cols, cells[j] % cols);
  return new Cholesky(first, entry, "the working precision of the missing cells");
}

/** Overwrites the regions' cells with -Q_mm^-1 Q_mo v_o, given the factor of Q_mm. */
function fillDirectly(
  values: Float64Array,
  { cells }: MissingRegions,
  factor: Cholesky,
  down: PrecisionBand,
  across: PrecisionBand,
): void {
  const [rows, cols] = [down.size, across.size];
  const means = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const t = Math.floor(cells[i] / cols);
    const weights = down.row(t);
    for (let d = -Math.min(down.width, t); d <= Math.min(down.width, rows - 1 - t); d++) {
      const along = across.product(values, cells[i] + d * cols, 1, cells[i] - t * cols);
      means[i] -= weights[down.width + d] * along;
    }
  }
  factor.solve(means);
  for (let i = 0; i < cells.length; i++) values[cells[i]] = means[i];
}

/**
 * Small regions are factored. Large ones are kriged from their boundary, until that has cost as much as
 * factoring them would. `directWork` divides the two, and `maxWork` caps a factorisation.
 */
export function conditionalMeans(
  factor: WorkingFactor,
  missing: Uint8Array,
  cols: number,
  { directWork = DIRECT_WORK, maxWork = MAX_DIRECT_WORK } = {},
): ConditionalMeans {
  const down = new PrecisionBand(factor.axis1, missing.length / cols);
  const across = new PrecisionBand(factor.axis2, cols);
  const { small, large, boundary } = findMissingRegions(
    missing,
    cols,
    [down.width, across.width],
    directWork,
  );
  const smallFactor = factorRegions(small, down, across);
  const canFactor = large.work <= maxWork;
  const iterations = canFactor
    ? Math.floor(large.work / (ITERATION_WORK * missing.length))
    : MAX_ITERATIONS;
  let largeFactor: Cholesky | undefined;
  let krige: ((values: Float64Array) => void) | undefined;
  return {
    fill(values) {
      fillDirectly(values, small, smallFactor, down, across);
      if (!largeFactor && iterations > 0) {
        try {
          krige ??= boundaryKriging(factor, large.cells.toSorted(), boundary, cols, iterations);
          return krige(values);
        } catch (error) {
          if (!(canFactor && error instanceof LatticeError)) throw error;
        }
      }
      fillDirectly(
        values,
        large,
        (largeFactor ??= factorRegions(large, down, across)),
        down,
        across,
      );
    },
    logDeterminant() {
      requireAtMost(large.work, maxWork, "the work to factor the missing cells' precision");
      largeFactor ??= factorRegions(large, down, across);
      return smallFactor.logDeterminant() + largeFactor.logDeterminant();
    },
  };
}
