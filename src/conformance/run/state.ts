// Failures that depend on earlier requests, as when an adapter caches by size.

import { isDeepStrictEqual } from "node:util";
import type { FixtureCase } from "../cases/case.js";
import { isModerate, sizeOf, volumeOf } from "../cases/size.js";
import { outcomeOf } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";
import { tryAfresh } from "./examiner.js";
import type { Examiner } from "./examiner.js";

/** What one run may spend on finding sequences: processes, and the numbers sent to them. */
export interface Budget {
  processes: number;
  volume: number;
}

export const stateBudget = (): Budget => ({ processes: 150, volume: 3e7 });

const couldBeState = (trial: Trial): boolean =>
  Boolean(trial.history?.length) && outcomeOf(trial) !== "timeout";

/** The fewest of `history` after which `fails` holds; it holds after all of them, and not after none. */
async function fewest(
  history: readonly FixtureCase[],
  fails: (before: readonly FixtureCase[]) => Promise<boolean>,
): Promise<readonly FixtureCase[]> {
  const inOrder = (cases: readonly FixtureCase[]): FixtureCase[] =>
    history.filter((each) => cases.includes(each));
  // The part of `candidates` that is needed beside `kept`: Junker's QuickXplain.
  async function needed(
    kept: readonly FixtureCase[],
    candidates: readonly FixtureCase[],
    mayDo: boolean,
  ): Promise<readonly FixtureCase[]> {
    if (mayDo && (await fails(inOrder(kept)))) return [];
    if (candidates.length === 1) return candidates;
    const [early, late] = [
      candidates.slice(0, candidates.length >> 1),
      candidates.slice(candidates.length >> 1),
    ];
    const ofLate = await needed([...kept, ...early], late, true);
    return [...(await needed([...kept, ...ofLate], early, ofLate.length > 0)), ...ofLate];
  }
  return needed([], history, false);
}

/** Retries a failure in a fresh process. If it passes there, the result has the `sequence` that shows it. */
export async function retryAlone(examiner: Examiner, trial: Trial, budget: Budget): Promise<Trial> {
  const { fixture, history = [] } = trial;
  if (!couldBeState(trial)) return trial;
  const fails = async (before: readonly FixtureCase[]): Promise<boolean> =>
    (await tryAfresh(examiner, [...before, fixture]))[before.length].verdict.status === "failed";
  budget.processes--;
  if (await fails([])) return trial;
  const failsWithinBudget = async (before: readonly FixtureCase[]): Promise<boolean> => {
    const volume = [...before, fixture].reduce((sum, each) => sum + volumeOf(each), 0);
    if (budget.processes <= 0 || volume > budget.volume) return false;
    budget.processes--;
    budget.volume -= volume;
    return fails(before);
  };
  // The likeliest causes are tried first, since they are few.
  const { rows, cols } = sizeOf(fixture);
  const ofOp = history.filter(({ op }) => op === fixture.op);
  const ofShape = ofOp.filter((each) => sizeOf(each).rows === rows && sizeOf(each).cols === cols);
  const candidates = [ofShape.slice(0, 1), history.slice(-1), ofShape, ofOp, history];
  for (const [k, before] of candidates.entries()) {
    const isNew =
      before.length > 0 &&
      !candidates
        .slice(0, k)
        .some((other) => other.length === before.length && other[0] === before[0]);
    if (isNew && (await failsWithinBudget(before))) {
      return { ...trial, sequence: [...(await fewest(before, failsWithinBudget)), fixture] };
    }
  }
  return { ...trial, sequence: null };
}

/**
 * Finds the failures that depend on state. A process for each would be slow, so they are first asked
 * again in one process, in reverse order. Those whose answers change are retried alone, and so is the
 * first failure of each op.
 */
export async function findState(examiner: Examiner, failures: readonly Trial[]): Promise<Trial[]> {
  const doubtful = failures.filter(couldBeState);
  const screened = doubtful
    .filter(({ fixture, answer }) => isModerate(fixture) && !("fault" in answer))
    .reverse();
  const again =
    screened.length > 1
      ? await tryAfresh(
          examiner,
          screened.map(({ fixture }) => fixture),
        )
      : [];
  const second = new Map(again.map((trial, i) => [screened[i], trial]));
  const budget = stateBudget();
  const keepsState = new Set<string>();
  const results: Trial[] = [];
  for (const trial of failures) {
    const { op } = trial.fixture;
    const repeat = second.get(trial);
    const hasChanged = repeat !== undefined && !isDeepStrictEqual(repeat.answer, trial.answer);
    const isFirst = doubtful.find(({ fixture }) => fixture.op === op) === trial;
    let result = trial;
    if (isFirst || ((hasChanged || keepsState.has(op)) && budget.processes > 0)) {
      result = await retryAlone(examiner, trial, budget);
    } else if (repeat?.verdict.status === "passed") result = { ...trial, sequence: null };
    if (result.sequence !== undefined) keepsState.add(op);
    results.push(result);
  }
  return results;
}
