export type { Coefficient, WaldTest } from "../inference/wald.js";
export type { Whiteness } from "../inference/whiteness.js";
export type { LatticeAxis } from "./dataset.js";
export { fit } from "./fit.js";
export type { FitOptions, GroupedOptions, Source } from "./options.js";
export type { FitResult, FitSummary, FittedCells, GroupFit } from "./result.js";
