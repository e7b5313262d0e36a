import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { exactCovariance, glse, lse, pbe } from "../../src/index.js";
import { expectClose, largest, rounding } from "../../src/testing/accuracy.js";
import { model, regression, workingModel } from "../../src/testing/arbitraries.js";
import { eigenvalues } from "../../src/testing/dense.js";
import { denseGls, expectBeta, WHITE_NOISE } from "../../src/testing/dense-gls.js";
import { laws } from "../../src/testing/index.js";
import { bearsOn } from "../claims/record.js";
import { runs } from "../support/settings.js";

bearsOn("estimators", "against dense matrices, with gaps");

for (const { name, check } of laws({ lse, pbe, glse }, { gaps: true }))
  test(name, () => check(runs(25)));

test.each([
  ["lse", fc.constant(WHITE_NOISE), (y, x) => lse(y, x)],
  ["pbe", workingModel(), pbe],
  ["glse", model, glse],
])("%s follows regressors that are scaled by 1e-40 to 1e40", (_, models, estimator) => {
  const property = fc.property(regression({ gaps: true, max: 5 }), models, ({ y, x }, assumed) => {
    const dense = denseGls(y, x, assumed);
    fc.pre(dense.condition < 1e8);
    const scale = (j) => 1e40 ** (j - 1);
    const { beta } = estimator(
      y,
      x.map((grid, j) => grid.map((row) => row.map((value) => value * scale(j)))),
      assumed,
    );
    expectBeta(
      beta.map((value, j) => value * scale(j)),
      dense.beta,
      dense,
    );
  });
  fc.assert(property, runs(25));
});

describe("at finite N", () => {
  function forAllProblems(check) {
    const property = fc.property(
      regression({ max: 5 }),
      model,
      workingModel(),
      ({ y, x }, truth, working) => {
        const dense = {
          lse: denseGls(y, x, WHITE_NOISE),
          pbe: denseGls(y, x, working),
          glse: denseGls(y, x, truth),
        };
        const condition = dense.glse.condition * Math.max(dense.lse.condition, dense.pbe.condition);
        fc.pre(condition < 1e9);
        check(
          (estimator) => exactCovariance({ estimator, x, model: truth, working }),
          dense,
          condition,
        );
      },
    );
    fc.assert(property, runs(30));
  }

  test("D Var D is D H Sigma H' D for each estimator H y", () =>
    forAllProblems((exact, dense, condition) => {
      for (const [estimator, { influence }] of Object.entries(dense)) {
        const scaled = influence.clone().mulColumnVector(dense.lse.norms);
        expectClose(
          exact(estimator),
          scaled.mmul(dense.glse.sigma).mmul(scaled.transpose()),
          condition,
        );
      }
    }));

  test("Gauss-Markov: neither the LSE nor the PBE beats the GLSE in any direction", () =>
    forAllProblems((exact, _, condition) => {
      bearsOn("gaussMarkov", "lattices to 5 x 5");
      for (const rival of [exact("lse"), exact("pbe")]) {
        expect(eigenvalues(Matrix.sub(rival, exact("glse")))[0]).toBeGreaterThanOrEqual(
          -rounding(condition, largest(rival)),
        );
      }
    }));
});
