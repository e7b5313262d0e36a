// Family 4: Theorem 4 against Theorems 1 and 2, on random measures with up to three regressors.

import { expect, test } from "vitest";
import { asymptoticCovariance, regressionMeasure } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { arCondition } from "../../src/testing/dense.js";
import { laws } from "../../src/testing/index.js";
import { bearsOn } from "../claims/record.js";
import { ar, AR2, HARMONIC, maternOf, MIXED, POLYNOMIAL, times } from "../support/models.js";

bearsOn("reductions", "generated measures, p to 3");

for (const { name, check } of laws({ asymptoticCovariance })) {
  test(name, () => {
    if (name.includes("Kantorovich")) bearsOn("kantorovich", "generated measures, p to 3");
    if (name.includes("Loewner")) bearsOn("gaussMarkov", "the limits, on generated measures");
    check();
  });
}

test.each([1e-200, 1e200])("the PBE's limit is the same with g scaled by %d", (scale) => {
  const limit = (variance) =>
    asymptoticCovariance({
      estimator: "pbe",
      atoms: regressionMeasure([MIXED]),
      model: maternOf(2, 3),
      working: times(ar([0.5], variance), AR2),
    });
  expectClose(limit(scale), limit(1), arCondition(AR2));
});

// Computed separately with NumPy and SciPy, and rounded to the digits shown.
test.each([
  ["pbe", maternOf(2, 3), POLYNOMIAL, "28.2757"],
  ["glse", maternOf(1, 3), HARMONIC, "0.2221"],
  ["lse", maternOf(2, 3), MIXED, "22.6413"],
  ["glse", times(ar([0.5]), AR2), MIXED, "1.2311"],
])("the %s limit of case %# has its known value", (estimator, truth, trend, digits) => {
  const problem = {
    estimator,
    atoms: regressionMeasure([trend]),
    model: truth,
    working: times(AR2, AR2),
  };
  expect(asymptoticCovariance(problem)[0][0].toFixed(4)).toBe(digits);
});
