import type { FixtureCase } from "./fixtures.js";
import { judge } from "./judge.js";
import type { Trial } from "./judge.js";
import { OPS } from "./protocol.js";
import type { Adapter, Answer, Question } from "./protocol.js";

/** A hang costs a whole timeout, and any other fault a restart. These bound both, for each op. */
export const MOST_TIMEOUTS = 2;
const MOST_FAULTS_UNANSWERED = 10;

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

function reasonToStop(trials: readonly Trial[]): string | undefined {
  const faults = trials.flatMap(({ answer }) =>
    "fault" in answer && answer.fault !== "not-run" ? [answer.fault] : [],
  );
  if (faults.filter((fault) => fault === "timeout").length >= MOST_TIMEOUTS) {
    return `${MOST_TIMEOUTS} cases of this op timed out`;
  }
  const hopeless =
    faults.length >= MOST_FAULTS_UNANSWERED && trials.every(({ answer }) => "fault" in answer);
  return hopeless ? `the first ${MOST_FAULTS_UNANSWERED} cases of this op got no reply` : undefined;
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
      const reason = reasonToStop(trials);
      if (reason) {
        const answer: Answer = { fault: "not-run", message: `not run: ${reason}` };
        trials.push({ fixture, answer, verdict: judge(fixture, answer), stderr: "" });
      } else trials.push(await tryCase(adapter, fixture, cases.slice(done + 1)));
    }
    all.push(...trials);
  }
  return all;
}
