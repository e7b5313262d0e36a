import { mirror } from "../../../models/lattice.js";
import type { Warn } from "../../dataset.js";
import { refuseInput } from "../../refusals.js";
import type { Band, Raster, Spacing } from "./raster.js";

/** Cell centres may differ by this share of a cell, which allows for rounded headers. */
const TOLERANCE = 0.02;

const differ = (what: string, found: string | number, expected: string | number): never =>
  refuseInput(
    `the rasters do not align: ${what} is ${found} here and ${expected} in the main file`,
  );

/** Whether an axis has the main raster's cells in the opposite order. It refuses any other cells. */
function isReversed(axis: string, length: number, expected: Spacing, given: Spacing): boolean {
  const reversed = given.step * expected.step < 0;
  const found = reversed
    ? { start: given.start + (length - 1) * given.step, step: -given.step }
    : given;
  const tolerance = TOLERANCE * Math.abs(expected.step);
  if (Math.abs(found.step - expected.step) > tolerance)
    differ(`the cell size along ${axis}`, found.step, expected.step);
  for (const [index, which] of [[0, "first"] as const, [length - 1, "last"] as const]) {
    const centre = ({ start, step }: Spacing): number => start + index * step;
    if (Math.abs(centre(found) - centre(expected)) > tolerance) {
      differ(`${axis} at the centre of the ${which} cell`, centre(found), centre(expected));
    }
  }
  return reversed;
}

function mirrored(band: Band, { rows, cols }: Raster, down: boolean, across: boolean): Band {
  return {
    ...band,
    read(first, count, values = new Float64Array(count * cols)) {
      values.set(band.read(down ? rows - first - count : first, count, values));
      mirror(values, cols, down, across);
      return values;
    },
  };
}

/** `other`, turned to run as `base` does. It is refused unless it has the same cells: nothing is resampled. */
export function alignedWith(base: Raster, other: Raster, name: string, warn: Warn): Raster {
  if (base.rows !== other.rows || base.cols !== other.cols) {
    differ("the size", `${other.rows} x ${other.cols}`, `${base.rows} x ${base.cols}`);
  }
  if (!base.position || !other.position) {
    const which = other.position
      ? "the main file has"
      : base.position
        ? "it has"
        : "neither file has";
    warn(
      `the alignment of ${name} cannot be checked, since ${which} ${other.position || base.position ? "no" : "a"} position; its cells were matched by row and column`,
    );
    return other;
  }
  const [ours, theirs] = [base.reference, other.reference];
  if (ours && theirs && ours !== theirs) {
    if (typeof ours === "number" && typeof theirs === "number")
      differ("the coordinate system", `EPSG:${theirs}`, `EPSG:${ours}`);
    warn(
      `the alignment of ${name} cannot be fully checked: its coordinate system is defined differently from the main file's, and only the coordinates were compared`,
    );
  }
  const across = isReversed("x", base.cols, base.position.x, other.position.x);
  const down = isReversed("y", base.rows, base.position.y, other.position.y);
  return down || across
    ? { ...other, bands: other.bands.map((band) => mirrored(band, other, down, across)) }
    : other;
}
