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

export function joinCells(parts: readonly FittedCells[]): FittedCells {
  const count = parts.reduce((sum, { index }) => sum + index.length, 0);
  function join<T extends Int32Array | Float64Array>(all: T, key: keyof FittedCells): T {
    for (let k = 0, at = 0; k < parts.length; at += parts[k++].index.length)
      all.set(parts[k][key] as T, at);
    return all;
  }
  const [row, col] = (["row", "col"] as const).map((key) => parts.flatMap((part) => part[key]));
  const [response, fitted, residual] = (["response", "fitted", "residual"] as const).map((key) =>
    join(new Float64Array(count), key),
  );
  return { row, col, index: join(new Int32Array(count), "index"), response, fitted, residual };
}

/** For a result whose cells can be made a few at a time, the pass that does so. */
export const cellsInParts = new WeakMap<object, () => Iterable<FittedCells>>();

/** Gives `summary` the field `cells`, made when it is first read: on a large lattice it costs more than the fit. */
export function withCells<T extends object>(
  summary: T,
  make: () => FittedCells,
  enumerable = true,
): T & { cells: FittedCells } {
  function set(this: object, value: FittedCells): void {
    Reflect.defineProperty(this, "cells", {
      value,
      writable: true,
      enumerable,
      configurable: true,
    });
  }
  function get(this: object): FittedCells {
    const value = make();
    set.call(this, value);
    return value;
  }
  return Object.defineProperty(summary, "cells", {
    get,
    set,
    enumerable,
    configurable: true,
  }) as T & { cells: FittedCells };
}
