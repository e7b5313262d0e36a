// Theorems 1, 2 and 4, on random measures with up to three regressors.

import fc from "fast-check";
import type { Arbitrary } from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import type { Atom, EstimatorChoice, Model, Pair, WorkingModel } from "../../models/types.js";
import { entries, expectAtMost, expectClose, largest, rounding } from "../accuracy.js";
import { count, measure, model, workingModel } from "../arbitraries.js";
import {
  arGain,
  atOrderZero,
  conditionOf,
  eigenvalues,
  innovationVariance,
  modelCondition,
  totalMass,
} from "../dense.js";
import { law } from "./law.js";
import type { Law } from "./law.js";

/** The limit of D Var D, as rows. */
export type AsymptoticCovariance = (
  problem: EstimatorChoice & { readonly atoms: readonly Atom[]; readonly model: Model },
) => ArrayLike<ArrayLike<number>>;

interface Trial<T> {
  readonly atoms: Atom[];
  readonly drawn: T;
  readonly working: WorkingModel;
  readonly condition: number;
  limit(estimator: EstimatorChoice["estimator"], truth: Model, assumed?: WorkingModel): Matrix;
}

const workings = workingModel({ strength: 0.7 });

/** (2 pi)^2 times the spectral density. */
const density = ({ axis1, axis2 }: WorkingModel, [a, b]: Pair): number =>
  (innovationVariance(axis1) * innovationVariance(axis2)) / (arGain(axis1, a) * arGain(axis2, b));

function expectLoewner(smaller: Matrix, larger: Matrix, condition: number): void {
  expectAtMost(
    -eigenvalues(Matrix.sub(larger, smaller))[0],
    rounding(condition, largest(larger)),
    "the excess in the worst direction",
  );
}

export function limitLaws(asymptoticCovariance: AsymptoticCovariance): Law[] {
  const given = <T>(name: string, draws: Arbitrary<T>, check: (trial: Trial<T>) => void): Law =>
    law(
      name,
      fc.property(measure, draws, workings, (atoms, drawn, working) => {
        const breads = [
          totalMass(atoms),
          totalMass(atoms, (lambda) => 1 / density(working, lambda)),
        ];
        const condition = Math.max(...breads.map(conditionOf)) ** 2 * modelCondition(working);
        fc.pre(condition < 1e8);
        const p = atoms[0].mass.length;
        const limit: Trial<T>["limit"] = (estimator, truth, assumed = working) => {
          const choice = estimator === "pbe" ? { estimator, working: assumed } : { estimator };
          return Matrix.from1DArray(
            p,
            p,
            entries(asymptoticCovariance({ ...choice, atoms, model: truth })),
          );
        };
        check({ atoms, drawn, working, limit, condition });
      }),
    );
  return [
    given("is Theorem 4's formula", workings, ({ atoms, drawn, working, limit, condition }) => {
      const bread = inverse(totalMass(atoms, (lambda) => 1 / density(working, lambda)));
      const filling = totalMass(
        atoms,
        (lambda) => density(drawn, lambda) / density(working, lambda) ** 2,
      );
      expectClose(
        limit("pbe", drawn),
        bread.mmul(filling).mmul(bread),
        condition + modelCondition(drawn),
      );
    }),
    given("reduces to Theorem 1 at g = f", fc.constant(null), ({ working, limit, condition }) =>
      expectClose(limit("pbe", working), limit("glse", working), condition),
    ),
    given("reduces to Theorem 2 at constant g", model, ({ drawn, working, limit, condition }) =>
      expectClose(limit("pbe", drawn, atOrderZero(working)), limit("lse", drawn), condition),
    ),
    given(
      "ignores the scale of g",
      fc.tuple(model, count(-50, 50)),
      ({ drawn: [truth, power], working, limit, condition }) => {
        const scaled = { ...working, axis1: { ...working.axis1, variance: 10 ** power } };
        expectClose(limit("pbe", truth, scaled), limit("pbe", truth), condition);
      },
    ),
    given("is least for the GLSE, in the Loewner order", model, ({ drawn, limit, condition }) => {
      const best = limit("glse", drawn);
      for (const rival of ["pbe", "lse"] as const)
        expectLoewner(best, limit(rival, drawn), condition + conditionOf(best));
    }),
    given(
      "is within Kantorovich's bound",
      workings,
      ({ atoms, drawn, working, limit, condition }) => {
        const ratios = atoms.map(({ lambda }) => density(drawn, lambda) / density(working, lambda));
        const spread = Math.max(...ratios) / Math.min(...ratios);
        const best = limit("glse", drawn);
        expectLoewner(
          limit("pbe", drawn),
          Matrix.mul(best, (1 + spread) ** 2 / (4 * spread)),
          condition + conditionOf(best) + modelCondition(drawn),
        );
      },
    ),
  ];
}
