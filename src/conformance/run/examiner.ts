import type { Inputs } from "../../oracle/operations.js";
import type { FixtureCase } from "../cases/case.js";
import type { Skip } from "../cases/skip.js";
import { caseOf } from "../conventions/conventions.js";
import type { Conventions } from "../conventions/conventions.js";
import type { Adapter, Answer } from "../protocol.js";
import { judge } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";
import { seedFailure } from "./seeds.js";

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
  let answer = conventions.read(fixture, await adapter.ask(questions[0], questions.slice(1)));
  let verdict = judge(fixture, answer, digits);
  const earlier = adapter.history;
  if (fixture.op === "simulate" && verdict.status === "passed" && "output" in answer) {
    const input = questions[0].input as Inputs["simulate"];
    const failure = await seedFailure(adapter, fixture, input, answer.output);
    // Fields that are right but for their seed give a diagnosis nothing to explain.
    if (failure) ({ verdict, answer = FORGOTTEN } = failure);
  }
  if (verdict.status !== "failed") return { fixture, answer: FORGOTTEN, verdict, stderr: "" };
  if (verdict.kind === "not-run") return { fixture, answer, verdict, stderr: "" };
  const history = earlier.flatMap((question) => caseOf(question) ?? []);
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
