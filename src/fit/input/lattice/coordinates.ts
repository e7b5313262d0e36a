// The two axes of a table's lattice, from the columns that hold them.

import type { Pair } from "../../../models/types.js";
import { LatticeError } from "../../../numerics/errors.js";
import type { Warn } from "../../dataset.js";
import { LIMITS, quote, refuseAsTooLarge } from "../../refusals.js";
import { looseName, type Table } from "../readers/table.js";
import type { TextColumn } from "../readers/text-column.js";
import { inferAxis, tally, type InferredAxis } from "./axis.js";
import { joinTime } from "./calendar.js";
import { findCoordinates } from "./names.js";
import { readPositions, readUnordered, type Positions } from "./positions.js";

/** Where the records of a table lie. */
export interface Layout {
  /** The column that numbers the rows: axis 1. Found by its name if left out. */
  readonly row?: string;
  /** The column that numbers the columns: axis 2. */
  readonly col?: string;
  /** The spacing of the rows and of the columns. Inferred if left out. */
  readonly step?: Pair;
  /** Takes the records in order as a time series, numbered from 1 by the variable `row`. */
  readonly series?: boolean;
  /** The AR orders along `row` and `col`. Default: chosen by BIC, or `[1, 1]` for REML. */
  readonly order?: Pair;
}

export interface Coordinate extends InferredAxis, Positions {
  readonly name: string | null;
  /** Absent if the file holds no such column. */
  readonly column?: TextColumn;
}

const counting = (length: number): InferredAxis => ({
  length,
  start: 1,
  step: 1,
  origin: 1,
  spacing: 1,
});

const absentAxis = (size: number): Coordinate => ({
  name: null,
  ...counting(1),
  origin: 0,
  values: new Float64Array(size),
});

const recordOrder = (size: number): Coordinate => ({
  name: "row",
  ...counting(size),
  values: new Float64Array(size).map((_, record) => record + 1),
});

/** A record's coordinate as the file writes it. */
export const spelt = ({ column, values }: Coordinate, record: number): string =>
  column?.text(record) ?? String(values[record]);

function onAxis(name: string, column: TextColumn, positions: Positions, step?: number): Coordinate {
  const describe = (record: number): { place: string; text: string; unit?: string } => ({
    place: column.place(record),
    text: column.text(record),
    unit: positions.unit,
  });
  return { name, column, ...positions, ...inferAxis(positions.values, describe, step) };
}

/** Along an axis of order 0, labels that will not lie on a lattice need not. */
function readCoordinate(
  name: string,
  column: TextColumn,
  step: number | undefined,
  isIndependent: boolean,
  warn: Warn,
): Coordinate {
  const unordered = (): Coordinate | undefined => {
    const positions = isIndependent ? readUnordered(column) : undefined;
    return positions && onAxis(name, column, positions);
  };
  try {
    const ordered = onAxis(
      name,
      column,
      readPositions(name, column, step !== undefined, warn),
      step,
    );
    const isSparse =
      isIndependent &&
      ordered.length > LIMITS.cellsPerRecord * tally(ordered.values).distinct.length;
    return (isSparse && unordered()) || ordered;
  } catch (error) {
    const other = error instanceof LatticeError && unordered();
    if (other) return other;
    throw error;
  }
}

/** The record just beyond the widest gap of an axis, on the side with fewer records. */
function farthest({ values, length, spacing }: Coordinate): { record: number; share: number } {
  const { distinct, counts } = tally(values);
  let [at, widest] = [0, 0];
  for (let k = 1, before = counts[0]; k < distinct.length; before += counts[k++]) {
    const gap = Math.round((distinct[k] - distinct[k - 1]) / spacing);
    if (gap > widest) [at, widest] = [2 * before < values.length ? k - 1 : k, gap];
  }
  return { record: values.indexOf(distinct[at]), share: (widest - 1) / length };
}

function checkExtent(table: Table, axes: readonly Coordinate[], warn: Warn): void {
  const cells = axes[0].length * axes[1].length;
  if (cells <= Math.min(2 * table.size, LIMITS.cells)) return;
  const gaps = axes.map(farthest);
  const axis = gaps[1].share > gaps[0].share ? 1 : 0;
  const { record, share } = gaps[axis];
  const grid = `a ${axes[0].length} x ${axes[1].length} grid for ${table.size} records`;
  const cause = `${table.place(record)}: ${axes[axis].name} = ${spelt(axes[axis], record)} implies ${grid}`;
  const isSeries = axes[1].name === null;
  const advice = isSeries ? "; --series takes the records in order as evenly spaced" : "";
  if (cells <= Math.min(Math.max(LIMITS.cellsPerRecord * table.size, 1000), LIMITS.cells)) {
    if (share > 0.5) warn(`${cause}; check that it is no slip`);
    else if (isSeries)
      warn(`${quote(axes[0].name as string)} implies ${grid}, so most cells are missing${advice}`);
    return;
  }
  const limit = `the limit is ${LIMITS.cellsPerRecord} cells a record, and ${LIMITS.cells} in all${advice}`;
  refuseAsTooLarge(
    share > 0.25
      ? `${cause}; ${limit}`
      : `${table.place(record)}: the points fill no lattice: they imply ${grid}; ${limit}`,
  );
}

function readNamed(
  table: Table,
  responses: readonly string[],
  layout: Layout,
  warn: Warn,
): Coordinate[] {
  const names = findCoordinates(table.names, responses, layout);
  const joined =
    names[0] !== null && names[1] === null && !layout.step
      ? joinTime(table, names[0], responses)
      : undefined;
  if (joined) {
    const name =
      ["time", "date", "moment"].find(
        (each) => !table.names.some((other) => looseName(other) === each),
      ) ?? joined.parts.join("_");
    return [readCoordinate(name, joined.column, undefined, false, warn), absentAxis(table.size)];
  }
  return names.map((name, axis) =>
    name === null
      ? absentAxis(table.size)
      : readCoordinate(
          name,
          table.column(name),
          layout.step?.[axis],
          layout.order?.[axis] === 0 && names[1 - axis] !== null,
          warn,
        ),
  );
}

export function readCoordinates(
  table: Table,
  responses: readonly string[],
  layout: Layout,
  warn: Warn,
): Coordinate[] {
  const isLone = table.names.filter(Boolean).length === 1;
  const isOrdered =
    layout.series || (isLone && layout.row === undefined && layout.col === undefined);
  const axes = isOrdered
    ? [recordOrder(table.size), absentAxis(table.size)]
    : readNamed(table, responses, layout, warn);
  checkExtent(table, axes, warn);
  for (const { name, step } of layout.step ? [] : axes) {
    // Row numbers that skip evenly may be metres, or may have lost the lines between.
    if (/^(row|col)/i.test(name ?? "") && (step === 2 || step === 3)) {
      warn(
        `${name} goes by ${step}, and such cells were taken as neighbours; if those between are missing, pass --step 1`,
      );
    }
  }
  return axes;
}
