import type { Fraction } from "mathjs";

/** The claim is neither proved nor refuted, for this reason. */
export class Undecided extends Error {}

/** A limit on the work was reached. */
export class Exhausted extends Undecided {}

/** For one attempt at a claim: to prove it, or to refute it. */
export const LIMITS = { steps: 5_000_000, seconds: 20, digits: 1200 };

const LARGEST = 10n ** BigInt(LIMITS.digits);
let allowance = { steps: Infinity, granted: Infinity, deadline: Infinity, sinceClock: 0 };

/** Runs `work` within the limits. Deep recursion counts as too much work. */
export function withinLimits<T>(work: () => T, seconds = LIMITS.seconds, steps = LIMITS.steps): T {
  const outer = allowance;
  allowance = {
    steps,
    granted: steps,
    deadline: performance.now() + 1000 * seconds,
    sinceClock: 0,
  };
  try {
    return work();
  } catch (error) {
    throw error instanceof RangeError ? new Exhausted("it is nested too deeply") : error;
  } finally {
    allowance = outer;
  }
}

export function spend(steps = 1): void {
  if ((allowance.steps -= steps) < 0)
    throw new Exhausted(`it takes over ${allowance.granted} steps`);
  if ((allowance.sinceClock += steps) < 64) return;
  allowance.sinceClock = 0;
  if (performance.now() > allowance.deadline) throw new Exhausted("its time ran out");
}

/** Passes a number on, and charges a step for making it. */
export function counted(value: Fraction): Fraction {
  spend();
  if (value.n > LARGEST || value.d > LARGEST)
    throw new Exhausted(`a number has over ${LIMITS.digits} digits`);
  return value;
}

/** The result of `work`, or `undefined` if it meets an obstacle other than a limit. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Undecided && !(error instanceof Exhausted)) return undefined;
    throw error;
  }
}

/** Runs a speculative step, and gives it up once it has taken so many of the steps that are left. */
export function withinShare<T>(steps: number, work: () => T): T | undefined {
  const reserve = Math.max(0, allowance.steps - steps);
  if (reserve === 0 || reserve === Infinity) return work();
  allowance.steps = steps;
  try {
    return work();
  } catch (error) {
    if (error instanceof Exhausted && allowance.steps < 0) return undefined;
    throw error;
  } finally {
    allowance.steps += reserve;
  }
}
