/**
 * Claim       With AR(1) x AR(1) errors of variance 1 and the polynomial trend, Theorems 1, 2 and 4
 *             all give (1 + a)(1 + b) / ((1 - a)(1 - b)), whatever the working model. At
 *             a = b = 9/10 that is 361. Table 1 prints 360.999: a false twin.
 * Hypotheses  a and b are not 1 or -1, and g is not 0 at the origin.
 * Scope       Symbolic a, b and g; the single jump of jump-polynomial.test.ts.
 */
import fc from "fast-check";
import { it } from "vitest";
import { asymptoticCovariance } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { limits } from "./support/limits.js";
import * as tie from "./support/tie.js";

// An axis has 2 pi f = (1 - phi^2) / (1 - 2 phi cos(lambda) + phi^2), and c is (2 pi)^2.
const setting = (coefficients) =>
  given(
    coefficients,
    `c != 0
     axis(phi, cosine) = (1 - phi^2) / (1 - 2 * phi * cosine + phi^2)
     f1 = axis(a, 1) * axis(b, 1) / c
     m1_11 = 1`,
    limits(1, 1),
  );

const general = setting("a != 1 \n a != -1 \n b != 1 \n b != -1");
const paper = setting("a = 9 / 10 \n b = 9 / 10");
const LIMIT = "(1 + a) * (1 + b) / ((1 - a) * (1 - b))";

it.each(["glse", "lse", "pbe"])("proves the limit of the %s", (estimator) => {
  proves(general, `${estimator} == ${LIMIT}`);
  proves(paper, `${estimator} == 361`);
});

it("refutes the printed value", () => {
  refutes(paper, "pbe == 360999 / 1000");
});

const atoms = [{ lambda: [0, 0], mass: [[1]] }];
const ar1 = (phi) => ({ kind: "ar", phi: [phi], variance: 1 });

it("is what asymptoticCovariance computes", () => {
  const exact = tie.exactValue(general, LIMIT);
  const phi = tie.sixteenths(-15 / 16, 15 / 16);
  tie.atPoints(fc.tuple(phi, phi, tie.arPoint(2)), ([a, b, { axis }]) => {
    const problem = { atoms, model: tie.separable(ar1(a), ar1(b)), working: tie.separable(axis) };
    for (const estimator of ["glse", "lse", "pbe"]) {
      tie.agrees(asymptoticCovariance({ ...problem, estimator }), exact({ a, b }), 1);
    }
  });
  // 0.9 is rounded, and the limit's relative condition in each coefficient is under 10.
  const model = tie.separable(ar1(0.9), ar1(0.9));
  tie.agrees(asymptoticCovariance({ estimator: "glse", atoms, model }), 361, 20);
});
