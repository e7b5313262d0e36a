import type { Dataset, Frame, LatticeAxis } from "../../dataset.js";
import { quote, refuseInput } from "../../refusals.js";
import type { Band, Raster, Spacing } from "../rasters/raster.js";
import { findColumn, looseName } from "../readers/table.js";
import type { Layout } from "./coordinates.js";

/** A coordinate of the grid. Axis 0 runs down the file's rows. */
interface GridCoordinate extends Spacing {
  readonly axis: number;
}

/** Rasters on one grid, of which no value has been read yet. */
export interface Stack {
  readonly rows: number;
  readonly cols: number;
  readonly axes: readonly [LatticeAxis, LatticeAxis];
  /** Whether axis 1 of the lattice runs along the file's rows. */
  readonly isTransposed: boolean;
  /** The coordinates that the lattice's two axes are named after. */
  readonly along: readonly GridCoordinate[];
  /** The coordinate of that name; undefined for a band. */
  coordinateNamed(name: string): GridCoordinate | undefined;
  /** The cells of `count` rows from row `first`, as records. Their values overwrite those of the last strip with this `room`. */
  strip(first: number, count: number, room?: Map<object, Float64Array>): Frame;
  /** Decodes the bands of these names ahead, on several cores, where they are small enough to keep. */
  prepare(names: readonly string[]): Promise<void>;
}

/** Every band by name: `band1`, `band2`, ... of the main raster, `dem` or `dem.1`, ... of another. */
function nameBands(
  main: Raster,
  others: ReadonlyMap<string, Raster>,
  taken: readonly string[],
  responses: readonly string[],
): { bands: Map<string, Band>; regressors: string[] } {
  const bands = new Map(main.bands.map((band, index) => [`band${index + 1}`, band]));
  for (const [name, raster] of others) {
    const isLone = raster.bands.filter(({ isAlpha }) => !isAlpha).length === 1;
    raster.bands.forEach((band, index) => {
      const key = raster.bands.length > 1 ? `${name}.${index + 1}` : name;
      if (bands.has(key) || taken.includes(key))
        refuseInput(`the name ${quote(key)} is taken; give the raster another`);
      bands.set(key, band);
    });
    if (isLone && !bands.has(name) && !taken.includes(name)) bands.set(name, raster.bands[0]);
  }
  const isFree = (name: string): boolean =>
    ![...bands.keys(), ...taken].some((other) => looseName(other) === looseName(name));
  for (const band of main.bands)
    if (band.description && isFree(band.description)) bands.set(band.description, band);
  // Of a band's names, `.` takes the last.
  const regressors = [...new Map([...bands].map(([name, band]) => [band, name]))].flatMap(
    ([band, name]) => (band === main.bands[0] || band.isAlpha ? [] : [name]),
  );
  // A lone grid has no name of its own, so the response may call it anything.
  const lone = main.bands.slice(1).every(({ isAlpha }) => isAlpha) ? responses.slice(0, 1) : [];
  for (const name of [...lone, "z"]) if (isFree(name)) bands.set(name, main.bands[0]);
  return { bands, regressors };
}

function coordinateValues(
  { start, step, axis }: GridCoordinate,
  first: number,
  count: number,
  cols: number,
  values: Float64Array = new Float64Array(count * cols),
): Float64Array {
  const line = new Float64Array(cols).map((_, c) => start + step * c);
  for (let t = 0; t < count; t++) {
    if (axis === 0) values.fill(start + step * (first + t), t * cols, (t + 1) * cols);
    else values.set(line, t * cols);
  }
  return values;
}

