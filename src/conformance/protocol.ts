import type { Inputs, Op, Outputs, RefusalCode } from "../oracle/operations.js";

/** The ops of the core suite, which never changes. */
export const CORE_OPS = [
  "covariance",
  "spectral-density",
  "ar-precision",
  "kronecker-solve",
  "prediction-coefficients",
  "sample-autocovariance",
  "yule-walker",
  "lse",
  "glse",
  "pbe",
  "feasible-pbe",
  "exact-covariance",
  "asymptotic-covariance",
] as const satisfies readonly Op[];

/** Those of the other suites, in edition 1. */
export const FIRST_OPS: readonly Op[] = [
  ...CORE_OPS,
  "standard-errors",
  "log-likelihood",
  "reml",
  "simulate",
];

export const OPS: readonly Op[] = [...FIRST_OPS, "predict"];

export const CODES = [
  "invalid-input",
  "non-stationary",
  "rank-deficient",
  "not-positive-definite",
  "too-large",
] as const satisfies readonly RefusalCode[];

export const isOp = (name: unknown): name is Op => OPS.includes(name as Op);

export const isCode = (code: unknown): code is RefusalCode => CODES.includes(code as RefusalCode);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** A function for every op. */
export type Solver = { [O in Op]: (input: Inputs[O]) => Outputs[O] };

export function solve(solver: Solver, op: Op, input: unknown): Outputs[Op] {
  return solver[op](input as never);
}

export interface Question {
  readonly op: Op;
  readonly input: unknown;
}

/** The ways in which an adapter can fail to answer. */
export type FaultKind = "crash" | "timeout" | "flood" | "bad-reply" | "wrong-id" | "not-run";

export interface Fault {
  readonly fault: FaultKind;
  readonly message: string;
}

export type Answer =
  | { readonly output: unknown }
  | { readonly error: { readonly code: string; readonly message: string } }
  | { readonly unsupported: true }
  | { readonly exception: string }
  | Fault;

/** An implementation under test, in this process or another. */
export interface Adapter {
  /** `upcoming` are the questions that will follow, for an adapter that must have all at once. */
  ask(question: Question, upcoming?: readonly Question[]): Promise<Answer>;
  /** The end of what the adapter had logged by its last answer. */
  stderr(): Promise<string>;
  /** Ends the process, if there is one. A later question starts a fresh one. */
  close(): Promise<void>;
  /** What the process had been asked before its last answer. Plain functions have no process. */
  readonly history: readonly Question[];
  /** Breaches of the protocol that belong to no one case. Any of them fails the run. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
}

/** JSON text of a value, cut to `limit` characters. */
export function preview(value: unknown, limit = 200): string {
  let text: string;
  try {
    text = JSON.stringify(value) ?? "nothing";
  } catch {
    text = "a value that JSON cannot hold";
  }
  return text.length > limit ? `${text.slice(0, limit)}...` : text;
}
