import {
  accuracyOf,
  correctDigits,
  distance,
  elementTolerances,
  flatten,
  readOutput,
  worstElement,
} from "./compare.js";
import type { WorstElement } from "./compare.js";
import type { FixtureCase } from "../cases/case.js";
import type { Answer } from "../protocol.js";
import type { Inputs } from "../../oracle/operations.js";
import { readFields, rejectionOf, sampleOf } from "../sampling/judge-fields.js";
import { lawOf } from "../sampling/law.js";

// prettier-ignore
export const FAILURE_KINDS = [
  "wrong-value", "wrong-distribution", "wrong-shape", "not-finite", "refused", "not-refused", "wrong-code",
  "crash", "timeout", "flood", "bad-reply", "wrong-id", "not-run",
] as const;

export type FailureKind = (typeof FAILURE_KINDS)[number];

export type Verdict =
  | { readonly status: "passed" | "unsupported" | "skipped"; readonly digits: number | null }
  | {
      readonly status: "failed";
      readonly digits: number | null;
      readonly kind: FailureKind;
      readonly message: string;
      readonly worst?: WorstElement;
      /** Of a wrong value: the most `--digits` with which it passes. */
      readonly accuracy?: number;
      /** Of a wrong distribution: where on the lattice it is wrong. */
      readonly map?: number[][];
    };

/** A case, what the adapter said to it, and the verdict. */
export interface Trial {
  readonly fixture: FixtureCase;
  readonly answer: Answer;
  readonly verdict: Verdict;
  readonly stderr: string;
  /** For a shrunk counterexample: the generated case that it came from. */
  readonly original?: Trial;
  /** For a failure: the cases that the adapter's process had been asked before it. */
  readonly history?: readonly FixtureCase[];
  /** For a failure that a fresh process does not repeat. `null` if no sequence of requests was found. */
  readonly sequence?: readonly FixtureCase[] | null;
  /** For a failure that needs size: where it starts. */
  readonly onset?: string;
}

function failed(kind: FailureKind, message: string): Verdict {
  return { status: "failed", digits: null, kind, message };
}

/** The kind of a failure, or else the status. */
export const outcomeOf = ({ verdict }: Trial): string =>
  "kind" in verdict ? verdict.kind : verdict.status;

function judgeFields(input: Inputs["simulate"], output: unknown): Verdict {
  const fields = readFields(output, input);
  if (!Array.isArray(fields)) return failed(fields.kind, fields.message);
  const rejection = rejectionOf(sampleOf(lawOf(input.model, input.rows, input.cols), fields));
  if (!rejection) return { status: "passed", digits: null };
  return { status: "failed", digits: null, kind: "wrong-distribution", ...rejection };
}

/** An answer passes within its tolerance, or with `leastDigits` correct digits. */
export function judge(fixture: FixtureCase, answer: Answer, leastDigits = Infinity): Verdict {
  const { error, tolerance } = fixture;
  if ("fault" in answer) return failed(answer.fault, answer.message);
  if ("exception" in answer)
    return failed("crash", `the adapter reported an exception:\n${answer.exception.trimEnd()}`);
  if ("unsupported" in answer) return { status: "unsupported", digits: null };
  if ("error" in answer) {
    const { code, message } = answer.error;
    if (code === error) return { status: "passed", digits: null };
    return error
      ? failed("wrong-code", `refused as ${code}, where the code is ${error}: ${message}`)
      : failed(
          "refused",
          `refused valid input as ${code}: ${message}${code === "too-large" ? ' (answer "unsupported" to what is beyond your code)' : ""}`,
        );
  }
  if (fixture.op === "simulate" && !error)
    return judgeFields(fixture.input as Inputs["simulate"], answer.output);
  const { expected } = fixture;
  if (!expected) return failed("not-refused", `answered input that must be refused as ${error}`);
  const got = readOutput(answer.output, expected);
  if (!Array.isArray(got)) return failed(got.kind, got.message);
  const [right, bounds] = [flatten(expected), elementTolerances(expected, tolerance)];
  const digits = correctDigits(got, right, bounds);
  if (distance(got, right, bounds) <= 1) return { status: "passed", digits };
  const accuracy = accuracyOf(got, right, bounds);
  if (accuracy >= leastDigits) return { status: "passed", digits };
  const worst = worstElement(got, expected, bounds);
  const gap = Math.abs(worst.got - worst.expected).toExponential(1);
  const message =
    `${worst.path} is ${worst.got}, not ${worst.expected}: ` +
    `off by ${gap}, with tolerance ${worst.tolerance.toExponential(1)}`;
  return { status: "failed", digits, kind: "wrong-value", message, worst, accuracy };
}
