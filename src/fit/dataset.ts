/** A column of numbers. NaN is a missing value. */
export interface Numeric {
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

/** "factor" leaves a column of numbers as numbers. "text" makes a level of each spelling. */
export type Wanted = "numeric" | "factor" | "text";

/** Named columns of equal length. A column is typed only when asked for, so unused ones may hold anything. */
export interface Frame {
  readonly size: number;
  readonly names: readonly string[];
  /** The names that `.` stands for in a formula. */
  readonly regressors: readonly string[];
  /** Throws if there is no such column, or if it does not hold what is wanted. */
  variable(name: string, wanted?: Wanted): Variable;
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
  /** For an axis of labels or dates: the first, as the file writes it. */
  readonly firstLabel?: string;
  /** For an axis of dates or times: `start` and `step` count these since 1970. */
  readonly unit?: "month" | "day" | "hour" | "minute" | "second";
  /** Set if the labels have no order. The lines of the lattice are then taken as independent. */
  readonly unordered?: true;
}

/** Lines of a file that hold no record. */
export interface PassedOver {
  readonly reason: "blank" | "above the header" | "comment" | "repeated header";
  readonly lines: number;
  /** The number of the first of them. */
  readonly first: number;
}

/** What became of the lines of a text file or a sheet. */
export interface Reading {
  /** For a matrix or a grid, its lines of values. */
  readonly records: number;
  readonly headerLine: number | null;
  readonly passedOver: readonly PassedOver[];
  readonly sheet?: string;
  /** For a sheet that has any: its cells with an error such as #REF!, which are missing values. */
  readonly errorCells?: number;
  /** For a sheet that has any: the lines that a table declares as its totals. They are no records. */
  readonly totalsLines?: readonly number[];
  /** For a matrix: whether its first column labels the rows. */
  readonly hasRowLabels?: boolean;
}

/** Records, each in its own cell of a lattice. */
export interface Dataset extends Frame {
  readonly axes: readonly [LatticeAxis, LatticeAxis];
  /** The row-major cell of each record. */
  readonly cells: Int32Array;
  /** Whether the records fill the lattice row by row, from any one of its corners. */
  readonly isInOrder: boolean;
  /** A record's coordinate on an axis, as the file gives it. */
  coordinate(axis: number, record: number): string | number;
}

export type Warn = (message: string) => void;
