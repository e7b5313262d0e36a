import { test } from "vitest";
import { SpectralTorus } from "../../src/inference/periodogram.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf } from "../../src/testing/dense.js";

const wave = (rows, cols, j, k, part) => (t, c) =>
  part(2 * Math.PI * ((j * t) / rows + (k * c) / cols));
const sum = (grid, weight) =>
  grid.reduce((total, row, t) => row.reduce((s, value, c) => s + value * weight(t, c), total), 0);

test.each([
  [2, 2, 1, 2],
  [8, 2, 5, 1],
  [4, 16, 3, 11],
  [8, 4, 8, 4],
])(
  "on a %i x %i torus both transforms equal the sums that define them",
  (rows, cols, height, width) => {
    const torus = new SpectralTorus(rows, cols);
    const even = gridOf(
      rows,
      cols,
      (t, c) => Math.exp(wave(rows, cols, 1, 1, Math.cos)(t, c)) + (t % 2),
    );
    expectClose(
      torus.cosine(Float64Array.from(even.flat())),
      gridOf(rows, cols, (j, k) => sum(even, wave(rows, cols, j, k, Math.cos))),
      rows + cols,
    );
    const grid = gridOf(height, width, (t, c) => Math.sin(1 + 3 * t + c * c));
    expectClose(
      torus.power(Float64Array.from(grid.flat()), width),
      gridOf(
        rows,
        cols,
        (j, k) =>
          Math.hypot(
            ...[Math.cos, Math.sin].map((part) => sum(grid, wave(rows, cols, j, k, part))),
          ) ** 2,
      ),
      rows + cols,
    );
  },
);
