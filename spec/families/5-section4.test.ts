// Family 5, Section 4: the three theorems in the paper's own six models and three trends.

import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitAutocovariances } from "../../src/estimators/yule-walker.js";
import { covariance } from "../../src/index.js";
import { MODELS, REGRESSORS } from "../../src/paper/experiments/setting.js";
import { bearsOn } from "../claims/record.js";
import { maternOf, POLYNOMIAL } from "../support/models.js";
import { converges, expectLimit, isSqueezed, theorem } from "./convergence.js";
import { isSeparable } from "./problems.js";

describe.each(Object.entries(MODELS))("in Section 4, under %s", (_, { model }) => {
  const fitted = (order) => fitAutocovariances(order, (lags) => covariance(model, lags)).working;
  const drawsOf = () =>
    Object.values(REGRESSORS).map((trend) => ({
      model,
      trends: [trend],
      sides: [2 ** 28, 2 ** 28],
    }));
  const scope = "the paper's settings";

  test("the LSE converges with all three trends", () => {
    bearsOn("theorem2", scope);
    for (const draw of drawsOf()) converges({ estimator: "lse" }, draw);
  });

  test.each([[[1, 1]], [[1, 2]], [[2, 2]]])("the PBE of order %j does", (order) => {
    bearsOn("theorem4", scope);
    for (const draw of drawsOf()) converges({ estimator: "pbe", working: fitted(order) }, draw);
  });

  test("the GLSE does", () => {
    bearsOn(isSeparable(model) ? "theorem1" : "theorem1WithoutE", scope);
    for (const draw of drawsOf()) {
      if (isSeparable(model)) converges({ estimator: "glse" }, draw);
      else isSqueezed(draw);
    }
  });
});

test.each([1 + 2e-10, 1 - 2e-10])(
  "a limit that is wrong by a factor of %d would fail",
  (factor) => {
    bearsOn("theorem2", "the paper's settings");
    const draw = { model: maternOf(2, 3), trends: [POLYNOMIAL], sides: [2 ** 28, 2 ** 28] };
    const limit = theorem({ estimator: "lse" }, draw);
    const wrong = Matrix.mul(limit.value, factor);
    expect(() => expectLimit(wrong, limit, limit.condition)).toThrow("should be within");
  },
);
