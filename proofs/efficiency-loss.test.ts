/**
 * Claim       At p = 1, with masses m_k and h_k = f_k / g_k at the jumps,
 *               PBE / GLSE - 1 = sum over j < k of m_j m_k (h_j - h_k)^2 / (f_j f_k),
 *             divided by (sum of m_k / g_k)^2. Masses and densities are positive, so the PBE never
 *             beats the GLSE, and equals it exactly when f / g is the same at every jump.
 * Hypotheses  f and g are not 0 at the jumps, nor are the sums that the theorems invert.
 * Scope       1 to 5 jumps in full, and any finite number by the argument.
 *
 * Times (sum of m / g)^2, the left side is (sum of m f / g^2)(sum of m / f) - (sum of m / g)^2: a
 * double sum over j and k. Its terms with j = k vanish, and (j, k) with (k, j) is one square.
 */
import { it } from "vitest";
import { asymptoticCovariance } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { limitPoint, limits } from "./support/limits.js";
import { range, sum } from "./support/notation.js";
import * as tie from "./support/tie.js";

const square = (j, k) => `M${j} * M${k} * (f${j} / g${j} - f${k} / g${k})^2 / (f${j} * f${k})`;
const loss = (jumps, term = square) =>
  `${sum(1, jumps, (k) => sum(1, k - 1, (j) => term(j, k)))} / overG^2`;

it.each(range(1, 5))("proves %i jumps", (jumps) => {
  proves(given("c != 0", limits(1, jumps)), `pbe / glse - 1 == ${loss(jumps)}`);
});

it("proves the two kinds of term, for any number of jumps", () => {
  const theory = given(limits(1, 2));
  const term = (j, k) => `M${j} * M${k} * (f${j} / g${j}^2 / f${k} - 1 / (g${j} * g${k}))`;
  proves(theory, `${term(1, 1)} == 0`);
  proves(theory, `${term(1, 2)} + ${term(2, 1)} == ${square(1, 2)}`);
});

it("refutes the twin without the weights 1 / (f_j f_k)", () => {
  const unweighted = (j, k) => `${square(j, k)} * f${j} * f${k}`;
  refutes(given("c != 0", limits(1, 2)), `pbe / glse - 1 == ${loss(2, unweighted)}`);
});

it("is the ratio that asymptoticCovariance gives", () => {
  const exact = tie.exactValue(given(limits(1, 3)), `1 + ${loss(3)}`);
  tie.atPoints(limitPoint(1, 3), ({ atoms, model, working, values, condition }) => {
    const [[pbe]] = asymptoticCovariance({ estimator: "pbe", atoms, model, working });
    const [[glse]] = asymptoticCovariance({ estimator: "glse", atoms, model });
    tie.agrees(pbe / glse, exact(values), condition);
  });
});
