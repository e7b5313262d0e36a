import { regressorDesign } from "../../estimators/design.js";
import { fitAutocovariances } from "../../estimators/yule-walker.js";
import type { Lattice, Model, Pair, WorkingModel } from "../../models/types.js";
import { cellFrame, expectedAutocovariances } from "../../theory/frame.js";

/** Yule-Walker on the expected autocovariances: a stand-in, with no noise, for the average fit. */
export function expectedWorkingModels(
  x: readonly Lattice[],
  model: Model,
  orders: readonly Pair[],
): WorkingModel[] {
  const expected = expectedAutocovariances(cellFrame(regressorDesign(x), model));
  return orders.map((order) => fitAutocovariances(order, expected).working);
}
