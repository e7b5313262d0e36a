import type { EstimatorChoice } from "../models/types.js";
import { WHITE, type WorkingFactor, workingFactor } from "../models/kronecker.js";
import { refuse } from "../numerics/validate.js";

/** Checks a choice of estimator, and returns the whitening it uses; the GLSE has none. */
export function chosenFactor(choice: EstimatorChoice): WorkingFactor | undefined {
  const estimator: string | undefined = choice?.estimator;
  if (choice?.estimator === "pbe") return workingFactor(choice.working);
  if (estimator === "lse") return WHITE;
  if (estimator !== "glse") refuse("estimator", '"lse", "glse" or "pbe"', estimator);
  return undefined;
}
