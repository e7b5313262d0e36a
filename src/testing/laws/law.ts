import fc from "fast-check";
import type { Arbitrary, IProperty } from "fast-check";

/** fast-check's settings for one run of a law. */
export interface RunOptions {
  readonly numRuns?: number;
  readonly seed?: number;
  /** Replays the counterexample that a failure printed, together with its `seed`. */
  readonly path?: string;
}

export interface Law {
  /** The function that it tests, and what it says, as in "pbe equals dense GLS". */
  readonly name: string;
  /** Tries the law on generated inputs. Throws with a shrunk counterexample if it fails. */
  readonly check: (options?: RunOptions) => void;
}

export const law = <T>(name: string, property: IProperty<T>): Law => ({
  name,
  check: ({ numRuns, seed, path } = {}) => {
    // A test runner may pass its own context here.
    const given = Object.entries({ numRuns, seed, path }).filter(
      ([, value]) => value !== undefined,
    );
    if (numRuns !== undefined && !(numRuns >= 1))
      throw new Error(`numRuns must be at least 1, not ${numRuns}`);
    fc.assert(property, { ...Object.fromEntries(given), includeErrorInReport: true });
  },
});

/** A law whose parts are open, so that the package's own suite can see what it draws. */
export interface Statement<T = unknown> extends Law {
  readonly draws: Arbitrary<T>;
  holds(draw: T): void;
}

export function statement<T>(
  name: string,
  parts: { [Key in keyof T]: Arbitrary<T[Key]> },
  holds: (draw: T) => void,
): Statement {
  const draws = fc.record(parts, { noNullPrototype: true }) as Arbitrary<T>;
  return { ...law(name, fc.property(draws, holds)), draws, holds } as Statement;
}