/** A raster or a matrix as records: its bands, `row` and `col` from the top left, and `x` and `y`. */
export function stackOf(
  main: Raster,
  others: ReadonlyMap<string, Raster>,
  responses: readonly string[],
  layout: Layout,
): Stack {
  const { rows, cols, position } = main;
  const coordinates = new Map<string, GridCoordinate>([
    ["row", { start: 1, step: 1, axis: 0 }],
    ["col", { start: 1, step: 1, axis: 1 }],
  ]);
  if (position)
    coordinates.set("y", { ...position.y, axis: 0 }).set("x", { ...position.x, axis: 1 });
  const known = [...coordinates.keys()];
  const { bands, regressors } = nameBands(main, others, known, responses);
  const names = [...bands.keys(), ...known];
  if (responses.length > 0 && responses.every((name) => coordinates.has(name))) {
    refuseInput(
      `the response ${quote(responses[0])} is a coordinate of the grid; its values are z`,
    );
  }
  const [row, col] = [layout.row, layout.col].map((name) => name && known[findColumn(known, name)]);
  const axisOf = (name?: string): number | undefined => coordinates.get(name ?? "")?.axis;
  if (row && axisOf(row) === axisOf(col)) refuseInput("--row and --col name the same axis");
  const isTransposed = axisOf(row) === 1 || axisOf(col) === 0;
  const usual = position ? ["y", "x"] : ["row", "col"];
  const axisNames = [row || usual[Number(isTransposed)], col || usual[Number(!isTransposed)]];
  const along = axisNames.map((name) => coordinates.get(name) as GridCoordinate);
  // Like a table's, each axis of the lattice ascends in its coordinate.
  const [first, second] = along.map(({ start, step, axis }, k): LatticeAxis => {
    const length = axis === 0 ? rows : cols;
    return {
      name: axisNames[k],
      length,
      start: Math.min(start, start + (length - 1) * step),
      step: Math.abs(step),
    };
  });
  const fullName = (asked: string): string => names[findColumn(names, asked)];
  function strip(top: number, count: number, room?: Map<object, Float64Array>): Frame {
    const read = new Map<Band | GridCoordinate, Float64Array>();
    return {
      size: count * cols,
      names,
      regressors,
      place: (record) =>
        `row ${top + Math.floor(record / cols) + 1}, column ${(record % cols) + 1}`,
      variable(asked) {
        const source =
          bands.get(fullName(asked)) ?? (coordinates.get(fullName(asked)) as GridCoordinate);
        if (!read.has(source)) {
          if (room && (room.get(source)?.length ?? 0) < count * cols)
            room.set(source, new Float64Array(count * cols));
          const into = room?.get(source)?.subarray(0, count * cols);
          read.set(
            source,
            "read" in source
              ? source.read(top, count, into)
              : coordinateValues(source, top, count, cols, into),
          );
        }
        return { kind: "numeric", values: read.get(source) as Float64Array };
      },
    };
  }
  return {
    rows,
    cols,
    axes: [first, second],
    isTransposed,
    along,
    strip,
    async prepare(asked) {
      const wanted = [...asked, ...(asked.includes(".") ? regressors : [])].map(looseName);
      await Promise.all(
        [...bands].map(([name, band]) => wanted.includes(looseName(name)) && band.prepare?.()),
      );
    },
    coordinateNamed: (name) => coordinates.get(fullName(name)),
  };
}

/** The cells of `rows` rows of a stack from row `top`, in memory. */
export function datasetFromStack(stack: Stack, top: number, rows: number): Dataset {
  const { cols, axes, along, isTransposed, strip } = stack;
  // A step along an axis of the file moves this far in the lattice's row-major order.
  const strides: number[] = [];
  let corner = 0;
  along.forEach(({ step, axis }, k) => {
    const stride = k === 0 ? axes[1].length : 1;
    strides[axis] = Math.sign(step) * stride;
    if (step < 0) corner += (axes[k].length - 1) * stride;
  });
  let cells: Int32Array | undefined;
  function allCells(): Int32Array {
    const [made, down, across] = [new Int32Array(rows * cols), strides[0], strides[1]];
    for (let t = top, i = 0; t < top + rows; t++)
      for (let c = 0, cell = corner + t * down; c < cols; c++, cell += across) made[i++] = cell;
    return made;
  }
  return {
    ...strip(top, rows),
    axes,
    isInOrder: !isTransposed,
    get cells() {
      return (cells ??= allCells());
    },
    coordinate(k, record) {
      const { start, step, axis } = along[k];
      return start + step * (axis === 0 ? top + Math.floor(record / cols) : record % cols);
    },
  };
}
