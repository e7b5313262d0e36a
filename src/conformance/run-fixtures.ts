import type { FixtureCase } from "./cases/fixtures.js";
import { judge } from "./verdicts/judge.js";
import type { Trial } from "./verdicts/judge.js";
import { OPS } from "./protocol.js";
import type { Adapter, Answer, Question } from "./protocol.js";

/** A hang costs a whole timeout, and any other fault a restart. These bound both. */
export const MOST_TIMEOUTS = 2;
const MOST_UNANSWERED = 5;

export async function tryCase(
  adapter: Adapter,
  fixture: FixtureCase,
  upcoming?: readonly Question[],
): Promise<Trial> {
  const answer = await adapter.ask(fixture, upcoming);
  const verdict = judge(fixture, answer);
  const wantsLog = verdict.status === "failed" && verdict.kind !== "not-run";
  return { fixture, answer, verdict, stderr: wantsLog ? await adapter.stderr() : "" };
}

/** An adapter that crashes on one kind of model may well answer another. */
function modelKinds({ input }: FixtureCase): string {
  if (!("model" in input)) return "";
  const { model } = input;
  return model.kind === "separable" ? `${model.axis1.kind} ${model.axis2.kind}` : model.kind;
}

/** `trials` are the earlier ones of the case's op. */
function reasonToSkip(fixture: FixtureCase, trials: readonly Trial[]): string | undefined {
  const faultOf = ({ answer }: Trial): string => ("fault" in answer ? answer.fault : "");
  if (trials.filter((trial) => faultOf(trial) === "timeout").length >= MOST_TIMEOUTS) {
    return `${MOST_TIMEOUTS} cases of this op timed out`;
  }
  const alike = trials.filter((trial) => modelKinds(trial.fixture) === modelKinds(fixture));
  const hopeless =
    alike.length >= MOST_UNANSWERED && alike.every(faultOf) && faultOf(alike[1]) !== "not-run";
  return hopeless ? `the first ${MOST_UNANSWERED} cases of this kind got no reply` : undefined;
}

/** Tries the cases, which are in the order of the ops. */
export async function runFixtures(
  adapter: Adapter,
  cases: readonly FixtureCase[],
  progress: (done: number, total: number, id: string) => void,
): Promise<Trial[]> {
  const all: Trial[] = [];
  for (const op of OPS) {
    const trials: Trial[] = [];
    for (const fixture of cases.filter((each) => each.op === op)) {
      const done = all.length + trials.length;
      progress(done, cases.length, fixture.id);
      const reason = reasonToSkip(fixture, trials);
      if (reason) {
        const answer: Answer = { fault: "not-run", message: `not run: ${reason}` };
        trials.push({ fixture, answer, verdict: judge(fixture, answer), stderr: "" });
      } else trials.push(await tryCase(adapter, fixture, cases.slice(done + 1)));
    }
    all.push(...trials);
  }
  return all;
}
