import { expect, test } from "vitest";
import { arFromPartials } from "../../src/models/ar.js";
import { whiten, workingFactor } from "../../src/models/kronecker.js";
import { workspace } from "../../src/numerics/kernels/workspace.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, transposed } from "../../src/testing/dense.js";
import { whitenLines } from "../inference/dense/autoregression.js";
import { times } from "../support/models.js";
import { scrambledGrid } from "../support/scramble.js";

const PARTIALS = [0.7, -0.4, 0.2];
const SHAPES = [
  [25, 700],
  [5, 8200],
  [9000, 2],
  [17_000, 1],
];

test.each(gridOf(4, 4, (p, q) => [p, q]).flat())(
  "whitening by strips at order %i, %i is that of each line, in place too",
  (...order) => {
    const [down, across] = order.map((count) => arFromPartials(PARTIALS.slice(0, count)));
    const factor = workingFactor(times(down, across));
    for (const [rows, cols] of SHAPES) {
      const grid = scrambledGrid(rows, cols);
      const expected = transposed(whitenLines(transposed(whitenLines(grid, across.phi)), down.phi));
      const values = Float64Array.from(grid.flat());
      workspace(1).heap.fill(NaN, 0, 2 ** 17);
      const white = whiten(factor, values, cols);
      expectClose(
        white.map((value) => value / Math.sqrt(factor.innovationVariance)),
        expected,
        100,
      );
      expect(whiten(factor, values, cols, values).every((value, i) => value === white[i])).toBe(
        true,
      );
    }
  },
);
