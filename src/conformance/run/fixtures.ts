import type { AnyModel } from "../../models/types.js";
import type { FixtureCase } from "../cases/case.js";
import { recipeOf } from "../cases/recipe-case.js";
import { OPS } from "../protocol.js";
import type { Answer } from "../protocol.js";
import { judge } from "../verdicts/judge.js";
import type { Trial } from "../verdicts/judge.js";
import { MOST_TIMEOUTS, tryCase } from "./examiner.js";
import type { Examiner, Progress } from "./examiner.js";

/** Each fault costs a restart. */
const MOST_UNANSWERED = 5;

/** An adapter that crashes on one kind of model may well answer another. */
function modelKinds(fixture: FixtureCase): string {
  const { model } = (recipeOf(fixture) ?? fixture.input) as { model?: AnyModel };
  return model?.kind === "separable"
    ? `${model.axis1.kind} ${model.axis2.kind}`
    : (model?.kind ?? "");
}

/** `trials` are the earlier ones of the case's op. */
function reasonNotToRun(fixture: FixtureCase, trials: readonly Trial[]): string | undefined {
  const faultOf = ({ answer }: Trial): string => ("fault" in answer ? answer.fault : "");
  if (trials.filter((trial) => faultOf(trial) === "timeout").length >= MOST_TIMEOUTS) {
    return `${MOST_TIMEOUTS} cases of this op timed out`;
  }
  const alike = trials.filter(
    (trial) =>
      trial.verdict.status !== "skipped" && modelKinds(trial.fixture) === modelKinds(fixture),
  );
  const hopeless =
    alike.length >= MOST_UNANSWERED && alike.every(faultOf) && faultOf(alike[1]) !== "not-run";
  return hopeless ? `the first ${MOST_UNANSWERED} cases of this kind got no reply` : undefined;
}

/** Tries the cases, which are in the order of the ops. */
export async function runFixtures(
  examiner: Examiner,
  cases: readonly FixtureCase[],
  progress: Progress,
): Promise<Trial[]> {
  const all: Trial[] = [];
  for (const op of OPS) {
    const trials: Trial[] = [];
    for (const fixture of cases.filter((each) => each.op === op)) {
      const done = all.length + trials.length;
      progress(done, cases.length, fixture.id);
      const reason =
        !examiner.skips(fixture) &&
        examiner.conventions.restated(fixture) &&
        reasonNotToRun(fixture, trials);
      if (reason) {
        const answer: Answer = { fault: "not-run", message: `not run: ${reason}` };
        trials.push({ fixture, answer, verdict: judge(fixture, answer), stderr: "" });
      } else trials.push(await tryCase(examiner, fixture, cases.slice(done + 1)));
    }
    all.push(...trials);
  }
  return all;
}
