import { requireProof } from "../../src/prover/kernel/decide.js";
import { Undecided, withinLimits } from "../../src/prover/limits.js";
import { proveAll, readChecked } from "../../src/prover/prove.js";

/** The result of the last claim. */
export const resultOf = (text: string) => [...proveAll(readChecked(text))].at(-1);

/**
 * Why the kernel does not accept the last claim, or `undefined` if it does. A verdict would hide the
 * kernel's mistakes behind the search for a counterexample.
 */
export function objection(text: string): string | undefined {
  const theory = readChecked(text);
  const proved = new Set();
  const attempt = (claim, isEntrywise) => {
    try {
      withinLimits(() => requireProof(theory, claim, proved, isEntrywise));
      proved.add(claim);
    } catch (error) {
      if (error instanceof Undecided) return error.message;
      throw error;
    }
  };
  return theory.claims.map((claim) => attempt(claim, true) && attempt(claim, false)).at(-1);
}

export const rowsOf = (table: string) =>
  table
    .split("\n")
    .map((row) => row.trim())
    .filter(Boolean);

/** In a row of a table, " ;; " stands for a new line. */
export const linesOf = (row: string) => row.replaceAll(" ;; ", "\n");
