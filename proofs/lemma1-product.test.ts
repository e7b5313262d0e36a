/**
 * Claim       Under gamma(h1, h2) = gamma_1(h1) gamma_2(h2), the lattice covariance is S1 ⊗ S2, and
 *             the solution of Lemma 1's system is the product pi_(i,j) = pi_(i,1) pi_(j,2).
 * Hypotheses  S1 and S2 are regular. The axes are any stationary series.
 * Scope       Lattices of 1 to 3 rows by 1 to 3 columns; every m1 and m2, since the right-hand
 *             sides a1, a2, ... and b1, b2, ... are variables.
 */
import fc from "fast-check";
import { it } from "vitest";
import { covariance, kroneckerSolve, predictionCoefficients } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { column, matrix, range, rowMajor, toeplitz } from "./support/notation.js";
import * as tie from "./support/tie.js";

function lattice(rows, cols) {
  const lag = (k, l) => [
    Math.ceil(k / cols) - Math.ceil(l / cols),
    ((k - 1) % cols) - ((l - 1) % cols),
  ];
  const gamma = ([h1, h2]) => `g${Math.abs(h1)}down * g${Math.abs(h2)}across`;
  return given(`
    S = ${matrix(rows * cols, rows * cols, (k, l) => gamma(lag(k, l)))}
    r = ${rowMajor(rows, cols, (i, j) => `a${i} * b${j}`)}
    S1 = ${toeplitz(rows, "down")}
    S2 = ${toeplitz(cols, "across")}
    det(S1) != 0
    det(S2) != 0
    pi1 = inv(S1) * ${column(rows, (i) => `a${i}`)}
    pi2 = inv(S2) * ${column(cols, (j) => `b${j}`)}`);
}

it.each(range(1, 3).flatMap((m) => range(1, 3).map((n) => [m, n])))("proves %i x %i", (m, n) => {
  const theory = lattice(m, n);
  proves(theory, "S == kron(S1, S2)");
  proves(theory, "S * kron(pi1, pi2) == r");
});

it("refutes the twins with the axes exchanged", () => {
  refutes(lattice(2, 2), "S == kron(S2, S1)");
  refutes(lattice(2, 2), "S * kron(pi2, pi1) == r");
});

it("is what kroneckerSolve and predictionCoefficients compute, at m = (1, 1)", () => {
  const exact = tie.exactValue(lattice(3, 2), "kron(pi1, pi2)");
  const named = (suffix, { gammas }) => gammas.map((value, lag) => [`g${lag}${suffix}`, value]);
  tie.atPoints(fc.tuple(tie.arPoint(3), tie.arPoint(2)), ([down, across]) => {
    const product = exact({
      ...Object.fromEntries([...named("down", down), ...named("across", across)]),
      ...tie.numbered("a", down.gammas.slice(1)),
      ...tie.numbered("b", across.gammas.slice(1)),
    });
    const model = tie.separable(down.axis, across.axis);
    const row = (h1) => range(1, 2).map((h2) => covariance(model, [[h1, h2]])[0]);
    const condition = down.condition * across.condition;
    tie.agrees(kroneckerSolve(model, range(1, 3).map(row)).values, product, condition, 1);
    const pi1 = [...predictionCoefficients(down.axis, 3, 1)];
    const pi2 = [...predictionCoefficients(across.axis, 2, 1)];
    const outer = pi1.map((a) => pi2.map((b) => a * b));
    tie.agrees(outer, product, condition, 1);
  });
});
