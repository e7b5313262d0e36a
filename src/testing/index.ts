// lattice-pbe/testing: generators for fast-check, and the named laws. It needs no particular test runner.

export {
  arAxis,
  type ArOptions,
  between,
  grid,
  matern,
  measure,
  model,
  movingAverage,
  regression,
  type Regression,
  shape,
  workingModel,
} from "./arbitraries.js";
export { laws, type Subjects } from "./laws/index.js";
export type { Law, RunOptions } from "./laws/law.js";
