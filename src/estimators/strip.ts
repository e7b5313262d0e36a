// A regression as strips of rows. What is written over these serves a lattice in memory and a file alike.

import type { Design } from "./design.js";

/** Lattice rows from `top` of [X y], after `history` earlier rows. */
export interface Strip {
  readonly columns: readonly Float64Array[];
  /** Not 0 at a missing cell. */
  readonly missing?: Uint8Array;
  readonly top: number;
  readonly history: number;
}

/** A regression that is known only through passes over its rows. Its gaps are whitened locally. */
export interface Stream extends Pick<Design, "rows" | "cols" | "observed" | "unordered"> {
  /** One pass. Each strip comes after `history` of the rows before it, where there are any, and lasts until the next. */
  strips(history: number): Iterable<Strip>;
  /** Throws at a value that is not usable, if that has not been ruled out. */
  requireUsable?(): void;
}

export type RowSource = Design | Stream;

export const isStream = (source: RowSource): source is Stream => "strips" in source;

/** A strip has about this many cells, so that what is made from it stays in cache. */
const STRIP_CELLS = 2 ** 15;

export const stripHeight = (cols: number, history: number): number =>
  Math.max(Math.ceil(STRIP_CELLS / cols), 4 * history);

/** One pass over a source. */
export function* stripsOf(source: RowSource, history: number): Generator<Strip> {
  if (isStream(source)) return yield* source.strips(history);
  const { rows, cols, x, y, missing } = source;
  const height = stripHeight(cols, history);
  for (let top = 0; top < rows; top += height) {
    const first = Math.max(top - history, 0);
    const [from, to] = [first * cols, (top + height) * cols];
    yield {
      columns: [...x, y].map((column) => column.subarray(from, to)),
      missing: missing?.subarray(from, to),
      top,
      history: top - first,
    };
  }
}

/** A design as a stream. Its missing cells need not hold 0. */
export function streamOf(design: Design): Stream {
  const { rows, cols, observed, unordered } = design;
  return { rows, cols, observed, unordered, strips: (history) => stripsOf(design, history) };
}

/** A stream in memory: its last strip, with all the others as its history. */
export function designOf(stream: Stream): Design {
  const { rows, cols, observed } = stream;
  const { columns, missing } = [...stream.strips(rows)].at(-1) as Strip;
  const x = columns.map((column) => column.map((value, i) => (missing?.[i] ? 0 : value)));
  return { rows, cols, observed, missing, x: x.slice(0, -1), y: x[x.length - 1] };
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
