import type { Design } from "../estimators/design.js";
import type { Pair } from "../models/types.js";

export type Shape = Pick<Design, "rows" | "cols" | "unordered">;

/** The lengths along which errors may be correlated. Lines with no order are so many separate series. */
export const orderedShape = ({ rows, cols, unordered }: Shape): Pair => [
  unordered?.[0] ? 1 : rows,
  unordered?.[1] ? 1 : cols,
];
