// Family 3: the prediction coefficients pi^m of Lemma 1.

import { test } from "vitest";
import { predictionCoefficients } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { arCondition } from "../../src/testing/dense.js";
import { laws } from "../../src/testing/index.js";
import { bearsOn, showsFalse } from "../claims/record.js";
import { AR2 } from "../support/models.js";

for (const { name, check } of laws({ predictionCoefficients })) {
  test(name, () => {
    if (name.includes("bounded")) bearsOn("lemma1Bound", "orders to 5, m to 6, N to 400");
    else bearsOn("lemma1", "orders to 5, N to 9");
    check();
  });
}

test("with one N on both sides the recursion fails below P", () => {
  showsFalse("lemma1OneSize", "an AR(2) at N = 1");
  // rho(1) = 12/25 and rho(2) = -81/400, so the recursion's rho(1)^2 is off by 0.4329.
  const [[first], [second]] = [1, 2].map((m) => predictionCoefficients(AR2, 1, m));
  expectClose(first * first - second, 0.4329, arCondition(AR2));
});
