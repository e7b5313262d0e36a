import { refuseInput } from "../../refusals.js";

/** The centre of the first cell, and the signed distance to the next, along one axis. */
export interface Spacing {
  readonly start: number;
  readonly step: number;
}

export interface Band {
  /** The name that the file gives it, if any. */
  readonly description?: string;
  /** Row-major in the file's order. NaN is missing. */
  readonly values: Float64Array;
}

export interface Raster {
  readonly rows: number;
  readonly cols: number;
  readonly bands: readonly Band[];
  /** Absent from a plain matrix. */
  readonly position?: { readonly x: Spacing; readonly y: Spacing; readonly epsg?: number };
}

/** Cell centres may differ by this share of a cell, which allows for rounded headers. */
const ALIGNMENT_TOLERANCE = 0.02;

/** Refuses `other` unless its cells are those of `base`. Nothing is ever resampled. */
export function checkAlignment(base: Raster, other: Raster): void {
  const differ = (what: string, found: string | number, expected: string | number): never =>
    refuseInput(
      `the rasters do not align: ${what} is ${found} here and ${expected} in the main file`,
    );
  if (base.rows !== other.rows || base.cols !== other.cols) {
    differ("the size", `${other.rows} x ${other.cols}`, `${base.rows} x ${base.cols}`);
  }
  if (!base.position || !other.position) return;
  const [ours, theirs] = [base.position.epsg, other.position.epsg];
  if (ours && theirs && ours !== theirs) {
    differ("the coordinate system", `EPSG:${theirs}`, `EPSG:${ours}`);
  }
  for (const axis of ["x", "y"] as const) {
    const [expected, found] = [base.position[axis], other.position[axis]];
    const length = axis === "x" ? base.cols : base.rows;
    const tolerance = ALIGNMENT_TOLERANCE * Math.abs(expected.step);
    if (Math.abs(found.step - expected.step) > tolerance) {
      differ(`the cell size along ${axis}`, found.step, expected.step);
    }
    for (const [index, which] of [[0, "first"] as const, [length - 1, "last"] as const]) {
      const centre = ({ start, step }: Spacing): number => start + index * step;
      if (Math.abs(centre(found) - centre(expected)) > tolerance) {
        differ(`${axis} at the centre of the ${which} cell`, centre(found), centre(expected));
      }
    }
  }
}
