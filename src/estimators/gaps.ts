// With Q = W'W on the whole lattice, the observed cells have the precision
//   Q_oo - Q_om Q_mm^-1 Q_mo.
// That is the quadratic form of Q on vectors whose missing cells hold their conditional means,
// -Q_mm^-1 Q_mo v_o. So filling each column that way, then whitening it, is exact. The fill
// minimises the form, so an error in it reaches the estimate only squared.

import { PrecisionBand } from "../models/precision.js";
import type { WorkingFactor } from "../models/whitening.js";
import { Cholesky } from "../numerics/cholesky.js";
import { requireAtMost } from "../numerics/validate.js";
import { findHoles, type Holes } from "./holes.js";
import { shoreFiller } from "./shore.js";

/** Multiplications for each cell of a hole, up to which factoring its Q_mm beats iterating. */
const DIRECT_WORK = 4000;
const MAX_DIRECT_WORK = 1e10;

export interface Gaps {
  /** Overwrites the missing cells, which must hold 0, with their conditional means. */
  fill(values: Float64Array): void;
  /** log det Q_mm. The observed precision has log det Q minus this. */
  logDeterminant(): number;
}

function factorHoles(
  { cells, first }: Holes,
  down: PrecisionBand,
  across: PrecisionBand,
): Cholesky {
  const cols = across.size;
  const entry = (i: number, j: number): number =>
    down.at(Math.floor(cells[i] / cols), Math.floor(cells[j] / cols)) *
    across.at(cells[i] % cols, cells[j] % cols);
  return new Cholesky(first, entry, "the working precision of the missing cells");
}

export function findGaps(
  factor: WorkingFactor,
  missing: Uint8Array,
  cols: number,
  directWork = DIRECT_WORK,
): Gaps {
  const rows = missing.length / cols;
  const down = new PrecisionBand(factor.axis1, rows);
  const across = new PrecisionBand(factor.axis2, cols);
  const { small, large, shore } = findHoles(missing, cols, [down.width, across.width], directWork);
  const direct = factorHoles(small, down, across);
  const fillLarge =
    large.cells.length > 0 ? shoreFiller(factor, large.cells, shore, cols) : undefined;

  const precisionProduct = (values: Float64Array, cell: number): number => {
    const t = Math.floor(cell / cols);
    const weights = down.row(t);
    let sum = 0;
    for (let d = -Math.min(down.width, t); d <= Math.min(down.width, rows - 1 - t); d++) {
      sum += weights[down.width + d] * across.product(values, cell + d * cols, 1, cell - t * cols);
    }
    return sum;
  };
  return {
    fill(values) {
      const { cells } = small;
      const means = new Float64Array(cells.length);
      for (let i = 0; i < cells.length; i++) means[i] = -precisionProduct(values, cells[i]);
      direct.solve(means);
      for (let i = 0; i < cells.length; i++) values[cells[i]] = means[i];
      fillLarge?.(values);
    },
    logDeterminant() {
      requireAtMost(large.work, MAX_DIRECT_WORK, "the work to factor the missing cells' precision");
      return direct.logDeterminant() + factorHoles(large, down, across).logDeterminant();
    },
  };
}
