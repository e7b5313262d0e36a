import type { FixtureCase } from "../cases/case.js";
import type { Skip } from "../cases/skip.js";
import { caseOf } from "../conventions/conventions.js";
import type { Conventions } from "../conventions/conventions.js";
import type { Adapter, Answer } from "../protocol.js";
import { judge } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";

/** A hang costs a whole timeout, so an op is given up after this many. */
export const MOST_TIMEOUTS = 2;

export type Progress = (done: number, total: number, note: string) => void;

/** An adapter, and the terms on which its answers are judged. */
export interface Examiner {
  readonly adapter: Adapter;
  readonly digits?: number;
  readonly skips: Skip;
  readonly conventions: Conventions;
}

/** Stands for the answer of a case that did not fail, which may be large and is not needed again. */
const FORGOTTEN: Answer = { output: null };

export async function tryCase(
  { adapter, digits, skips, conventions }: Examiner,
  given: FixtureCase,
  upcoming: readonly FixtureCase[] = [],
): Promise<Trial> {
  const fixture = skips(given) ? undefined : conventions.restated(given);
  if (!fixture)
    return {
      fixture: given,
      answer: FORGOTTEN,
      verdict: { status: "skipped", digits: null },
      stderr: "",
    };
  const questions = [
    fixture,
    ...upcoming.flatMap((next) => (!skips(next) && conventions.restated(next)) || []),
  ].map((each) => conventions.question(each));
  const answer = conventions.read(fixture, await adapter.ask(questions[0], questions.slice(1)));
  const verdict = judge(fixture, answer, digits);
  if (verdict.status !== "failed") return { fixture, answer: FORGOTTEN, verdict, stderr: "" };
  if (verdict.kind === "not-run") return { fixture, answer, verdict, stderr: "" };
  const history = adapter.history.flatMap((question) => caseOf(question) ?? []);
  return { fixture, answer, verdict, history, stderr: await adapter.stderr() };
}

/** Tries the cases, in order, in a fresh process. */
export async function tryAfresh(
  examiner: Examiner,
  cases: readonly FixtureCase[],
): Promise<Trial[]> {
  await examiner.adapter.close();
  const trials: Trial[] = [];
  for (const [index, fixture] of cases.entries())
    trials.push(await tryCase(examiner, fixture, cases.slice(index + 1)));
  return trials;
}
