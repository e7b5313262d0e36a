import { createHash } from "node:crypto";
import fc from "fast-check";
import type { Edition, Op } from "../../oracle/operations.js";
import { drawsFor } from "../../testing/draws.js";
import type { Draw } from "../../testing/draws.js";
import { laterDraws } from "../../testing/later-draws.js";
import type { Suite } from "../cases/fixtures.js";
import { fairCase, fairRecipeCase } from "../cases/make-case.js";
import { recipeOf } from "../cases/recipe-case.js";
import { outcomeOf } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";
import { MOST_TIMEOUTS, tryCase } from "./examiner.js";
import type { Examiner, Progress } from "./examiner.js";
import { shrinkRecipe } from "./onset.js";
import { retryAlone, stateBudget } from "./state.js";

const MOST_SHRINK_TRIALS = 500;
/** These ops take the oracle or the adapter far longer, so their count includes inputs that are not fair. */
const MOST_SLOW_SHRINKS: Partial<Record<Op, number>> = { reml: 40, simulate: 40 };
/** Each fault costs a new process. */
const MOST_SHRINK_FAULTS = 60;

interface Settings {
  readonly runs: number;
  readonly seed: number;
  readonly suite: Suite;
  readonly edition: Edition;
}

/** Tries `runs` distinct cases of one op. It stops at a failure, and returns that shrunk, last. */
async function runOp(
  examiner: Examiner,
  op: Op,
  settings: Settings,
  progress: (done: number, note: string) => void,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  const shrinks: Trial[] = [];
  const tried = new Map<string, Trial | undefined>();
  let original: Trial | undefined;
  let smallest: Trial | undefined;
  let triedBefore = 0;

  async function attempt(draw: Draw, log: Trial[]): Promise<Trial | undefined> {
    const key = JSON.stringify(draw);
    if (!tried.has(key)) {
      const fixture =
        "recipe" in draw
          ? fairRecipeCase(op, draw.recipe)
          : fairCase(op, draw.input, settings.edition);
      const trial = fixture && (await tryCase(examiner, fixture));
      tried.set(key, trial);
      if (trial) log.push(trial);
    }
    return tried.get(key);
  }

  /** A recipe is shrunk afterwards, by its sizes. A failure that needs earlier requests is not shrunk. */
  function mayShrink({ fixture, sequence }: Trial): boolean {
    const faults = shrinks.filter(({ answer }) => "fault" in answer).map(outcomeOf);
    return (
      sequence === undefined &&
      !recipeOf(fixture) &&
      !faults.includes("not-run") &&
      shrinks.length < MOST_SHRINK_TRIALS &&
      tried.size - triedBefore < (MOST_SLOW_SHRINKS[op] ?? Infinity) &&
      faults.length < MOST_SHRINK_FAULTS &&
      faults.filter((fault) => fault === "timeout").length < MOST_TIMEOUTS
    );
  }

  async function holds(draw: Draw): Promise<boolean> {
    if (!original) {
      progress(trials.length, op);
      const before = trials.length;
      const trial = await attempt(draw, trials);
      fc.pre(trials.length > before);
      if (trial?.verdict.status !== "failed") return true;
      triedBefore = tried.size;
      smallest = original = await retryAlone(examiner, trials.pop() as Trial, stateBudget());
      return false;
    }
    if (!mayShrink(original)) return true;
    progress(trials.length, `${op}, shrinking a failure`);
    const trial = await attempt(draw, shrinks);
    // A smaller input that fails in another way shows another fault.
    if (!trial || outcomeOf(trial) !== outcomeOf(original)) return true;
    smallest = trial;
    return false;
  }

  // Each op has a stream of its own, so that choosing ops changes no case.
  const seed = createHash("sha256").update(`${settings.seed} ${op}`).digest();
  const draws = (settings.edition === 1 ? drawsFor : laterDraws)(op, settings.suite);
  const result = await fc.check(fc.asyncProperty(draws, holds), {
    numRuns: settings.runs,
    seed: seed.readInt32BE(),
    unbiased: true,
  });
  if (!original || !smallest) {
    if (result.failed) throw result.errorInstance ?? new Error(`cannot generate cases for ${op}`);
    return trials;
  }
  // A case that a dead adapter was never asked is no counterexample.
  if (outcomeOf(original) === "not-run") return [...trials, original];
  if (recipeOf(original.fixture) && original.sequence === undefined) {
    progress(trials.length, `${op}, shrinking a failure`);
    smallest = await shrinkRecipe(examiner, original);
  }
  // What is saved must fail alone. The next op starts afresh, so that no sequence holds these trials.
  if (smallest !== original) {
    const alone = await retryAlone(examiner, smallest, { processes: 0, volume: 0 });
    if (alone.sequence !== undefined) smallest = original;
  }
  await examiner.adapter.close();
  return [...trials, { ...smallest, original }];
}

export async function runRandom(
  examiner: Examiner,
  ops: readonly Op[],
  settings: Settings,
  progress: Progress,
): Promise<Trial[]> {
  let trials: Trial[] = [];
  for (const [index, op] of ops.entries()) {
    const ofOp = await runOp(examiner, op, settings, (done, note) =>
      progress(index * settings.runs + done, ops.length * settings.runs, note),
    );
    trials = trials.concat(ofOp);
  }
  return trials;
}
