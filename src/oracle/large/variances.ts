// D Var D on large lattices.

import { IDENTITY, largeSandwichCondition, normsOf } from "../condition/large.js";
import { largest, toNumbers } from "../condition/models.js";
import { congruence } from "../dense.js";
import { REALS, real } from "../numbers.js";
import type { Inputs } from "../operations.js";
import { assumedModel } from "../variances.js";
import { combination, lengthOf, longGram } from "./arithmetic.js";
import { convolve, termsOf } from "./convolution.js";
import type { Construction } from "./construction.js";
import { solveBands, workingBands } from "./precision.js";
import { presence, regressorsOf, toRows } from "./recipe.js";
import type { Ingredients } from "./recipe.js";
import { invertGram } from "./regression.js";

/**
 * With Z the assumed inverse covariance times X, the variance is (Z'X)^-1 Z' Sigma Z (Z'X)^-1. For
 * the GLSE the recipe gives Z, and the regressors are X = Sigma Z, so that nothing is solved.
 */
export function exactCovariance(ingredients: Ingredients): Construction<"exact-covariance"> {
  const { estimator, model, working, rows, cols } = ingredients;
  const multiply = (columns: readonly Float64Array[]): Float64Array[] => {
    const terms = termsOf(model, ingredients);
    return columns.map((column) => convolve(terms, ingredients, column));
  };
  const made = regressorsOf(ingredients);
  const x = estimator === "glse" ? multiply(made) : made;
  const choice = estimator === "pbe" ? { estimator, working } : { estimator };
  return {
    input: (): Inputs["exact-covariance"] => ({
      ...choice,
      model,
      x: x.map((column) => toRows(ingredients, column)),
    }),
    solve() {
      const lattice = { rows, cols, x, present: presence({ ...ingredients, gaps: "none" }) };
      const z =
        estimator === "pbe" ? solveBands(workingBands(working, lattice), lattice, x).solved : made;
      const lengths = x.map(lengthOf);
      const outer = invertGram(longGram(z, x)).map((row, j) =>
        row.map((value) => value.times(real(lengths[j]))),
      );
      const answer = toNumbers(
        congruence(REALS, outer, longGram(z, estimator === "glse" ? x : multiply(z))),
      );
      const assumed = assumedModel({ ...choice, model });
      const matrix = largeSandwichCondition(
        model,
        lattice,
        assumed ? normsOf(assumed, lattice) : IDENTITY,
        {
          inverse: toNumbers(outer).map((row) => row.map((value, k) => value * lengths[k])),
          z: largest(z.map((column, j) => lengthOf(column) / lengths[j])),
          g: largest(toNumbers(outer).map((row) => lengthOf(combination(z, row)))),
          answer,
        },
      );
      return { expected: { matrix: answer }, condition: { matrix } };
    },
  };
}
