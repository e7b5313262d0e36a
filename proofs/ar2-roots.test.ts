/**
 * Claim       xi = (a ± sqrt(a^2 + 4b)) / (-2b) are the two roots of 1 - a z - b z^2, and the
 *             paper's roots (2/3)(1 ± sqrt(3) i) belong to a = 3/4, b = -9/16.
 * Hypotheses  b is not 0.
 * Scope       All complex a and b.
 *
 * Let r be a square root of a^2 + 4b. Then b = (r^2 - a^2) / 4, so letting a and r range over the
 * complex numbers reaches every a and b, and both signs of the root.
 */
import fc from "fast-check";
import { it } from "vitest";
import { arFromRoots } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import * as tie from "./support/tie.js";

const theory = given(`
  r != a
  r != -a
  b = (r^2 - a^2) / 4
  xi1 = (a + r) / (-2 * b)
  xi2 = (a - r) / (-2 * b)`);

it("proves the factorisation", () => {
  proves(theory, "r^2 == a^2 + 4 * b");
  proves(theory, "1 - a * z - b * z^2 == (1 - z / xi1) * (1 - z / xi2)");
});

it("proves the paper's coefficients", () => {
  // A complex number x + y sqrt(3) i is the matrix x I + y J, where J^2 = -3 I.
  const complex = given(`I = [1, 0; 0, 1]
                         J = [0, -3; 1, 0]
                         xi1 = 2 / 3 * (I + J)
                         xi2 = 2 / 3 * (I - J)`);
  proves(complex, "J * J == -3 * I");
  proves(complex, "inv(xi1) + inv(xi2) == 3 / 4 * I");
  proves(complex, "-inv(xi1 * xi2) == -9 / 16 * I");
});

it("refutes the twin with the divisor 2b", () => {
  refutes(theory, "1 - a * z - b * z^2 == (1 + z / xi1) * (1 + z / xi2)");
});

it("is what arFromRoots inverts", () => {
  const exact = tie.exactValue(theory, "[xi1, xi2, a, b]");
  // The roots are 2 / (a ∓ r), outside the unit circle.
  const points = fc.record({ a: tie.sixteenths(-3 / 4, 3 / 4), r: tie.sixteenths(0, 1) });
  tie.atPoints(points, (values) => {
    fc.pre(Math.abs(values.a) !== values.r);
    const [xi1, xi2, a, b] = exact(values).flat();
    tie.agrees(arFromRoots([xi1, xi2]).phi, [a, b], 1);
  });
});
