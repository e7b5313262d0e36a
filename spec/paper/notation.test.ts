import fc from "fast-check";
import { evaluate } from "mathjs";
import { describe, expect, it } from "vitest";
import { regressionMeasure, trendLattice } from "../../src/index.js";
import { parseModel } from "../../src/paper/efficiency/parse-model.js";
import { parseTrend } from "../../src/paper/efficiency/parse-trend.js";

const ar = (phi, variance = 1) => ({ kind: "ar", phi, variance });
const matern = (nu, rho, variance = 1) => ({ kind: "matern", nu, rho, variance });
const turned = (nu, rho, angle, variance = 1) => ({
  kind: "anisotropic-matern",
  nu,
  rho,
  angle,
  variance,
});
const product = (axis1, axis2) => ({ kind: "separable", axis1, axis2 });
const ma = (innovationVariance, ...theta) => ({ kind: "ma", theta, innovationVariance });

describe("a model", () => {
  it.each([
    ["matern(2, 3)", matern(2, 3)],
    ["matern(rho = 3, 1/2, variance = 4)", matern(0.5, 3, 4)],
    ["matern(1, [6, 2])", turned(1, [6, 2], 0)],
    ["matern(1/2, [2, 6], angle = -pi/4, variance = 3)", turned(0.5, [2, 6], -Math.PI / 4, 3)],
    [
      "matern(1, [6, 2], 0.5) + white",
      { kind: "sum", terms: [turned(1, [6, 2], 0.5), product(ar([]), ar([]))] },
    ],
    ["matern1", matern(1, 3)],
    ["ar(0.5) x ar(3/4, -9/16)", product(ar([0.5]), ar([0.75, -0.5625]))],
    ["ar(0.5,variance=2)xmatern(1,3)", product(ar([0.5], 2), matern(1, 3))],
    ["white × ar(0)", product(ar([]), ar([0]))],
    ["matern(1, 2) * white", product(matern(1, 2), ar([]))],
    ["white", product(ar([]), ar([]))],
    ["ma([1, 0; 0, 0.5])", ma(1, [1, 0], [0, 0.5])],
    ["ma([1, -0.5], innovationVariance = 2)", ma(2, [1, -0.5])],
    [` ${JSON.stringify(matern(1.5, 2))}`, matern(1.5, 2)],
  ])("reads %s", (text, model) => {
    expect(parseModel(text)).toEqual(model);
  });

  it.each([
    ["", "it is empty"],
    ["gaussian(2)", "write matern(NU, RHO)"],
    ["constructor", "write matern(NU, RHO)"],
    ["ar(0.5)", "name both axes"],
    ["ar(0.5) x ar(1.2)", "axis2 is not stationary"],
    ["ar(t1) x white", "t1 must be a number"],
    ["ar(1e999) x white", "not finite"],
    ["matern(2)", "matern takes nu and rho"],
    ["matern(1, 2, 3)", "matern takes nu and rho"],
    ["matern(1, range = 2)", "matern has no range"],
    ["matern(nu = 1, nu = 2)", "nu is given twice"],
    ["matern(-1, 3)", "nu must be a positive"],
    ["matern(1, [6, 2, 1])", "with two ranges, write"],
    ["matern([6, 2], 1)", "with two ranges, write"],
    ["matern(1, [6, 2], 1, angle = 2)", "with two ranges, write"],
    ["matern(1, [6, 0])", "rho[1] must be a positive"],
    ["matern(1, [6, 2]) x white", "must be a number"],
    ["ma(0.5)", "ma takes one matrix"],
    ["ma([2])", "must be 1"],
    ['{"kind":', "JSON"],
    ['{"kind":"ar"}', "kind must be"],
    ["(".repeat(1001), "longer than 1000"],
  ])("refuses case %#", (text, message) => {
    expect(() => parseModel(text)).toThrow(message);
    expect(() => parseModel(text)).toThrow(/^--model "/);
  });
});

describe("a trend", () => {
  const leaf = fc.constantFrom(
    ...[
      "t1",
      "col",
      "(-2)",
      "(+0.5)",
      "sqrt(2)",
      "(row / 4)",
      "t2^2",
      "cos(1)",
      "cos(pi / 2 * t1)",
    ],
    ...["sin(t2 + 1)", "cos(t1 - 2 * t2)", "sin(pi * (t1 + t2) / 3 - 1)", "cos(t2)^2"],
  );
  const join = (part) =>
    fc.tuple(part, fc.constantFrom("+", "-", "*"), part).map((parts) => `(${parts.join(" ")})`);

  it("has the values of its expression", () => {
    fc.assert(
      fc.property(join(join(leaf)), (expression) => {
        const text = `1 + ${expression} / 1000`;
        const { values } = trendLattice(parseTrend(text), 3, 4);
        values.forEach((value, k) => {
          const [t1, t2] = [Math.floor(k / 4) + 1, (k % 4) + 1];
          // The terms add up to at most 16^4 / 1000 in size.
          expect(value).toBeCloseTo(evaluate(text, { t1, t2, row: t1, col: t2 }), 12);
        });
      }),
    );
  });

  it("has the paper's jumps when written out", () => {
    const atoms = regressionMeasure([parseTrend("1 + cos(pi/2 * t1) * cos(pi/2 * t2)")]);
    const masses = atoms.map(({ mass }) => mass[0][0]).sort();
    expect(masses).toEqual([1, 1, 1, 1, 16].map((k) => expect.closeTo(k / 20, 14)));
  });

  it.each([
    ["x", "cannot read x"],
    ["exp(t1)", "cannot read exp(t1)"],
    ["t1 mod 2", "cannot read"],
    ['"t1"', "cannot read"],
    ["t1 / t2", "t2 must be a number"],
    ["t1 / 0", "divides by 0"],
    ["t1^0.5", "whole number"],
    ["t1^6 * t2^6", "degree is above 10"],
    ["(1 + t1 + t2)^10", "more than 64 terms"],
    ["cos(t1 * t2)", "must be linear"],
    ["t1 - t1", "0 everywhere"],
    ["sqrt(-1)", "not finite"],
    ["(1", "Parenthesis"],
  ])("refuses %s", (text, message) => {
    expect(() => parseTrend(text)).toThrow(message);
  });
});
