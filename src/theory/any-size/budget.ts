// Work is limited by a count of operations and not by the clock, so that every machine agrees.

import { LatticeError } from "../../numerics/errors.js";

/** Some ten seconds of arithmetic. */
const MAX_OPERATIONS = 6e9;

let allowance = Infinity;

/** Refuses a step before it starts. */
export function requireAffordable(operations: number, cause: string): void {
  if (operations > Math.min(MAX_OPERATIONS, allowance)) {
    throw new LatticeError("too-large", `${cause}, which is past the limit on work`);
  }
}

/** The same, and counts the step against the budget in force. */
export function spend(operations: number, cause: string): void {
  requireAffordable(operations, cause);
  allowance -= operations;
}

/** Runs a computation of many steps, which together may take only so many operations. */
export function withinBudget<T>(compute: () => T, operations = MAX_OPERATIONS): T {
  const [outer, granted] = [allowance, Math.min(allowance, operations)];
  allowance = granted;
  try {
    return compute();
  } finally {
    allowance = outer - (granted - allowance);
  }
}
