// Points at which a proved expression is tied to the library. Their numbers are exact as doubles.
import fc from "fast-check";
import { ar } from "../../spec/support/models.js";
import { runs } from "../../spec/support/settings.js";
import { coefficientsOf, count, listOf } from "../../src/testing/arbitraries.js";
import { arCondition, axisGamma } from "../../src/testing/dense.js";

export const sixteenths = (least: number, most: number) =>
  count(least * 16, most * 16).map((k) => k / 16);

export const positive = sixteenths(1 / 4, 4);
export const coefficient = sixteenths(-3 / 4, 3 / 4);
export const nonzeroCoefficient = coefficient.filter((value) => value !== 0);

/** A causal AR(order), with its innovation variance s and its filter a = (1, -phi_1, ...). */
export const arPoint = (order: number) =>
  fc.tuple(listOf(coefficient, order), positive).map(([partials, variance]) => {
    const axis = ar(coefficientsOf(partials), variance);
    const s = partials.reduce((product, k) => product * (1 - k * k), variance);
    return {
      axis,
      partials,
      s,
      a: (k) => (k === 0 ? 1 : -axis.phi[k - 1]),
      gamma: axisGamma(axis),
      condition: arCondition(axis),
    };
  });

export function atPoints(...generatorsThenCheck) {
  fc.assert(fc.property(...generatorsThenCheck), runs(10));
}
