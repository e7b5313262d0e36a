// Family 4, Section 3: Theorem 4's limit is Theorem 1's where g = f, and Theorem 2's where g is
// constant. Each of the three is also held to its formula, with densities from a twin.

import { expect, test } from "vitest";
import { asymptoticCovariance, regressionMeasure } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { arCondition } from "../../src/testing/dense.js";
import { limitLaws } from "../../src/testing/laws/limits.js";
import { wideAnisotropic, wideModelWith } from "../../src/testing/ranges.js";
import { bearsOn } from "../claims/record.js";
import { ar, AR2, HARMONIC, maternOf, MIXED, POLYNOMIAL, times } from "../support/models.js";
import { byName, obeys } from "./harness.js";
import { ANISOTROPIC, AR, MODELS, REGRESSORS, WORKING } from "./regions.js";

bearsOn("reductions", "known values");

const exported = byName(limitLaws(asymptoticCovariance, wideModelWith(wideAnisotropic)));
const ANY = { ...MODELS, ...REGRESSORS };

obeys("reductions", exported.take("Theorem 4's formula"), { ...ANY, ...WORKING }, { runs: 100 });
obeys("reductions", exported.take("Theorem 1's formula"), ANY, { runs: 100 });
obeys(
  "reductions",
  exported.take("Theorem 2's formula"),
  { ...ANY, ...ANISOTROPIC },
  { runs: 100 },
);
obeys("reductions", exported.take("at g = f"), { ...AR, ...REGRESSORS });
obeys("gaussMarkov", exported.take("Loewner"), ANY, { scope: "the limits, on drawn problems" });
obeys("kantorovich", exported.take("Kantorovich"), ANY);
for (const law of exported.rest()) obeys("reductions", law, ANY);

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
