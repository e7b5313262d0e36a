/** A column of numbers. NaN is a missing value. */
interface Numeric {
  readonly kind: "numeric";
  readonly values: Float64Array;
}

/** A column of categories: `codes` index `levels`, and -1 is a missing value. */
export interface Factor {
  readonly kind: "factor";
  readonly levels: readonly string[];
  readonly codes: Int32Array;
}

export type Variable = Numeric | Factor;

/** Named columns of equal length. A column is typed only when asked for, so unused ones may hold anything. */
export interface Frame {
  readonly size: number;
  readonly names: readonly string[];
  /** The names that `.` stands for in a formula. */
  readonly regressors: readonly string[];
  /** Throws if there is no such column, or if it does not hold what is wanted. */
  variable(name: string, wanted?: Variable["kind"]): Variable;
  /** Where a record is in the file, as a message names it: "line 7". */
  place(record: number): string;
}

/** One axis of the lattice. Position i lies at `start + i * step`. */
export interface LatticeAxis {
  /** The coordinate's column; null for the absent axis of a series. */
  readonly name: string | null;
  readonly length: number;
  readonly start: number;
  readonly step: number;
}

/** Records, each in its own cell of a lattice. */
export interface Dataset extends Frame {
  readonly axes: readonly [LatticeAxis, LatticeAxis];
  /** The row-major cell of each record. */
  readonly cells: Int32Array;
  /** A record's coordinate on an axis, as the file gives it. */
  coordinate(axis: number, record: number): string | number;
}

export type Warn = (message: string) => void;
