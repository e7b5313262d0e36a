import {
  correctDigits,
  distance,
  elementTolerances,
  flatten,
  readOutput,
  worstElement,
} from "./compare.js";
import type { Malformed, WorstElement } from "./compare.js";
import type { FixtureCase } from "../cases/fixtures.js";
import type { Answer, FaultKind } from "../protocol.js";

export type FailureKind =
  FaultKind | Malformed["kind"] | "wrong-value" | "refused" | "not-refused" | "wrong-code";

export type Verdict =
  | { readonly status: "passed" | "unsupported"; readonly digits: number | null }
  | {
      readonly status: "failed";
      readonly digits: number | null;
      readonly kind: FailureKind;
      readonly message: string;
      readonly worst?: WorstElement;
    };

/** A case, what the adapter said to it, and the verdict. */
export interface Trial {
  readonly fixture: FixtureCase;
  readonly answer: Answer;
  readonly verdict: Verdict;
  readonly stderr: string;
  /** For a shrunk counterexample: the generated case that it came from. */
  readonly original?: Trial;
}

function failed(kind: FailureKind, message: string): Verdict {
  return { status: "failed", digits: null, kind, message };
}

export function judge({ expected, error, tolerance }: FixtureCase, answer: Answer): Verdict {
  if ("fault" in answer) return failed(answer.fault, answer.message);
  if ("unsupported" in answer) return { status: "unsupported", digits: null };
  if ("error" in answer) {
    const { code, message } = answer.error;
    if (code === error) return { status: "passed", digits: null };
    return error
      ? failed("wrong-code", `refused as ${code}, where the code is ${error}: ${message}`)
      : failed("refused", `refused valid input as ${code}: ${message}`);
  }
  if (!expected) return failed("not-refused", `answered input that must be refused as ${error}`);
  const got = readOutput(answer.output, expected);
  if (!Array.isArray(got)) return failed(got.kind, got.message);
  const [right, bounds] = [flatten(expected), elementTolerances(expected, tolerance)];
  const digits = correctDigits(got, right, bounds);
  if (distance(got, right, bounds) <= 1) return { status: "passed", digits };
  const worst = worstElement(got, expected, bounds);
  const gap = Math.abs(worst.got - worst.expected).toExponential(1);
  const message =
    `${worst.path} is ${worst.got}, not ${worst.expected}: ` +
    `off by ${gap}, with tolerance ${worst.tolerance.toExponential(1)}`;
  return { status: "failed", digits, kind: "wrong-value", message, worst };
}
