import { describe, test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, HARMONIC, MIXED, POLYNOMIAL, times } from "../spec/support/models.js";
import {
  asymptoticCovariance,
  exactCovariance,
  regressionMeasure,
  trendLattice,
} from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count, listOf } from "../src/testing/arbitraries.js";
import { atPoints, nonzeroCoefficient } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("ar1-limit");
bearsOn("ar1Limit", "false twins, and ties to the library");

proof.proves("ar1Limit", "three trends, N = 4K, with the 1/N term");

proof.hasFalseTwins({
  precision: ["t == 1 or t == N ?", "t == 1 ?"],
  constantForms: ["+ 2 * g * (1 - g) * e", "+ g * (1 - g) * e"],
  lineForms: ["- g^2 * e^3", "+ g^2 * e^3"],
  waveForms: ["e^0 - g^2 * e", "e^0 + g^2 * e"],
  crossForms: ["? g * (1 - g) * e", "? 0 * e"],
  theorem4: ["F(0) / G(0)^2", "F(0) / G(0)"],
  theorem1: ["trend == 0 ? 4 / 5", "trend == 0 ? 1 / 2"],
  theorem2: ["limit(trend, 0, 0)", "limit(trend, 0, psi2)"],
  polynomialSlope: ["- 3 * f / (1 - f)", "+ 3 * f / (1 - f)"],
  harmonicSlope: ["+ 2 * f^2 / (1 + f^2)", "+ f^2 / (1 + f^2)"],
});

describe.each([MIXED, POLYNOMIAL, HARMONIC].map((trend, k) => [k, trend]))(
  "for trend %d",
  (k, trend) => {
    const problemAt = ([phi1, phi2, psi1, psi2]) => ({
      value: proof.at({ phi1, phi2, psi1, psi2 }),
      problem: {
        estimator: "pbe",
        model: times(ar([phi1]), ar([phi2])),
        working: times(ar([psi1]), ar([psi2])),
      },
    });
    const exact = (problem, n) =>
      exactCovariance({ ...problem, x: [trendLattice(trend, n, n)] })[0][0];

    test("exactCovariance is the closed form, and asymptoticCovariance its limit", () =>
      atPoints(listOf(nonzeroCoefficient, 4), count(1, 5), (coefficients, quarter) => {
        const [{ value, problem }, n] = [problemAt(coefficients), 4 * quarter];
        const condition =
          coefficients.reduce(
            (product, phi) => (product * (1 + Math.abs(phi))) / (1 - Math.abs(phi)),
            1,
          ) ** 2;
        expectClose(
          exact(problem, n),
          value(`DVarD(${k}, psi1, psi2, 1 / ${n}, phi1^${n}, phi2^${n})`),
          condition,
        );
        expectClose(
          asymptoticCovariance({ ...problem, atoms: regressionMeasure([trend]) }),
          value(`limit(${k}, psi1, psi2)`),
          condition,
        );
      }));
  },
);
