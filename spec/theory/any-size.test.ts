// The edges of `trendCovariance` and `trendCorrection`. Their laws are in spec/families.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { trendCorrection, trendCovariance, trendLattice } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { covarianceMatrix, range } from "../../src/testing/dense.js";
import { ar, HARMONIC, ma, maternOf, POLYNOMIAL, times, turned } from "../support/models.js";
import { expectRefusal } from "../support/refusal.js";

const base = { estimator: "lse", model: maternOf(1, 2), trends: [[{}]], rows: 1000, cols: 1000 };

/** The regressors, with length 1. */
function designOf({ trends, rows, cols }) {
  const x = new Matrix(trends.map((trend) => [...trendLattice(trend, rows, cols).values]));
  return x.divColumnVector(range(x.rows).map((j) => x.getRowVector(j).norm())).transpose();
}

test("waves that are nearly dependent on a short axis cost a later wave no digits", () => {
  const slow = { power: [2, 0], frequency: [0.2, 0] };
  const trends = [[{ power: [2, 0] }, slow], [{ frequency: [Math.PI, 0] }]];
  for (const rows of [11, 14, 20]) {
    const problem = { ...base, trends, rows, cols: 2 };
    const x = designOf(problem);
    const influence = new CholeskyDecomposition(x.transpose().mmul(x)).solve(x.transpose());
    const sigma = covarianceMatrix(problem.model, rows, 2);
    expectClose(
      trendCovariance(problem).exact,
      influence.mmul(sigma).mmul(influence.transpose()),
      30,
    );
  }
});

test.each([
  [0.5, [6, 0.7], 0.6],
  [2.5, [0.4, 5], -1],
])("a diagonal wave sees the direction of an anisotropic Matérn (%d, %j, %d)", (nu, rho, angle) => {
  const model = turned(nu, rho, angle, 2);
  const trends = [[{ frequency: [0.5, 0.5] }], [{ power: [1, 0] }, { power: [0, 1] }]];
  const problem = { ...base, model, trends, rows: 9, cols: 7 };
  const x = designOf(problem);
  const influence = new CholeskyDecomposition(x.transpose().mmul(x)).solve(x.transpose());
  const exact = influence.mmul(covarianceMatrix(model, 9, 7)).mmul(influence.transpose());
  expectClose(trendCovariance(problem).exact, exact, 63);
});

test("two estimates of the 1/N term that agree by chance do not end the search", () => {
  const [model, working] = [times(ar([-0.596]), ar([0.09])), times(ar([-0.506]), ar([-0.82]))];
  const got = trendCorrection({ estimator: "pbe", model, working, trends: [POLYNOMIAL] });
  // slope(1) of proofs/ar1-limit.proof
  expect(got[0][0]).toBeCloseTo(0.48401477101105, 9);
});

test("where 1/f has a pole, the lower bound is the sum of those of the model's terms", () => {
  const problem = { ...base, estimator: "glse", rows: 12, cols: 9 };
  expect(trendCovariance({ ...problem, model: ma([[1, 1]]) }).bounds.lower).toEqual([[0]]);
  // The second term's density at the pole is 1e-12, which leaves a peak too sharp to resolve.
  const model = { kind: "sum", terms: [ma([[1, 1]]), ma([[1]], 1e-12)] };
  expectClose(trendCovariance({ ...problem, model }).bounds.lower, 1e-12, 1000);
});

// Sums of cos(pi h1 / 2) cos(pi h2 / 2) (1 - |h1| / N) (1 - |h2| / N) gamma(h), in mpmath at 30 digits.
test.each([
  [1.5, 10, 5.211131589909959e-3],
  [2.5, 10, 3.498609894503017e-4],
  [2.5, 30, 1.531738781346729e-6],
  [3.5, 10, 3.027402255851023e-5],
  [4.5, 6, 2.261927440546908e-4],
])(
  "the stated error covers the true one, for a harmonic under Matérn (%d, %d)",
  (nu, rho, truth) => {
    const problem = { ...base, model: maternOf(nu, rho), trends: [HARMONIC], rows: 1e6, cols: 1e6 };
    const { exact, error } = trendCovariance(problem);
    expect(Math.abs(exact[0][0] / truth - 1)).toBeLessThan(error);
  },
);

const waves = (count) => range(count).map((k) => ({ frequency: [(k + 1) / count, k / count] }));

test.each([
  [{ rows: 0 }, "invalid-input", /rows/],
  [{ cols: 2.5 }, "invalid-input", /cols/],
  [{ cols: 2 ** 29 + 1 }, "too-large", /cols is 536870913/],
  [{ trends: [] }, "invalid-input", /trends/],
  [{ trends: [[{ power: [21, 0] }]] }, "too-large", /a trend's power is 21/],
  [{ trends: [[{ frequency: [NaN, 0] }]] }, "invalid-input", /trends\[0\]/],
  [{ trends: [waves(400)] }, "too-large", /functions on one axis/],
  [{ estimator: "pbe" }, "invalid-input", /working/],
  [{ estimator: "ols" }, "invalid-input", /estimator/],
  [{ model: maternOf(-1, 2) }, "invalid-input", /nu/],
  [{ model: maternOf(1, 1e7), rows: 1e8, cols: 1e8 }, "too-large", /correlations/],
  [
    { model: maternOf(10, 30), trends: [HARMONIC], rows: 1e8, cols: 1e8 },
    "no-convergence",
    /cancellation leaves/,
  ],
])("trendCovariance refuses case %#", (fields, code, message) => {
  expectRefusal(() => trendCovariance({ ...base, ...fields }), code, message);
});

test("trendCovariance refuses dependent trends", () => {
  const trends = [[{}], [{ power: [1, 0] }], [{ coefficient: 2 }, { power: [1, 0] }]];
  expect(() => trendCovariance({ ...base, trends })).toThrow(
    expect.objectContaining({ code: "rank-deficient", column: 2, dependsOn: [0, 1] }),
  );
});

test.each([
  [{ aspect: 0 }, /aspect/],
  [{ estimator: "glse" }, /only where the model is separable/],
  [{ trends: [[{ frequency: [1, 0] }]] }, /do not repeat/],
])("trendCorrection refuses case %#", (fields, message) => {
  expectRefusal(() => trendCorrection({ ...base, ...fields }), "invalid-input", message);
});
