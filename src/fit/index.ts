export type { Coefficient, WaldTest } from "../inference/wald.js";
export type { Whiteness } from "../inference/whiteness.js";
export type { LatticeAxis } from "./dataset.js";
export { fit } from "./fit.js";
export type { FitOptions, Source } from "./options.js";
export type { FitResult, FitSummary, FittedCells } from "./result.js";
