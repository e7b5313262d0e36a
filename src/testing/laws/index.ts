import fc from "fast-check";
import type { Model, WorkingModel } from "../../models/types.js";
import { model, workingModel } from "../arbitraries.js";
import type { Regression } from "../arbitraries.js";
import { WHITE_NOISE } from "../dense-gls.js";
import { wideModel } from "../ranges.js";
import { arInverseLaws } from "./ar-inverse.js";
import type { ArPrecision } from "./ar-inverse.js";
import { estimatorLaws, workingScaleLaw } from "./estimators.js";
import type { Coefficients, Estimator } from "./estimators.js";
import { kroneckerLaws } from "./kronecker.js";
import type { KroneckerSolve } from "./kronecker.js";
import type { Law } from "./law.js";
import { lemma1Laws } from "./lemma1.js";
import type { PredictionCoefficients } from "./lemma1.js";
import { limitLaws } from "./limits.js";
import type { AsymptoticCovariance } from "./limits.js";

/** Functions to test. Each takes the arguments of the library's function of that name, with grids as arrays of rows. */
export interface Subjects {
  readonly lse?: (y: Regression["y"], x: Regression["x"]) => Coefficients;
  readonly pbe?: Estimator<WorkingModel>;
  readonly glse?: Estimator<Model>;
  readonly kroneckerSolve?: KroneckerSolve;
  readonly arPrecision?: ArPrecision;
  readonly predictionCoefficients?: PredictionCoefficients;
  readonly asymptoticCovariance?: AsymptoticCovariance;
}

interface LawOptions {
  /** Estimators also get responses that hold `null`. */
  readonly gaps?: boolean;
  /** `kroneckerSolve` also gets lattices up to 300 x 300, which dense code cannot solve. */
  readonly large?: boolean;
}

const FAMILIES: {
  [Name in keyof Subjects]-?: (
    subject: NonNullable<Subjects[Name]>,
    options: Required<LawOptions>,
  ) => Law[];
} = {
  lse: (lse, { gaps }) => estimatorLaws((y, x) => lse(y, x), fc.constant(WHITE_NOISE), gaps),
  pbe: (pbe, { gaps }) => [...estimatorLaws(pbe, workingModel(), gaps), workingScaleLaw(pbe, gaps)],
  glse: (glse, { gaps }) => estimatorLaws(glse, model, gaps),
  kroneckerSolve: (solve, { large }) => kroneckerLaws(solve, large),
  arPrecision: arInverseLaws,
  predictionCoefficients: lemma1Laws,
  asymptoticCovariance: (limit) => limitLaws<Model>(limit, wideModel),
};

/**
 * The laws that these functions should obey, to run in any test runner.
 *
 * @returns Each law's name, and a `check` that throws if the law fails.
 * @throws If no function is given, or one has a name for which there are no laws.
 * @example
 * laws({ lse })[0].name; // "lse equals dense GLS"
 */
export function laws(subjects: Subjects, { gaps = false, large = false }: LawOptions = {}): Law[] {
  const given = Object.entries(subjects ?? {}) as [keyof Subjects, unknown][];
  const known = Object.keys(FAMILIES).join(", ");
  if (given.length === 0)
    throw new Error(`give laws an object with some of these functions: ${known}`);
  return given.flatMap(([name, subject]) => {
    if (!Object.hasOwn(FAMILIES, name))
      throw new Error(`there are no laws for "${name}", only for ${known}`);
    if (typeof subject !== "function")
      throw new Error(`${name} must be a function, not ${typeof subject}`);
    // Code that works in place must not change a law's inputs.
    const isolated = (...args: unknown[]): unknown => subject(...structuredClone(args));
    return FAMILIES[name](isolated as never, { gaps, large }).map((each) => ({
      check: each.check,
      name: `${name} ${each.name}`,
    }));
  });
}
