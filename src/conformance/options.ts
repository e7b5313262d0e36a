import type { Implementation } from "./adapters/functions.js";
import { requireEdition, requireSuite, selectOps } from "./cases/fixtures.js";
import type { Selection } from "./cases/fixtures.js";
import { requireEntry } from "./verdicts/known-failures.js";
import type { KnownFailure } from "./verdicts/known-failures.js";

export interface CheckOptions extends Selection {
  /** Run this many generated cases per op, in place of the fixtures. */
  readonly random?: number;
  /** The seed of the generated cases. Default: a fresh one, which the report gives. */
  readonly seed?: number;
  /** The folder for shrunk counterexamples. Default: they are not saved. */
  readonly save?: string;
  /** The cases that are expected to fail. One that does not fail fails the run. */
  readonly knownFailures?: readonly KnownFailure[];
  /** An answer outside its tolerance also passes with this many correct digits. */
  readonly digits?: number;
  /** What to leave out: `refusals`, `gaps` (cases with missing cells), or ids with `*`. */
  readonly skip?: readonly string[];
  /** Whether an unsupported case fails the run. Default false. */
  readonly strict?: boolean;
  /** The seconds allowed for a reply to a small case, start-up included. Default 10. */
  readonly timeout?: number;
  readonly onProgress?: (done: number, total: number, note: string) => void;
}

/** A command with its arguments, or plain functions. */
export type Subject = readonly string[] | Implementation;

export const DEFAULT_TIMEOUT = 10;
const LONGEST_TIMEOUT = 86_400;
const MOST_RUNS = 100_000;

export const isCommand = (subject: Subject): subject is readonly string[] => Array.isArray(subject);

export function validate(subject: Subject, options: CheckOptions): void {
  const { random, seed, digits, skip = [], timeout = DEFAULT_TIMEOUT } = options;
  const demand = (holds: unknown, message: string): void => {
    if (!holds) throw new Error(message);
  };
  demand(
    subject instanceof Object,
    "the adapter must be a command as an array, or an object of functions",
  );
  if (isCommand(subject)) demand(subject[0], "name the adapter's command after --");
  else {
    // A misspelt op would pass for an unsupported one.
    selectOps(Object.keys(subject));
  }
  demand(timeout > 0 && timeout <= LONGEST_TIMEOUT, `timeout must be in (0, ${LONGEST_TIMEOUT}]`);
  demand(
    digits === undefined || (typeof digits === "number" && digits >= 1 && digits <= 16),
    "digits must be a number from 1 to 16",
  );
  demand(
    Array.isArray(skip) && skip.every((item) => typeof item === "string"),
    "skip must be an array of strings",
  );
  requireSuite(options);
  requireEdition(options);
  options.knownFailures?.forEach((entry, index) => requireEntry(entry, `knownFailures[${index}]`));
  if (random === undefined) return demand(seed === undefined, "a seed needs --random");
  demand(
    Number.isInteger(random) && random >= 1 && random <= MOST_RUNS,
    `random must be a whole number from 1 to ${MOST_RUNS}`,
  );
  demand(seed === undefined || Number.isSafeInteger(seed), "seed must be a whole number");
  demand(
    !options.fixtures && !options.ids && !options.knownFailures,
    "--random generates its cases, so it takes no fixtures, ids or known failures",
  );
}
