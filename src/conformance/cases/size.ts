// How large a case is, in each way that code can depend on.

import { ingredientsOf, lagsOf, presence } from "../../oracle/large/recipe.js";
import type { Recipe } from "../../oracle/large/recipe.js";
import type { Inputs, Op, Rows } from "../../oracle/operations.js";
import { isRecord } from "../protocol.js";
import type { Question } from "../protocol.js";
import { recipeOf } from "./recipe-case.js";

/** An axis of n points counts as n rows. What an op does not have is 0. */
export interface Size {
  readonly cells: number;
  readonly rows: number;
  readonly cols: number;
  readonly missing: number;
  readonly regressors: number;
  /** Of an AR axis, given or fitted. */
  readonly order: number;
  readonly lag: number;
}

/** No case of the core suite has more cells, and the dense oracle takes no more. */
export const MOST_SMALL_CELLS = 400;
const MOST_STANDARD_CELLS = 2500;

/** A search for a maximum evaluates its likelihood many times. */
const SEARCH_FACTOR = 10;

const most = (values: readonly number[]): number =>
  values.reduce((a, b) => Math.max(a, Math.abs(b)), 0);

/** The highest order among the AR axes in a model. */
export function orderIn(part: unknown): number {
  if (Array.isArray(part)) return most(part.map(orderIn));
  if (!isRecord(part)) return 0;
  return Array.isArray(part.phi) ? part.phi.length : orderIn(Object.values(part));
}

/** The fields that inputs and recipes share. */
function ofParameters(
  { model, working, axis, order = [0, 0], m = 0 }: Recipe,
  lags: readonly (readonly number[])[],
): Pick<Size, "order" | "lag"> {
  return {
    order: most([orderIn([model, working, axis]), ...order]),
    lag: most([m, ...lags.flat()]),
  };
}

function ofInput(
  input: Recipe & {
    y?: Rows;
    grid?: Rows;
    x?: Rows[];
    lags?: number[][];
    atoms?: { mass: unknown[] }[];
  },
): Size {
  const grid = input.y ?? input.grid ?? input.x?.[0];
  const [rows, cols] = grid
    ? [grid.length, grid[0]?.length ?? 0]
    : [input.rows ?? input.n ?? 0, input.cols ?? (input.n ? 1 : 0)];
  return {
    cells: rows * cols,
    rows,
    cols,
    missing: (grid ?? []).reduce(
      (count, row) => count + row.filter((cell) => cell === null).length,
      0,
    ),
    regressors: input.x?.length ?? input.atoms?.[0]?.mass.length ?? 0,
    ...ofParameters(input, input.lags ?? []),
  };
}

const WITHOUT_REGRESSORS: readonly Op[] = [
  "covariance",
  "ar-precision",
  "kronecker-solve",
  "prediction-coefficients",
  "sample-autocovariance",
  "yule-walker",
];

function ofRecipe(op: Op, recipe: Recipe): Size {
  const all = ingredientsOf(recipe);
  const [rows, cols] = recipe.n
    ? [recipe.n, 1]
    : op === "covariance"
      ? [0, 0]
      : [all.rows, all.cols];
  const reach =
    op === "sample-autocovariance"
      ? ([rows - 1, cols - 1] as const)
      : ([recipe.lag ?? 0, recipe.lag ?? 0] as const);
  return {
    cells: rows * cols,
    rows,
    cols,
    missing: all.gaps === "none" ? 0 : presence(all).filter((flag) => flag === 0).length,
    regressors: WITHOUT_REGRESSORS.includes(op) ? 0 : all.regressors,
    ...ofParameters(recipe, lagsOf(all, reach)),
  };
}

const sizes = new WeakMap<Question, Size>();

/** A recipe's size is found without making its grids. */
export function sizeOf(question: Question): Size {
  const recipe = recipeOf(question);
  const size =
    sizes.get(question) ??
    (recipe ? ofRecipe(question.op, recipe) : ofInput(question.input as Recipe));
  sizes.set(question, size);
  return size;
}

const drawsOf = (question: Question): number =>
  question.op === "simulate" ? (question.input as Inputs["simulate"]).draws : 0;

export const isSmall = (question: Question): boolean =>
  sizeOf(question).cells <= MOST_SMALL_CELLS && drawsOf(question) <= 1;

/** Whether code with dense matrices can be expected to answer. */
export const isModerate = (question: Question): boolean =>
  sizeOf(question).cells <= MOST_STANDARD_CELLS;

/** The largest of each measure. */
export function largestOf(all: readonly Size[]): Size {
  const top = (name: keyof Size): number => most(all.map((size) => size[name]));
  return {
    cells: top("cells"),
    rows: top("rows"),
    cols: top("cols"),
    missing: top("missing"),
    regressors: top("regressors"),
    order: top("order"),
    lag: top("lag"),
  };
}

/** How many numbers a request and its reply hold, at most. */
export function volumeOf(question: Question): number {
  const { cells, regressors } = sizeOf(question);
  return cells * (question.op === "ar-precision" ? cells : regressors + 2 + drawsOf(question));
}

/** The time for a reply. It grows with the cells as far as dense code goes, and then with the data. */
export function secondsFor(question: Question, timeout: number): number {
  const dense = Math.min(sizeOf(question).cells, MOST_STANDARD_CELLS) / MOST_SMALL_CELLS;
  const once = Math.max(1, dense) + volumeOf(question) / 250_000 + drawsOf(question) / 500;
  const allowed = (isSmall(question) ? 1 : once) * (question.op === "reml" ? SEARCH_FACTOR : 1);
  return allowed === 1 ? timeout : Number((timeout * allowed).toPrecision(3));
}
