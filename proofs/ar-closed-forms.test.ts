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

proof.proves("autocovariance", "the closed forms");

proof.hasFalseTwins({
  firstOrder: ["s / (1 - phi^2)", "s / (1 - phi)"],
  roots: ["b = -1 /", "b = 1 /"],
  secondOrder: ["(xi2 - xi1))", "(xi1 - xi2))"],
  formula: ["(-2 * a2)", "(2 * a2)"],
  paperFirst: ["xi(sign) = 2 / 3", "xi(sign) = 3 / 2"],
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
