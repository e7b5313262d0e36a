import type { Pair } from "../../../models/types.js";
import { combine } from "../../../numerics/vectors.js";
import { readVariable } from "../readers/columns.js";
import { findColumn, looseName, type Table } from "../readers/table.js";
import { LIMITS, quote, refuseInput, refuseAsTooLarge } from "../../refusals.js";
import type { Dataset, Warn } from "../../dataset.js";
import { inferAxis, type InferredAxis } from "./axis.js";
import { findCoordinates } from "./names.js";
import { readPositions } from "./positions.js";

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
}

interface Coordinate extends InferredAxis {
  readonly name: string | null;
  readonly values: Float64Array;
  /** Present if the file has labels rather than numbers. */
  readonly labels?: { readonly texts: readonly string[]; readonly meaning: string };
}

function readCoordinate(table: Table, name: string | null, step?: number): Coordinate {
  if (name === null) {
    const indices = new Float64Array(table.size);
    return { name, length: 1, start: 1, step: 1, indices, values: indices };
  }
  const column = table.column(name);
  const { values, meaning } = readPositions(column);
  const labels = meaning === undefined ? undefined : { texts: column.texts, meaning };
  return { name, values, labels, ...inferAxis(values, column.place, step) };
}

function recordOrder(size: number): Coordinate {
  const indices = Float64Array.from({ length: size }, (_, index) => index);
  return {
    name: "row",
    length: size,
    start: 1,
    step: 1,
    indices,
    values: indices.map((i) => i + 1),
  };
}

/** The record just beyond the widest gap of an axis, on the side with fewer records. */
function farthest({ indices, length }: Coordinate): { record: number; share: number } {
  const sorted = indices.toSorted();
  let [at, widest] = [0, 0];
  for (let index = 1; index < sorted.length; index++) {
    const gap = sorted[index] - sorted[index - 1];
    if (gap > widest) [at, widest] = [2 * index < sorted.length ? index - 1 : index, gap];
  }
  return { record: indices.indexOf(sorted[at]), share: (widest - 1) / length };
}

function checkExtent(table: Table, axes: readonly Coordinate[], warn: Warn): void {
  const cells = axes[0].length * axes[1].length;
  if (cells <= Math.min(2 * table.size, LIMITS.cells)) return;
  const gaps = axes.map(farthest);
  const axis = gaps[1].share > gaps[0].share ? 1 : 0;
  const { record, share } = gaps[axis];
  const grid = `a ${axes[0].length} x ${axes[1].length} grid for ${table.size} records`;
  const cause = `${table.place(record)}: ${axes[axis].name} = ${axes[axis].values[record]} implies ${grid}`;
  if (cells <= Math.min(Math.max(LIMITS.cellsPerRecord * table.size, 1000), LIMITS.cells)) {
    if (share > 0.5) warn(`${cause}; check that it is no slip`);
    return;
  }
  const limit = `the limit is ${LIMITS.cellsPerRecord} cells a record, and ${LIMITS.cells} in all`;
  refuseAsTooLarge(
    share > 0.25
      ? `${cause}; ${limit}`
      : `${table.place(record)}: the points fill no lattice: they imply ${grid}; ${limit}`,
  );
}

function assignCells(table: Table, axes: readonly Coordinate[]): Int32Array {
  const [rows, cols] = axes;
  const cells = new Int32Array(combine([rows.indices, cols.indices], [cols.length, 1]));
  const owner = new Int32Array(rows.length * cols.length).fill(-1);
  cells.forEach((cell, record) => {
    if (owner[cell] >= 0) {
      const named = axes.filter(({ name }) => name !== null);
      const where = named.map((a) => `${a.name} = ${a.labels?.texts[record] ?? a.values[record]}`);
      refuseInput(
        `${table.place(record)}: duplicate cell: ${where.join(", ")} is also on ` +
          table.place(owner[cell]) +
          (named.length === 1
            ? "; name both coordinates with --row and --col, or pass --series"
            : ""),
      );
    }
    owner[cell] = record;
  });
  return cells;
}

/** Places each record of a table in its cell. */
export function datasetFromTable(
  table: Table,
  responses: readonly string[],
  layout: Layout,
  warn: Warn,
): Dataset {
  const isLone = table.names.filter(Boolean).length === 1;
  const isOrdered =
    layout.series || (isLone && layout.row === undefined && layout.col === undefined);
  const axes = isOrdered
    ? [recordOrder(table.size), readCoordinate(table, null)]
    : findCoordinates(table.names, responses, layout).map((name, axis) =>
        readCoordinate(table, name, layout.step?.[axis]),
      );
  checkExtent(table, axes, warn);
  for (const { name, step } of layout.step ? [] : axes) {
    // Row numbers that skip evenly may be metres, or may have lost the lines between.
    if (/^(row|col)/i.test(name ?? "") && (step === 2 || step === 3)) {
      warn(
        `${name} goes by ${step}, and such cells were taken as neighbours; if those between are missing, pass --step 1`,
      );
    }
  }
  const isRowTaken = table.names.some((name) => looseName(name) === "row");
  const names = isOrdered && !isRowTaken ? [...table.names, "row"] : table.names;
  const [rows, cols] = axes.map(({ name, length, start, step }) => ({ name, length, start, step }));
  return {
    size: table.size,
    names,
    regressors: table.names.filter(Boolean),
    place: table.place,
    axes: [rows, cols],
    cells: assignCells(table, axes),
    coordinate: (axis, record) => axes[axis].labels?.texts[record] ?? axes[axis].values[record],
    variable(asked, wanted) {
      const name = names[findColumn(names, asked)];
      const axis = isOrdered && isRowTaken ? undefined : axes.find((other) => other.name === name);
      if (!axis) return readVariable(table.column(name), wanted, warn);
      const { values, labels } = axis;
      if (labels && wanted === "factor") {
        const ordered = [...new Set(values)].sort((a, b) => a - b);
        const codeOf = new Map(ordered.map((value, code) => [value, code]));
        const codes = Int32Array.from(values, (value) => codeOf.get(value) as number);
        const levels: string[] = [];
        codes.forEach((code, record) => (levels[code] = labels.texts[record]));
        return { kind: "factor", levels, codes };
      }
      if (labels) {
        warn(
          `the labels of ${quote(name)} enter the formula as ${labels.meaning}; factor() gives each its own effect`,
        );
      }
      return { kind: "numeric", values };
    },
  };
}
