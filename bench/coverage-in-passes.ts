// The coverage of a fit in passes. Its rasters are far smaller than any that `fit` treats so, and their blocks too.

import { parseFormula } from "#dist/fit/formula/parse.js";
import { stackOf } from "#dist/fit/input/lattice/from-raster.js";
import { bandOf } from "#dist/fit/input/rasters/raster.js";
import type { Method } from "#dist/fit/options.js";
import { fitInPasses } from "#dist/fit/passes/fit-in-passes.js";
import { createSampler } from "#dist/models/simulate.js";
import { MODELS } from "#dist/paper/experiments/setting.js";
import { printHeader, printRow } from "./measure.js";

const SIDE = 384;
const FORMULA = "z ~ row + band2";

export function passesTable(draws: number, seed: number, method: Method): void {
  const terrain = createSampler(
    { kind: "matern", nu: 1, rho: 10, variance: 1 },
    SIDE,
    SIDE,
    seed,
  ).draw();
  console.log();
  printHeader(
    "True model",
    "Trend: coverage, %",
    "SE / true error",
    "Raster: coverage, %",
    "SE / true error",
  );
  for (const { label, model } of Object.values(MODELS)) {
    const sampler = createSampler(model, SIDE, SIDE, ++seed);
    const tallies = [1, 2].map((column) => ({ column, covered: 0, variance: 0, squaredError: 0 }));
    for (let draw = 0; draw < draws; draw++) {
      const bands = [sampler.draw(), terrain].map(({ values }) => bandOf(values, SIDE));
      const stack = stackOf({ rows: SIDE, cols: SIDE, bands }, new Map(), ["z"], {});
      const fitted = fitInPasses(
        stack,
        parseFormula(FORMULA),
        { formula: FORMULA, method },
        () => undefined,
      );
      if (!fitted) throw new Error("the raster was not fitted in passes");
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
