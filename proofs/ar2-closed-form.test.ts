/**
 * Claim       The paper's c*(x), written in the roots xi1 and xi2 of 1 - a z - b z^2, is the
 *             autocovariance of the AR(2) with coefficients a, b and innovation variance s.
 * Hypotheses  xi1 and xi2 are distinct, neither is 0, 1 or -1, and their product is not 1. They may
 *             be complex. The formula says nothing at a repeated root or at b = 0.
 * Scope       Every lag.
 *
 * c*(x) depends on |x| only through u1 = xi1^-|x| and u2 = xi2^-|x|, and one lag further divides
 * each u by its root. The kernel proves the recursion for all u1 and u2, so for these powers at
 * every x >= 0: that is each Yule-Walker equation from lag 2 on. Those at lags 0 and 1 are proved
 * directly, and ar-autocovariance.test.ts shows that the equations have one solution.
 */
import fc from "fast-check";
import { complex, evaluate } from "mathjs";
import { expect, it } from "vitest";
import { covariance } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { range } from "./support/notation.js";
import * as tie from "./support/tie.js";

const FORMULA = `
  front = s * xi1^2 * xi2^2 / ((xi1 * xi2 - 1) * (xi2 - xi1))
  inPowers(u1, u2) = front * (xi1 * u1 / (xi1^2 - 1) - xi2 * u2 / (xi2^2 - 1))
  c(x) = inPowers(xi1^(-x), xi2^(-x))`;

const theory = given(
  `xi1 != 0
   xi2 != 0
   xi1^2 != 1
   xi2^2 != 1
   xi1 * xi2 != 1
   xi1 != xi2
   a = 1 / xi1 + 1 / xi2
   b = -1 / (xi1 * xi2)`,
  FORMULA,
  "beyond(k) = inPowers(u1 / xi1^k, u2 / xi2^k)",
);

it("proves that xi1 and xi2 are the roots", () => {
  proves(theory, "1 - a * z - b * z^2 == (1 - z / xi1) * (1 - z / xi2)");
});

it("proves the equations at lags 0 and 1", () => {
  proves(theory, "c(0) == a * c(1) + b * c(2) + s");
  proves(theory, "c(1) == a * c(0) + b * c(1)");
});

it("proves the equation at every later lag", () => {
  proves(theory, "beyond(2) == a * beyond(1) + b * beyond(0)");
});

it("refutes the twins: the sign of b, and the formula without its absolute value", () => {
  refutes(theory, "beyond(2) == a * beyond(1) - b * beyond(0)");
  refutes(theory, "c(2) == a * c(1) - b * c(0)");
  refutes(theory, "c(-2) == c(2)");
});

it("cannot be stated at a repeated root", () => {
  expect(() => given("xi1 = 2 \n xi2 = 2", FORMULA)).toThrow("zero for all values");
});

const LAGS = range(0, 8);
const VALUES = `[${LAGS.map((lag) => `c(${lag})`)}]`;

// Both roots have modulus 4/3 or more, so max g / min g <= 7^4.
function expectShipped(phi, exact) {
  const model = tie.separable({ kind: "ar", phi, variance: exact[0] });
  const lags = LAGS.map((lag) => [lag, 0]);
  tie.agrees(covariance(model, lags), exact, 7 ** 4);
}

it("is what covariance computes, for real roots", () => {
  const exact = tie.exactValue(theory, VALUES);
  const root = fc.oneof(tie.sixteenths(3 / 2, 5), tie.sixteenths(-5, -3 / 2));
  const points = fc.record({ xi1: root, xi2: root, s: tie.positive });
  tie.atPoints(points, (values) => {
    const { xi1, xi2 } = values;
    fc.pre(xi1 !== xi2);
    expectShipped([1 / xi1 + 1 / xi2, -1 / (xi1 * xi2)], exact(values).flat());
  });
});

it("is what covariance computes, for the paper's complex roots", () => {
  const [xi1, xi2] = [1, -1].map((sign) => complex(2 / 3, (sign * 2) / Math.sqrt(3)));
  const values = evaluate(`${FORMULA} \n ${VALUES}`, { xi1, xi2, s: 1 }).entries.at(-1).toArray();
  expectShipped(
    [3 / 4, -9 / 16],
    values.map((value) => value.re),
  );
});
