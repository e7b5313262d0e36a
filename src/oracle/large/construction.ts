import type { Fields, Inputs, Op, Outputs } from "../operations.js";

/** What a recipe makes. Each part is computed when it is asked for, and may throw a `Refusal`. */
export interface Construction<O extends Op = Op> {
  input(): Inputs[O];
  /** The answer, where it is too large to store and cheap to make again. */
  known?(): Outputs[O];
  /** The answer, and the absolute condition of each of its fields. */
  solve(): { expected: Outputs[O]; condition: Fields };
}
