import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import {
  selectOrder,
  truncateByBic,
  whitenKnown,
  workingFromPartials,
} from "../../src/inference/order-selection.js";
import { toLattice } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { workingFactor } from "../../src/models/kronecker.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { axisMatrix, gridOf, range, transposed } from "../../src/testing/dense.js";
import { ar, AR2, times } from "../support/models.js";
import { burg } from "./dense/autoregression.js";

const select = (grid, maxOrder) => selectOrder(toLattice(grid, "grid"), maxOrder);
function draw(model, rows, cols, isGap = () => false) {
  const { values } = createSampler(model, rows, cols, 5).draw();
  return gridOf(rows, cols, (t, c) => (isGap(t, c) ? null : values[t * cols + c]));
}

test("partials become a working model, with the variance on axis 1", () => {
  expect(workingFromPartials([[0.5, -0.5], [0.25]], 3)).toEqual(
    times(ar([0.75, -0.5], 3), ar([0.25])),
  );
  expect(workingFromPartials([[], []])).toEqual(times(ar([]), ar([])));
});

test("BIC keeps a lag from 1 - partial^2 = n^(-1/n) on, and looks past a weak one", () => {
  const threshold = Math.sqrt(1 - 100 ** (-1 / 100));
  const [weak, strong] = [0.999 * threshold, -1.001 * threshold];
  expect(truncateByBic([weak], [100])).toEqual([]);
  expect(truncateByBic([strong, weak], [100, 100])).toEqual([strong]);
  expect(truncateByBic([0, 0.5, 0], [100, 100, 100])).toEqual([0, 0.5]);
  expect(truncateByBic([0], [1])).toEqual([]);
});

test("a missing cell spoils just the cells that its filter reaches", () => {
  const grid = gridOf(5, 4, (t, c) => ((t === 1 && c === 1) || (t === 3 && c === 3) ? null : 1));
  const white = whitenKnown(
    workingFactor(times(ar([0.5]), ar([0.25, 0.25]))),
    toLattice(grid, "grid"),
  );
  expect(range(20).filter((cell) => Number.isNaN(white[cell]))).toEqual([
    5, 6, 7, 9, 10, 11, 15, 19,
  ]);
  expect(white[18]).toBe(0.25);
});

const burgByDefinition = (lines, order) => burg(lines, order).partials;

test("a series with gaps gets Burg's estimates, along either axis", () => {
  const column = draw(times(AR2, ar([])), 300, 1, (t) => t % 17 === 3);
  const expected = burgByDefinition([column.flat()], 2);
  expectClose(select(column, [6, 0]), [expected, []], 300);
  expectClose(select(transposed(column), [0, 6])[1], expected, 300);
  expectClose(select(column, [1, 0])[0], expected.slice(0, 1), 300);
});

test("on a lattice each axis is fitted to lines whitened by the last fit of the other", () => {
  const grid = new Matrix(draw(times(AR2, ar([0.7])), 14, 11));
  const whitener = (partials, n) =>
    inverse(
      new CholeskyDecomposition(axisMatrix(workingFromPartials([partials, []]).axis1, n))
        .lowerTriangularMatrix,
    );
  let expected = [[], []];
  for (const order of [1, 2, 2, 2]) {
    expected = [
      burgByDefinition(whitener(expected[1], 11).mmul(grid.transpose()).to2DArray(), order),
      burgByDefinition(whitener(expected[0], 14).mmul(grid).to2DArray(), 1),
    ];
  }
  expectClose(select(grid.to2DArray(), [2, 1]), expected, 1000);
});

test("strong correlation is found at its order, to within four standard errors", () => {
  const found = select(
    draw(times(ar([0.9]), AR2), 50, 50, (t, c) => (7 * t + 3 * c) % 23 === 0),
    [4, 4],
  );
  expect(found.map((partials) => partials.length)).toEqual([1, 2]);
  // The AR(2)'s first partial is phi_1 / (1 - phi_2). The gaps leave over 1500 cells whole.
  [0.9, 0.48, -9 / 16].forEach((partial, k) => {
    expect(Math.abs(found.flat()[k] - partial)).toBeLessThan(
      4 * Math.sqrt((1 - partial ** 2) / 1500),
    );
  });
});

test("white noise, under five pairs, and a perfect prediction give order 0", () => {
  expect(select(draw(times(ar([]), ar([])), 30, 30), [4, 4])).toEqual([[], []]);
  expect(select([[5, 6, 7, 8, 9]], [0, 1])).toEqual([[], []]);
  expect(select([[5, 6, 7, 8, 9, 10]], [0, 1])[1]).toHaveLength(1);
  expect(select([range(20).map((t) => (-1) ** t + t * 1e-7)], [0, 3])).toEqual([[], []]);
});

test("the order stops before a smooth series is predicted to rounding", () => {
  const [, partials] = select(
    [range(400).map((t) => Math.sin(t / 50) + Math.cos(t / 31))],
    [0, 12],
  );
  expect(partials).toHaveLength(2);
  expect(partials.reduce((share, partial) => share * (1 - partial ** 2), 1)).toBeGreaterThan(1e-10);
});
