/**
 * Claim       For an AR(P), Lemma 1's recursion read with one N on both sides (and pi_(N+1) = 0)
 *             holds for N >= P, where pi(1, N) is (phi, 0, ..., 0). It fails for every N < P.
 * Hypotheses  s is not 0, and no partial autocorrelation is 1 or -1.
 * Scope       P = 1, 2, 3; every m >= 1 and every N >= P. The failure at m = 1, for each N < P.
 *
 * w0, w1, ... stand for gamma(m), gamma(m + 1), ... at any m. The kernel proves the recursion at
 * N = P. For a larger N, pad pi(m, P) with zeros and call the residual of row i e_i. It is 0 in rows
 * 1..P. In each later row the kernel finds e_i = sum of phi_k e_(i-k), for any vector in the place
 * of pi: in rows P + 1..2P - 1 directly, and from row 2P on with a window of variables for the
 * lags. By induction the padded vector is pi(m, N), and zeros satisfy the recursion.
 */
import { describe, it } from "vitest";
import { predictionCoefficients } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { autoregression, gamma, ORDERS, recursion, window } from "./support/autoregression.js";
import { proves, refutes } from "./support/claims.js";
import { column, delta, matrix, range, sum, toeplitz } from "./support/notation.js";
import * as tie from "./support/tie.js";

const sized = (order, n) =>
  given(
    autoregression(order, 2 * order + 1),
    window(order, 2 * order),
    `solve(r) = inv(${toeplitz(n)}) * r
     step(u, p) = (${matrix(1, n, delta)} * u) * p + ${matrix(n, n, (i, j) => delta(i + 1, j))} * u
     one = solve(${column(n, gamma)})
     two = solve(${column(n, (i) => gamma(i + 1))})`,
  );

describe.each(ORDERS)("AR(%i)", (order) => {
  const theory = sized(order, order);
  const phi = column(order, (k) => `phi${k}`);

  it("proves N = P", () => {
    const [current, next] = [0, 1].map((shift) => column(order, (i) => `w${i - 1 + shift}`));
    proves(theory, `one == ${phi}`);
    proves(theory, `${toeplitz(order)} * step(solve(${current}), ${phi}) == ${next}`);
  });

  it("proves that zeros extend the solution to every larger N", () => {
    const residual = (lag) => (i) =>
      `(${sum(1, order, (l) => `${lag(i - l)} * u${l}`)} - w${i - 1})`;
    for (const i of range(order + 1, 2 * order - 1)) {
      proves(theory, `${residual(gamma)(i)} == ${recursion(order, i, residual(gamma))}`);
    }
    // Row 2P + d: x0, x1, ... stand for gamma(d), ..., and the w's for gamma(m + d), ...
    const far = given(window(order, 2 * order), window(order, 2 * order).replaceAll("w", "x"));
    const moved = residual((lag) => `x${lag}`);
    proves(far, `${moved(2 * order)} == ${recursion(order, 2 * order, moved)}`);
  });

  it("refutes each N < P, and the twin without the shifted term", () => {
    for (const n of range(1, order - 1)) refutes(sized(order, n), "two == step(one, one)");
    refutes(theory, order === 1 ? "two == one" : `two == phi1 * ${phi}`);
  });

  it("is what predictionCoefficients computes", () => {
    const exact = tie.exactValue(theory, `step(step(${phi}, ${phi}), ${phi})`);
    tie.atPoints(tie.arPoint(order), ({ axis, values, condition }) => {
      const padded = [...exact(values).flat(), 0, 0];
      tie.agrees(predictionCoefficients(axis, order + 2, 3), padded, condition, 1);
    });
  });
});

describe("the size of the failure for an AR(2) at N = 1", () => {
  const GAP = "phi2 * (1 - (phi1 / (1 - phi2))^2)";

  it("is phi2 (1 - rho(1)^2), and -0.4329 for the paper's AR(2)", () => {
    proves(sized(2, 1), `two - step(one, one) == ${GAP}`);
    proves(given("phi1 = 3 / 4 \n phi2 = -9 / 16"), `${GAP} == -4329 / 10000`);
  });

  it("is what predictionCoefficients shows", () => {
    const exact = tie.exactValue(sized(2, 1), GAP);
    tie.atPoints(tie.arPoint(2), ({ axis, values, condition }) => {
      const [one, two] = [1, 2].map((m) => predictionCoefficients(axis, 1, m)[0]);
      tie.agrees(two - one * one, exact(values), condition, 1);
    });
  });
});
