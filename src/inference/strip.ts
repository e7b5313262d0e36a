import type { Design } from "../estimators/design.js";

/** Lattice rows from `top` of [X y], after `history` earlier rows. */
export interface Strip {
  readonly columns: readonly Float64Array[];
  readonly top: number;
  readonly history: number;
}

/** A strip has about this many cells, so that what is made from it stays in cache. */
const STRIP_CELLS = 2 ** 15;

export const stripHeight = (cols: number, history: number): number =>
  Math.max(Math.ceil(STRIP_CELLS / cols), 4 * history);

/** A design's strips, each after `history` of the rows before it, where there are any. */
export function* stripsOf({ rows, cols, x, y }: Design, history: number): Generator<Strip> {
  const height = stripHeight(cols, history);
  for (let top = 0; top < rows; top += height) {
    const from = Math.max(top - history, 0);
    yield {
      columns: [...x, y].map((column) => column.subarray(from * cols, (top + height) * cols)),
      top,
      history: top - from,
    };
  }
}

/** The weights on [X y] that give the residuals. */
export const residualWeights = (beta: readonly number[]): number[] => [
  ...beta.map((value) => -value),
  1,
];

/** Arrays that serve strip after strip. */
export class StripRoom {
  private arrays: Float64Array[] = [];

  take(count: number, { columns: [{ length }] }: Strip): Float64Array[] {
    if (!(this.arrays[0]?.length >= length))
      this.arrays = Array.from({ length: count }, () => new Float64Array(length));
    return this.arrays.map((array) => array.subarray(0, length));
  }
}
