// Tries a claim at exact instances, the small ones first. What is found here counts only once
// instances/check.ts has confirmed it.

import { Check } from "../instances/check.js";
import type { Counterexample } from "../instances/check.js";
import { defined } from "../instances/exact.js";
import type { Instance } from "../instances/instance.js";
import type { Claim, Meaning, Theory } from "../language/syntax.js";
import { Exhausted } from "../limits.js";
import { guideFor } from "../search/guide.js";
import { Draft } from "./draft.js";
import { Draws } from "./draws.js";
import { Repair, parametersOf } from "./repair.js";

const [MOST_ATTEMPTS, MOST_CUTS, MOST_CHECKS] = [1500, 5, 60];
/** After so many attempts with no witness, the assumptions probably cannot be met. */
const MOST_IN_VAIN = 500;
/** A counterexample shows every matrix that has an assumed property, up to this side. */
const LARGEST_SHOWN = 30;

export interface Trials {
  /** The instances that met the assumptions, and at which the claim held. */
  held: number;
  witness?: Instance;
  counterexample?: Counterexample;
}

function complete(theory: Theory, { assumptions }: Claim, draft: Draft): void {
  const evaluator = draft.reader();
  for (const { name } of assumptions.properties) {
    const meaning = theory.names.get(name) as Extract<Meaning, { arity: number }>;
    if (
      meaning.arity === 0 &&
      (meaning.kind !== "matrix" || evaluator.size(meaning.shape.rows) <= LARGEST_SHOWN)
    )
      evaluator.lookup(name, []);
  }
}

/**
 * Stops at a counterexample, or once the claim has held at `enough` instances.
 *
 * @param bounded - Runs the claim's own evaluation, and may put a tighter limit on it.
 */
export function tryAtInstances(
  theory: Theory,
  claim: Claim,
  enough: number,
  bounded = <T>(work: () => T): T => work(),
  seed = 1,
): Trials {
  const [draws, trials]: [Draws, Trials] = [new Draws(seed), { held: 0 }];
  let [cuts, checks] = [0, 0];
  const attempt = (): void => {
    const draft = new Draft(theory, claim, draws);
    const repair = new Repair(draft, claim, draws);
    if (!repair.run()) return;
    const evaluator = draft.reader();
    const locals = parametersOf(claim, evaluator);
    const check = (instance: Instance): Check => (
      checks++,
      new Check(theory, claim, instance, guideFor)
    );
    let isSure = !repair.isSampled;
    if (!trials.witness) {
      const instance = { cells: new Map(draft.cells), tails: new Map(draft.tails) };
      if (!(isSure = check(instance).isWitness())) return;
      trials.witness = instance;
    }
    if (bounded(() => evaluator.holds(claim.comparison, locals)) !== false)
      return void (trials.held += +isSure);
    complete(theory, claim, draft);
    trials.counterexample = check(draft).counterexample();
  };
  for (
    ;
    draws.attempt < MOST_ATTEMPTS && cuts < MOST_CUTS && checks < MOST_CHECKS;
    draws.attempt++
  ) {
    try {
      defined(attempt);
    } catch (error) {
      if (!(error instanceof Exhausted || error instanceof RangeError)) throw error;
      cuts++;
    }
    const isEnough =
      trials.held >= enough || draws.attempt >= (trials.witness ? 5 * enough : MOST_IN_VAIN);
    if (trials.counterexample || isEnough) break;
  }
  return trials;
}
