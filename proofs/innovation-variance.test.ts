/**
 * Claim       Section 4's fit. With the Yule-Walker coefficients of each axis, the estimate
 *             sigma_12^2 = gamma(0,0) / gamma'(0,0) is gamma(0,0) times the product over the axes of
 *             1 - sum of phi_k rho(k). Given the autocovariances of a separable AR model, the fit
 *             returns its coefficients and sigma_1^2 sigma_2^2.
 * Hypotheses  The Yule-Walker systems are regular and their solutions have no unit root.
 * Scope       Orders 1 and 2 on each axis; any autocovariances, sample or true.
 */
import fc from "fast-check";
import { fraction } from "mathjs";
import { describe, it } from "vitest";
import { yuleWalker } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { range } from "./support/notation.js";
import * as tie from "./support/tie.js";

// gamma'(0): the variance of an axis whose innovations have variance 1 (ar-autocovariance.test.ts).
const FIT = `
  fit1(r1, r2) = r1
  fit2(r1, r2) = inv([1, r1; r1, 1]) * [r1, r2]
  unit1(phi) = 1 / (1 - phi^2)
  ofPair(a, b) = (1 - b) / ((1 + b) * (1 - a - b) * (1 + a - b))
  unit2(phi) = ofPair([1, 0]' * phi, [0, 1]' * phi)
  left1(r1, r2) = 1 - r1 * fit1(r1, r2)
  left2(r1, r2) = 1 - [r1, r2]' * fit2(r1, r2)`;

const regular = (r) => `${r}1 != 1 \n ${r}1 != -1 \n ${r}2 != 1 \n 1 + ${r}2 != 2 * ${r}1^2`;

/** An axis of the true model: coefficients a, b, innovation variance s, autocorrelations r1, r2. */
const trueAxis = (order, [a, b, s, r]) => `
  ${order === 1 ? `${b} = 0` : `${b} != 1 \n ${b} != -1`}
  ${a} + ${b} != 1
  ${b} - ${a} != 1
  ${s} != 0
  ${r}1 = ${a} / (1 - ${b})
  ${r}2 = ${a} * ${r}1 + ${b}`;

describe.each([
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
])("AR(%i) x AR(%i)", (p, q) => {
  const estimate = `phi1 = fit${p}(down1, down2)
                    phi2 = fit${q}(across1, across2)
                    sigma12 = g00 / (unit${p}(phi1) * unit${q}(phi2))`;
  const sample = given(FIT, regular("down"), regular("across"), estimate);
  const model = given(
    FIT,
    trueAxis(p, ["a1", "b1", "s1", "down"]),
    trueAxis(q, ["a2", "b2", "s2", "across"]),
    "g00 = s1 * ofPair(a1, b1) * s2 * ofPair(a2, b2)",
    estimate,
  );

  it("proves the product form", () => {
    proves(sample, `sigma12 == g00 * left${p}(down1, down2) * left${q}(across1, across2)`);
  });

  it("proves that the fit recovers a separable model", () => {
    proves(model, `phi1 == [${["a1", "b1"].slice(0, p)}]`);
    proves(model, `phi2 == [${["a2", "b2"].slice(0, q)}]`);
    proves(model, "sigma12 == s1 * s2");
  });

  it("refutes the twin that multiplies two one-axis estimates", () => {
    refutes(model, `g00 * left${p}(down1, down2) * g00 * left${q}(across1, across2) == s1 * s2`);
  });

  it("is what yuleWalker computes", () => {
    const [rows, cols] = [6, 7];
    const grids = tie.list(tie.list(fc.integer({ min: -9, max: 9 }), cols), rows);
    const exact = ["phi1", "phi2", "sigma12"].map((name) => sample.evaluator(name));
    tie.atPoints(grids, (grid) => {
      const total = grid.flat().reduce((a, b) => a + b);
      const centred = grid.map((row) => row.map((value) => value * rows * cols - total));
      const gamma = (h1, h2) => {
        const products = range(0, rows - h1 - 1).flatMap((i) =>
          range(0, cols - h2 - 1).map((j) => centred[i][j] * centred[i + h1][j + h2]),
        );
        const divisor = products.length * (rows * cols) ** 2;
        return fraction(BigInt(products.reduce((a, b) => a + b)), BigInt(divisor));
      };
      const g00 = gamma(0, 0);
      fc.pre(!g00.equals(0));
      const rho = [gamma(1, 0), gamma(2, 0), gamma(0, 1), gamma(0, 2)].map((g) => g.div(g00));
      // Then the partial autocorrelations stay within 1/3 and 1/2, and each axis's condition under 36.
      fc.pre(rho.every((r) => r.abs().lte(fraction(1, 3))));
      const [down1, down2, across1, across2] = rho;
      const [phi1, phi2, sigma12] = exact.map((at) =>
        at({ g00, down1, down2, across1, across2 }).flat().map(Number),
      );
      const fit = yuleWalker(grid, [p, q]);
      tie.agrees([fit.phi1, fit.phi2], [phi1, phi2], 36, 1);
      tie.agrees(fit.innovationVariance, sigma12, 2 * 36);
    });
  });
});
