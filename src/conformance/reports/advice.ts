import { isWithinSinglePrecision } from "../verdicts/compare.js";
import { CONVENTIONS } from "../conventions/conventions.js";
import type { Trial } from "../verdicts/judge.js";
import type { CaseResult, Diagnosis } from "./report.js";

/**
 * A wrong value is a close miss with four correct digits. An ill-conditioned case may keep fewer, if
 * single precision could lose the rest: three, or one where the answers are seen to be floats.
 */
function isClose({ verdict }: Trial, isSingle: boolean): boolean {
  if (verdict.status !== "failed" || !verdict.worst) return false;
  const { accuracy = 0, worst } = verdict;
  const couldBeSingle = isWithinSinglePrecision(
    Math.abs(worst.got - worst.expected) / worst.tolerance,
  );
  return accuracy >= (couldBeSingle ? (isSingle ? 1 : 3) : 4);
}

const ROUNDING_MISTAKES = ["single-precision", "rounded-output"];

/** Code with one of these does take missing cells, so to skip them would hide its bug. */
const GAP_MISTAKES = ["determinant-of-full-lattice", "missing-cells-counted"];

function conventionAdvice(failed: readonly CaseResult[], inForce: readonly string[]): string[] {
  const named = CONVENTIONS.filter((id) =>
    failed.some(({ failure }) => failure?.diagnoses.includes(id)),
  );
  const added = named.filter((id) => !inForce.includes(id));
  if (added.length === 0) return [];
  const hasRange = (ids: readonly string[]): boolean => ids.some((id) => id.startsWith("matern-"));
  // A diagnosis is read in the protocol's terms, so under one Matérn range it cannot name another.
  if (hasRange(inForce) && hasRange(added)) return [];
  return [
    `If ${added.join(" and ")} ${added.length > 1 ? "are your code's own definitions" : "is your code's own definition"}, ` +
      `run with --convention ${[...inForce, ...added].join(",")}. The answers are then judged under that, at full tolerance.`,
  ];
}

/** What all the failures have in common. */
export function adviceOn(
  trials: readonly Trial[],
  cases: readonly CaseResult[],
  diagnoses: readonly Diagnosis[],
  inForce: readonly string[],
): string[] {
  const failed = cases.filter(
    ({ status, failure }) => status === "failed" && failure?.kind !== "not-run",
  );
  if (failed.length === 0) return [];
  const advice = conventionAdvice(failed, inForce);
  const groups = (["refusals", "gaps"] as const).filter((name) =>
    failed.some(({ group }) => group === name),
  );
  const values = cases.filter(({ group }) => group === "values");
  const isRight =
    values.some(({ status }) => status === "passed") &&
    values.every(({ status }) => status !== "failed");
  const handlesGaps = diagnoses.some(({ id }) => GAP_MISTAKES.includes(id));
  if (isRight && !handlesGaps) {
    const what = { refusals: "refusals of bad input", gaps: "cases with missing cells (gaps)" };
    advice.push(
      `Only ${groups.map((name) => what[name]).join(" and ")} failed: no value on a complete lattice did. ` +
        `If your code leaves those to its caller, add --skip ${groups.join(",")}.`,
    );
  }

  const wrong = failed
    .filter(({ group }) => group !== "refusals")
    .map((result) => trials[cases.indexOf(result)]);
  const hasCause = diagnoses.some(
    ({ id, cases: explained }) =>
      !ROUNDING_MISTAKES.includes(id) &&
      wrong.some(({ fixture }) => explained.includes(fixture.id)),
  );
  const isSingle = diagnoses.some(({ id }) => id === "single-precision");
  if (wrong.length > 0 && wrong.every((trial) => isClose(trial, isSingle)) && !hasCause) {
    const fewest = Math.min(...failed.flatMap(({ failure }) => failure?.accuracy ?? []));
    const which = wrong.length < failed.length ? "Apart from the refusals, all" : "All";
    advice.push(
      `${which} failures are close misses, with at least ${fewest.toFixed(1)} correct digits. If your code stops an ` +
        `iteration early or works in single precision on purpose, they pass with --digits ${Math.floor(fewest)}. ` +
        "If it does not, a small error may still be a bug.",
    );
  }
  return advice;
}
