import type { Dataset, Factor, Frame, LatticeAxis, Warn } from "../../dataset.js";
import { quote, refuseInput } from "../../refusals.js";
import { readNumbers, readVariable } from "../readers/columns.js";
import { findColumn, looseName, type Table } from "../readers/table.js";
import type { TextColumn } from "../readers/text-column.js";
import { tally } from "./axis.js";
import { readCoordinates, spelt, type Coordinate, type Layout } from "./coordinates.js";
import { adviseOnDuplicates } from "./duplicates.js";
import { kindOfName } from "./names.js";

const indexOn = ({ values, origin, spacing }: Coordinate, record: number): number =>
  Math.floor((values[record] - origin) / spacing + 0.5);

function fillsInOrder([rows, cols]: readonly Coordinate[]): boolean {
  if (rows.length * cols.length !== rows.values.length) return false;
  const [isUpward, isLeftward] = [indexOn(rows, 0) > 0, indexOn(cols, 0) > 0];
  for (let t = 0, record = 0; t < rows.length; t++) {
    for (let c = 0; c < cols.length; c++, record++) {
      if (
        indexOn(rows, record) !== (isUpward ? rows.length - 1 - t : t) ||
        indexOn(cols, record) !== (isLeftward ? cols.length - 1 - c : c)
      )
        return false;
    }
  }
  return true;
}

function assignCells(
  table: Table,
  axes: readonly Coordinate[],
  responses: readonly string[],
): Int32Array {
  const [rows, cols] = axes;
  const [cells, isTaken] = [new Int32Array(table.size), new Uint8Array(rows.length * cols.length)];
  let second = -1;
  for (let record = 0; record < cells.length; record++) {
    const cell = (cells[record] = indexOn(rows, record) * cols.length + indexOn(cols, record));
    if (isTaken[cell] && second < 0) second = record;
    isTaken[cell] = 1;
  }
  if (second < 0) return cells;
  const named = axes.filter(({ name }) => name !== null);
  const taken = table.names.filter(
    (name) =>
      named.some((axis) => axis.name === name) ||
      responses.map(looseName).includes(looseName(name)),
  );
  return refuseInput(
    `${table.place(second)}: duplicate cell: ${named.map((axis) => `${axis.name} = ${spelt(axis, second)}`).join(", ")} ` +
      `is also on ${table.place(cells.indexOf(cells[second]))}` +
      adviseOnDuplicates(table, cells, isTaken.length, taken) +
      (named.length === 1
        ? "; if the records lie on a lattice, name both coordinates with --row and --col; --series takes them in order"
        : ""),
  );
}

const hasLabels = ({ meaning, unordered }: Coordinate): boolean => Boolean(meaning ?? unordered);

function describeAxis(axis: Coordinate): LatticeAxis {
  const { name, length, start, step, unit, unordered, values } = axis;
  const labels = hasLabels(axis) && { firstLabel: spelt(axis, values.indexOf(start)) };
  return {
    name,
    length,
    start,
    step,
    ...labels,
    ...(unit && { unit }),
    ...(unordered && { unordered }),
  };
}

/** The labels of an axis as levels, in the axis's order. */
function factorAlong(axis: Coordinate): Factor {
  const codeOf = new Map(Array.from(tally(axis.values).distinct, (value, code) => [value, code]));
  const codes = Int32Array.from(axis.values, (value) => codeOf.get(value) as number);
  const levels: string[] = [];
  codes.forEach((code, record) => (levels[code] ??= spelt(axis, record)));
  return { kind: "factor", levels, codes };
}

/** A table's columns as they stand, with no regard to a lattice. */
export function frameOfTable(table: Table, warn: Warn): Frame {
  return {
    size: table.size,
    names: table.names,
    // pandas gives this name to row labels that were read as a column.
    regressors: table.names.filter((name) => name !== "" && !/^Unnamed: \d+$/.test(name)),
    place: table.place,
    variable: (name, wanted) => readVariable(table.column(name), wanted, warn),
  };
}

/** Places each record of a table in its cell. */
export function datasetFromTable(
  table: Table,
  responses: readonly string[],
  layout: Layout,
  warn: Warn,
): Dataset {
  const axes = readCoordinates(table, responses, layout, warn);
  const frame = frameOfTable(table, warn);
  const [{ name: first, column }] = axes;
  const isAdded =
    first !== null && !table.names.some((name) => looseName(name) === looseName(first));
  const names = isAdded ? [...table.names, first] : table.names;
  // Without a column of its own, the count of the records gives way to a column named row.
  const served = column || isAdded || first === null ? axes : [];
  // Longitudes may have been unwrapped.
  const written = axes.map((axis) =>
    kindOfName(axis.name ?? "") === "longitude" && !hasLabels(axis)
      ? readNumbers(axis.column as TextColumn)
      : axis.values,
  );
  const isInOrder = fillsInOrder(axes);
  let cells = isInOrder ? undefined : assignCells(table, axes, responses);
  return {
    ...frame,
    isInOrder,
    names,
    axes: [describeAxis(axes[0]), describeAxis(axes[1])],
    get cells() {
      return (cells ??= assignCells(table, axes, responses));
    },
    coordinate: (axis, record) =>
      hasLabels(axes[axis]) ? spelt(axes[axis], record) : written[axis][record],
    variable(asked, wanted) {
      const name = names[findColumn(names, asked)];
      const axis = served.find((other) => other.name === name);
      if (!axis || axis.unordered) return frame.variable(name, wanted);
      if (wanted === "text" && axis.column) return readVariable(axis.column, wanted, warn);
      if (axis.meaning && wanted === "factor") return factorAlong(axis);
      if (axis.meaning)
        warn(
          `the labels of ${quote(name)} enter the formula as ${axis.meaning}; factor() gives each its own effect`,
        );
      return {
        kind: "numeric",
        values: axis.values instanceof Float64Array ? axis.values : new Float64Array(axis.values),
      };
    },
  };
}
