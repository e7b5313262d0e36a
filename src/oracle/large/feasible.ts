import { largeAutocovarianceCondition, largeBetaCondition, normsOf } from "../condition/large.js";
import { absoluteSum, largest, toNumbers } from "../condition/models.js";
import { fitCondition } from "../condition/regression.js";
import { fitCorrelations } from "../estimates.js";
import { toDoubles } from "../numbers.js";
import type { Construction } from "./construction.js";
import { longCorrelations, pbeFor } from "./estimates.js";
import type { Ingredients } from "./recipe.js";
import { leastSquares, noisyRegression, residualsOf } from "./regression.js";

/** The PBE's own error, and that of each autocorrelation times the PBE's derivative by it. */
export function feasiblePbe(
  ingredients: Ingredients,
  isOverAll = false,
): Construction<"feasible-pbe"> {
  const { order } = ingredients;
  const data = noisyRegression(ingredients);
  return {
    input: () => ({ ...data.sample(), order }),
    solve() {
      const start = leastSquares(data.x, data.y);
      const errors = residualsOf(data.x, data.y, start);
      const sample = longCorrelations(data, errors, data.present, order, isOverAll);
      const fit = fitCorrelations(sample);
      const { beta, inverse } = pbeFor(data, sample.correlations);
      const expected = {
        beta: toDoubles(beta),
        phi1: toDoubles(fit.phi1),
        phi2: toDoubles(fit.phi2),
      };

      const ofStart = largeBetaCondition(data, toDoubles(start));
      const size = absoluteSum(ofStart.map((error, j) => error * largest([...data.x[j]])));
      const ofCovariance = largeAutocovarianceCondition(errors, data.present, size);
      const { phi1, phi2 } = fitCondition(sample, ofCovariance, expected);
      const [axis1, axis2] = [expected.phi1, expected.phi2].map((phi) => ({
        kind: "ar" as const,
        phi,
        variance: 1,
      }));
      const bounds = largeBetaCondition(data, expected.beta, {
        norms: normsOf({ kind: "separable", axis1, axis2 }, data),
        inverse: toNumbers(inverse),
      });
      const [step, ofCorrelation] = [2 ** -20, ofCovariance / sample.variance.toNumber()];
      sample.correlations.forEach((row, axis) => {
        for (let k = 1; k < row.length; k++) {
          const moved = pbeFor(
            data,
            sample.correlations.with(axis, row.with(k, row[k].plus(step))),
          );
          moved.beta.forEach(
            (value, j) =>
              (bounds[j] += (value.minus(beta[j]).abs().toNumber() / step) * ofCorrelation),
          );
        }
      });
      return { expected, condition: { beta: bounds, phi1, phi2 } };
    },
  };
}
