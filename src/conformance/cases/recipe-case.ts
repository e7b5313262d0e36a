// A large case is held as its recipe, and its grids are made when they are read.

import type { Construction } from "../../oracle/large/construction.js";
import { construct } from "../../oracle/large/index.js";
import type { Recipe } from "../../oracle/large/recipe.js";
import type { Fields, Inputs, Op } from "../../oracle/operations.js";
import type { FixtureCase } from "./case.js";

/** As a bundled file has it. `expected` is left out where the recipe gives it too. */
export interface StoredRecipe extends Pick<
  FixtureCase,
  "id" | "expected" | "tolerance" | "condition"
> {
  readonly recipe: Recipe;
}

const recipes = new WeakMap<object, Recipe>();

export const recipeOf = (fixture: object): Recipe | undefined => recipes.get(fixture);

/** Only the last case read keeps its grids, so that a whole suite fits in memory. */
let opened:
  { recipe: Recipe; op: Op; made: Construction; input?: Inputs[Op]; known?: Fields } | undefined;

export function open(op: Op, recipe: Recipe): NonNullable<typeof opened> {
  if (opened?.recipe !== recipe || opened.op !== op) {
    opened = undefined;
    opened = { recipe, op, made: construct(op, recipe) };
  }
  return opened;
}

export function recipeCase(
  op: Op,
  { id, recipe, expected, tolerance, condition }: StoredRecipe,
): FixtureCase {
  const fixture = {
    id,
    op,
    get input(): Inputs[Op] {
      const held = open(op, recipe);
      return (held.input ??= held.made.input());
    },
    get expected(): Fields | undefined {
      if (expected) return expected;
      const held = open(op, recipe);
      return (held.known ??= held.made.known?.());
    },
    tolerance,
    condition,
  };
  recipes.set(fixture, recipe);
  return fixture;
}

/** A case like this one, with another answer or a changed input. A large one stays unmade until it is read. */
export function withAnswer(
  fixture: FixtureCase,
  answer: Partial<Pick<FixtureCase, "expected" | "tolerance" | "condition">>,
  change = (input: Inputs[Op]): Inputs[Op] => input,
): FixtureCase {
  const { id, op, error, tolerance, condition } = fixture;
  const { expected, ...bounds } = answer;
  const own = {
    id,
    op,
    get input(): Inputs[Op] {
      return change(fixture.input);
    },
    get expected(): Fields | undefined {
      return expected ?? fixture.expected;
    },
    error,
    tolerance,
    condition,
    ...bounds,
  };
  const recipe = recipeOf(fixture);
  if (recipe) recipes.set(own, recipe);
  return own;
}
