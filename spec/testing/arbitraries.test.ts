import fc from "fast-check";
import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../src/testing/accuracy.js";
import {
  arAxis,
  between,
  measure,
  model,
  regression,
  shape,
} from "../../src/testing/arbitraries.js";
import { axisGamma, matrixOf } from "../../src/testing/dense.js";

const SAMPLES = 1000;
const share = (values, holds) => values.filter(holds).length / values.length;

/** The inverse roots of the AR polynomial, as the eigenvalues of its companion matrix. */
function poles({ phi }) {
  if (phi.length === 0) return [];
  const companion = matrixOf(phi.length, phi.length, (i, j) => (i === 0 ? phi[j] : +(i === j + 1)));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues.map((re, k) => ({ re, im: imaginaryEigenvalues[k] }));
}

describe("the generators", () => {
  const axes = fc.sample(arAxis(), SAMPLES);
  const lagOne = (axis) => axisGamma(axis)(1) / axis.variance;

  test("give stationary AR models only", () => {
    expect(axes.flatMap(poles).every(({ re, im }) => Math.hypot(re, im) < 1)).toBe(true);
  });

  // Each kind has a true share of 8% or more, so 3% is six standard errors away.
  test.each([
    ["strong positive correlation", (axis) => lagOne(axis) > 0.7],
    ["strong negative correlation", (axis) => lagOne(axis) < -0.7],
    ["complex roots", (axis) => poles(axis).some(({ im }) => im !== 0)],
    [
      "a root near the unit circle",
      (axis) => poles(axis).some(({ re, im }) => Math.hypot(re, im) > 0.95),
    ],
    ["white noise", (axis) => axis.phi.length === 0],
    ["the highest order", (axis) => axis.phi.length === 3],
  ])("reach %s", (_, holds) => {
    expect(share(axes, holds)).toBeGreaterThan(0.03);
  });

  test("spread numbers evenly, away from 0", () => {
    const outer = share(fc.sample(between(-1, 1), SAMPLES), (value) => Math.abs(value) > 0.5);
    expect(Math.abs(outer - 0.5)).toBeLessThan(6 * Math.sqrt(0.25 / SAMPLES));
  });

  test("reach every shape, kind of model and number of regressors", () => {
    const kinds = (values) => [...new Set(values)].sort();
    expect(kinds(fc.sample(shape(), SAMPLES).map(String))).toHaveLength(36);
    expect(kinds(fc.sample(model, 200).map(({ kind }) => kind))).toEqual([
      "ma",
      "matern",
      "separable",
      "sum",
    ]);
    expect(kinds(fc.sample(measure, 200).map(([{ mass }]) => mass.length))).toEqual([1, 2, 3]);
    const problems = fc.sample(regression({ gaps: true }), 200);
    expect(share(problems, ({ y }) => y.flat().includes(null))).toBeGreaterThan(0.5);
  });
});

describe("the comparison", () => {
  test.each([
    ["an error of 1e-13", [1 + 1e-13], 1],
    ["NaN", [NaN], 1],
    ["a wrong length", [1, 1], 1],
    ["a vacuous bound", [1], 1e15],
  ])("fails on %s", (_, got, condition) => {
    expect(() => expectClose(got, [1], condition)).toThrow();
  });
});
