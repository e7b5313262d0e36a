// The choice of how missing cells are whitened.

import { countFlags, toLattice } from "../models/lattice.js";
import type { Grid, Lattice } from "../models/types.js";
import { refuse } from "../numerics/validate.js";
import { requireUsableDesign, toDesign } from "./design.js";
import { type RowSource, streamOf } from "./strip.js";

export type Gaps = "exact" | "local";

export interface GapOptions {
  /**
   * "exact", the default, is GLS under the working covariance of the observed cells. "local" whitens
   * each observed cell against its observed near neighbours alone. That is as unbiased, far quicker, and
   * a little less efficient. On a complete lattice the two are one.
   */
  readonly gaps?: Gaps;
}

export function isLocal(options?: GapOptions): boolean {
  const gaps = options?.gaps ?? "exact";
  if (gaps !== "exact" && gaps !== "local") refuse("gaps", '"exact" or "local"', gaps);
  return gaps === "local";
}

export function toSource(y: Grid, x: readonly Grid[], options?: GapOptions): RowSource {
  if (!isLocal(options)) return toDesign(y, x);
  const { missing, ...response } = toLattice(y, "y");
  if (!missing) return toDesign(response, x);
  const zeroed = (): ReturnType<typeof toDesign> => toDesign({ ...response, missing }, x);
  // Copying the columns to clear their gaps would cost more than the fit, so they are read where they lie.
  const isPlain = (grid: Grid): boolean => !Array.isArray(grid) && !(grid as Lattice)?.missing;
  const design =
    Array.isArray(x) && x.every(isPlain)
      ? { ...toDesign(response, x), missing, observed: missing.length - countFlags(missing) }
      : zeroed();
  return { ...streamOf(design), requireUsable: () => requireUsableDesign(zeroed()) };
}
