// The hard regions, and whether a case lies in each. It is read off the case, and not off what made it.
import { recipeOf } from "../../src/conformance/cases/recipe-case.js";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { OPS } from "../../src/conformance/protocol.js";
import { axesOf, modelGamma } from "../../src/testing/dense.js";
import { partialsOf } from "../families/regions.js";

/** The lag-1 autocorrelation along each axis that has ten cells. */
function persistenceOf(grid) {
  const values = grid.flat().filter((value) => value !== null);
  const mean = values.reduce((a, b) => a + b) / values.length;
  return [grid[0].map((_, c) => grid.map((row) => row[c])), grid]
    .filter(([line]) => line.length >= 10)
    .map((lines) => {
      const pairs = lines
        .flatMap((line) => line.slice(1).map((value, t) => [value, line[t]]))
        .filter((pair) => !pair.includes(null));
      const sum = (term) => pairs.reduce((total, [a, b]) => total + term(a - mean, b - mean), 0);
      return sum((a, b) => 2 * a * b) / sum((a, b) => a * a + b * b);
    });
}

const IS_FIT = ["yule-walker", "feasible-pbe", "reml"];

export function traitsOf(fixture) {
  const recipe = recipeOf(fixture);
  const { model, working, axis, y, grid, x, design } = recipe ?? fixture.input;
  const data = y ?? grid;
  const given = [model, working].flatMap((each) => (each ? axesOf(each) : [])).concat(axis ?? []);
  const phis = IS_FIT.includes(fixture.op)
    ? [fixture.expected.phi1, fixture.expected.phi2]
    : given.flatMap(({ phi }) => (phi ? [phi] : []));
  const values = (data ?? x ?? []).flat(2).filter((value) => value !== null);
  const variance = model || working ? modelGamma(model ?? working)(0, 0) : axis?.variance;
  const unit = data ? Math.max(...values.map(Math.abs)) : Math.sqrt(variance ?? 1);
  const hasParameters = IS_FIT.includes(fixture.op) || given.length > 0;
  return {
    ...sizeOf(fixture),
    unit: recipe ? 1 : unit,
    partials: hasParameters || !data ? phis.flatMap(partialsOf) : persistenceOf(data),
    coefficients: phis.flat(),
    isWhole: recipe ? design === "whole" : values.length > 4 && values.every(Number.isInteger),
  };
}

const WITHOUT_DATA = [
  "covariance",
  "spectral-density",
  "ar-precision",
  "prediction-coefficients",
  "asymptotic-covariance",
];
const WITHOUT_PARAMETERS = ["sample-autocovariance", "lse"];
const WITHOUT_GAPS = [
  ...WITHOUT_DATA,
  "kronecker-solve",
  "sample-autocovariance",
  "yule-walker",
  "exact-covariance",
  "simulate",
];

/** For each region, its test, and the ops whose input has no such thing. */
export const REGIONS = {
  Tiny: [({ unit }) => unit > 0 && unit < 2e-7, []],
  Huge: [({ unit }) => unit > 5e7, []],
  "Near 1": [({ partials }) => partials.some((value) => value >= 0.95), []],
  "Near −1": [({ partials }) => partials.some((value) => value <= -0.95), []],
  "φ over 1": [
    ({ coefficients }) => coefficients.some((value) => Math.abs(value) > 1),
    WITHOUT_PARAMETERS,
  ],
  "Order 4": [({ order }) => order >= 4, WITHOUT_PARAMETERS],
  Large: [
    ({ cells, lag }, op) => Math.max(cells, lag) > (op === "ar-precision" ? 200 : 1000),
    ["spectral-density", "asymptotic-covariance"],
  ],
  Gaps: [({ missing }) => missing > 0, WITHOUT_GAPS],
  Whole: [({ isWhole }) => isWhole, [...WITHOUT_DATA, "simulate"]],
  Series: [({ rows, cols, cells }) => Math.min(rows, cols) === 1 && cells >= 10, WITHOUT_DATA],
};

/** Each cell of the table that an op can reach: the op, the region's name and its test. */
export const CELLS = OPS.flatMap((op) =>
  Object.entries(REGIONS)
    .filter(([, [, exempt]]) => !exempt.includes(op))
    .map(([name, [holds]]) => [op, name, (traits) => holds(traits, op)]),
);
