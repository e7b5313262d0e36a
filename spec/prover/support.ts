import { obstacleToProof, proveAll, readChecked } from "../../src/prover/prove.js";

/** On a slow machine a proof takes longer, and is still a proof. The limit on steps holds as ever. */
export const SECONDS = 500;

/** The result of the last claim. */
export const resultOf = (text: string) => [...proveAll(readChecked(text), SECONDS)].at(-1);

/**
 * Why the kernel does not accept the last claim, or `undefined` if it does. A verdict would hide the
 * kernel's mistakes behind the search for a counterexample.
 */
export function objection(text: string): string | undefined {
  const theory = readChecked(text);
  const proved = new Set();
  const objections = theory.claims.map((claim) => {
    const obstacle = obstacleToProof(theory, claim, proved, SECONDS);
    if (!obstacle) proved.add(claim);
    return obstacle?.message;
  });
  return objections.at(-1);
}

export const rowsOf = (table: string) =>
  table
    .split("\n")
    .map((row) => row.trim())
    .filter(Boolean);

/** In a row of a table, " ;; " stands for a new line. */
export const linesOf = (row: string) => row.replaceAll(" ;; ", "\n");
