import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { HARMONIC, POLYNOMIAL } from "../spec/support/models.js";
import { grenanderProducts, regressionMeasure, trendLattice } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { atPoints, positive } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("jumps");
bearsOn("jumps", "false twins, and ties to the library");

proof.proves("jumps", "every lag and N");

proof.hasFalseTwins({
  polynomial: ["(h^3 - h) / 6", "(h^3 + h) / 6"],
  harmonic: ["cosq(h) * (N - h) / 2", "cosq(h) * N / 2"],
  cross: ["- cosq(h) + cosq(h + 1)", "- cosq(h) - cosq(h + 1)"],
  corners: ["cosq(h2 - h1)", "cosq(h2 + h1)"],
});

test("grenanderProducts and regressionMeasure give the sums and the jumps", () =>
  atPoints(count(3, 12), count(0, 2), positive, positive, (N, h, u, v) => {
    const value = proof.at({ N, h });
    const product = (trend) => grenanderProducts([trendLattice(trend, N, 1)], [h, 0]);
    expectClose(product(POLYNOMIAL), value("sum(t, 1, N - h, t * (t + h))"));
    expectClose(
      product([{ frequency: [Math.PI / 2, 0] }]),
      value("sum(t, 1, N - h, cosq(t) * cosq(t + h))"),
      N,
      N,
    );
    const [origin, corner] = value(`jumps(${16 * u}, ${16 * v})`);
    const atoms = regressionMeasure([[{ coefficient: u }, { ...HARMONIC[0], coefficient: v }]]);
    expectClose(
      atoms.map(({ mass }) => mass),
      [origin, corner, corner, corner, corner],
    );
  }));
