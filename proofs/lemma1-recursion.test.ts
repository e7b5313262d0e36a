/**
 * Claim       Write pi(m, N) for the solution of S_N pi = (gamma(m), ..., gamma(m + N - 1))'. Then
 *               pi(m + 1, N)_l = pi(m, N + 1)_1 pi(1, N)_l + pi(m, N + 1)_(l+1),
 *             and pi(m, N) is the unit vector e_(1-m) for -N < m <= 0. The paper's recursion does
 *             not show that its right-hand side comes from the system of size N + 1.
 * Hypotheses  S_N and S_(N+1) are regular. The series is any stationary one, not only an AR.
 * Scope       Every m, since the right-hand sides r1, r2, ... are variables. Solved in full for
 *             N = 1, 2; as an identity between residuals for N = 1..6; every N by the argument.
 *
 * Take any vectors u of length N + 1 and p of length N, and let x = u_1 p + (u_2, ..., u_(N+1)).
 * Row i of S_N x is u_1 (S_N p)_i + T, where T is the sum of gamma(i - l) u_(l+1) over l = 1..N.
 * Row i + 1 of S_(N+1) u is gamma(i) u_1 + T, with the same T because S is Toeplitz. So the residual
 * of x is u_1 times that of p, plus that of u, in every row at every size: one step, in which T is
 * a variable. Both residuals vanish for p = pi(1, N) and u = pi(m, N + 1).
 */
import fc from "fast-check";
import { it } from "vitest";
import { predictionCoefficients } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { gamma } from "./support/autoregression.js";
import { proves, refutes } from "./support/claims.js";
import { column, delta, matrix, range, toeplitz } from "./support/notation.js";
import * as tie from "./support/tie.js";

const systems = (n) => `
  S = ${toeplitz(n)}
  Larger = ${toeplitz(n + 1)}
  r = ${column(n + 1, (i) => `r${i}`)}
  g = ${column(n, gamma)}
  head(u) = ${matrix(1, n + 1, delta)} * u
  tail(u) = ${matrix(n, n + 1, (i, j) => delta(i + 1, j))} * u
  step(u, p) = head(u) * p + tail(u)`;

const solved = (n) =>
  given(
    systems(n),
    `det(S) != 0
     det(Larger) != 0
     one = inv(S) * g
     current = inv(Larger) * r
     next = inv(S) * tail(r)`,
  );

it.each([1, 2])("proves N = %i by solving the three systems", (n) => {
  proves(solved(n), "next == step(current, one)");
});

it.each(range(1, 6))("proves the identity between residuals at N = %i", (n) => {
  const theory = given(
    systems(n),
    `u = ${column(n + 1, (i) => `u${i}`)}
     p = ${column(n, (i) => `p${i}`)}`,
  );
  proves(theory, "S * step(u, p) - tail(r) == head(u) * (S * p - g) + tail(Larger * u - r)");
});

it("proves the step that holds in any row, at any size", () => {
  proves(given(), "(u1 * Sp + T) - r == u1 * (Sp - g) + ((g * u1 + T) - r)");
});

it.each(range(1, 6))("proves the unit vectors at N = %i", (n) => {
  for (const m of range(1 - n, 0)) {
    const unit = column(n, (i) => delta(i, 1 - m));
    proves(given(), `${toeplitz(n)} * ${unit} == ${column(n, (i) => gamma(m + i - 1))}`);
  }
});

it("refutes the twins that drop a term", () => {
  refutes(solved(2), "next == head(current) * one");
  refutes(solved(2), "next == tail(current)");
});

it("is what predictionCoefficients computes, below the order of an AR(3)", () => {
  const exact = tie.exactValue(solved(2), "step(current, one)");
  tie.atPoints(fc.tuple(tie.arPoint(3), fc.integer({ min: -2, max: 4 })), ([ar, m]) => {
    const gammas = [...ar.gammas];
    for (const lag of range(4, 6)) {
      gammas.push(ar.axis.phi.reduce((total, phi, k) => total + phi * gammas[lag - 1 - k], 0));
    }
    const r = range(m, m + 2).map((lag) => gammas[Math.abs(lag)]);
    const values = {
      g0: gammas[0],
      ...tie.numbered("g", gammas.slice(1)),
      ...tie.numbered("r", r),
    };
    tie.agrees(predictionCoefficients(ar.axis, 2, m + 1), exact(values), ar.condition, 1);
  });
});
