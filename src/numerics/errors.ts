/** The five codes of the adapter protocol, and one for an iteration that ran out of steps. */
export type ErrorCode =
  | "invalid-input"
  | "non-stationary"
  | "rank-deficient"
  | "not-positive-definite"
  | "too-large"
  | "no-convergence";

/** Every refusal by this package. Branch on `code`; `message` names the cause and the place. */
export class LatticeError extends Error {
  override readonly name: string = "LatticeError";

  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

/** Column `column` of a design is, to working precision, a combination of the columns `dependsOn`. */
export class RankDeficientError extends LatticeError {
  constructor(
    readonly column: number,
    readonly dependsOn: readonly number[],
  ) {
    const others = dependsOn.map((index) => `x[${index}]`).join(", ");
    super(
      "rank-deficient",
      `x[${column}] is ${others ? `a linear combination of ${others}` : "zero"} on the observed cells`,
    );
  }
}
