import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  covariance,
  logLikelihood,
  reml,
  simulate,
  spectralDensity,
  standardErrors,
  toRows,
} from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { model, regression, workingModel } from "../../src/testing/arbitraries.js";
import { denseGls } from "../../src/testing/dense-gls.js";
import { eigenvalues, gridOf } from "../../src/testing/dense.js";
import { ar, ma, maternOf, times } from "../support/models.js";
import { expectRefusal } from "../support/refusal.js";
import { runs } from "../support/settings.js";

const logDet = (matrix) => eigenvalues(matrix).reduce((sum, value) => sum + Math.log(value), 0);
const ones = (rows, cols) => gridOf(rows, cols, () => 1);
const WHITE = ma([[1]]);
const NUGGET = times(ar([], 0.5), ar([]));

const problems = fc.tuple(
  fc.boolean().chain((gaps) => regression({ gaps, max: 5 })),
  fc.oneof(model, workingModel()),
);

function denseLikelihood(y, x, each, restricted) {
  const dense = denseGls(y, x, each);
  const count = dense.sigma.rows - (restricted ? x.length : 0);
  const ofInformation = restricted ? -logDet(dense.covariance) : 0;
  return (
    -(
      count * Math.log(2 * Math.PI) +
      logDet(dense.sigma) +
      ofInformation +
      dense.residualSumOfSquares
    ) / 2
  );
}

test("standard errors are those of dense GLS", () => {
  const property = fc.property(problems, ([{ y, x }, each]) => {
    const dense = denseGls(y, x, each);
    const freedom = dense.sigma.rows - x.length;
    fc.pre(dense.condition < 1e8 && freedom > 0);
    const { residualVariance, values, beta } = standardErrors(y, x, each);
    const scale = dense.responseNorm ** 2 / freedom;
    expectClose(residualVariance, dense.residualSumOfSquares / freedom, dense.condition, scale);
    values.forEach((value, j) => {
      expectClose(
        value ** 2 / dense.covariance.get(j, j),
        dense.residualSumOfSquares / freedom,
        dense.condition,
        scale,
      );
      expectClose(
        beta[j] * dense.norms[j],
        dense.beta[j] * dense.norms[j],
        dense.condition,
        dense.responseNorm,
      );
    });
  });
  fc.assert(property, runs(60));
});

test("the likelihood is that of dense GLS, restricted or not", () => {
  const property = fc.property(problems, fc.boolean(), ([{ y, x }, each], restricted) => {
    const { condition, responseNorm, sigma } = denseGls(y, x, each);
    fc.pre(condition < 1e8);
    const expected = denseLikelihood(y, x, each, restricted);
    expectClose(
      logLikelihood(y, x, each, { restricted }),
      expected,
      condition,
      responseNorm ** 2 + 10 * sigma.rows,
    );
  });
  fc.assert(property, runs(80));
});

test("the likelihood is not restricted by default", () => {
  expectClose(logLikelihood([[1, 2, 6]], [ones(1, 3)], WHITE), -1.5 * Math.log(2 * Math.PI) - 7);
});

describe("reml", () => {
  const [field] = simulate(times(ar([0.6, -0.3], 2), ar([0.4])), 7, 6, 1, 5).map(toRows);
  field[2][3] = null;
  const x = [ones(7, 6), gridOf(7, 6, (t, c) => t * c)];

  test("is where the dense restricted likelihood falls in every direction", () => {
    const fit = reml(field, x, [2, 1]);
    const at = ([a, b, c, variance]) =>
      denseLikelihood(field, x, times(ar([a, b], variance), ar([c])), true);
    const best = [...fit.phi1, ...fit.phi2, fit.variance];
    expectClose(fit.logLikelihood, at(best), 1e4);
    for (const step of [-1e-4, 1e-4]) {
      best.forEach((value, k) => expect(at(best.with(k, value + step))).toBeLessThan(at(best)));
    }
    expect(fit.working).toEqual(times(ar(fit.phi1, fit.variance), ar(fit.phi2)));
    expectClose(fit.beta, denseGls(field, x, fit.working).beta, 1e4);
    expect(fit.atBound).toBe(false);
  });

  test("beats every point of a grid, and says when it is at the bound", () => {
    const y = [[0, 1, 0, 1, 3, 4, 3, 4]];
    const profile = (phi) => {
      const { residualSumOfSquares, sigma } = denseGls(
        y,
        [ones(1, y[0].length)],
        times(ar([]), ar([phi])),
      );
      const scaled = times(ar([], residualSumOfSquares / (sigma.rows - 1)), ar([phi]));
      return denseLikelihood(y, [ones(1, y[0].length)], scaled, true);
    };
    const best = Math.max(...gridOf(1, 199, (_, k) => profile((k - 99) / 100))[0]);
    expect(reml(y, [ones(1, y[0].length)], [0, 1]).logLikelihood).toBeGreaterThanOrEqual(best);
    expect(reml([[1, 2, 3, 4, 5, 6]], [ones(1, 6)], [0, 1]).atBound).toBe(true);
  });

  test.each([
    [[7, 0], "invalid-input", "order[0] must be less than that side, 7, not 7"],
    [[0, 6], "invalid-input", "order[1] must be less than that side, 6, not 6"],
    [[-1, 0], "invalid-input", "order[0] must be at least 0, not -1"],
    [[1], "invalid-input", "order must be a pair of numbers, not an array of 1"],
  ])("refuses the order %j", (order, code, message) =>
    expectRefusal(() => reml(field, x, order), code, message),
  );

  test("refuses data that leave nothing to fit, and sizes past its limits", () => {
    expectRefusal(
      () => reml([[2, 2, 2, 2]], [ones(1, 4)], [0, 1]),
      "invalid-input",
      /fits y to rounding/,
    );
    expectRefusal(
      () => reml([[1, 2, 6]], [ones(1, 3)], [0, 2]),
      "invalid-input",
      "REML at order 0,2 needs at least 4 observed cells, and y has 3",
    );
    expectRefusal(
      () => reml(ones(30, 1), [ones(30, 1)], [21, 0]),
      "too-large",
      "order[0] is 21, and the limit is 20",
    );
    const wide = { rows: 1000, cols: 1000, values: new Float64Array(1e6) };
    expectRefusal(
      () => reml(wide, [wide, wide, wide], [1, 1]),
      "too-large",
      /cells times regressors for REML is 3000000/,
    );
    const gappy = { ...wide, missing: new Uint8Array(1e6).fill(1, 0, 10_001) };
    expectRefusal(
      () => reml(gappy, [wide], [1, 1]),
      "too-large",
      /missing cells for REML is 10001/,
    );
    expectRefusal(
      () => reml([[1]], new Array(1001).fill([[1]]), [0, 0]),
      "too-large",
      /regressors for REML is 1001/,
    );
  });
});

