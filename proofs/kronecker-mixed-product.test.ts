/**
 * Claim       (A ⊗ B)(C ⊗ D) = AC ⊗ BD, (A ⊗ B)' = A' ⊗ B', and (A ⊗ B) y is A Y B' for the
 *             row-major vector y of a lattice Y.
 * Hypotheses  None: every entry is a variable of its own.
 * Scope       The mixed product for all 64 shapes with sides 1 or 2, for 3 x 3 factors and for two
 *             rectangular shapes with a side of 3. The other two for all sides up to 3.
 */
import fc from "fast-check";
import { it } from "vitest";
import { kroneckerSolve } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { range, rowMajor, symbolic } from "./support/notation.js";
import * as tie from "./support/tie.js";

const factors = ([k, l, m, n, p, q]) =>
  given(`A = ${symbolic("a", k, l)}
         C = ${symbolic("c", l, m)}
         B = ${symbolic("b", n, p)}
         D = ${symbolic("d", p, q)}`);

const tuples = (length, sides) =>
  length === 0 ? [[]] : tuples(length - 1, sides).flatMap((rest) => sides.map((k) => [k, ...rest]));

it("proves the mixed product", () => {
  const larger = ["333333", "232323", "331221"].map((sides) => [...sides].map(Number));
  for (const shape of [...tuples(6, [1, 2]), ...larger]) {
    proves(factors(shape), "kron(A, B) * kron(C, D) == kron(A * C, B * D)");
  }
});

it("proves the transpose, and the action on a lattice", () => {
  for (const [k, l, n, p] of tuples(4, range(1, 3))) {
    const theory = given(`A = ${symbolic("a", k, l)}
                          B = ${symbolic("b", n, p)}
                          Y = ${symbolic("y", l, p)}`);
    proves(theory, "kron(A, B)' == kron(A', B')");
    // Stacking the rows of M is the sum of e_i ⊗ (M' e_i).
    const unit = (i) => `[${range(1, k).map((j) => Number(i === j))}]`;
    const stacked = range(1, k).map((i) => `kron(${unit(i)}, (A * Y * B')' * ${unit(i)})`);
    proves(theory, `kron(A, B) * ${rowMajor(l, p, (i, j) => `y${i}${j}`)} == ${stacked.join("+")}`);
  }
});

it("refutes the twins with factors exchanged", () => {
  const theory = factors([2, 2, 2, 2, 2, 2]);
  refutes(theory, "kron(A, B) * kron(C, D) == kron(A * D, B * C)");
  refutes(theory, "kron(A, B)' == kron(B', A')");
});

it("is what kroneckerSolve undoes", () => {
  const theory = factors([3, 3, 1, 2, 2, 1]);
  const image = tie.exactValue(theory, "(A * C) * (B * D)'");
  const original = tie.exactValue(theory, "kron(C, D)");
  const vector = (n) => tie.list(tie.list(tie.positive, 1), n);
  tie.atPoints(fc.tuple(tie.arPoint(2), tie.arPoint(1), vector(3), vector(2)), ([a, b, c, d]) => {
    const values = {
      ...tie.entries("a", tie.covarianceOf(a)),
      ...tie.entries("b", tie.covarianceOf(b)),
      ...tie.entries("c", c),
      ...tie.entries("d", d),
    };
    const solved = kroneckerSolve(tie.separable(a.axis, b.axis), image(values));
    tie.agrees(solved.values, original(values), a.condition * b.condition);
  });
});
