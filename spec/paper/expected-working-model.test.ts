import fc from "fast-check";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { regressorDesign } from "../../src/estimators/design.js";
import { covariance, lse, sampleAutocovariance, trendLattice } from "../../src/index.js";
import { MODELS, REGRESSORS } from "../../src/paper/experiments/setting.js";
import { TrendStudy } from "../../src/theory/any-size/study.js";
import { cellFrame, expectedAutocovariances } from "../../src/theory/frame.js";
import { runs } from "../support/settings.js";

const models = fc.constantFrom(...Object.values(MODELS).map(({ model }) => model), {
  kind: "ma",
  theta: [
    [1, 0.25],
    [0, 0.5],
  ],
  innovationVariance: 3,
});
const trends = fc.subarray([[{}], REGRESSORS.polynomial, REGRESSORS.harmonic], { minLength: 1 });
const side = fc.integer({ min: 4, max: 7 });
const lag = fc.integer({ min: -3, max: 3 });

// With Sigma = L L', the mean of a quadratic form is the sum of its values at the columns of L.
it("gives the mean of the sample autocovariances of the LSE residuals", () => {
  const property = fc.property(
    models,
    trends,
    side,
    side,
    lag,
    lag,
    (model, terms, rows, cols, h1, h2) => {
      const x = terms.map((trend) => trendLattice(trend, rows, cols));
      const places = Array.from({ length: rows * cols }, (_, k) => [
        Math.floor(k / cols),
        k % cols,
      ]);
      const from = ([s1, s2]) =>
        covariance(
          model,
          places.map(([t1, t2]) => [t1 - s1, t2 - s2]),
        );
      const sigma = new Matrix(places.map(from));
      const { lowerTriangularMatrix } = new CholeskyDecomposition(sigma);
      const shares = places.map((_, k) => {
        const y = { rows, cols, values: Float64Array.from(lowerTriangularMatrix.getColumn(k)) };
        const { beta } = lse(y, x);
        const values = y.values.map((v, i) =>
          x.reduce((r, each, j) => r - beta[j] * each.values[i], v),
        );
        return sampleAutocovariance({ rows, cols, values }, [[h1, h2]])[0];
      });
      const reduced = new TrendStudy(model, terms, 3).lattice([rows, cols]);
      for (const frame of [cellFrame(regressorDesign(x), model), reduced]) {
        const [expected] = expectedAutocovariances(frame)([[h1, h2]]);
        const error = Math.abs(expected - shares.reduce((sum, share) => sum + share));
        expect(error).toBeLessThan(30 * places.length * Number.EPSILON * sigma.max());
      }
    },
  );
  fc.assert(property, runs(30));
});
