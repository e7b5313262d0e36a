/**
 * Claim       For e(t1, t2) = eta(t1, t2) + theta eta(t1 - 1, t2 - 1) and the harmonic trend,
 *             Theorem 2 over Theorem 1 is ((1 + theta^2) / (1 - theta^2))^2: 25/9 at theta = 1/2.
 *             The measure has one jump in [0, pi]^2, so Theorem 3 as printed says 1: a false twin.
 *             Theorem 3 needs the axial symmetry (h), which this density lacks.
 * Hypotheses  theta is not 1 or -1 (condition (f)), and theta^2 is not -1.
 * Scope       Symbolic theta and innovation variance; the four jumps of jump-harmonic.test.ts.
 */
import fc from "fast-check";
import { it } from "vitest";
import { asymptoticCovariance, regressionMeasure } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { limits } from "./support/limits.js";
import { range } from "./support/notation.js";
import * as tie from "./support/tie.js";

// f = s |1 + theta exp(i (lambda1 + lambda2))|^2 / c. The cosine of lambda1 + lambda2 is -1 at
// ±(pi / 2, pi / 2) and 1 at ±(pi / 2, -pi / 2).
const setting = (theta) =>
  given(
    `c != 0 \n s != 0 \n ${theta}`,
    "density(cosine) = s * (1 + 2 * theta * cosine + theta^2) / c",
    ...range(1, 4).map((k) => `f${k} = density(${k <= 2 ? -1 : 1}) \n m${k}_11 = 1 / 4`),
    limits(1, 4, () => "1"),
  );

const general = setting("theta != 1 \n theta != -1 \n theta^2 != -1");
const half = setting("theta = 1 / 2");

it("proves the ratio", () => {
  proves(general, "lse / glse == ((1 + theta^2) / (1 - theta^2))^2");
  proves(half, "lse / glse == 25 / 9");
});

it("refutes Theorem 3 as printed", () => {
  refutes(half, "lse == glse");
});

it("is what asymptoticCovariance computes", () => {
  const exact = tie.exactValue(general, "[lse, glse]");
  const atoms = regressionMeasure([[{ frequency: [Math.PI / 2, Math.PI / 2] }]]);
  const points = fc.record({ theta: tie.sixteenths(-3 / 4, 3 / 4), s: tie.positive });
  tie.atPoints(points, ({ theta, s }) => {
    const diagonal = range(0, 1).map((i) => range(0, 1).map((j) => (i === j ? theta ** i : 0)));
    const model = { kind: "ma", theta: diagonal, innovationVariance: s };
    const [lse, glse] = exact({ theta, s, c: 1 });
    // max f / min f is at most 49.
    tie.agrees(asymptoticCovariance({ estimator: "lse", atoms, model }), lse, 49);
    tie.agrees(asymptoticCovariance({ estimator: "glse", atoms, model }), glse, 49);
  });
});
