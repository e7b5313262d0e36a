import { denseSizes, formError, likelihoodCondition } from "../condition/likelihood.js";
import { WHITE, alongOneAxis } from "../condition/models.js";
import { dots, pivots } from "../dense.js";
import { design } from "../estimates.js";
import { densePieces, logLikelihood, logProduct } from "../likelihood.js";
import { REALS, TWO_PI, toDouble } from "../numbers.js";
import { demand } from "../operations.js";
import type { Inputs } from "../operations.js";
import type { Has, Solved } from "./formulas.js";

/** The log-likelihood with the variance profiled out, with Harville's constant, without its own, or never restricted. */
export function otherLikelihood(input: Inputs["log-likelihood"], has: Has): Solved {
  const restricted = input.restricted && !has("ml-for-reml");
  const [pieces, sizes] = [densePieces(input), denseSizes(input)];
  const count = pieces.observed - (restricted ? input.x.length : 0);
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
    const { columns } = design(input, 0);
    const logarithm = logProduct(pivots(REALS, dots(REALS, columns, columns)));
    const plain = denseSizes({ ...input, model: alongOneAxis(WHITE) });
    value = value.plus(logarithm.div(2));
    condition +=
      likelihoodCondition(plain, true) -
      likelihoodCondition(plain, false) +
      logarithm.abs().toNumber();
  }
  if (has("constant-dropped")) value = value.plus(TWO_PI.ln().times(count).div(2));
  return { expected: { value: toDouble(value) }, condition: { value: condition } };
}
