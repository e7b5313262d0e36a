import { randomInt } from "node:crypto";
import { CommandAdapter } from "./adapters/command.js";
import { functionAdapter } from "./adapters/functions.js";
import type { Implementation } from "./adapters/functions.js";
import { loadFixtures, select, selectOps } from "./cases/fixtures.js";
import type { Selection } from "./cases/fixtures.js";
import type { Trial } from "./verdicts/judge.js";
import { staleEntries } from "./verdicts/known-failures.js";
import { messageOf } from "./protocol.js";
import type { Adapter } from "./protocol.js";
import { checkCommandLine, resolveCommand, saveCase } from "./reports/replay.js";
import { count, describeTrial, summariseOps } from "./reports/report.js";
import type { Replay, Report } from "./reports/report.js";
import { runFixtures } from "./run-fixtures.js";

export interface CheckOptions extends Selection {
  /** Run this many generated cases per op, in place of the fixtures. */
  readonly random?: number;
  /** The seed of the generated cases. Default: a fresh one, which the report gives. */
  readonly seed?: number;
  /** The folder for shrunk counterexamples. Default: they are not saved. */
  readonly save?: string;
  /** The ids of cases that are expected to fail. One that does not fail fails the run. */
  readonly knownFailures?: readonly string[];
  /** Whether an unsupported case fails the run. Default false. */
  readonly strict?: boolean;
  /** The seconds allowed for a reply, start-up included. Default 10. */
  readonly timeout?: number;
  readonly onProgress?: (done: number, total: number, note: string) => void;
}

/** A command with its arguments, or plain functions. */
type Subject = readonly string[] | Implementation;

const DEFAULT_TIMEOUT = 10;
const LONGEST_TIMEOUT = 86_400;
const MOST_RUNS = 100_000;

const isCommand = (subject: Subject): subject is readonly string[] => Array.isArray(subject);

function validate(subject: Subject, options: CheckOptions): void {
  const { random, seed, timeout = DEFAULT_TIMEOUT } = options;
  const demand = (holds: unknown, message: string): void => {
    if (!holds) throw new Error(message);
  };
  demand(
    subject instanceof Object,
    "the adapter must be a command as an array, or an object of functions",
  );
  if (isCommand(subject)) demand(subject[0], "name the adapter's command after --");
  else {
    // A misspelt op would pass for an unsupported one.
    selectOps(Object.keys(subject));
  }
  demand(timeout > 0 && timeout <= LONGEST_TIMEOUT, `timeout must be in (0, ${LONGEST_TIMEOUT}]`);
  if (random === undefined) return demand(seed === undefined, "a seed needs --random");
  demand(
    Number.isInteger(random) && random >= 1 && random <= MOST_RUNS,
    `random must be a whole number from 1 to ${MOST_RUNS}`,
  );
  demand(seed === undefined || Number.isSafeInteger(seed), "seed must be a whole number");
  demand(
    !options.fixtures && !options.ids && !options.knownFailures,
    "--random generates its cases, so it takes no fixtures, ids or known failures",
  );
}

function connect(subject: Subject, seconds = DEFAULT_TIMEOUT): Adapter {
  return isCommand(subject)
    ? new CommandAdapter(resolveCommand(subject), seconds)
    : functionAdapter(subject, seconds);
}

/** Saves a counterexample, and words the command that repeats a failure. */
function replay(trial: Trial, subject: Subject, options: CheckOptions, warn: string[]): Replay {
  const { fixture, original } = trial;
  let file: string | null = null;
  try {
    if (original && options.save !== undefined) file = saveCase(options.save, fixture);
  } catch (error) {
    warn.push(messageOf(error));
  }
  if (!isCommand(subject) || (options.random && !file)) return { rerun: null, file };
  const flags = [
    ...(file ? [file] : (options.fixtures ?? [])).flatMap((path) => ["--fixtures", path]),
    ...(file ? [] : ["--id", fixture.id]),
    ...(options.timeout === undefined ? [] : ["--timeout", String(options.timeout)]),
  ];
  return { rerun: checkCommandLine(flags, subject), file };
}

/**
 * Runs the fixtures, or generated cases, against an implementation. A failed check is a report
 * whose `ok` is false. Only bad options and a command that cannot start throw.
 *
 * @example const report = await check({ lse: ({ y, x }) => ({ beta: myFit(y, x) }) });
 * @example const report = await check(["python3", "adapter.py"], { ops: ["pbe"] });
 */
export async function check(subject: Subject, options: CheckOptions = {}): Promise<Report> {
  validate(subject, options);
  const { knownFailures = [], onProgress = () => {} } = options;
  const random = options.random
    ? { runs: options.random, seed: options.seed ?? randomInt(2 ** 31) }
    : null;
  const all = random ? [] : loadFixtures({ fixtures: options.fixtures });
  const chosen = select(all, options);
  const adapter = connect(subject, options.timeout);
  let trials: Trial[];
  try {
    if (random) {
      const { runRandom } = await import("./run-random.js");
      trials = await runRandom(adapter, selectOps(options.ops), random, onProgress);
    } else trials = await runFixtures(adapter, chosen, onProgress);
  } finally {
    await adapter.close();
  }

  const failures = trials.filter(({ verdict }) => verdict.status === "failed");
  const diagnoses =
    failures.length > 0 ? (await import("./diagnosis/diagnose.js")).diagnose(failures) : [];
  const warnings = [...adapter.warnings];
  const cases = trials.map((trial) =>
    describeTrial(trial, diagnoses, knownFailures, () => replay(trial, subject, options, warnings)),
  );
  const totals = count(cases);
  const problems = [...adapter.problems, ...staleEntries(knownFailures, all, cases)];
  if (totals.unsupported === cases.length) {
    const reason = cases.length > 0 ? "every case was unsupported" : "no case was selected";
    problems.push(`nothing was tested: ${reason}`);
  } else if (options.strict && totals.unsupported > 0) {
    problems.push(`--strict allows no unsupported case, and found ${totals.unsupported}`);
  }
  const ok = totals.failed === 0 && problems.length === 0;
  const ops = summariseOps(cases);
  return { version: 1, ok, random, totals, ops, diagnoses, problems, warnings, cases };
}
