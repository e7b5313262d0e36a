import { createRequire } from "node:module";
import type { Pair } from "../../models/types.js";
import type { ModelName, RegressorName } from "./setting.js";

/** A record of fixtures/paper/tables.json. */
export interface PrintedCell {
  readonly table: number | "text";
  readonly regressor: RegressorName;
  readonly model: ModelName;
  readonly estimator: "lse" | "pbe";
  readonly order: Pair | null;
  /** `null` for a limit. */
  readonly n: number | null;
  readonly quantity: "scaled-variance" | "ratio-to-glse";
  readonly printed: string;
}

export const PRINTED: readonly PrintedCell[] = createRequire(import.meta.url)(
  "../../../fixtures/paper/tables.json",
);

/** "3 matern1 1,2 limit": the table, model, order (or "lse") and size. */
export const cellKey = ({ table, model, order, n }: PrintedCell): string =>
  `${table} ${model} ${order ?? "lse"} ${n ?? "limit"}`;

/** The paper gives three decimals, or none in the thousands, and writes 1.0 for 1.000. */
export const decimalsOf = (printed: string): number => (printed.includes(".") ? 3 : 0);
