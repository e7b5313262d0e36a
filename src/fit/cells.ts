import { addScaled, combine, indicesWhere } from "../numerics/vectors.js";
import type { Dataset } from "./dataset.js";
import type { ModelMatrix } from "./formula/model-matrix.js";
import type { FittedCells } from "./result.js";

export function fittedCells(
  dataset: Dataset,
  matrix: Pick<ModelMatrix, "records" | "columns" | "response" | "offset">,
  beta: readonly number[],
): FittedCells {
  const { records = indicesWhere(dataset.size, () => true), columns, offset } = matrix;
  const [response, fitted] = [(offset ?? matrix).response.slice(), combine(columns, beta)];
  if (offset) addScaled(fitted, 1, offset.values);
  const [row, col] = [0, 1].map((axis) =>
    Array.from(records, (record) => dataset.coordinate(axis, record)),
  );
  const { cells } = dataset;
  return {
    row,
    col,
    index: records.map((record) => cells[record]),
    response,
    fitted,
    residual: combine([response, fitted], [1, -1]),
  };
}

/** For a result whose cells can be made a few at a time, the pass that does so. */
export const cellsInParts = new WeakMap<object, () => Iterable<FittedCells>>();

/** Gives `summary` the field `cells`, made when it is first read: on a large lattice it costs more than the fit. */
export function withCells<T extends object>(
  summary: T,
  make: () => FittedCells,
  enumerable = true,
): T & { cells: FittedCells } {
  const usual = { enumerable, configurable: true };
  function set(this: object, value: FittedCells): void {
    Reflect.defineProperty(this, "cells", { ...usual, value, writable: true });
  }
  function get(this: object): FittedCells {
    const value = make();
    set.call(this, value);
    return value;
  }
  const given = Object.defineProperty(summary, "cells", { ...usual, get, set });
  return given as T & { cells: FittedCells };
}
