// Tests of the mean and the covariance, on the fields as they are.

import { latticeOf } from "../../oracle/large/recipe.js";
import { LEAST_SHARE, spreadCells } from "./law.js";
import type { FieldLaw } from "./law.js";
import {
  FEWEST_SQUARES,
  MANY_DRAWS,
  MOST_PROBES,
  cellName,
  inner,
  seriesOf,
  shown,
  squaresOf,
  totalOver,
} from "./sample.js";
import type { Outcome, Sample } from "./sample.js";
import { ofNormal, ofSquares } from "./tails.js";

export function* means({ law, fields, whitened }: Sample): Iterable<Outcome> {
  // The best estimate of a constant mean weighs the whitened field by the whitened constant.
  const weights = law.whiten(latticeOf(law, () => 1));
  const information = fields.length * inner(weights, weights);
  const level = totalOver(whitened, (draw) => inner(draw, weights)) / information;
  yield {
    surprise: ofNormal(level, 1 / information),
    describe: () => `the fields have mean ${shown(level)}, not 0`,
  };
  for (const cell of spreadCells(law, 60 * MOST_PROBES)) {
    const mean = totalOver(fields, (field) => field[cell]) / fields.length;
    yield {
      surprise: ofNormal(mean, law.between(cell, cell) / fields.length),
      describe: () => `cell ${cellName(law, cell)} has mean ${shown(mean)}, not 0`,
    };
  }
}

function varianceTest(squares: number, count: number, due: number, name: () => string): Outcome {
  return {
    surprise: ofSquares(squares / due, count),
    describe: () => `${name()} has variance ${shown(squares / count)}, not ${shown(due)}`,
  };
}

export function* variances({ law, fields }: Sample): Iterable<Outcome> {
  if (fields.length < FEWEST_SQUARES) return;
  for (const [cell, squares] of squaresOf(fields).entries()) {
    yield varianceTest(
      squares,
      fields.length,
      law.between(cell, cell),
      () => `cell ${cellName(law, cell)}`,
    );
  }
}

/** A covariance is tested through the variances of the two cells' sum and difference. */
export function* covariances({ law, fields }: Sample): Iterable<Outcome> {
  if (fields.length < MANY_DRAWS) return;
  const cells = spreadCells(law, MOST_PROBES);
  const series = cells.map((cell) => seriesOf(fields, cell));
  const squares = series.map((values) => inner(values, values));
  for (const [i, a] of cells.entries()) {
    for (const [j, b] of cells.slice(0, i).entries()) {
      const [products, apart] = [
        inner(series[i], series[j]),
        law.between(a, a) + law.between(b, b),
      ];
      for (const sign of [1, -1]) {
        const due = apart + 2 * sign * law.between(a, b);
        if (due < LEAST_SHARE * apart) continue;
        const name = (): string =>
          `cells ${cellName(law, b)} and ${cellName(law, a)} have covariance ${shown(products / fields.length)}, ` +
          `not ${shown(law.between(a, b))}: their ${sign > 0 ? "sum" : "difference"}`;
        yield varianceTest(squares[i] + squares[j] + 2 * sign * products, fields.length, due, name);
      }
    }
  }
}

/** The half-cycles that a cosine makes along an axis: the three slowest, and the fastest. */
const cyclesAlong = (n: number): number[] => [...new Set([0, 1, 2, n - 1])].filter((k) => k < n);

const cosine = (law: FieldLaw, down: number, across: number): Float64Array =>
  latticeOf(
    law,
    (t, c) =>
      Math.cos((Math.PI * down * (t + 0.5)) / law.rows) *
      Math.cos((Math.PI * across * (c + 0.5)) / law.cols),
  );

/** Small errors at many far lags add up in the variance of a smooth contrast. */
export function* contrasts({ law, fields }: Sample): Iterable<Outcome> {
  if (fields.length < MANY_DRAWS) return;
  for (const down of cyclesAlong(law.rows)) {
    for (const across of cyclesAlong(law.cols)) {
      const weights = cosine(law, down, across);
      const due = law.varianceOf(weights);
      if (due < LEAST_SHARE * law.between(0, 0) * inner(weights, weights)) continue;
      yield varianceTest(
        totalOver(fields, (field) => inner(field, weights) ** 2),
        fields.length,
        due,
        () =>
          down + across === 0
            ? "the sum of all cells"
            : `the cosine contrast with ${down} half-cycles down and ${across} across`,
      );
    }
  }
}
