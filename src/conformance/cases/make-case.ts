import { createHash } from "node:crypto";
import { absoluteCondition } from "../../oracle/condition/index.js";
import { oracle } from "../../oracle/oracle.js";
import type { Recipe } from "../../oracle/large/recipe.js";
import { Refusal } from "../../oracle/operations.js";
import type { Fields, Inputs, Op } from "../../oracle/operations.js";
import { UNIT_TOLERANCE, elementTolerances, flatten, magnitude } from "../verdicts/compare.js";
import type { FixtureCase } from "./case.js";
import { open, recipeCase } from "./recipe-case.js";
import type { StoredRecipe } from "./recipe-case.js";

const twoDigits = (value: number): number => Number(value.toPrecision(2));

function toTolerance(condition: Fields[string]): Fields[string] {
  return Array.isArray(condition)
    ? (condition.map(toTolerance) as number[])
    : twoDigits(UNIT_TOLERANCE * condition);
}

function tolerancesFor(
  expected: Fields,
  conditions: Fields,
): Pick<FixtureCase, "tolerance" | "condition"> {
  const tolerance = Object.fromEntries(
    Object.entries(conditions).map(([name, c]) => [name, toTolerance(c)]),
  );
  const size = magnitude(flatten(expected), elementTolerances(expected, tolerance));
  return { tolerance, condition: size > 0 ? twoDigits(1 / (size * UNIT_TOLERANCE)) : undefined };
}

/** The oracle's answer to an input, with its tolerance, or the oracle's refusal. */
export function makeCase(id: string, op: Op, input: Inputs[Op]): FixtureCase {
  try {
    const expected = oracle(op, input);
    return {
      id,
      op,
      input,
      expected,
      ...tolerancesFor(expected, absoluteCondition(op, input, expected)),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { id, op, input, error: error.code, tolerance: {} };
  }
}

/** The oracle's answer to a recipe, as it is stored. Throws a `Refusal` if there is none. */
export function solveRecipe(id: string, op: Op, recipe: Recipe): StoredRecipe {
  const { made } = open(op, recipe);
  const { expected, condition } = made.solve();
  return {
    id,
    recipe,
    expected: made.known ? undefined : expected,
    ...tolerancesFor(expected, condition),
  };
}

/** A generated case must pin at least six digits, which also keeps it far from any refusal. */
export const MOST_CONDITION = 1e-6 / UNIT_TOLERANCE;

const generatedId = (op: Op, source: object): string =>
  `${op}/random-${createHash("sha256").update(JSON.stringify(source)).digest("hex").slice(0, 10)}`;

/** The case for a generated input, unless it is refused or ill-conditioned. Its id is the input's hash. */
export function fairCase(op: Op, input: Inputs[Op]): FixtureCase | undefined {
  const fixture = makeCase(generatedId(op, input), op, input);
  return (fixture.condition ?? Infinity) <= MOST_CONDITION ? fixture : undefined;
}

/** The same for a recipe. */
export function fairRecipeCase(
  op: Op,
  recipe: Recipe,
  mostCondition = MOST_CONDITION,
): FixtureCase | undefined {
  try {
    const stored = solveRecipe(generatedId(op, recipe), op, recipe);
    return (stored.condition ?? Infinity) <= mostCondition ? recipeCase(op, stored) : undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return undefined;
  }
}
