import type { Fields, Inputs, Op, RefusalCode } from "../../oracle/operations.js";

/** One case of a fixture file, with that file's op. It has `expected` or `error`, or for `simulate` may have neither. */
export interface FixtureCase {
  readonly id: string;
  readonly op: Op;
  readonly input: Inputs[Op];
  readonly expected?: Fields;
  readonly error?: RefusalCode;
  /** The largest absolute error in each field of `expected`: one number, or one an element. */
  readonly tolerance: Fields;
  /** The relative condition of the answer's best-determined element. */
  readonly condition?: number;
  /** For `simulate`: this seed must give other fields, and the input's own must give the same again. */
  readonly otherSeed?: number;
  /** The ids of the known mistakes that fail this case. */
  readonly catches?: readonly string[];
}
