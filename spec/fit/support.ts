import { expect } from "vitest";
import { fit } from "../../src/fit/index.js";
import { loadInput } from "../../src/fit/input/load.js";
import { createSampler } from "../../src/models/simulate.js";
import { LatticeError } from "../../src/numerics/errors.js";
import { ar, times } from "../support/models.js";

/** A 12 x 5 trial of three varieties, as [row, col, gen, yield], with yields to two decimals. */
export const TRIAL = Array.from(
  createSampler(times(ar([0.6]), ar([0.4])), 12, 5, 1).draw().values,
  (noise, i) => [
    Math.floor(i / 5) + 1,
    (i % 5) + 1,
    ["Brûlé", "Cœur–2", "Scout 66"][(i * i + (i >> 1)) % 3],
    Number((20 + noise).toFixed(2)),
  ],
);
export const HEADER = ["row", "col", "gen", "yield"];

export const joined = (rows, delimiter = ",") =>
  rows.map((row) => `${row.join(delimiter)}\n`).join("");
export const csv = (records = TRIAL, header = HEADER) => joined([header, ...records]);

export const fitText = (content, options = {}) =>
  fit({ content }, { formula: "yield ~ gen", ...options });

/** Reads content, or `{ path }`, without fitting. `grid` gives a numeric variable on the lattice, with null at the gaps. */
export async function read(content, options = {}, responses = ["yield"], regressors = []) {
  const warnings = [];
  const warn = (text) => void warnings.push(text);
  const source = content.path ?? { content };
  const input = await loadInput(source, options, { responses, others: regressors }, warn);
  const dataset = input.dataset(undefined, warn);
  const [rows, cols] = dataset.axes.map(({ length }) => length);
  const grid = (name = responses[0]) => {
    const cells = Array.from({ length: rows }, () => Array(cols).fill(null));
    dataset.variable(name, "numeric").values.forEach((value, record) => {
      const cell = dataset.cells[record];
      if (!Number.isNaN(value)) cells[Math.floor(cell / cols)][cell % cols] = value;
    });
    return cells;
  };
  return { dataset, warnings, grid, reading: input.reading };
}

export async function expectRejection(promise, message, code = "invalid-input") {
  const error = await promise.then(
    () => "no error",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(LatticeError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
}

/** Estimates agree to rounding. Errors rest on the pilot, whose search stops at steps of 1e-5. */
export function expectSameFit(got, expected) {
  expect([got.observed, got.order]).toEqual([expected.observed, expected.order]);
  expect(got.coefficients.map(({ name }) => name)).toEqual(
    expected.coefficients.map(({ name }) => name),
  );
  expected.coefficients.forEach(({ estimate, standardError }, j) => {
    expect(Math.abs(got.coefficients[j].estimate - estimate)).toBeLessThan(1e-9 * standardError);
    expect(Math.abs(got.coefficients[j].standardError / standardError - 1)).toBeLessThan(1e-4);
  });
}

/** A fit's numbers, in parts that each have one scale. */
export const numbersOf = ({
  coefficients,
  phi1,
  phi2,
  variance,
  whiteness,
  lse,
  sequentialWald,
}) => [
  coefficients.map(({ t }) => t),
  lse.map(({ estimate, standardError }) => estimate / standardError),
  sequentialWald.map(({ f }) => Math.sqrt(f)),
  [...phi1, ...phi2, variance, whiteness.df, Math.sqrt(whiteness.statistic)],
];
