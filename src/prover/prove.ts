// A verdict on each claim of a file. The kernel may prove a claim, and only an instance may refute it.

import { search } from "./instances/search.js";
import type { Counterexample } from "./instances/search.js";
import { requireProof, requireWellFounded } from "./kernel/decide.js";
import { KRONECKER_LAWS } from "./kronecker-laws.js";
import { BadFile, readTheory } from "./language/read.js";
import type { Claim, Statement, Theory } from "./language/syntax.js";
import { Exhausted, LIMITS, Undecided, withinLimits } from "./limits.js";

/** The instances at which a claim is tried, if it has a proof and if it has none. */
const INSTANCES = { proved: 3, unproved: 200 };

export type Result = { readonly claim: Claim } & (
  | { readonly verdict: "proved" }
  | { readonly verdict: "refuted"; readonly counterexample: Counterexample }
  | { readonly verdict: "undecided"; readonly reason: string }
);

/** Why `work` failed, or `undefined` if it did not. */
function obstacle(work: () => void, seconds: number): Undecided | undefined {
  try {
    return void withinLimits(work, seconds);
  } catch (error) {
    if (error instanceof Undecided) return error;
    throw error;
  }
}

/** With matrices as letters, and failing that with the entries of those whose sizes are numbers. */
function obstacleToProof(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  seconds: number,
): Undecided | undefined {
  const first = obstacle(() => requireProof(theory, claim, proved, false), seconds);
  if (!first || first instanceof Exhausted) return first;
  return obstacle(() => requireProof(theory, claim, proved, true), seconds) && first;
}

export function decide(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  seconds = LIMITS.seconds,
): Result {
  const failure = obstacleToProof(theory, claim, proved, seconds);
  const { counterexample, held, wasCut } = withinLimits(
    () => search(theory, claim, failure ? INSTANCES.unproved : INSTANCES.proved),
    seconds,
  );
  if (counterexample) return { claim, verdict: "refuted", counterexample };
  if (failure)
    return {
      claim,
      verdict: "undecided",
      reason: `${failure.message}${held > 0 ? `; it held at ${held} instances` : ""}`,
    };
  // Anything follows from assumptions that contradict each other.
  if (held === 0 && !wasCut)
    return {
      claim,
      verdict: "undecided",
      reason: "no instance was found that meets the assumptions",
    };
  return { claim, verdict: "proved" };
}

let hasKroneckerLaws = false;

function requireKroneckerLaws(): void {
  hasKroneckerLaws ||= [...proveAll(readChecked(KRONECKER_LAWS))].every(
    ({ verdict }) => verdict === "proved",
  );
  if (!hasKroneckerLaws) throw new Error("the kernel cannot derive the Kronecker laws");
}

/** Reads a file, and checks its recursive definitions. Throws `BadFile`. */
export function readChecked(text: string): Theory {
  const theory = readTheory(text);
  if (text !== KRONECKER_LAWS && text.includes("kron")) requireKroneckerLaws();
  for (const [name, meaning] of theory.names) {
    if (meaning.kind !== "define") continue;
    const failure = obstacle(() => requireWellFounded(theory, name, meaning), LIMITS.seconds);
    if (failure)
      throw new BadFile(
        meaning.line,
        `${name} is not shown to have a value everywhere: ${failure.message}`,
      );
  }
  return theory;
}

/** The claims in order. Each may cite those before it that were proved. */
export function* proveAll(theory: Theory, seconds?: number): Generator<Result> {
  const proved = new Set<Statement>();
  for (const claim of theory.claims) {
    const result = decide(theory, claim, proved, seconds);
    if (result.verdict === "proved") proved.add(claim);
    yield result;
  }
}
