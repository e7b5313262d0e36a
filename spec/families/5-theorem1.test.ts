// Family 5, Section 3: the GLSE's D Var(beta) D converges to the limit of Theorem 1.

import { describe } from "vitest";
import { product } from "../../src/testing/arbitraries.js";
import { statement } from "../../src/testing/laws/law.js";
import { weighted, wideMatern } from "../../src/testing/ranges.js";
import { converges, isSqueezed, sides } from "./convergence.js";
import { obeys } from "./harness.js";
import { isSeparable, model, trends } from "./problems.js";
import { DESIGNS, NOT_SEPARABLE, SEPARABLE } from "./regions.js";

describe("Theorem 1", () => {
  obeys(
    "theorem1",
    statement(
      "the GLSE's D Var D tends to (2 pi)^2 (int dM/f)^-1, for a separable model",
      { model: weighted([4, model.filter(isSeparable)], [1, product(wideMatern)]), trends, sides },
      (draw) => converges({ estimator: "glse" }, draw),
    ),
    { ...SEPARABLE, ...DESIGNS },
    { runs: 200 },
  );

  // The paper's condition (e) excludes an isotropic Matérn.
  obeys(
    "theorem1WithoutE",
    statement(
      "bounds on it from both sides tend to the same, for any other model",
      { model: model.filter((drawn) => !isSeparable(drawn)), trends, sides },
      isSqueezed,
    ),
    { ...NOT_SEPARABLE, ...DESIGNS },
    { runs: 40 },
  );
});
