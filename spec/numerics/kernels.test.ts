import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { setTap } from "../../src/numerics/kernels/kernels.js";
import { plainWorkspace } from "../../src/numerics/kernels/plain.js";
import {
  KEPT_SIZE,
  SHARED_SIZE,
  simdWorkspace,
  workspace,
} from "../../src/numerics/kernels/workspace.js";
import {
  batchOf,
  combineEach,
  eachCombination,
  symmetricProducts,
} from "../../src/numerics/products.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between, count } from "../../src/testing/arbitraries.js";
import { range } from "../../src/testing/dense.js";
import { scramble } from "../support/scramble.js";
import { runs } from "../support/settings.js";

const SIZE = 2 ** 13;
const CONTENT = Float64Array.from(scramble(SIZE));
const TWINS = [simdWorkspace(SIZE), plainWorkspace(SIZE)];

const [place, length, weight] = [count(0, 20), count(0, 70), between(-2, 2)];
const CALLS = {
  stencil: fc
    .tuple(place, length, fc.array(fc.tuple(weight, count(-50, 50)), { maxLength: 6 }))
    .map(([at, size, taps]) => (space) => {
      taps.forEach((tap, k) => setTap(space, 0, k, ...tap));
      space.stencil(1000 + at, 200 + 3 * at, 0, taps.length, size);
      // In place, as a recursion uses it.
      taps.forEach(([factor], k) => setTap(space, 0, k, factor, -80 * k));
      return space.stencil(2000 + at, 2000 + at, 0, taps.length, size);
    }),
  filterBoth: fc.tuple(place, length, weight, weight, weight, weight).map(
    ([at, size, ...weights]) =>
      (space) =>
        space.filterBoth(1000 + at, 300, 200 - at, 100, ...weights, size),
  ),
  filterCells: fc
    .tuple(
      count(1, 9),
      fc.array(fc.tuple(place, place), { maxLength: 6 }),
      fc.array(count(-50, 50), { maxLength: 6 }),
    )
    .map(([width, cells, shifts]) => (space) => {
      space.words.set(
        cells.flatMap(([cell, at]) => [cell, 100 + at]),
        0,
      );
      space.words.set(shifts, 40);
      return space.filterCells(4000, 31, 1000, 203, width, 0, cells.length, 20, shifts.length);
    }),
  transpose: fc.tuple(place, count(0, 4), count(0, 4)).map(
    ([at, rows, cols]) =>
      (space) =>
        space.transpose(2000 + at, 100, 8 * rows, 8 * cols),
  ),
  dot: fc.tuple(place, place, length).map((args) => (space) => space.dot(...args)),
  reflect: fc.tuple(place, fc.boolean(), weight, length).map(
    ([at, isOwn, factor, size]) =>
      (space) =>
        space.reflect(at, 200, isOwn ? at : 400 + at, factor, size),
  ),
  butterflies: fc
    .tuple(count(2, 4), count(1, 5), count(1, 6))
    .map((sizes) => (space) => space.butterflies(2000, 1000, 0, ...sizes)),
};

test.each(Object.entries(CALLS))(
  "the SIMD %s gives the very doubles of its plain twin, and writes nowhere else",
  (_, calls) => {
    fc.assert(
      fc.property(calls, (call) => {
        const [simd, plain] = TWINS.map((space) => {
          space.heap.set(CONTENT);
          return [call(space), Buffer.from(space.heap.buffer, 0, 8 * SIZE).toString("latin1")];
        });
        expect(simd[0]).toBe(plain[0]);
        expect(simd[1] === plain[1]).toBe(true);
      }),
      runs(100),
    );
  },
);

test("work past the shared heap gets one of its own", () => {
  expect(workspace(SHARED_SIZE)).toBe(workspace(1));
  expect(workspace(SHARED_SIZE + 1).heap).toHaveLength(SHARED_SIZE + 1 + KEPT_SIZE);
});

test.each([1, 13, 4200])(
  "products of columns of %i rows are those of their matrices, whatever the scratch held",
  (size) => {
    const columns = range(3).map((j) => Float64Array.from(scramble(size, j)));
    const weights = [[1], [0, 2, -1], [0.5, 0.25], [0, 0, 0]];
    const [x, padded] = [
      new Matrix(columns),
      new Matrix(weights.map((each) => range(3).map((j) => each[j] ?? 0))),
    ];
    workspace(1).heap.fill(NaN, 0, 2 ** 16);
    expectClose(combineEach(columns, weights), padded.mmul(x), 3);
    expectClose(
      Array.from(eachCombination(columns, weights, batchOf(3, new Float64Array(size))), (column) =>
        column.slice(),
      ),
      padded.mmul(x),
      3,
    );
    workspace(1).heap.fill(NaN, 0, 2 ** 16);
    expectClose(
      symmetricProducts(
        columns,
        columns.map((column) => column.map((value) => 2 * value)),
      ),
      x.mmul(x.transpose()).mul(2),
      size,
    );
  },
);
