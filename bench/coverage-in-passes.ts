// The coverage of a fit in passes. Its rasters are far smaller than any that `fit` treats so, and their blocks too.

import { parseFormula } from "#dist/fit/formula/parse.js";
import { stackOf } from "#dist/fit/input/lattice/from-raster.js";
import { bandOf } from "#dist/fit/input/rasters/raster.js";
import type { Method } from "#dist/fit/options.js";
import { fitInPasses } from "#dist/fit/passes/fit-in-passes.js";
import { createSampler, type Model, type Sampler } from "#dist/index.js";
import { MODELS } from "#dist/paper/experiments/setting.js";
import { printHeader, printRow } from "./measure.js";
import { MASKS } from "./problem.js";

const FORMULA = "z ~ row + band2";

/** With `hasGaps`, the response has each mask in turn, and the regressor lacks one cell in 199 of its own. */
export function passesTable(draws: number, seed: number, method: Method, hasGaps: boolean): void {
  // The box of the observed cells must stay large enough for blocks.
  const side = hasGaps ? 400 : 384;
  const drawn = (model: Model): Sampler => createSampler(model, side, side, seed++);
  const terrain = drawn({ kind: "matern", nu: 1, rho: 10, variance: 1 }).draw();
  if (hasGaps) for (let i = 0; i < side * side; i += 199) terrain.values[i] = NaN;
  const cases = hasGaps
    ? [MODELS.matern1, MODELS.matern2].flatMap(({ label, model }) =>
        Object.entries(MASKS).map(([name, maskFor]) => ({
          label: `${label}, ${name}`,
          model,
          mask: maskFor(side),
        })),
      )
    : Object.values(MODELS).map((each) => ({ ...each, mask: undefined }));
  console.log();
  printHeader(
    "True model",
    "Trend: coverage, %",
    "SE / true error",
    "Raster: coverage, %",
    "SE / true error",
  );
  for (const { label, model, mask } of cases) {
    const sampler = drawn(model);
    const tallies = [1, 2].map((column) => ({ column, covered: 0, variance: 0, squaredError: 0 }));
    for (let draw = 0; draw < draws; draw++) {
      const response = sampler.draw().values.map((value, i) => (mask?.[i] ? NaN : value));
      const bands = [response, terrain.values].map((values) => bandOf(values, side));
      const stack = stackOf({ rows: side, cols: side, bands }, new Map(), ["z"], {});
      const options = { formula: FORMULA, method, gaps: "local" } as const;
      const fitted = fitInPasses(stack, parseFormula(FORMULA), options, () => undefined)?.estimates;
      if (!fitted?.blocks) throw new Error("the raster was not fitted in passes");
      for (const tally of tallies) {
        const { estimate, standardError, lower, upper } = fitted.coefficients[tally.column];
        tally.covered += Number(lower <= 0 && 0 <= upper);
        tally.variance += standardError ** 2;
        tally.squaredError += estimate ** 2;
      }
    }
    printRow(
      label,
      ...tallies.flatMap(({ covered, variance, squaredError }) => [
        ((100 * covered) / draws).toFixed(1),
        Math.sqrt(variance / squaredError).toFixed(2),
      ]),
    );
  }
}
