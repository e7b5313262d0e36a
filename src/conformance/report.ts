import type { Op } from "../oracle/operations.js";
import type { WorstElement } from "./compare.js";
import type { FailureKind, Trial } from "./judge.js";
import { OPS, preview } from "./protocol.js";

export interface Failure {
  readonly kind: FailureKind;
  readonly message: string;
  /** The output, or `{ error: code }`. */
  readonly expected: unknown;
  /** The same of the adapter: cut to text if it is very long, and `null` if it gave neither. */
  readonly got: unknown;
  readonly worst: WorstElement | null;
  readonly stderr: string;
  /** The ids of the mistakes that give this answer. */
  readonly diagnoses: readonly string[];
  /** The shell command that runs this case alone, if the adapter is a command. */
  readonly rerun: string | null;
  /** For a generated case: its shrunk input, and the fixture file that holds it, if one does. */
  readonly counterexample: { readonly input: unknown; readonly file: string | null } | null;
}

export interface CaseResult {
  readonly id: string;
  readonly op: Op;
  /** `known` is a failure that the known-failures list names. */
  readonly status: "passed" | "failed" | "known" | "unsupported";
  readonly digits: number | null;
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
  readonly random: { readonly runs: number; readonly seed: number } | null;
  readonly totals: Counts;
  readonly ops: readonly (Counts & { readonly op: Op; readonly worstDigits: number | null })[];
  readonly diagnoses: readonly Diagnosis[];
  /** What fails the run but is no one case's failure. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  readonly cases: readonly CaseResult[];
}

const LONGEST_KEPT_ANSWER = 20_000;

/** Where a failure can be found again. */
export interface Replay {
  readonly rerun: string | null;
  readonly file: string | null;
}

function describeFailure(
  trial: Trial,
  diagnoses: readonly Diagnosis[],
  replay: () => Replay,
): Failure | null {
  const { fixture, answer, verdict, stderr, original } = trial;
  if (verdict.status !== "failed") return null;
  const said = "error" in answer ? { error: answer.error.code } : null;
  const text = preview("output" in answer ? answer.output : said, LONGEST_KEPT_ANSWER);
  let got: unknown;
  try {
    got = JSON.parse(text);
  } catch {
    got = text;
  }
  const { rerun, file } = replay();
  return {
    kind: verdict.kind,
    message: verdict.message,
    expected: fixture.expected ?? { error: fixture.error },
    got,
    worst: verdict.worst ?? null,
    stderr,
    diagnoses: diagnoses.filter(({ cases }) => cases.includes(fixture.id)).map(({ id }) => id),
    rerun,
    counterexample: original ? { input: fixture.input, file } : null,
  };
}

export function describeTrial(
  trial: Trial,
  diagnoses: readonly Diagnosis[],
  known: readonly string[],
  replay: () => Replay,
): CaseResult {
  const { id, op } = trial.fixture;
  const failure = describeFailure(trial, diagnoses, replay);
  const status = failure && known.includes(id) ? "known" : trial.verdict.status;
  return { id, op, status, digits: trial.verdict.digits, failure };
}

export function count(cases: readonly CaseResult[]): Counts {
  const counts = { passed: 0, failed: 0, known: 0, unsupported: 0 };
  for (const { status } of cases) counts[status]++;
  return counts;
}

export function summariseOps(cases: readonly CaseResult[]): Report["ops"] {
  return OPS.flatMap((op) => {
    const own = cases.filter((result) => result.op === op);
    const digits = own.flatMap((result) => result.digits ?? []).sort((a, b) => a - b);
    return own.length > 0 ? [{ op, ...count(own), worstDigits: digits[0] ?? null }] : [];
  });
}
