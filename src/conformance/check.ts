import { randomInt } from "node:crypto";
import type { Inputs } from "../oracle/operations.js";
import { FEWEST_NUMBERS, numbersTested } from "./sampling/cases.js";
import { CommandAdapter } from "./adapters/command.js";
import { functionAdapter } from "./adapters/functions.js";
import {
  NEWEST_EDITION,
  loadFixtures,
  opsOf,
  requireEdition,
  requireOps,
  select,
  selectOps,
} from "./cases/fixtures.js";
import { skipping } from "./cases/skip.js";
import { Conventions } from "./conventions/conventions.js";
import { DEFAULT_TIMEOUT, isCommand, validate } from "./options.js";
import type { CheckOptions, Subject } from "./options.js";
import type { Adapter } from "./protocol.js";
import { adviceOn } from "./reports/advice.js";
import { staleEntries } from "./reports/known-failures-file.js";
import { replay, resolveCommand } from "./reports/replay.js";
import { describeTrial, summarise } from "./reports/report.js";
import type { CaseResult, Counts, Report } from "./reports/report.js";
import type { Examiner, Progress } from "./run/examiner.js";
import { runFixtures } from "./run/fixtures.js";
import { findOnsets } from "./run/onset.js";
import { findState } from "./run/state.js";
import type { Trial } from "./verdicts/judge.js";
import { idOf, isUnsupported, standing, unpinnedWarnings } from "./verdicts/known-failures.js";
import type { KnownFailure } from "./verdicts/known-failures.js";

const MOST_NAMED = 5;

function connect(subject: Subject, seconds = DEFAULT_TIMEOUT): Adapter {
  return isCommand(subject)
    ? new CommandAdapter(resolveCommand(subject), seconds)
    : functionAdapter(subject, seconds);
}

const hasFailed = ({ verdict }: Trial): boolean => verdict.status === "failed";

/** Asks the adapter more about its new failures: whether they need earlier requests, or size. */
async function investigate(
  examiner: Examiner,
  trials: readonly Trial[],
  known: readonly KnownFailure[],
  progress: Progress,
): Promise<Trial[]> {
  const failures = trials.filter((trial) => hasFailed(trial) && !standing(trial, known).isKnown);
  const note = (text: string): void => progress(trials.length, trials.length, text);
  if (failures.length > 0) note("retrying the failures");
  const retried = await findState(examiner, failures);
  const found = await findOnsets(examiner, retried, (op) =>
    note(`${op}, finding the size at which it fails`),
  );
  return trials.map((trial) => found[failures.indexOf(trial)] ?? trial);
}

function weakSimulations(trials: readonly Trial[]): string[] {
  return trials
    .filter(
      ({ fixture, verdict }) =>
        fixture.op === "simulate" && !fixture.error && verdict.status === "passed",
    )
    .filter(({ fixture }) => numbersTested(fixture.input as Inputs["simulate"]) < FEWEST_NUMBERS)
    .map(
      ({ fixture }) =>
        `${fixture.id} has too few draws to catch a standard deviation that is 10% out`,
    );
}

/** The unsupported cases that the known failures do not list. */
function unlisted(cases: readonly CaseResult[], known: readonly KnownFailure[]): string[] {
  const listed = new Set(known.filter(isUnsupported).map(idOf));
  const ids = cases
    .filter(({ id, status }) => status === "unsupported" && !listed.has(id))
    .map(({ id }) => id);
  if (ids.length === 0) return [];
  if (listed.size === 0) return [`--strict allows no unsupported case, and found ${ids.length}`];
  const more = ids.length > MOST_NAMED ? `, and ${ids.length - MOST_NAMED} more` : "";
  return [
    `--strict allows only the unsupported cases that are listed, and found ${ids.slice(0, MOST_NAMED).join(", ")}${more}`,
  ];
}

function untested({ passed, failed, known, unsupported, skipped }: Counts): string[] {
  if (passed + failed + known > 0) return [];
  const reasons = [unsupported > 0 && "unsupported", skipped > 0 && "skipped"].filter(Boolean);
  return [
    `nothing was tested: ${reasons.length > 0 ? `every case was ${reasons.join(" or ")}` : "no case was selected"}`,
  ];
}

/** The report of `check`, and the trial behind each of its cases. */
export async function examine(
  subject: Subject,
  options: CheckOptions,
): Promise<{ report: Report; trials: readonly Trial[] }> {
  validate(subject, options);
  const {
    fixtures,
    suite = "core",
    digits,
    knownFailures = [],
    skip = [],
    onProgress = () => {},
  } = options;
  const random = options.random
    ? { runs: options.random, seed: options.seed ?? randomInt(2 ** 31) }
    : null;
  const edition = requireEdition(options);
  const all = random ? [] : loadFixtures({ fixtures, suite: options.suite, edition });
  // Any op of an edition can be generated, whatever the suite.
  requireOps(random ? { ...options, suite: "full" } : options);
  const chosen = select(all, options);
  // One list of skips or known failures may serve every suite and edition.
  const isListed = !random && !fixtures && skip.length + knownFailures.length > 0;
  const ids = (isListed ? loadFixtures({ suite: "full", edition: NEWEST_EDITION }) : all).map(
    ({ id }) => id,
  );
  const conventions = new Conventions(options.conventions);
  const adapter = connect(subject, options.timeout);
  const examiner = { adapter, digits, skips: skipping(skip, ids), conventions };
  let trials: Trial[];
  try {
    if (random) {
      const { runRandom } = await import("./run/random.js");
      trials = await runRandom(
        examiner,
        selectOps(options.ops ?? opsOf(suite, edition)),
        { ...random, suite, edition },
        onProgress,
      );
    } else {
      trials = await runFixtures(examiner, chosen, onProgress);
      trials = await investigate(examiner, trials, knownFailures, onProgress);
    }
  } finally {
    await adapter.close();
  }

  const failures = trials.filter(hasFailed);
  const diagnoses =
    failures.length > 0 ? (await import("./diagnosis/diagnose.js")).diagnose(failures) : [];
  const warnings = [
    ...adapter.warnings,
    ...unpinnedWarnings(knownFailures),
    ...(fixtures ? weakSimulations(trials) : []),
  ];
  const command = isCommand(subject) ? subject : undefined;
  const cases = trials.map((trial) =>
    describeTrial(trial, diagnoses, knownFailures, () => replay(trial, command, options, warnings)),
  );
  const unexplained = trials.filter(
    (_, k) => cases[k].status === "failed" && cases[k].failure?.diagnoses.length === 0,
  );
  const onFits =
    unexplained.length > 0
      ? (await import("./diagnosis/lost-likelihood.js")).lostLikelihood(unexplained)
      : [];
  const { totals, groups, largest, ops } = summarise(trials, cases);
  const idle = untested(totals);
  const problems = [
    ...adapter.problems,
    ...staleEntries(knownFailures, ids, cases),
    ...(options.strict && idle.length === 0 ? unlisted(cases, knownFailures) : []),
    ...idle,
  ];
  const report: Report = {
    version: 1,
    ok: totals.failed === 0 && problems.length === 0,
    suite: fixtures ? null : suite,
    edition: fixtures ? null : edition,
    digits: digits ?? null,
    conventions: conventions.ids,
    random,
    totals,
    groups,
    largest,
    ops,
    diagnoses,
    advice: [...adviceOn(trials, cases, diagnoses, conventions.ids), ...onFits],
    problems,
    warnings,
    cases,
  };
  return { report, trials };
}
