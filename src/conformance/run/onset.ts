// Shrinks a failing recipe one measure at a time, to find the size at which the failure starts.

import type { Pair } from "../../models/types.js";
import type { Recipe } from "../../oracle/large/recipe.js";
import { MOST_CONDITION, fairRecipeCase } from "../cases/make-case.js";
import { recipeOf } from "../cases/recipe-case.js";
import { orderIn, sizeOf, volumeOf } from "../cases/size.js";
import { isRecord } from "../protocol.js";
import { outcomeOf } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";
import { tryCase } from "./examiner.js";
import type { Examiner } from "./examiner.js";

/** What one search may spend: requests, the numbers in them, and restarts of the adapter. */
const BUDGET = { requests: 150, volume: 2e7, faults: 40 };

interface Measure {
  /** A failure that starts at or below this is not a matter of size: the core suite goes as far. */
  readonly small: number;
  of(recipe: Recipe): number | undefined;
  with(recipe: Recipe, value: number): Recipe;
  name(value: string): string;
}

const field = (
  key: "rows" | "cols" | "regressors" | "n" | "m" | "lag" | "count",
  small: number,
  name: Measure["name"],
): Measure => ({
  small,
  name,
  of: (recipe) => recipe[key],
  with: (recipe, value) => ({ ...recipe, [key]: value }),
});

function cutOrders<T>(part: T, order: number): T {
  return JSON.parse(JSON.stringify(part), (_, value: unknown) =>
    isRecord(value) && Array.isArray(value.phi)
      ? { ...value, phi: value.phi.slice(0, order) }
      : value,
  ) as T;
}

const ORDER: Measure = {
  small: 6,
  name: (value) => `order ${value}`,
  of: (recipe) => Math.max(orderIn(recipe), ...(recipe.order ?? [])),
  with: (recipe, value) => ({
    ...cutOrders(recipe, value),
    ...(recipe.order && {
      order: [Math.min(recipe.order[0], value), Math.min(recipe.order[1], value)] satisfies Pair,
    }),
  }),
};

// An order or a count of regressors needs a lattice to hold it, so those shrink first.
const MEASURES = [
  field("regressors", 6, (value) => `${value} regressors`),
  ORDER,
  field("rows", 12, (value) => `${value} rows`),
  field("cols", 12, (value) => `${value} columns`),
  field("n", 12, (value) => `n = ${value}`),
  field("m", 12, (value) => `m = ${value}`),
  field("lag", 12, (value) => `lag ${value}`),
  field("count", 24, (value) => `${value} lags`),
];

/** Sizes below `top`, on both sides of each power of 2, since a fault may spare whole blocks. */
function ladder(top: number): number[] {
  const rungs = [1, 2, 3];
  for (let power = 4; power < top; power *= 2)
    rungs.push(...(power > 1024 ? [power + 1] : [power, power + 1]));
  return rungs.filter((rung) => rung < top);
}

const grouped = (value: number): string => value.toLocaleString("en-US");

/** The smallest case found that fails as `trial` does, with its `onset` if the failure needs size. */
export async function shrinkRecipe(examiner: Examiner, trial: Trial): Promise<Trial> {
  let smallest = trial;
  const current = (): Recipe => recipeOf(smallest.fixture) as Recipe;
  const mostCondition = Math.max(MOST_CONDITION, 10 * (trial.fixture.condition ?? 0));
  const left = { ...BUDGET };

  /** Keeps the recipe if it fails alike. `undefined` says nothing: it has no fair answer, or fails otherwise. */
  async function isWrong(recipe: Recipe): Promise<boolean | undefined> {
    const fixture =
      Object.values(left).every((amount) => amount > 0) &&
      fairRecipeCase(trial.fixture.op, recipe, mostCondition);
    if (!fixture) return undefined;
    const probe = await tryCase(examiner, fixture);
    left.requests--;
    left.volume -= volumeOf(fixture);
    if ("fault" in probe.answer) left.faults -= outcomeOf(probe) === "timeout" ? BUDGET.faults : 1;
    if (outcomeOf(probe) !== outcomeOf(trial))
      return probe.verdict.status === "passed" ? false : undefined;
    smallest = probe;
    return true;
  }

  async function search(measure: Measure): Promise<string[]> {
    let [right, below, wrong] = [0, 0, measure.of(current()) ?? 0];
    const rungs = ladder(wrong);
    while (wrong - below > 1) {
      const value = rungs.find((rung) => rung > below && rung < wrong) ?? (below + wrong) >> 1;
      const result = await isWrong(measure.with(current(), value));
      if (result) wrong = value;
      else below = value;
      if (result === false) right = value;
    }
    if (right === 0 || wrong <= measure.small) return [];
    // The sizes between may have had no fair case, or the budget may have run out.
    const [upTo, from] = wrong === right + 1 ? ["up to", "from"] : ["at", "at"];
    return [`right ${upTo} ${measure.name(grouped(right))}, wrong ${from} ${grouped(wrong)}`];
  }

  if ((current().gaps ?? "none") !== "none") await isWrong({ ...current(), gaps: "none" });
  const bounds: string[] = [];
  for (const measure of MEASURES) bounds.push(...(await search(measure)));
  if (bounds.length === 0) return smallest;
  const { rows, cols, cells, missing } = sizeOf(smallest.fixture);
  const gaps = missing > 0 ? `, ${grouped(missing)} of them missing` : "";
  const where = current().rows
    ? ` (it fails on ${rows} x ${cols} = ${grouped(cells)} cells${gaps})`
    : "";
  return { ...smallest, onset: bounds.join("; ") + where };
}

/** Adds the onset to the smallest large failure of each op whose plain cases have no such failure. */
export async function findOnsets(
  examiner: Examiner,
  failures: readonly Trial[],
  note: (op: string) => void,
): Promise<Trial[]> {
  const results = [...failures];
  const candidates = failures.filter(
    (trial) =>
      trial.sequence === undefined &&
      !trial.fixture.error &&
      !["timeout", "not-run"].includes(outcomeOf(trial)),
  );
  for (const op of new Set(candidates.map(({ fixture }) => fixture.op))) {
    const own = candidates.filter(({ fixture }) => fixture.op === op);
    const plain = own
      .filter(({ fixture }) => !recipeOf(fixture) && sizeOf(fixture).missing === 0)
      .map(outcomeOf);
    const [first] = own
      .filter((trial) => recipeOf(trial.fixture) && !plain.includes(outcomeOf(trial)))
      .sort(
        (a, b) =>
          Number(sizeOf(a.fixture).missing > 0) - Number(sizeOf(b.fixture).missing > 0) ||
          volumeOf(a.fixture) - volumeOf(b.fixture),
      );
    if (!first) continue;
    note(op);
    await examiner.adapter.close();
    results[failures.indexOf(first)] = {
      ...first,
      onset: (await shrinkRecipe(examiner, first)).onset,
    };
  }
  return results;
}
