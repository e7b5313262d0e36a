/**
 * Claim       Theorem 4's matrix is Theorem 1's when g is any multiple of f, and Theorem 2's when g
 *             is a constant.
 * Hypotheses  f and g are not 0 at the jumps, and the matrices that the theorems invert are regular.
 * Scope       Symbolic densities and masses: p = 1 with 1 to 4 jumps, p = 2 with 1 or 2. Then p = 1
 *             and 2 for any measure, with the integrals themselves as symbolic matrices.
 *
 * This is algebra between the three formulas. That each is the limit is not proved here.
 */
import { describe, it } from "vitest";
import { asymptoticCovariance } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { limitPoint, limits } from "./support/limits.js";
import { symbolic } from "./support/notation.js";
import * as tie from "./support/tie.js";

const CASES = [...[1, 2, 3, 4].map((jumps) => [1, jumps]), [2, 1], [2, 2]];

it.each(CASES)("proves p = %i with %i jumps", (p, jumps) => {
  proves(
    given(
      "k != 0",
      limits(p, jumps, (j) => `k * f${j}`),
    ),
    "pbe == glse",
  );
  proves(given(limits(p, jumps, () => "k")), "pbe == lse");
});

it.each([1, 2])("proves p = %i for any measure", (p) => {
  // A is the integral of 1 / f, F that of f, and R the total mass. Constants leave an integral.
  const theory = given(`
    A = ${symbolic("a", p, p)}
    F = ${symbolic("f", p, p)}
    R = ${symbolic("r", p, p)}
    k != 0
    f != 0
    det(A) != 0
    det(R) != 0
    sandwich(outer, middle) = c * inv(outer) * middle * inv(outer)`);
  proves(theory, "f / (k * f)^2 == (1 / f) / k^2");
  proves(theory, "sandwich(A / k, A / k^2) == c * inv(A)");
  proves(theory, "sandwich(R / k, F / k^2) == c * inv(R) * F * inv(R)");
});

describe.each([1, 2])("p = %i with two jumps", (p) => {
  it("refutes the twins with the theorems exchanged", () => {
    refutes(given(limits(p, 2, (j) => `f${j}`)), "pbe == lse");
    refutes(given(limits(p, 2, () => "k")), "pbe == glse");
  });

  it("is what asymptoticCovariance computes", () => {
    const theory = given(limits(p, 2));
    const [lse, glse, pbe] = ["lse", "glse", "pbe"].map((name) => tie.exactValue(theory, name));
    const white = tie.separable({ kind: "ar", phi: [], variance: 3 });
    tie.atPoints(limitPoint(p, 2), ({ atoms, model, working, values, condition }) => {
      for (const [choice, exact] of [
        [{ estimator: "lse" }, lse],
        [{ estimator: "glse" }, glse],
        [{ estimator: "pbe", working }, pbe],
        [{ estimator: "pbe", working: model }, glse],
        [{ estimator: "pbe", working: white }, lse],
      ]) {
        tie.agrees(asymptoticCovariance({ ...choice, atoms, model }), exact(values), condition);
      }
    });
  });
});
