import { createHash } from "node:crypto";
import fc from "fast-check";
import type { Inputs, Op } from "../oracle/operations.js";
import { ARBITRARIES } from "../testing/op-inputs.js";
import type { FixtureCase } from "./cases/fixtures.js";
import type { Trial } from "./verdicts/judge.js";
import { UNIT_TOLERANCE, makeCase } from "./cases/make-case.js";
import type { Adapter } from "./protocol.js";
import { MOST_TIMEOUTS, tryCase } from "./run-fixtures.js";

/** A generated case must pin at least six digits, which also keeps it far from any refusal. */
const MOST_CONDITION = 1e-6 / UNIT_TOLERANCE;
const MOST_SHRINK_TRIALS = 500;
/** Each fault costs a new process. */
const MOST_SHRINK_FAULTS = 60;

/** The case for an input, unless it is refused or ill-conditioned. Its id is the input's hash. */
function fairCase(op: Op, input: Inputs[Op]): FixtureCase | undefined {
  const hash = createHash("sha256").update(JSON.stringify(input)).digest("hex").slice(0, 10);
  const fixture = makeCase(`${op}/random-${hash}`, op, input);
  return (fixture.condition ?? Infinity) <= MOST_CONDITION ? fixture : undefined;
}

const kindOf = ({ verdict }: Trial): string => ("kind" in verdict ? verdict.kind : verdict.status);

/** Tries `runs` distinct cases of one op. It stops at a failure, and returns that shrunk, last. */
async function runOp(
  adapter: Adapter,
  op: Op,
  settings: { runs: number; seed: number },
  progress: (done: number, note: string) => void,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  const shrinks: Trial[] = [];
  const tried = new Map<string, Trial | undefined>();
  let original: Trial | undefined;
  let smallest: Trial | undefined;

  async function attempt(input: Inputs[Op], log: Trial[]): Promise<Trial | undefined> {
    const key = JSON.stringify(input);
    if (!tried.has(key)) {
      const fixture = fairCase(op, input);
      const trial = fixture && (await tryCase(adapter, fixture));
      tried.set(key, trial);
      if (trial) log.push(trial);
    }
    return tried.get(key);
  }

  function mayShrink(): boolean {
    const faults = shrinks.filter(({ answer }) => "fault" in answer).map(kindOf);
    return (
      !faults.includes("not-run") &&
      shrinks.length < MOST_SHRINK_TRIALS &&
      faults.length < MOST_SHRINK_FAULTS &&
      faults.filter((fault) => fault === "timeout").length < MOST_TIMEOUTS
    );
  }

  async function holds(input: Inputs[Op]): Promise<boolean> {
    if (!original) {
      progress(trials.length, op);
      const before = trials.length;
      const trial = await attempt(input, trials);
      fc.pre(trials.length > before);
      if (trial?.verdict.status === "failed") smallest = original = trials.pop();
      return !original;
    }
    if (!mayShrink()) return true;
    progress(trials.length, `${op}, shrinking a failure`);
    const trial = await attempt(input, shrinks);
    // A smaller input that fails in another way shows another fault.
    if (!trial || kindOf(trial) !== kindOf(original)) return true;
    smallest = trial;
    return false;
  }

  // Each op has a stream of its own, so that choosing ops changes no case.
  const seed = createHash("sha256").update(`${settings.seed} ${op}`).digest();
  const result = await fc.check(fc.asyncProperty(ARBITRARIES[op], holds), {
    numRuns: settings.runs,
    seed: seed.readInt32BE(),
    unbiased: true,
  });
  // A case that a dead adapter was never asked is no counterexample.
  if (original && kindOf(original) === "not-run") return [...trials, original];
  if (smallest) return [...trials, { ...smallest, original }];
  if (result.failed) throw result.errorInstance ?? new Error(`cannot generate cases for ${op}`);
  return trials;
}

export async function runRandom(
  adapter: Adapter,
  ops: readonly Op[],
  settings: { runs: number; seed: number },
  progress: (done: number, total: number, note: string) => void,
): Promise<Trial[]> {
  let trials: Trial[] = [];
  for (const [index, op] of ops.entries()) {
    const ofOp = await runOp(adapter, op, settings, (done, note) =>
      progress(index * settings.runs + done, ops.length * settings.runs, note),
    );
    trials = trials.concat(ofOp);
  }
  return trials;
}
