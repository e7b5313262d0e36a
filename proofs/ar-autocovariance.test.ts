/**
 * Claim       The closed forms of support/autoregression.ts, on which the other AR claims rest, are
 *             the autocovariances of the AR(P) process. At P = 1 this is the paper's c**.
 * Hypotheses  s is not 0, and no partial autocorrelation is 1 or -1.
 * Scope       P = 1, 2, 3; every lag.
 *
 * The autocovariances of a causal process solve the P + 1 Yule-Walker equations at lags 0..P, and
 * the recursion gives all later ones. The closed forms solve those equations, and the kernel
 * inverts the system under the hypotheses, so there is no other solution.
 */
import { describe, it } from "vitest";
import { covariance } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { autoregression, gamma, ORDERS, recursion } from "./support/autoregression.js";
import { proves, refutes } from "./support/claims.js";
import { column, delta, matrix, range } from "./support/notation.js";
import * as tie from "./support/tie.js";

describe.each(ORDERS)("AR(%i)", (order) => {
  const theory = given(autoregression(order, 6));

  it("is the one solution of the Yule-Walker equations", () => {
    for (const lag of range(0, order)) {
      proves(theory, `g${lag} == ${recursion(order, lag, gamma)} + s * ${delta(lag, 0)}`);
    }
    const system = matrix(order + 1, order + 1, (i, j) => {
      const earlier = recursion(order, i - 1, (lag) => delta(Math.abs(lag), j - 1));
      return `${delta(i, j)} - ${earlier}`;
    });
    const noise = column(order + 1, (i) => `s * ${delta(i, 1)}`);
    proves(theory, `inv(${system}) * ${noise} == ${column(order + 1, (i) => gamma(i - 1))}`);
  });

  it("refutes the twin with no noise at lag 0", () => {
    refutes(theory, `g0 == ${recursion(order, 0, gamma)}`);
  });

  it("is what covariance computes", () => {
    const exact = tie.exactValue(theory, `[${range(-6, 6).map(gamma)}]`);
    const lags = range(-6, 6).map((lag) => [lag, 0]);
    tie.atPoints(tie.arPoint(order), ({ axis, values, condition }) => {
      tie.agrees(covariance(tie.separable(axis), lags), exact(values), condition);
    });
  });
});
