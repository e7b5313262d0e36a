import { createHash } from "node:crypto";
import { absoluteCondition } from "../../oracle/condition/index.js";
import { oracle } from "../../oracle/oracle.js";
import type { Recipe } from "../../oracle/large/recipe.js";
import type { Construction } from "../../oracle/large/construction.js";
import { remlOfInput } from "../../oracle/reml/index.js";
import { isFairSimulation, requireSimulation } from "../sampling/cases.js";
import { Refusal } from "../../oracle/operations.js";
import type { Edition, Fields, FormulaOp, Inputs, Op, ValueOp } from "../../oracle/operations.js";
import { UNIT_TOLERANCE, elementTolerances, flatten, magnitude } from "../verdicts/compare.js";
import type { FixtureCase } from "./case.js";
import { open, recipeCase } from "./recipe-case.js";
import type { StoredRecipe } from "./recipe-case.js";

const twoDigits = (value: number): number => Number(value.toPrecision(2));

const scaled = (field: Fields[string], factor: number): Fields[string] =>
  Array.isArray(field)
    ? (field.map((entry) => scaled(entry, factor)) as number[])
    : twoDigits(factor * field);

type Solved = ReturnType<Construction["solve"]>;

export function tolerancesFor(solved: Solved): Pick<FixtureCase, "tolerance" | "condition"> {
  const [bounds, factor] =
    "tolerance" in solved ? [solved.tolerance, 1] : [solved.condition, UNIT_TOLERANCE];
  const tolerance = Object.fromEntries(
    Object.entries(bounds).map(([name, field]) => [name, scaled(field, factor)]),
  );
  if ("tolerance" in solved) return { tolerance };
  const size = magnitude(flatten(solved.expected), elementTolerances(solved.expected, tolerance));
  return { tolerance, condition: size > 0 ? twoDigits(1 / (size * UNIT_TOLERANCE)) : undefined };
}

function solveInput(op: ValueOp, input: Inputs[Op], edition?: Edition): Solved {
  if (op === "reml") return remlOfInput(input as Inputs["reml"], { edition });
  const expected = oracle(op, input as Inputs[FormulaOp]);
  return { expected, condition: absoluteCondition(op, input as Inputs[FormulaOp], expected) };
}

/** The oracle's answer to an input, with its tolerance, or the oracle's refusal. */
export function makeCase(id: string, op: Op, input: Inputs[Op], edition?: Edition): FixtureCase {
  try {
    if (op === "simulate") {
      requireSimulation(input as Inputs["simulate"]);
      return { id, op, input, tolerance: {} };
    }
    const solved = solveInput(op, input, edition);
    return { id, op, input, expected: solved.expected, ...tolerancesFor(solved) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { id, op, input, error: error.code, tolerance: {} };
  }
}

/** The oracle's answer to a recipe, as it is stored. Throws a `Refusal` if there is none. */
export function solveRecipe(id: string, op: Op, recipe: Recipe): StoredRecipe {
  const { made } = open(op, recipe);
  const solved = made.solve();
  return {
    id,
    recipe,
    expected: made.known ? undefined : solved.expected,
    ...tolerancesFor(solved),
  };
}

/** A generated case must pin at least six digits, which also keeps it far from any refusal. */
export const MOST_CONDITION = 1e-6 / UNIT_TOLERANCE;

/** A maximum has no condition: the oracle refuses one that is not clear. */
const isSharp = (op: Op, { condition = Infinity }: { condition?: number }, most: number): boolean =>
  op === "reml" || condition <= most;

const generatedId = (op: Op, source: object): string =>
  `${op}/random-${createHash("sha256").update(JSON.stringify(source)).digest("hex").slice(0, 10)}`;

/** The case for a generated input, unless it is refused or ill-conditioned. Its id is the input's hash. */
export function fairCase(op: Op, input: Inputs[Op], edition: Edition = 1): FixtureCase | undefined {
  const fixture = makeCase(generatedId(op, input), op, input, edition);
  if (fixture.error) return undefined;
  const isFair =
    op === "simulate"
      ? isFairSimulation(input as Inputs["simulate"])
      : isSharp(op, fixture, MOST_CONDITION);
  return isFair ? fixture : undefined;
}

/** The same for a recipe. */
export function fairRecipeCase(
  op: Op,
  recipe: Recipe,
  mostCondition = MOST_CONDITION,
): FixtureCase | undefined {
  try {
    const stored = solveRecipe(generatedId(op, recipe), op, recipe);
    return isSharp(op, stored, mostCondition) ? recipeCase(op, stored) : undefined;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return undefined;
  }
}
