/**
 * Claim       With a_0 = 1 and a_k = -phi_k, the N x N covariance S of an AR(P) has the inverse
 *               Q(i, j) = (1 / s) sum of a_k a_(k+h) for k = 0..min(i - 1, N - j, P - h),
 *             where i <= j and h = j - i; Q is symmetric, and 0 beyond h = P.
 * Hypotheses  s is not 0, and no partial autocorrelation is 1 or -1.
 * Scope       P = 1, 2, 3, in symbolic coefficients; every N >= 2P. ar-whitening.test.ts gives the
 *             inverse at the smaller sizes.
 *
 * Row i of Q reaches `before` = min(i - 1, P) places to the left and `after` = min(N - i, P) to the
 * right. Since k + h <= P, the formula is unchanged when i - 1 and N - i are cut off at P: the row
 * depends on N and i only through that pair. With N >= 2P one of the two is P, which leaves
 * P start rows, one interior row and P end rows. Entry (i, j) of Q S is the sum over the row's
 * offsets m of Q(i, i + m) gamma(i + m - j), and j is of three kinds:
 *   inside  -before <= j - i <= after: finitely many lags, taken from the closed forms;
 *   right   j - i > after, which needs after = P: the lags are d + P - m for some d >= 1;
 *   left    i - j > before, which needs before = P: the lags are d + P + m for some d >= 1.
 * The last two are proved on a window whose first P values are variables, so for every d.
 */
import { describe, expect, it } from "vitest";
import { arPrecision } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { autoregression, gamma, ORDERS, window } from "./support/autoregression.js";
import { proves, refutes } from "./support/claims.js";
import { delta, identity, matrix, range, sum, toeplitz } from "./support/notation.js";
import * as tie from "./support/tie.js";

const a = (k) => (k === 0 ? "1" : `(-phi${k})`);

describe.each(ORDERS)("AR(%i)", (order) => {
  const theory = given(autoregression(order, 2 * order + 2), window(order, 2 * order));

  const entry = (n, i, j) => {
    const h = Math.abs(i - j);
    const last = Math.min(Math.min(i, j) - 1, n - Math.max(i, j), order - h);
    return `${sum(0, last, (k) => `${a(k)} * ${a(k + h)}`)} / s`;
  };
  const inverse = (n) => matrix(n, n, (i, j) => entry(n, i, j));

  // The rows of the matrix of size 2P + 1 are exactly the kinds.
  const reach = (n, i) => [Math.min(i - 1, order), Math.min(n - i, order)];
  const ofKind = ([before, after], m) => entry(before + after + 1, before + 1, before + 1 + m);
  const kinds = range(1, 2 * order + 1).map((i) => reach(2 * order + 1, i));

  it.each(kinds)("proves the row that reaches %i left and %i right", (before, after) => {
    const product = (lag) =>
      sum(-before, after, (m) => `${ofKind([before, after], m)} * ${lag(m)}`);
    for (const j of range(-before, after)) {
      proves(theory, `${product((m) => gamma(m - j))} == ${delta(j, 0)}`);
    }
    if (after === order) proves(theory, `${product((m) => `w${order - m}`)} == 0`);
    if (before === order) proves(theory, `${product((m) => `w${order + m}`)} == 0`);
  });

  it("finds no row of another kind, up to N = 40", () => {
    for (const n of range(2 * order, 40)) {
      for (const i of range(1, n)) {
        const kind = reach(n, i);
        const offsets = range(-kind[0], kind[1]);
        expect(kinds).toContainEqual(kind);
        expect(offsets.map((m) => entry(n, i, i + m))).toEqual(offsets.map((m) => ofKind(kind, m)));
      }
    }
  });

  it.each([2 * order, 2 * order + 2])("multiplies out N = %i", (n) => {
    proves(theory, `${inverse(n)} * ${toeplitz(n)} == ${identity(n)}`);
  });

  it("refutes the twins: interior rows all the way to the ends, and N = 2P - 1", () => {
    const n = 2 * order + 1;
    const withoutEnds = matrix(n, n, (i, j) => entry(3 * n, n + i, n + j));
    refutes(theory, `${withoutEnds} * ${toeplitz(n)} == ${identity(n)}`);
    refutes(theory, `${inverse(n - 2)} * ${toeplitz(n - 2)} == ${identity(n - 2)}`);
  });

  it.each([2 * order, 11])("is what arPrecision computes at N = %i", (n) => {
    const exact = tie.exactValue(theory, inverse(n));
    tie.atPoints(tie.arPoint(order), ({ axis, values, condition }) => {
      tie.agrees(arPrecision(axis, n), exact(values), condition);
    });
  });
});
