import type { Reading } from "../../dataset.js";

/** The numbers as a file stores them. */
export interface Stored {
  readonly samples: number;
  /** The least and the most that the type holds, if it is of whole numbers. */
  readonly range?: readonly [number, number];
  /** A new array or `into`, with `fill` in blocks that the file leaves out. */
  read(
    sample: number,
    first: number,
    count: number,
    fill: number,
    into?: Float64Array,
  ): Float64Array;
  prepare?(sample: number): Promise<void>;
}

/** The centre of the first cell, and the signed distance to the next, along one axis. */
export interface Spacing {
  readonly start: number;
  readonly step: number;
}

export interface Position {
  readonly x: Spacing;
  readonly y: Spacing;
}

/** A coordinate system: its EPSG code, or else a definition that is compared as text. */
export type Reference = number | string;

export interface Band {
  /** The name that the file gives it, if any. */
  readonly description?: string;
  readonly isAlpha?: boolean;
  /** `count` rows from row `first`, in the file's order. NaN is missing. They may be put in `into`. */
  read(first: number, count: number, into?: Float64Array): Float64Array;
  /** Does ahead the work that reading it all will need. */
  prepare?(): Promise<void>;
}

export interface Raster {
  readonly rows: number;
  readonly cols: number;
  readonly bands: readonly Band[];
  /** Absent from a plain matrix. */
  readonly position?: Position;
  readonly reference?: Reference;
  /** Of a text file. */
  readonly reading?: Reading;
}

export const bandOf = (values: Float64Array, cols: number): Band => ({
  read: (first, count) => values.subarray(first * cols, (first + count) * cols),
});
