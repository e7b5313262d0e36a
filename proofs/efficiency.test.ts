import { test } from "vitest";
import { bearsOn, showsFalse } from "../spec/claims/record.js";
import { ar, HARMONIC, ma, MIXED, times } from "../spec/support/models.js";
import { asymptoticCovariance, regressionMeasure } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { atPoints, coefficient } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("efficiency");
bearsOn("kantorovich", "false twins, and ties to the library");

proof.proves("kantorovich", "it is sharp", ["sharp", "pbeCanLose", "pbeCanWin"]);
proof.proves(
  "theorem3Printed",
  "a moving average, where LSE / GLSE is 25/9",
  ["withoutSymmetry"],
  "false as printed",
);

proof.hasFalseTwins({
  sharp: ["sharp: pbe(x, y,", "sharp: pbe(y, x,"],
  pbeCanLose: ["> 2 * mixed", "> 3 * mixed"],
  pbeCanWin: ["mixed(1 / 2, 4 / 10)", "mixed(1 / 2, -4 / 10)"],
  withoutSymmetry: ["(1 - theta^2))^2", "(1 - theta^2))"],
});

test("Table 1's 360.999 is not the limit", () => {
  showsFalse("slips", "one example of each");
  proof.with("== 361", "== 360999 / 1000").expectFalse("limit361");
});

const limit = (estimator, trend, model, working?) =>
  asymptoticCovariance({ estimator, atoms: regressionMeasure([trend]), model, working })[0][0];

test("asymptoticCovariance gives the mixed trend's limit, and the ratio without symmetry", () =>
  atPoints(coefficient, coefficient, (x, y) => {
    const value = proof.at({ x, y });
    const [model, working] = [x, y].map((phi) => times(ar([phi]), ar([phi])));
    // Each axis's density varies by 49 times at most.
    expectClose(limit("pbe", MIXED, model, working), value("mixed(x, y)"), 49);
    const diagonal = ma([
      [1, 0],
      [0, x],
    ]);
    expectClose(
      limit("lse", HARMONIC, diagonal) / limit("glse", HARMONIC, diagonal),
      value("ratio(x)"),
      49,
    );
  }));
