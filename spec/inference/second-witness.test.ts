import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { gridOf } from "../../src/testing/dense.js";
import { ar, AR2, maternOf, times } from "../support/models.js";
import { once, tailOfF } from "./dense/common.js";
import { denseFit } from "./dense/fit.js";

const SEPARABLE = times(ar([0.6]), ar([0.5]));
const SERIES = times(AR2, ar([]));
const holes = (t, c) => (3 * t + 5 * c) % 11 === 4 || (t > 5 && c < 2);
const gen = (t, c) => (t * t + 2 * c + (t >> 1)) % 3;
const dose = (t, c) => Math.sin(3 * t + c * c);

const FORMULAS = {
  "z ~ dose + gen + row": {
    x: [
      () => 1,
      dose,
      (t, c) => Number(gen(t, c) === 1),
      (t, c) => Number(gen(t, c) === 2),
      (t) => t + 1,
    ],
    terms: [[1], [2, 3], [4]],
    marginal: [1],
  },
  "z ~ row + I(dose > 0) + gen": {
    x: [
      () => 1,
      (t) => t + 1,
      (t, c) => Number(dose(t, c) > 0),
      (t, c) => Number(gen(t, c) === 1),
      (t, c) => Number(gen(t, c) === 2),
    ],
    terms: [[1], [2], [3, 4]],
    marginal: [1, 2],
  },
  "z ~ row": { x: [() => 1, (t) => t + 1], terms: [[1]], marginal: [] },
  "z ~ 0 + dose": { x: [dose], terms: [[0]], marginal: [] },
};
const [FIRST, SECOND, LINE, BARE] = Object.keys(FORMULAS);

/** Searches stop at steps of 1e-5 for the pilot, and 1e-7 for REML; ten times that bounds what follows from them. */
const [SEARCHED, ROUNDED] = [1e-4, 1e-9];

function expectNear(got, expected, tolerance, place) {
  if (expected === null || typeof expected === "string") return expect(got, place).toBe(expected);
  if (typeof expected === "number") {
    const scale = /pValue/.test(place)
      ? expected * Math.max(1, -Math.log(expected))
      : Math.max(Math.abs(expected), /phi|covariance|Correlation/.test(place) ? 0.1 : 0);
    return expect(
      Math.abs(got - expected),
      `${place} is ${got}, not ${expected}`,
    ).toBeLessThanOrEqual(tolerance * scale);
  }
  if (Array.isArray(expected)) expect(got, place).toHaveLength(expected.length);
  for (const key of Object.keys(expected))
    expectNear(got[key], expected[key], tolerance, `${place}.${key}`);
}

test.each([
  ["the defaults", FIRST, [9, 8, SEPARABLE], {}],
  ["the defaults, with errors that are not separable", SECOND, [10, 7, maternOf(1, 2)], {}],
  ["the defaults, with gaps", SECOND, [9, 8, SEPARABLE, holes], {}],
  ["the defaults, with a second order", LINE, [11, 6, times(AR2, ar([0.4]))], { level: 0.8 }],
  ["the defaults, with independent errors", LINE, [7, 6, times(ar([]), ar([]))], {}],
  ["the defaults, with no intercept", BARE, [6, 7, SEPARABLE], {}],
  ["the defaults, with too few cells for REML", FIRST, [4, 3, SEPARABLE], {}],
  ["the defaults in a series", FIRST, [60, 1, SERIES], {}],
  ["the defaults in a series with gaps", LINE, [50, 1, SERIES, (t) => t % 9 === 3], {}],
  ["the defaults along one row", BARE, [1, 40, times(ar([]), ar([0.7]))], {}],
  ["a given order", FIRST, [8, 9, SEPARABLE, holes], { order: [2, 1] }],
  [
    "a given order, with model-based errors",
    SECOND,
    [9, 8, SEPARABLE, holes],
    { order: [1, 2], standardErrors: "model" },
  ],
  [
    "an order at which N(h) fails",
    LINE,
    [5, 6, times(AR2, AR2)],
    { order: [4, 5], standardErrors: "model" },
  ],
  ["order 0", FIRST, [6, 6, SEPARABLE], { order: [0, 0], standardErrors: "model" }],
  ["iterating", FIRST, [9, 8, SEPARABLE], { method: "iterated" }],
  [
    "iterating, with gaps",
    SECOND,
    [9, 8, SEPARABLE, holes],
    { method: "iterated", order: [2, 1], standardErrors: "model" },
  ],
  ["local gaps", SECOND, [9, 8, SEPARABLE, holes], { gaps: "local" }],
  [
    "local gaps, iterated",
    FIRST,
    [8, 9, SEPARABLE, holes],
    { gaps: "local", method: "iterated", order: [1, 2], standardErrors: "model" },
  ],
  ["REML", SECOND, [9, 8, SEPARABLE, holes], { method: "reml" }],
  [
    "REML with a sandwich",
    FIRST,
    [8, 7, SEPARABLE],
    { method: "reml", order: [2, 1], standardErrors: "sandwich" },
  ],
  [
    "columns with no order",
    FIRST,
    [16, 4, SERIES, (t, c) => t === 3 * c + 2],
    { order: [1, 0], unordered: [false, true] },
  ],
])(
  "every number of a fit has a dense twin: %s",
  async (name, formula, [rows, cols, model, isGap], { unordered, ...options }) => {
    const noise = toRows(createSampler(model, rows, cols, name.length).draw());
    const y = gridOf(rows, cols, (t, c) =>
      isGap?.(t, c) ? null : 1 + 0.3 * gen(t, c) + noise[t][c],
    );
    const label = (c) => (unordered ? ["alder", "birch", "cedar", "elm"][c] : c + 1);
    const records = gridOf(rows, cols, (t, c) => ({
      row: t + 1,
      col: label(c),
      gen: "abc"[gen(t, c)],
      dose: dose(t, c),
      z: y[t][c],
    })).flat();
    const got = await fit(records, { formula, ...options });
    const { x, terms, marginal: tested } = FORMULAS[formula];
    const { marginal, largestStep, ...expected } = once(name, () =>
      denseFit(
        y,
        x.map((at) => gridOf(rows, cols, at)),
        terms,
        { ...options, unordered },
      ),
    );

    const isSearched = got.standardErrors === "sandwich" || got.method === "reml";
    expectNear(
      got,
      { ...expected, wald: tested.map((k) => marginal[k]) },
      isSearched ? SEARCHED : ROUNDED,
      "fit",
    );
    if (got.method !== "reml")
      expectNear(
        got,
        { phi1: expected.phi1, phi2: expected.phi2, whiteness: expected.whiteness },
        ROUNDED,
        "fit",
      );
    for (const { estimate, standardError, df, lower, upper } of got.coefficients) {
      expectNear(
        tailOfF(((upper - estimate) / standardError) ** 2, 1, df),
        1 - (options.level ?? 0.95),
        ROUNDED,
        "the interval's tail",
      );
      expectNear(estimate - lower, upper - estimate, ROUNDED, "the interval's lower half");
    }
    const step = got.warnings.flatMap(
      (warning) => /one more step would move .* by (\S+)/.exec(warning)?.[1] ?? [],
    );
    expect(step).toEqual(largestStep > 0.2 ? [largestStep.toFixed(2)] : []);
    expect(got.divisor === "cells").toBe(name.includes("N(h)"));
  },
);
