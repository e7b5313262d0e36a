// A verdict on each claim of a file. Only the kernel can prove a claim, and only a checked instance can refute one.

import { Check } from "./instances/check.js";
import type { Counterexample } from "./instances/check.js";
import { defined } from "./instances/exact.js";
import { requireProof, requireWellFounded } from "./kernel/decide.js";
import { BadFile, readTheory } from "./language/read.js";
import type { Claim, Statement, Theory } from "./language/syntax.js";
import { Exhausted, LIMITS, Undecided, withinLimits } from "./limits.js";
import { guideFor } from "./search/guide.js";
import { tryAtInstances } from "./trials/trials.js";

/** The instances at which a claim is tried, if it has a proof and if it has none. */
const INSTANCES = { proved: 3, unproved: 200 };
/** For all the trials of a claim, and for the value of a proved one at an instance, which is only a cross-check. */
const STEPS = { trials: 3_000_000, crossCheck: 200_000 };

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
export function obstacleToProof(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  seconds = LIMITS.seconds,
): Undecided | undefined {
  const attempt = (isEntrywise: boolean): Undecided | undefined =>
    obstacle(() => requireProof(theory, claim, proved, { isEntrywise, guideFor }), seconds);
  const first = attempt(false);
  return !first || first instanceof Exhausted ? first : attempt(true) && first;
}

function decide(
  theory: Theory,
  claim: Claim,
  proved: ReadonlySet<Statement>,
  seconds = LIMITS.seconds,
): Result {
  const failure = obstacleToProof(theory, claim, proved, seconds);
  const briefly = <T>(work: () => T): T => withinLimits(work, seconds, STEPS.crossCheck);
  const trials = withinLimits(
    () =>
      failure
        ? tryAtInstances(theory, claim, INSTANCES.unproved)
        : tryAtInstances(theory, claim, INSTANCES.proved, briefly),
    seconds,
    STEPS.trials,
  );
  // The trials are not trusted, so what they offer is checked here.
  const checked = <T>(instance: typeof trials.witness, ask: (check: Check) => T): T | undefined => {
    let answer: T | undefined;
    if (instance)
      obstacle(
        () => (answer = defined(() => ask(new Check(theory, claim, instance, guideFor)))),
        seconds,
      );
    return answer;
  };
  const counterexample = checked(trials.counterexample, (check) => check.counterexample());
  if (counterexample) return { claim, verdict: "refuted", counterexample };
  const undecided = (reason: string): Result => ({ claim, verdict: "undecided", reason });
  const { held } = trials;
  if (failure)
    return undecided(
      `${failure.message}${held > 0 ? `; it held at ${held} instance${held > 1 ? "s" : ""}` : ""}`,
    );
  // Anything follows from assumptions that contradict each other.
  if (!checked(trials.witness, (check) => check.isWitness()))
    return undecided("no instance was found that meets the assumptions");
  return { claim, verdict: "proved" };
}

/** Reads a file, and checks its recursive definitions. Throws `BadFile`. */
export function readChecked(text: string): Theory {
  const theory = readTheory(text);
  for (const [name, meaning] of theory.names) {
    if (meaning.kind !== "define") continue;
    const failure = obstacle(
      () => requireWellFounded(theory, name, meaning, guideFor),
      LIMITS.seconds,
    );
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
