import { formError, likelihoodCondition } from "../condition/likelihood.js";
import type { FitSizes } from "../condition/likelihood.js";
import { absoluteSum, toNumbers } from "../condition/models.js";
import { invertDefinite, pivots } from "../dense.js";
import { logLikelihood, logProduct } from "../likelihood.js";
import type { Pieces } from "../likelihood.js";
import { REALS, TWO_PI, toDouble } from "../numbers.js";
import { demand } from "../operations.js";
import type { Has, Solved } from "./formulas.js";

/** The log-likelihood with the variance profiled out, with Harville's constant, without its own, or never restricted. */
export function otherLikelihood(
  [pieces, sizes]: [Pieces, FitSizes],
  isRestricted: boolean,
  has: Has,
): Solved {
  const restricted = isRestricted && !has("ml-for-reml");
  const count = pieces.observed - (restricted ? pieces.information.length : 0);
  let [value, condition] = [
    logLikelihood(pieces, restricted),
    likelihoodCondition(sizes, restricted),
  ];
  if (has("variance-profiled")) {
    // Sigma is multiplied by form / count, so the form becomes count. Its logarithm errs by its relative error.
    const form = pieces.residualForm;
    demand(form.gt(1e6 * Number.EPSILON * formError(sizes)), "the regressors fit y exactly");
    const logarithm = form.div(count).ln().times(count);
    value = value.minus(logarithm.plus(count).minus(form).div(2));
    condition += (count * formError(sizes)) / form.toNumber() / 2 + logarithm.abs().toNumber();
  }
  if (has("design-determinant-included") && restricted) {
    const gram = pieces.gram();
    const logarithm = logProduct(pivots(REALS, gram));
    value = value.plus(logarithm.div(2));
    // It moves by the trace of (X'X)^-1 times the error of X'X, with columns scaled to length 1.
    const scaled = invertDefinite(REALS, gram).map((row, j) =>
      row.map((entry, k) => entry.times(gram[j][j].times(gram[k][k]).sqrt())),
    );
    condition += sizes.growth * absoluteSum(toNumbers(scaled).flat()) + logarithm.abs().toNumber();
  }
  if (has("constant-dropped")) value = value.plus(TWO_PI.ln().times(count).div(2));
  return { expected: { value: toDouble(value) }, condition: { value: condition } };
}
