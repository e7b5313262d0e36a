// With Q = W'W on the whole lattice, the observed cells have the precision
//   Q_oo - Q_om Q_mm^-1 Q_mo.
// That is the quadratic form of Q on vectors whose missing cells hold their conditional means,
// -Q_mm^-1 Q_mo v_o. So filling each column that way, then whitening it, is exact.

import { PrecisionBand } from "../models/precision.js";
import type { WorkingFactor } from "../models/whitening.js";
import { Cholesky } from "../numerics/cholesky.js";
import { conjugateGradients, type Operator } from "../numerics/conjugate-gradients.js";
import { requireAtMost } from "../numerics/validate.js";

const NAME = "the working precision of the missing cells";

/** The fill minimises the quadratic form, so its error enters the estimate squared. */
const TOLERANCE = 1e-10;

/** Multiplications for each missing cell up to which factoring Q_mm beats iterating. */
const DIRECT_WORK = 2000;
const MAX_DIRECT_WORK = 1e10;

export interface Gaps {
  /** Overwrites the missing cells, which must hold 0, with their conditional means. */
  fill(values: Float64Array): void;
  /** log det Q_mm. The observed precision has log det Q minus this. */
  logDeterminant(): number;
}

function indicesOf(flags: Uint8Array): Int32Array {
  const indices = new Int32Array(flags.reduce((count, flag) => count + (flag ? 1 : 0), 0));
  for (let i = 0, k = 0; i < flags.length; i++) if (flags[i]) indices[k++] = i;
  return indices;
}

/** For each of the increasing `keys`, the first one that is within `distance` of it. */
function firstWithin(keys: Int32Array, distance: number): Int32Array {
  let first = 0;
  return keys.map((key) => {
    while (keys[first] < key - distance) first++;
    return first;
  });
}

/** The factor of one axis's precision among missing cells, keyed by line * size + position. */
function lineFactor(band: PrecisionBand, keys: Int32Array): Cholesky {
  const entry = (i: number, j: number): number => {
    const position = keys[i] % band.size;
    const other = position - (keys[i] - keys[j]);
    return other < 0 ? 0 : band.at(position, other);
  };
  return new Cholesky(firstWithin(keys, band.width), entry, NAME);
}

/**
 * Approximates Q_mm by L2 Q1 L2', where Q1 and L2 L2' are each axis's precision among the missing
 * cells. That is exact for isolated cells, rectangles and whole lines.
 */
function axisPreconditioner(
  down: PrecisionBand,
  across: PrecisionBand,
  cells: Int32Array,
): Operator {
  const [rows, cols] = [down.size, across.size];
  const next = new Int32Array(cols + 1);
  for (const cell of cells) next[(cell % cols) + 1]++;
  for (let c = 0; c < cols; c++) next[c + 1] += next[c];
  const place = cells.map((cell) => next[cell % cols]++);
  const transposed = new Int32Array(cells.length);
  cells.forEach(
    (cell, i) => (transposed[place[i]] = (cell % cols) * rows + Math.floor(cell / cols)),
  );
  const [alongRows, alongColumns] = [lineFactor(across, cells), lineFactor(down, transposed)];
  const byColumn = new Float64Array(cells.length);
  return (input, output) => {
    output.set(input);
    alongRows.forward(output);
    for (let i = 0; i < place.length; i++) byColumn[place[i]] = output[i];
    alongColumns.solve(byColumn);
    for (let i = 0; i < place.length; i++) output[i] = byColumn[place[i]];
    alongRows.backward(output);
  };
}

export function findGaps(factor: WorkingFactor, missing: Uint8Array, cols: number): Gaps {
  const down = new PrecisionBand(factor.axis1, missing.length / cols);
  const across = new PrecisionBand(factor.axis2, cols);
  const cells = indicesOf(missing);
  const rowOf = cells.map((cell) => cell / cols);
  const colOf = cells.map((cell) => cell % cols);

  const first = firstWithin(cells, down.width * cols + across.width);
  const work = first.reduce((sum, start, i) => sum + (i - start) ** 2 / 2, 0);
  const entry = (i: number, j: number): number =>
    down.at(rowOf[i], rowOf[j]) * across.at(colOf[i], colOf[j]);
  const direct = work <= DIRECT_WORK * cells.length ? new Cholesky(first, entry, NAME) : undefined;

  // Q = Q1 (x) Q2 is applied an axis at a time, at the cells that a missing one can see.
  const seen = new Uint8Array(missing.length);
  for (const cell of cells) {
    for (let d = -down.width; d <= down.width; d++) seen[cell + d * cols] = 1;
  }
  const relays = indicesOf(seen);
  const half = new Float64Array(missing.length);
  const gather: Operator = (values, output) => {
    for (let k = 0; k < relays.length; k++) {
      half[relays[k]] = across.product(values, relays[k], 1, relays[k] % cols);
    }
    for (let i = 0; i < cells.length; i++) output[i] = down.product(half, cells[i], cols, rowOf[i]);
  };
  const spread = new Float64Array(missing.length);
  const system = {
    name: NAME,
    multiply: (input: Float64Array, output: Float64Array): void => {
      for (let i = 0; i < cells.length; i++) spread[cells[i]] = input[i];
      gather(spread, output);
    },
    precondition: direct
      ? (input: Float64Array, output: Float64Array): void => {
          output.set(input);
          direct.solve(output);
        }
      : axisPreconditioner(down, across, cells),
    tolerance: TOLERANCE,
    maxIterations: 20_000,
  };
  return {
    fill(values) {
      const pull = new Float64Array(cells.length);
      gather(values, pull);
      conjugateGradients(system, pull).forEach((value, i) => (values[cells[i]] = -value));
    },
    logDeterminant() {
      requireAtMost(work, MAX_DIRECT_WORK, `the work to factor ${NAME}`);
      return (direct ?? new Cholesky(first, entry, NAME)).logDeterminant();
    },
  };
}
