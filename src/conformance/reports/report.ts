import type { Op } from "../../oracle/operations.js";
import type { WorstElement } from "../verdicts/compare.js";
import type { FailureKind, Trial } from "../verdicts/judge.js";
import { outcomeOf } from "../verdicts/judge.js";
import { standing } from "../verdicts/known-failures.js";
import type { KnownFailure } from "../verdicts/known-failures.js";
import type { Suite } from "../cases/fixtures.js";
import { recipeOf } from "../cases/recipe-case.js";
import { largestOf, sizeOf } from "../cases/size.js";
import type { Size } from "../cases/size.js";
import { GROUPS, groupOf } from "../cases/skip.js";
import type { Group } from "../cases/skip.js";
import type { Replay } from "./replay.js";
import { OPS, preview } from "../protocol.js";

export interface Failure {
  readonly kind: FailureKind;
  readonly message: string;
  /** The output, or `{ error: code }`. Simulated fields have `null`. */
  readonly expected: unknown;
  /** The same of the adapter: cut to text if it is very long, and `null` if it gave neither. */
  readonly got: unknown;
  readonly worst: WorstElement | null;
  /** Of a wrong value: the most `digits` with which it would pass. */
  readonly accuracy: number | null;
  readonly stderr: string;
  /** The ids of the mistakes that give this answer. */
  readonly diagnoses: readonly string[];
  /** Where a failure that needs size starts, such as "right up to 64 rows, wrong from 65". */
  readonly onset: string | null;
  /** If a fresh process passes this case: the ids of the fewest requests that show the failure. */
  readonly sequence: readonly string[] | null;
  /** The shell command that repeats the failure, if the adapter is a command. */
  readonly rerun: string | null;
  /** For a generated case: its shrunk input, and the fixture file that holds it, if one does. */
  readonly counterexample: { readonly input: unknown; readonly file: string | null } | null;
}

export interface CaseResult {
  readonly id: string;
  readonly op: Op;
  readonly group: Group;
  /** `known` is a failure that the known-failures list names. */
  readonly status: "passed" | "failed" | "known" | "unsupported" | "skipped";
  readonly digits: number | null;
  /** Those of its lattice or axis, or 0 if it has none. */
  readonly cells: number;
  readonly failure: Failure | null;
}

export type Counts = Readonly<Record<CaseResult["status"], number>>;

export interface Diagnosis {
  readonly id: string;
  readonly title: string;
  readonly remedy: string;
  /** The ids of the cases that it explains. */
  readonly cases: readonly string[];
}

/** What `check` found. It is plain JSON. */
export interface Report {
  readonly version: 1;
  /** No case failed, and there is no problem. */
  readonly ok: boolean;
  /** `null` for fixtures of the caller's own. */
  readonly suite: Suite | null;
  /** `null` for those too. A report of an earlier release has none, and is of edition 1. */
  readonly edition?: number | null;
  /** The correct digits that were enough to pass, beside the tolerances. */
  readonly digits: number | null;
  /** The definitions in force that are not the protocol's. A report of an earlier release has none. */
  readonly conventions?: readonly string[];
  readonly random: { readonly runs: number; readonly seed: number } | null;
  readonly totals: Counts;
  readonly groups: Readonly<Record<Group, Counts>>;
  /** The largest of each measure among the values that were tested. */
  readonly largest: Size;
  readonly ops: readonly (Counts & {
    readonly op: Op;
    readonly worstDigits: number | null;
    readonly largest: Size;
  })[];
  readonly diagnoses: readonly Diagnosis[];
  /** What the failures have in common, and the option that would accept them. */
  readonly advice: readonly string[];
  /** What fails the run but is no one case's failure. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  readonly cases: readonly CaseResult[];
}

const LONGEST_KEPT_ANSWER = 20_000;

/** A value as plain JSON, or the start of its text if it is very long. */
function kept(value: unknown): unknown {
  const text = preview(value, LONGEST_KEPT_ANSWER);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function describeFailure(
  trial: Trial,
  diagnoses: readonly Diagnosis[],
  replay: () => Replay,
  excess?: string,
): Failure | null {
  const { fixture, answer, verdict, stderr, original, sequence, onset } = trial;
  if (verdict.status !== "failed") return null;
  const said = "error" in answer ? { error: answer.error.code } : null;
  const expected = fixture.expected ?? (fixture.error ? { error: fixture.error } : null);
  const { rerun, file } = replay();
  return {
    kind: verdict.kind,
    message: excess
      ? `${verdict.message}. This is not the known failure: ${excess}`
      : verdict.message,
    expected: recipeOf(fixture) ? kept(expected) : expected,
    got: kept("output" in answer ? answer.output : said),
    worst: verdict.worst ?? null,
    accuracy: verdict.accuracy ?? null,
    stderr,
    diagnoses: diagnoses.filter(({ cases }) => cases.includes(fixture.id)).map(({ id }) => id),
    onset: onset ?? null,
    sequence: sequence?.map(({ id }) => id) ?? null,
    rerun,
    counterexample: original ? { input: fixture.input, file } : null,
  };
}

export function describeTrial(
  trial: Trial,
  diagnoses: readonly Diagnosis[],
  known: readonly KnownFailure[],
  replay: () => Replay,
): CaseResult {
  const { fixture, verdict } = trial;
  const { isKnown, excess } = standing(trial, known);
  const failure = describeFailure(trial, diagnoses, replay, excess);
  const status = isKnown ? "known" : verdict.status;
  return {
    id: fixture.id,
    op: fixture.op,
    group: groupOf(fixture),
    status,
    digits: verdict.digits,
    cells: sizeOf(fixture).cells,
    failure,
  };
}

function count(cases: readonly CaseResult[]): Counts {
  const counts = { passed: 0, failed: 0, known: 0, unsupported: 0, skipped: 0 };
  for (const { status } of cases) counts[status]++;
  return counts;
}

/** Only a case whose value was asked for, and judged, has tested its size. */
const largestTested = (trials: readonly Trial[]): Size =>
  largestOf(
    trials
      .filter(
        (trial) =>
          !trial.fixture.error && !["unsupported", "skipped", "not-run"].includes(outcomeOf(trial)),
      )
      .map(({ fixture }) => sizeOf(fixture)),
  );

export function summarise(
  trials: readonly Trial[],
  cases: readonly CaseResult[],
): Pick<Report, "totals" | "groups" | "largest" | "ops"> {
  const [values, gaps, refusals] = GROUPS.map((name) =>
    count(cases.filter(({ group }) => group === name)),
  );
  const ops = OPS.flatMap((op) => {
    const own = cases.filter((result) => result.op === op);
    const digits = own.flatMap((result) => result.digits ?? []).sort((a, b) => a - b);
    const largest = largestTested(trials.filter(({ fixture }) => fixture.op === op));
    return own.length > 0 ? [{ op, ...count(own), worstDigits: digits[0] ?? null, largest }] : [];
  });
  return {
    totals: count(cases),
    groups: { values, gaps, refusals },
    largest: largestTested(trials),
    ops,
  };
}
