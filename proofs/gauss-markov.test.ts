import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, times } from "../spec/support/models.js";
import { exactCovariance } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { conditionOf, covarianceMatrix, gridOf } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("gauss-markov");
bearsOn("gaussMarkov", "false twins, and ties to the library");

proof.proves("gaussMarkov", "every size and p");

proof.hasFalseTwins({
  unbiased: ["X) * X' * inv(V)", "X) * X' * inv(S)"],
  best: ["variance(glse) == inv", "variance(pbe) == inv"],
  gaussMarkov: ["variance(any) >= variance(glse)", "variance(any) >= variance(pbe)"],
  pbeIsNoBetter: ["variance(pbe) >= variance(glse)", "variance(pbe) <= variance(glse)"],
});

test("exactCovariance is the variance of each estimator", () =>
  atPoints(arPoint(1), arPoint(2), (first, second) => {
    const [model, working] = [times(first.axis, ar([0.5])), times(ar([-0.25]), second.axis)];
    const x = [
      [
        [1, 1, 1],
        [1, 1, 1],
      ],
      [
        [1, -1, 1],
        [-1, 1, 1],
      ],
    ];
    const [S, V] = [model, working].map((each) => covarianceMatrix(each, 2, 3).to2DArray());
    const value = proof.at({ S, V, X: gridOf(6, 2, (i, j) => x[j].flat()[i]) });
    for (const estimator of ["glse", "pbe"]) {
      expectClose(
        exactCovariance({ estimator, x, model, working }),
        value(`6 * variance(${estimator})`),
        conditionOf(S) * conditionOf(V),
      );
    }
  }));
