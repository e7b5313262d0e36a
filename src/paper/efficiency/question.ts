import type { AnyModel, Pair } from "../../models/types.js";
import { LatticeError, RankDeficientError } from "../../numerics/errors.js";
import { requireAtMost } from "../../numerics/validate.js";
import type { Trend } from "../../theory/trends.js";

const MAX_SIDE = 1_000_000;
const MAX_TRENDS = 8;
const MAX_ORDERS = 12;
const MAX_ORDER = 20;

const DEFAULT_ORDERS: readonly Pair[] = [
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
  [3, 3],
];

export interface Question {
  readonly model: AnyModel;
  /** Each regressor, with the text that the user wrote for it. */
  readonly trends: readonly { readonly name: string; readonly terms: Trend }[];
  readonly rows: number;
  readonly cols: number;
  readonly orders?: readonly Pair[];
}

export function checkedOrders({ trends, rows, cols, orders }: Question): readonly Pair[] {
  requireAtMost(Math.max(rows, cols), MAX_SIDE, "a side of --size");
  requireAtMost(trends.length, MAX_TRENDS, "the number of trends");
  if (rows * cols < trends.length + 2) {
    throw new LatticeError("invalid-input", `--size must have at least ${trends.length + 2} cells`);
  }
  if (!orders) {
    const cut = DEFAULT_ORDERS.map(([p, q]): Pair => [
      Math.min(p, rows - 1),
      Math.min(q, cols - 1),
    ]);
    return [...new Map(cut.map((order) => [`${order}`, order])).values()];
  }
  requireAtMost(orders.length, MAX_ORDERS, "the number of orders");
  for (const order of orders) {
    requireAtMost(Math.max(...order), MAX_ORDER, "an axis of --order");
    if (order[0] >= rows || order[1] >= cols) {
      throw new LatticeError(
        "invalid-input",
        `--order ${order} needs at least ${order[0] + 1} rows and ${order[1] + 1} columns`,
      );
    }
  }
  return orders;
}

/** Runs a check of the trends from `first` on, and refuses a useless one in the user's own words. */
export function naming<T>({ trends }: Question, first: number, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof RankDeficientError)) throw error;
    const name = (k: number): string => JSON.stringify(trends[first + k].name);
    const others = error.dependsOn.map(name).join(", ");
    const what = others ? `a linear combination of ${others}` : "0";
    throw new LatticeError(error.code, `--trend ${name(error.column)} is ${what} on this lattice`);
  }
}
