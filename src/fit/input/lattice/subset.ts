import { boundingBox } from "../../../models/lattice.js";
import { pick } from "../../../numerics/vectors.js";
import type { Dataset, LatticeAxis, Numeric } from "../../dataset.js";

/** Some cells of a raster, on the smallest part of its grid that holds them. */
export function subsetOf(whole: Dataset, records: Int32Array): Dataset {
  const [width, all] = [whole.axes[1].length, whole.cells];
  const { rows, cols, cells } = boundingBox(
    records.map((record) => all[record]),
    width,
  );
  const before = [
    Math.floor(all[records[0]] / width) - Math.floor(cells[0] / cols),
    (all[records[0]] % width) - (cells[0] % cols),
  ];
  const [first, second] = whole.axes.map((axis, k): LatticeAxis => ({
    ...axis,
    length: [rows, cols][k],
    start: axis.start + before[k] * axis.step,
  }));
  return {
    size: records.length,
    names: whole.names,
    regressors: whole.regressors,
    axes: [first, second],
    cells,
    isInOrder: false,
    place: (record) => whole.place(records[record]),
    coordinate: (axis, record) => whole.coordinate(axis, records[record]),
    variable: (name) => ({
      kind: "numeric",
      values: pick((whole.variable(name) as Numeric).values, records),
    }),
  };
}
