import { expect } from "vitest";
import type { Theory } from "../../src/prover/decide.js";

/** Fails with the counterexample unless the equation holds for all values. */
export function proves(theory: Theory, equation: string): void {
  const verdict = theory.decide(equation);
  if (verdict === "proved") return;
  const { point, entry, left, right } = verdict;
  const values = Object.entries(point).map(([name, value]) => `${name} = ${value.toFraction()}`);
  expect.fail(
    `${equation} is false at ${values.join(", ")}: entry (${entry.join(", ")}) is ` +
      `${left.toFraction()} on the left and ${right.toFraction()} on the right`,
  );
}

/** Fails unless the kernel finds a point at which the two sides differ. */
export function refutes(theory: Theory, equation: string): void {
  const verdict = theory.decide(equation);
  if (verdict === "proved") expect.fail(`the false twin ${equation} was proved`);
  expect(verdict.left.equals(verdict.right), equation).toBe(false);
}
