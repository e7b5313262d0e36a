import type { Raster, Spacing } from "../readers/raster.js";
import { findColumn, looseName } from "../readers/table.js";
import { quote, refuseInput } from "../../refusals.js";
import type { Dataset, LatticeAxis } from "../../dataset.js";
import type { Layout } from "./from-table.js";

const COUNTING: Spacing = { start: 1, step: 1 };

/** Every band by name: `band1`, `band2`, ... of the main raster, `dem` or `dem.1`, ... of another. */
function nameBands(
  main: Raster,
  others: ReadonlyMap<string, Raster>,
  taken: readonly string[],
): Map<string, Float64Array> {
  const bands = new Map(main.bands.map((band, index) => [`band${index + 1}`, band.values]));
  for (const [name, raster] of others) {
    raster.bands.forEach((band, index) => {
      const key = raster.bands.length > 1 ? `${name}.${index + 1}` : name;
      if (bands.has(key) || taken.includes(key))
        refuseInput(`the name ${quote(key)} is taken; give the raster another`);
      bands.set(key, band.values);
    });
  }
  return bands;
}

/** A raster or a matrix as records: its bands, `row` and `col` from the top left, and `x` and `y`. */
export function datasetFromRaster(
  main: Raster,
  others: ReadonlyMap<string, Raster>,
  responses: readonly string[],
  layout: Layout,
): Dataset {
  const { rows, cols, position } = main;
  const size = rows * cols;
  const coordinates = new Map([
    ["row", { ...COUNTING, axis: 0 }],
    ["col", { ...COUNTING, axis: 1 }],
  ]);
  if (position)
    coordinates.set("y", { ...position.y, axis: 0 }).set("x", { ...position.x, axis: 1 });
  const bands = nameBands(main, others, [...coordinates.keys()]);
  const regressors = [...bands.keys()].slice(1);
  const isFree = (name: string): boolean =>
    ![...bands.keys(), ...coordinates.keys()].some((other) => looseName(other) === looseName(name));
  main.bands.forEach(({ description, values }, index) => {
    if (!description || !isFree(description)) return;
    bands.set(description, values);
    if (index > 0) regressors[index - 1] = description;
  });
  // A lone grid has no name of its own, so the response may call it anything.
  const lone = main.bands.length === 1 ? responses.slice(0, 1) : [];
  for (const name of [...lone, "z"]) if (isFree(name)) bands.set(name, main.bands[0].values);
  const names = [...bands.keys(), ...coordinates.keys()];
  if (responses.length > 0 && responses.every((name) => coordinates.has(name))) {
    refuseInput(
      `the response ${quote(responses[0])} is a coordinate of the grid; its values are z`,
    );
  }

  const known = [...coordinates.keys()];
  const [row, col] = [layout.row, layout.col].map((name) => name && known[findColumn(known, name)]);
  const axisOf = (name?: string): number | undefined => coordinates.get(name ?? "")?.axis;
  if (row && axisOf(row) === axisOf(col)) refuseInput("--row and --col name the same axis");
  const isTransposed = axisOf(row) === 1 || axisOf(col) === 0;
  const usual = position ? ["y", "x"] : ["row", "col"];
  const axisNames = [row || usual[Number(isTransposed)], col || usual[Number(!isTransposed)]];
  const spacing = (name: string): Spacing & { axis: number } =>
    coordinates.get(name) as Spacing & { axis: number };
  const indexOn = (axis: number, record: number): number =>
    axis === 0 ? Math.floor(record / cols) : record % cols;
  const reader = (name: string): ((record: number) => number) => {
    const { start, step, axis } = spacing(name);
    return (record) => start + step * indexOn(axis, record);
  };
  // Like a table's, each axis of the lattice ascends in its coordinate.
  const [first, second] = axisNames.map((name): LatticeAxis => {
    const { start, step, axis } = spacing(name);
    const length = axis === 0 ? rows : cols;
    return {
      name,
      length,
      start: Math.min(start, start + (length - 1) * step),
      step: Math.abs(step),
    };
  });
  const [alongFirst, alongSecond] = axisNames.map(reader);
  const cells = new Int32Array(size).map(
    (_, record) =>
      Math.round((alongFirst(record) - first.start) / first.step) * second.length +
      Math.round((alongSecond(record) - second.start) / second.step),
  );
  return {
    size,
    names,
    regressors,
    axes: [first, second],
    cells,
    place: (record) => `row ${indexOn(0, record) + 1}, column ${indexOn(1, record) + 1}`,
    coordinate: (axis, record) => (axis === 0 ? alongFirst : alongSecond)(record),
    variable(asked) {
      const name = names[findColumn(names, asked)];
      const values = bands.get(name);
      if (values) return { kind: "numeric", values };
      const at = reader(name);
      return { kind: "numeric", values: new Float64Array(size).map((_, record) => at(record)) };
    },
  };
}
