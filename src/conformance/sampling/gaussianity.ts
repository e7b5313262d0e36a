// Tests that the whitened fields are Gaussian: their entries, and each draw's sum of squares.

import { range } from "../../oracle/dense.js";
import { FEWEST_SQUARES, MANY_DRAWS, inner, shown } from "./sample.js";
import type { Outcome, Sample } from "./sample.js";
import { chiSquareAbove, normalBelow, ofCount, ofSquares } from "./tails.js";

/** The line from -4 to 4 is cut into bins of this width. */
const WIDTH = 0.25;
const HALF = 16;

function shareTest(hits: number, count: number, chance: number, what: string): Outcome {
  return {
    surprise: ofCount(hits, count, chance),
    describe: () =>
      `the fields are not Gaussian: ${shown((100 * hits) / count)}% of ${what}, not ${shown(100 * chance)}%`,
  };
}

export function* entries({ whitened }: Sample): Iterable<Outcome> {
  // below[k] becomes the number of entries under (k - HALF) WIDTH.
  const below = new Float64Array(2 * HALF + 2);
  for (const draw of whitened) {
    for (let i = 0; i < draw.length; i++)
      below[Math.max(0, Math.min(2 * HALF + 1, Math.floor(draw[i] / WIDTH) + HALF + 1))]++;
  }
  for (let k = 1; k < below.length; k++) below[k] += below[k - 1];
  const count = whitened.length * whitened[0].length;
  for (const k of range(2 * HALF + 1)) {
    const z = (k - HALF) * WIDTH;
    yield shareTest(below[k], count, normalBelow(z), `the whitened values are below ${z}`);
    if (z <= 0) continue;
    const outside = count - below[k] + below[2 * HALF - k];
    yield shareTest(
      outside,
      count,
      2 * normalBelow(-z),
      `the whitened values are over ${z} in size`,
    );
  }
}

/** A random scale for each draw spreads its sum of squares too widely, and fixed amplitudes too little. */
export function* energies({ whitened }: Sample): Iterable<Outcome> {
  const freedom = 2 * (whitened[0].length >> 1);
  if (whitened.length >= MANY_DRAWS && freedom >= 4) {
    const totals = whitened.map((draw) => inner(draw.subarray(0, freedom), draw));
    const reach = Math.sqrt(2 * freedom);
    const hits = totals.filter((total) => Math.abs(total - freedom) < reach).length;
    const chance =
      chiSquareAbove(freedom - reach, freedom) - chiSquareAbove(freedom + reach, freedom);
    yield shareTest(
      hits,
      totals.length,
      chance,
      "the draws have a whitened sum of squares within a standard deviation of its mean",
    );
  }
  for (const [index, draw] of whitened.entries()) {
    if (draw.length < FEWEST_SQUARES) return;
    const squares = inner(draw, draw);
    yield {
      surprise: ofSquares(squares, draw.length),
      describe: () =>
        `whitened by the model, draw ${index} has variance ${shown(squares / draw.length)}, not 1`,
    };
  }
}
