export { fit } from "./fit.js";
export type { FitOptions, Source } from "./options.js";
export type {
  Coefficient,
  FitResult,
  FitSummary,
  FittedCells,
  WaldTest,
  Whiteness,
} from "./result.js";
export type { LatticeAxis } from "./types.js";
