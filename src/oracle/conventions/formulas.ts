import type { Construction } from "../large/construction.js";

/** Each has the id of the diagnosis that names it. */
export const FORMULAS = [
  "divisor-all-cells",
  "divisor-less-order",
  "no-aliasing",
  "start-rows-dropped",
  "variance-profiled",
  "design-determinant-included",
  "constant-dropped",
  "ml-for-reml",
] as const;

export type Formula = (typeof FORMULAS)[number];
export type Has = (formula: Formula) => boolean;
export type Solved = ReturnType<Construction["solve"]>;
