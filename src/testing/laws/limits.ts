// Theorems 1, 2 and 4, on random measures with up to six regressors.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import { Matrix } from "ml-matrix";
import type { AnyModel, Atom, EstimatorChoice, Model, WorkingModel } from "../../models/types.js";
import { entries, expectClose, expectSmall, largest } from "../accuracy.js";
import { count } from "../arbitraries.js";
import { atOrderZero, eigenvalues } from "../dense.js";
import { wideMeasure, wideWorking } from "../ranges.js";
import { spectrumOf, twinLimit } from "../spectrum-twin.js";
import { type Statement, statement } from "./law.js";

/** The limit of D Var D, as rows. */
export type AsymptoticCovariance<M = Model> = (
  problem: EstimatorChoice & { readonly atoms: readonly Atom[]; readonly model: M },
) => ArrayLike<ArrayLike<number>>;

interface Limit {
  readonly got: Matrix;
  readonly formula: Matrix;
  readonly condition: number;
}

/** Draws past this condition number are set aside, before the function under test sees them. */
const MAX_CONDITION = 1e8;

const [LSE, GLSE] = [{ estimator: "lse" }, { estimator: "glse" }] as const;
const pbe = (working: WorkingModel): EstimatorChoice => ({ estimator: "pbe", working });

function expectEqual(left: Limit, right: Limit): void {
  expectClose(left.got, right.got, left.condition + right.condition);
}

/** smaller <= factor times larger, in the Loewner order. */
function expectBelow(smaller: Limit, larger: Limit, factor = 1): void {
  const bound = Matrix.mul(larger.got, factor);
  const excess = -eigenvalues(Matrix.sub(bound, smaller.got))[0];
  const condition = smaller.condition + larger.condition;
  expectSmall(excess, condition, largest(bound), "the excess in the worst direction");
}

export function limitLaws<M extends AnyModel>(
  asymptoticCovariance: AsymptoticCovariance<M | WorkingModel>,
  model: Arbitrary<M>,
): Statement[] {
  const limit = (choice: EstimatorChoice, atoms: Atom[], model: M | WorkingModel): Limit => {
    const { value, condition } = twinLimit(choice, atoms, model);
    fc.pre(condition < MAX_CONDITION);
    const got = entries(asymptoticCovariance({ ...choice, atoms, model }));
    return { got: Matrix.from1DArray(value.rows, value.rows, got), formula: value, condition };
  };
  const expectFormula = ({ got, formula, condition }: Limit): void =>
    expectClose(got, formula, condition);
  const [atoms, working] = [wideMeasure, wideWorking(4, 1e6)];
  return [
    statement("is Theorem 4's formula", { atoms, model, working }, ({ atoms, model, working }) =>
      expectFormula(limit(pbe(working), atoms, model)),
    ),
    statement("reduces to Theorem 1 at g = f", { atoms, working }, ({ atoms, working }) =>
      expectEqual(limit(pbe(working), atoms, working), limit(GLSE, atoms, working)),
    ),
    statement(
      "reduces to Theorem 2 at constant g",
      { atoms, model, working },
      ({ atoms, model, working }) =>
        expectEqual(limit(pbe(atOrderZero(working)), atoms, model), limit(LSE, atoms, model)),
    ),
    statement(
      "ignores the scale of g",
      { atoms, model, working, power: count(-50, 50) },
      ({ atoms, model, working, power }) => {
        const scaled = { ...working, axis1: { ...working.axis1, variance: 10 ** power } };
        expectEqual(limit(pbe(scaled), atoms, model), limit(pbe(working), atoms, model));
      },
    ),
    statement(
      "is least for the GLSE, in the Loewner order",
      { atoms, model, working },
      ({ atoms, model, working }) => {
        const best = limit(GLSE, atoms, model);
        for (const rival of [pbe(working), LSE]) expectBelow(best, limit(rival, atoms, model));
      },
    ),
    statement(
      "is within Kantorovich's bound",
      { atoms, model, working },
      ({ atoms, model, working }) => {
        const [f, g] = [model, working].map(spectrumOf);
        const ratios = atoms.map(({ lambda }) => f(lambda) / g(lambda));
        const spread = Math.max(...ratios) / Math.min(...ratios);
        const factor = (1 + spread) ** 2 / (4 * spread);
        expectBelow(limit(pbe(working), atoms, model), limit(GLSE, atoms, model), factor);
      },
    ),
    statement("is Theorem 1's formula", { atoms, model }, ({ atoms, model }) =>
      expectFormula(limit(GLSE, atoms, model)),
    ),
    statement("is Theorem 2's formula", { atoms, model }, ({ atoms, model }) =>
      expectFormula(limit(LSE, atoms, model)),
    ),
  ];
}