describe("refusals", () => {
  const [y, x] = [[[1, 2, 6]], [ones(1, 3)]];
  const looped = { kind: "sum", terms: [] };
  looped.terms.push(looped);

  test.each([
    [
      () => standardErrors([[1]], [[[1]]], WHITE),
      "invalid-input",
      "a standard error needs at least 2 observed cells, and y has 1",
    ],
    [
      () => standardErrors([[1e99, -1e99]], [ones(1, 2)], ma([[1]], 1e-200)),
      "invalid-input",
      /the residual variance overflows/,
    ],
    [
      () => logLikelihood([[1e99, -1e99]], [ones(1, 2)], ma([[1]], 1e-200)),
      "invalid-input",
      /the log-likelihood overflows/,
    ],
    [() => logLikelihood(y, x, WHITE, true), "invalid-input", /options must be an object/],
    [
      () => logLikelihood(y, x, WHITE, { restricted: "no" }),
      "invalid-input",
      'restricted must be true or false, not "no"',
    ],
    [() => logLikelihood(y, x, times(ar([]), ar([2]))), "non-stationary", /model.axis2/],
    [
      () => logLikelihood(ones(17, 241), [ones(17, 241)], WHITE),
      "too-large",
      /dense determinant is 4097, and the limit is 4096/,
    ],
    [
      () => logLikelihood(ones(1, 20_001), [ones(1, 20_001)], times(ar([]), maternOf(1, 2))),
      "too-large",
      /Matérn axis is 20001/,
    ],
    [
      () => logLikelihood(ones(1, 60), [ones(1, 60)], times(ar([]), maternOf(200, 50))),
      "not-positive-definite",
      /singular/,
    ],
    [
      () => logLikelihood(ones(8, 8), [ones(8, 8)], maternOf(200, 50)),
      "not-positive-definite",
      "the covariance is singular in double precision",
    ],
    [
      () => covariance({ kind: "sum", terms: [] }, []),
      "invalid-input",
      /model.terms must be an array of at least 1/,
    ],
    [
      () => covariance({ kind: "sum", terms: [WHITE, ar([])] }, []),
      "invalid-input",
      /model.terms\[1\].kind must be/,
    ],
    [
      () => spectralDensity(looped, []),
      "too-large",
      "the number of terms in the model is 101, and the limit is 100",
    ],
    [() => simulate(WHITE, 2, 2, 0, 1), "invalid-input", "draws must be at least 1, not 0"],
    [() => simulate(WHITE, 1, 1, 2e6, 1), "too-large", /draws is 2000000/],
    [() => simulate(WHITE, 1000, 1000, 100, 1), "too-large", /cells times draws/],
  ])("%#", (action, code, message) => expectRefusal(action, code, message));

  test("a separable model needs no dense matrix, and a nugget mends a singular one", () => {
    // With x = y, the residuals are 0 and only the determinant is left.
    const exponential = times(maternOf(0.5, Math.SQRT2), ar([], 2));
    const expected = -(5000 * Math.log(4 * Math.PI) + 50 * 99 * Math.log(1 - Math.exp(-2))) / 2;
    expectClose(logLikelihood(ones(100, 50), [ones(100, 50)], exponential), expected, 100);
    expect(
      logLikelihood(ones(8, 8), [ones(8, 8)], { kind: "sum", terms: [maternOf(200, 50), NUGGET] }),
    ).toBeLessThan(0);
  });
});
