import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, times } from "../spec/support/models.js";
import { arFromRoots, covariance } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { atPoints, nonzeroCoefficient, sixteenths } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("ar-closed-forms");
bearsOn("autocovariance", "false twins, and ties to the library");

proof.proves("autocovariance", "the closed forms, for real and complex roots");

proof.hasFalseTwins({
  firstOrder: ["s / (1 - phi^2)", "s / (1 - phi)"],
  roots: ["b = -1 /", "b = 1 /"],
  secondOrder: ["(xi2 - xi1))", "(xi1 - xi2))"],
  formula: ["(-2 * a2)", "(2 * a2)"],
  isReal: ["xi' * power' *", "xi' * power *"],
  lagZero: ["(xi' - xi))", "(xi - xi'))"],
  lagOne: ["let B = -inv", "let B = inv"],
  later: ["formulaAt(w * xi) +", "formulaAt(w * xi') +"],
  paperFirst: ["paper(sign) = 2 / 3", "paper(sign) = 3 / 2"],
  paperSecond: ["-9 / 16", "9 / 16"],
});

test("covariance is c** and c*", () =>
  atPoints(
    nonzeroCoefficient,
    sixteenths(2, 4),
    sixteenths(-4, -2),
    count(-8, 8),
    (phi, xi1, xi2, h) => {
      const value = proof.at({ s: 1, phi, xi1, xi2 });
      const model = times(ar([phi]), arFromRoots([xi1, xi2]));
      // The spectral densities vary by 49 times at most.
      expectClose(
        covariance(model, [
          [h, 0],
          [0, h],
        ]),
        value(`[ar1(${h}) / ar1(0), ar2(${h}) / ar2(0)]`),
        49,
        1,
      );
    },
  ));

test("covariance is c* at complex roots", () =>
  atPoints(sixteenths(-2, 2), sixteenths(2, 4), count(0, 8), (u, v, h) => {
    const value = proof.at({ s: 1, u, v });
    const model = times(ar([]), arFromRoots([{ re: u, im: v }]));
    const [[atLag]] = value(`formulaAt(xi^(-${h})) * inv(formulaAt(one))`);
    // A root's modulus is 2 or more, so the spectral density varies by 81 times at most.
    expectClose(covariance(model, [[0, h]]), [atLag], 81, 1);
  }));
