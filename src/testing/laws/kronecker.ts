// Identities of the inverse working covariance. One side is the function under test, and the other is dense algebra.

import { inverse, Matrix, solve } from "ml-matrix";
import type { WorkingModel } from "../../models/types.js";
import { entries, expectClose } from "../accuracy.js";
import { grid, shape } from "../arbitraries.js";
import { arCondition, axisMatrix, eigenvalues, gridOf, range } from "../dense.js";
import { longShape, noise, seed, wideWorking } from "../ranges.js";
import { type Statement, statement } from "./law.js";

/** V^-1 vec(grid), as rows, as one row-major array, or in the field `values`. */
export type KroneckerSolve = (
  working: WorkingModel,
  grid: number[][],
) => ArrayLike<number | ArrayLike<number>> | { readonly values: ArrayLike<number> };

interface Trial {
  readonly values: number[][];
  readonly sigma1: Matrix;
  readonly sigma2: Matrix;
  readonly condition: number;
  solved(grid: number[][]): number[];
}

/** The matrix of the solve, from its columns. */
function precisionOf({ sigma1: { rows }, sigma2: { rows: cols }, solved }: Trial): Matrix {
  return new Matrix(
    range(rows * cols).map((k) => solved(gridOf(rows, cols, (i, j) => Number(i * cols + j === k)))),
  ).transpose();
}

const LAWS: Record<string, (trial: Trial) => void> = {
  "equals the dense solve": ({ values, sigma1, sigma2, condition, solved }) =>
    expectClose(
      solved(values),
      solve(sigma1.kroneckerProduct(sigma2), Matrix.columnVector(values.flat())),
      condition,
    ),
  "obeys (A (x) B)^-1 = A^-1 (x) B^-1": (trial) =>
    expectClose(
      precisionOf(trial),
      inverse(trial.sigma1).kroneckerProduct(inverse(trial.sigma2)),
      trial.condition,
    ),
  "obeys (A (x) B) vec(G) = vec(A G B'), with rows stacked": ({
    values,
    sigma1,
    sigma2,
    condition,
    solved,
  }) =>
    expectClose(
      solved(values),
      inverse(sigma1).mmul(values).mmul(inverse(sigma2).transpose()),
      condition,
    ),
  "has the products of the axes' eigenvalues": (trial) => {
    const products = eigenvalues(trial.sigma1).flatMap((a) =>
      eigenvalues(trial.sigma2).map((b) => 1 / (a * b)),
    );
    expectClose(
      eigenvalues(precisionOf(trial)),
      products.sort((a, b) => a - b),
      trial.condition,
    );
  },
};

export function kroneckerLaws(kroneckerSolve: KroneckerSolve, isLarge: boolean): Statement[] {
  const trialOf = (working: WorkingModel, values: number[][]): Trial => ({
    values,
    sigma1: axisMatrix(working.axis1, values.length),
    sigma2: axisMatrix(working.axis2, values[0].length),
    condition: arCondition(working.axis1) * arCondition(working.axis2),
    solved(given) {
      const result = kroneckerSolve(working, given) as { values?: number[] } | undefined;
      // An array's `values` is a method.
      return entries(
        typeof result?.values === "object" ? result.values : (result as unknown as number[]),
      );
    },
  });
  const small = { working: wideWorking(4), values: shape(5).chain((sides) => grid(...sides)) };
  return [
    ...Object.entries(LAWS).map(([name, check]) =>
      statement(name, small, ({ working, values }) => check(trialOf(working, values))),
    ),
    statement(
      "leaves no residual on lattices with sides in the hundreds",
      { working: wideWorking(4), sides: longShape(isLarge), seed },
      ({ working, sides: [rows, cols], seed }) => {
        const values = Matrix.from1DArray(rows, cols, noise(rows * cols, seed)).to2DArray();
        const { sigma1, sigma2, condition, solved } = trialOf(working, values);
        const solution = Matrix.from1DArray(rows, cols, solved(values));
        expectClose(sigma1.mmul(solution).mmul(sigma2), values, condition);
      },
    ),
  ];
}
