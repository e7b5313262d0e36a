// The types that `check` and `loadFixtures` have in edition 1. Their unions of ops and of models
// are closed, so that a program's exhaustive `switch` keeps compiling.

import type { Model } from "../models/types.js";
import type { InputsWith, Outputs as AnyOutputs } from "../oracle/operations.js";
import type { FunctionsOn } from "./adapters/functions.js";
import type { FixtureCase as AnyFixtureCase } from "./cases/case.js";
import { loadFixtures as loadAny } from "./cases/fixtures.js";
import type { Selection } from "./cases/fixtures.js";
import { examine } from "./check.js";
import type { CheckOptions, Subject } from "./options.js";
import type { CaseResult as AnyCaseResult, Report as AnyReport } from "./reports/report.js";

/** The input of each op of the adapter protocol. */
export type Inputs = InputsWith<Model>;
export type Op = keyof Inputs;
/** The output of each op, in numbers of type `N`. */
export type Outputs<N = number> = Pick<AnyOutputs<N>, Op>;

/**
 * An implementation as plain functions, sync or async, each returning its op's output. An op that
 * is left out, or returns `"unsupported"`, is unsupported. To refuse an input, throw an error
 * whose `code` is one of the protocol's.
 */
export type Implementation = FunctionsOn<Inputs>;

export interface FixtureCase extends AnyFixtureCase {
  readonly op: Op;
  readonly input: Inputs[Op];
}

export interface CaseResult extends AnyCaseResult {
  readonly op: Op;
}

/** What `check` found. It is plain JSON. */
export interface Report extends AnyReport {
  readonly ops: readonly (AnyReport["ops"][number] & { readonly op: Op })[];
  readonly cases: readonly CaseResult[];
}

type Second = { readonly edition: 2 };

/**
 * Runs the fixtures, or generated cases, against an implementation. A failed check is a report
 * whose `ok` is false. With `edition: 2`, the functions and the report have that edition's types.
 *
 * @throws Only for bad options, and for a command that cannot start.
 * @example const report = await check({ lse: ({ y, x }) => ({ beta: myFit(y, x) }) });
 * @example const report = await check(["python3", "adapter.py"], { suite: "standard", edition: 2 });
 */
export function check(subject: Subject, options: CheckOptions & Second): Promise<AnyReport>;
export function check(
  subject: readonly string[] | Implementation,
  options?: CheckOptions,
): Promise<Report>;
export async function check(
  subject: Subject | Implementation,
  options: CheckOptions = {},
): Promise<AnyReport> {
  return (await examine(subject as Subject, options)).report;
}

/**
 * Reads and validates fixtures: by default, the core suite of edition 1. A large case makes its
 * `input` when that is read, and lets go of it when another's is, so take the cases one at a time.
 * Under `conventions` the cases are in those terms, and any that they cannot answer is left out.
 *
 * @throws If a file is not a fixture file, or the selection names an op, id, suite or edition that does not exist.
 * @example loadFixtures({ suite: "standard", ops: ["pbe"] }).map(({ id }) => id)
 */
export function loadFixtures(selection: Selection & Second): AnyFixtureCase[];
export function loadFixtures(selection?: Selection): FixtureCase[];
export function loadFixtures(selection?: Selection): AnyFixtureCase[] {
  return loadAny(selection);
}
