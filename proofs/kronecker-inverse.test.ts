/**
 * Claim       (A ⊗ B)^-1 = A^-1 ⊗ B^-1 (Section 2). If A^-1 = U'U / s1 and B^-1 = V'V / s2, it is
 *             (U ⊗ V)'(U ⊗ V) / (s1 s2). Appendix B prints s1 s1 there: that is a false twin.
 * Hypotheses  det A, det B, s1 and s2 are not 0. Every entry is a variable of its own.
 * Scope       A and B of sizes 1 to 3, in all nine pairings.
 */
import fc from "fast-check";
import { it } from "vitest";
import { kroneckerSolve } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { identity, range, rowMajor, symbolic } from "./support/notation.js";
import * as tie from "./support/tie.js";

const factors = (m, n) =>
  given(`A = ${symbolic("a", m, m)}
         B = ${symbolic("b", n, n)}
         U = ${symbolic("u", m, m)}
         V = ${symbolic("v", n, n)}
         det(A) != 0
         det(B) != 0
         s1 != 0
         s2 != 0`);

const PRODUCT = "kron(U' * U / s1, V' * V / s2)";

it.each(range(1, 3).flatMap((m) => range(1, 3).map((n) => [m, n])))("proves %i by %i", (m, n) => {
  const theory = factors(m, n);
  proves(theory, `kron(A, B) * kron(inv(A), inv(B)) == ${identity(m * n)}`);
  proves(theory, `${PRODUCT} == kron(U, V)' * kron(U, V) / (s1 * s2)`);
});

it("refutes the order that an ordinary product would take", () => {
  refutes(factors(2, 2), `kron(A, B) * kron(inv(B), inv(A)) == ${identity(4)}`);
});

it("refutes Appendix B's printed divisor", () => {
  refutes(factors(2, 2), `${PRODUCT} == kron(U, V)' * kron(U, V) / (s1 * s1)`);
});

it("is what kroneckerSolve computes", () => {
  const y = rowMajor(3, 2, (i, j) => `y${i}${j}`);
  const solution = tie.exactValue(factors(3, 2), `kron(inv(A), inv(B)) * ${y}`);
  const grids = tie.list(tie.list(tie.sixteenths(-4, 4), 2), 3);
  tie.atPoints(fc.tuple(tie.arPoint(2), tie.arPoint(1), grids), ([a, b, grid]) => {
    const exact = solution({
      ...tie.entries("a", tie.covarianceOf(a)),
      ...tie.entries("b", tie.covarianceOf(b)),
      ...tie.entries("y", grid),
    });
    const solved = kroneckerSolve(tie.separable(a.axis, b.axis), grid);
    tie.agrees(solved.values, exact, a.condition * b.condition);
  });
});
