import { absoluteCondition } from "../../oracle/condition/index.js";
import { oracle } from "../../oracle/index.js";
import { Refusal } from "../../oracle/operations.js";
import type { Fields, Inputs, Op } from "../../oracle/operations.js";
import { elementTolerances, flatten, magnitude } from "../verdicts/compare.js";
import type { FixtureCase } from "./fixtures.js";

/** The one threshold: an element passes if its error is at most THRESHOLD x condition x epsilon. */
const THRESHOLD = 100;
export const UNIT_TOLERANCE = THRESHOLD * Number.EPSILON;

const twoDigits = (value: number): number => Number(value.toPrecision(2));

function toTolerance(condition: Fields[string]): Fields[string] {
  return Array.isArray(condition)
    ? (condition.map(toTolerance) as number[])
    : twoDigits(UNIT_TOLERANCE * condition);
}

/** The oracle's answer to an input, with its tolerance, or the oracle's refusal. */
export function makeCase(id: string, op: Op, input: Inputs[Op]): FixtureCase {
  try {
    const expected = oracle(op, input);
    const conditions = Object.entries(absoluteCondition(op, input, expected));
    const tolerance = Object.fromEntries(conditions.map(([name, c]) => [name, toTolerance(c)]));
    const size = magnitude(flatten(expected), elementTolerances(expected, tolerance));
    const condition = size > 0 ? twoDigits(1 / (size * UNIT_TOLERANCE)) : undefined;
    return { id, op, input, expected, tolerance, condition };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { id, op, input, error: error.code, tolerance: {} };
  }
}
