import type { Fields, Inputs, Outputs, ValueOp } from "../operations.js";

/** What a recipe makes. Each part is computed when it is asked for, and may throw a `Refusal`. */
export interface Construction<O extends ValueOp = ValueOp> {
  input(): Inputs[O];
  /** The answer, where it is too large to store and cheap to make again. */
  known?(): Outputs[O];
  /** The answer, and the absolute condition of each field, or for a maximum its tolerance. */
  solve(): { expected: Outputs[O] } & ({ condition: Fields } | { tolerance: Fields });
}
