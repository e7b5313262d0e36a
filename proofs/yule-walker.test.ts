import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { fitAutocovariances } from "../src/estimators/yule-walker.js";
import { expectClose } from "../src/testing/accuracy.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("yule-walker");
bearsOn("yuleWalker", "false twins, and ties to the library");

proof.proves("yuleWalker", "orders 1 and 2 on each axis");

proof.hasFalseTwins({
  oneByTwo: ["g00 * (1 - r1^2)", "g00 * (1 - r1)"],
  twoByTwo: ["== g00 * left(r1, r2)", "== g00^2 * left(r1, r2)"],
  recovers: ["rho1 = a / (1 - b)", "rho1 = a / (1 + b)"],
});

test("the library's fit is the proved one", () =>
  atPoints(arPoint(2), arPoint(2), (down, across) => {
    const gamma = (h1, h2) => down.gamma(h1) * across.gamma(h2);
    const g00 = gamma(0, 0);
    const value = proof.at({
      g00,
      r1: gamma(1, 0) / g00,
      r2: gamma(2, 0) / g00,
      c1: gamma(0, 1) / g00,
      c2: gamma(0, 2) / g00,
    });
    const { phi1, phi2, innovationVariance } = fitAutocovariances([2, 2], (lags) =>
      lags.map(([h1, h2]) => gamma(h1, h2)),
    );
    const condition = down.condition + across.condition;
    expectClose([phi1, phi2], [value("fit(r1, r2)"), value("fit(c1, c2)")], condition, 1);
    expectClose(innovationVariance, value("g00 * left(r1, r2) * left(c1, c2)"), condition);
  }));
