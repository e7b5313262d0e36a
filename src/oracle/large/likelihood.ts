// Standard errors and likelihoods on large lattices, with nothing solved. The recipe gives Z, and the
// regressors are X = Sigma Z, so X' Sigma^-1 X is Z'X. With y = X beta + Sigma w, r' Sigma^-1 r is w'r.

import { largeSolveCondition, normsOf, sumGrowth } from "../condition/large.js";
import { likelihoodCondition, standardErrorCondition } from "../condition/likelihood.js";
import type { FitSizes } from "../condition/likelihood.js";
import { absoluteSum, toNumbers } from "../condition/models.js";
import { logLikelihood, standardErrors } from "../likelihood.js";
import type { Pieces } from "../likelihood.js";
import { toDouble, toDoubles } from "../numbers.js";
import type { Sample } from "../operations.js";
import { combination, lengthOf, longDot, longGram } from "./arithmetic.js";
import type { Construction } from "./construction.js";
import { convolve, termsOf } from "./convolution.js";
import { logDeterminant } from "./determinant.js";
import { presence, regressorsOf } from "./recipe.js";
import type { Ingredients } from "./recipe.js";
import { invertGram, masked, plantedRegression } from "./regression.js";

export function plantedFit(ingredients: Ingredients): {
  sample(): Sample;
  solve(): [Pieces, FitSizes];
} {
  const { model, rows, cols } = ingredients;
  const [present, terms] = [presence(ingredients), termsOf(model, ingredients)];
  const z = regressorsOf(ingredients).map((column) => masked(column, present));
  const data = plantedRegression(
    ingredients,
    model,
    z.map((column) => convolve(terms, ingredients, column)),
  );
  const { x, y, beta, w } = data;
  return {
    sample: data.sample,
    solve() {
      const r = combination([y, ...x], [1, ...beta.map((value) => -value)]);
      const pieces = {
        observed: longDot(present, present).toNumber(),
        gram: () => longGram(x),
        information: longGram(z, x),
        residualForm: longDot(w, r).abs(),
        logDeterminant: () => logDeterminant(model, data),
      };
      const lengths = x.map(lengthOf);
      const outer = toNumbers(invertGram(pieces.information)).map((row, j) =>
        row.map((value) => value * lengths[j]),
      );
      return [
        pieces,
        {
          cells: rows * cols,
          observed: pieces.observed,
          solve: { ...normsOf(model, data), condition: largeSolveCondition(model, data) },
          growth: sumGrowth(rows * cols),
          inverse: outer.map((row) => row.map((value, k) => value * lengths[k])),
          influence: outer.map((row) => [
            lengthOf(combination(z, row)),
            lengthOf(combination(x, row)),
          ]),
          size: absoluteSum(beta.map((value, j) => value * lengths[j])) + lengthOf(y),
          residualForm: pieces.residualForm.toNumber(),
          residualProduct: lengthOf(w) * lengthOf(r),
        },
      ];
    },
  };
}

export function largeStandardErrors(ingredients: Ingredients): Construction<"standard-errors"> {
  const fit = plantedFit(ingredients);
  return {
    input: () => ({ ...fit.sample(), model: ingredients.model }),
    solve() {
      const [pieces, sizes] = fit.solve();
      const { residualVariance, values } = standardErrors(pieces);
      const expected = { residualVariance: toDouble(residualVariance), values: toDoubles(values) };
      return { expected, condition: standardErrorCondition(sizes, expected) };
    },
  };
}

export function largeLikelihood(ingredients: Ingredients): Construction<"log-likelihood"> {
  const { model, restricted } = ingredients;
  const fit = plantedFit(ingredients);
  return {
    input: () => ({ ...fit.sample(), model, restricted }),
    solve() {
      const [pieces, sizes] = fit.solve();
      return {
        expected: { value: toDouble(logLikelihood(pieces, restricted)) },
        condition: { value: likelihoodCondition(sizes, restricted) },
      };
    },
  };
}
