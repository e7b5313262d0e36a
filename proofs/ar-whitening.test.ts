/**
 * Claim       The N x N covariance S of an AR(P) has the inverse B' W B, with B banded and unit
 *             lower triangular and W diagonal: Appendix B's B'B / sigma^2, with its first P rows
 *             given explicitly.
 * Hypotheses  s is not 0, and no partial autocorrelation is 1 or -1.
 * Scope       P = 1, 2, 3, in symbolic coefficients; multiplied out for N = 1..2P + 1, and proved
 *             for every N by the argument below.
 *
 * Entry (t, j) of B S is the covariance of z_j with the error of predicting z_t. It does not
 * depend on N, and for j <= t it is of three kinds:
 *   start     t <= P: finitely many entries;
 *   near      t > P and t - j = 0..P - 1: a function of t - j alone, so row P + 1 stands for all;
 *   far       t > P and t - j >= P: the recursion on a window of lags that are all >= 0.
 * The kernel finds 0 for j < t and 1 / W(t, t) for j = t. So B S is upper triangular, and so is
 * B S B', with the same diagonal. Being symmetric it is W^-1, and S^-1 = B' W B.
 */
import { describe, it } from "vitest";
import { arPrecision } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { autoregression, gamma, ORDERS, whitening, window } from "./support/autoregression.js";
import { proves, refutes } from "./support/claims.js";
import { delta, identity, range, sum, toeplitz } from "./support/notation.js";
import * as tie from "./support/tie.js";

describe.each(ORDERS)("AR(%i)", (order) => {
  const sized = (n) => given(autoregression(order, n), whitening(order, n), `S = ${toeplitz(n)}`);
  const predictionError = (past, at) =>
    `${at(0)} - ${sum(1, past, (k) => `p${past}_${k} * ${at(k)}`)}`;

  it.each(range(1, 2 * order + 1))("proves N = %i", (n) => {
    proves(sized(n), `B' * (W * (B * S)) == ${identity(n)}`);
  });

  it("proves the start, near and far entries, which cover every N", () => {
    const theory = given(autoregression(order, order), window(order, order));
    for (const t of range(1, order + 1)) {
      for (const j of range(1, t)) {
        const entry = predictionError(t - 1, (k) => gamma(t - k - j));
        proves(theory, `${entry} == v${t - 1} * ${delta(t, j)}`);
      }
    }
    proves(theory, `${predictionError(order, (k) => `w${order - k}`)} == 0`);
  });

  it("refutes the twin that gives the first P rows the innovation variance too", () => {
    refutes(sized(order + 1), `B' * B * S / s == ${identity(order + 1)}`);
  });

  it.each([1, order, 2 * order + 1])("is what arPrecision computes at N = %i", (n) => {
    const exact = tie.exactValue(sized(n), "B' * W * B");
    tie.atPoints(tie.arPoint(order), ({ axis, values, condition }) => {
      tie.agrees(arPrecision(axis, n), exact(values), condition);
    });
  });
});
