// Family 3, Appendix A: the prediction coefficients pi^m of Lemma 1 solve
// Sigma_N pi = (gamma(m), ..., gamma(m + N - 1))', obey a recursion in m, and stay bounded in N.

import { test } from "vitest";
import { predictionCoefficients } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { arCondition } from "../../src/testing/dense.js";
import { lemma1Laws } from "../../src/testing/laws/lemma1.js";
import { showsFalse } from "../claims/record.js";
import { AR2 } from "../support/models.js";
import { byName, obeys } from "./harness.js";
import { AR, LONG, SHAPES } from "./regions.js";

const exported = byName(lemma1Laws(predictionCoefficients));
obeys("lemma1", exported.take("obeys the recursion"), { ...AR, ...LONG });
obeys("lemma1", exported.take("in two dimensions"), { ...AR, ...SHAPES });
obeys("lemma1", exported.take("in the hundreds"), { ...AR, ...LONG });
obeys("lemma1Bound", exported.take("bounded in N"), AR);
for (const law of exported.rest()) obeys("lemma1", law, AR);

test("with one N on both sides the recursion fails below P", () => {
  showsFalse("lemma1OneSize", "an AR(2) at N = 1");
  // rho(1) = 12/25 and rho(2) = -81/400, so the recursion's rho(1)^2 is off by 0.4329.
  const [[first], [second]] = [1, 2].map((m) => predictionCoefficients(AR2, 1, m));
  expectClose(first * first - second, 0.4329, arCondition(AR2));
});
