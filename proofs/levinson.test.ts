import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, times } from "../spec/support/models.js";
import { arFromPartials, arPrecision, covariance, predictionCoefficients } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { gridOf, range } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("levinson");
bearsOn("arInverse", "false twins, and ties to the library");

proof.proves("autocovariance", "every order and lag", ["step", "next", "yuleWalker", "everyLag"]);
proof.proves("arInverse", "every order and N", [
  "banded",
  "innovation",
  "whitened",
  "mirrored",
  "inverse",
]);
proof.proves("lemma1", "with one N, if N >= P", ["oneSize"]);

proof.hasFalseTwins({
  step: ["== E(t - 1, k) - kappa(t)", "== E(t - 1, k) + kappa(t)"],
  next: ["== kappa(t) * v(t - 1)", "== kappa(t) * v(t)"],
  yuleWalker: ["(1 - kappa(t)^2)", "(1 - kappa(t))"],
  banded: ["a(P, j) : 0) for t >= P", "a(P, j) : 0) for t >= 1"],
  innovation: ["v(P) for t >= P", "v(P) for t >= P - 1"],
  everyLag: ["== 0 for h >= 1", "== 0 for h >= 0"],
  whitened: ["(s == t ? v(t) : 0) for 0", "(s == t ? v(P) : 0) for 0"],
  mirrored: ["assume symmetric(S)", ""],
  inverse: ["B' * inv(D) * B", "B * inv(D) * B'"],
  oneSize: ["m >= 0, i >= 1", "m >= 0, i >= 0"],
});

test("covariance, arPrecision and predictionCoefficients are gamma, B' D^-1 B and pi", () =>
  atPoints(count(1, 6).chain(arPoint), count(1, 8), ({ axis, partials, condition }, n) => {
    const [order, built] = [partials.length, arFromPartials(partials, axis.variance)];
    const value = proof.at({ P: order, variance: axis.variance, partial: (t) => partials[t - 1] });
    expectClose(
      covariance(
        times(built, ar([])),
        range(10).map((h) => [h, 0]),
      ),
      range(10).map((h) => value(`gamma(${h})`)),
      condition,
    );
    const entry = (i, j) =>
      value(`sum(t, ${Math.max(i, j)}, ${n - 1}, a(t, t - ${i}) * a(t, t - ${j}) / v(t))`);
    expectClose(arPrecision(built, n), gridOf(n, n, entry), condition);
    expectClose(
      predictionCoefficients(built, order, n),
      range(order).map((l) => value(`pi(${n}, ${l + 1})`)),
      condition,
      1,
    );
  }));
