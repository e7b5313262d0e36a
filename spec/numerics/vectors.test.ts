import fc from "fast-check";
import { expect, test } from "vitest";
import {
  addCombination,
  addScaled,
  combine,
  dot,
  indicesWhere,
  largestMagnitude,
  symmetric,
} from "../../src/numerics/vectors.js";
import { count, grid } from "../../src/testing/arbitraries.js";
import { range } from "../../src/testing/dense.js";

// On small whole numbers the arithmetic is exact.

test("a combination of any number of vectors is their weighted sum, from any offset", () => {
  fc.assert(
    fc.property(
      count(1, 9).chain((n) => grid(n, 4, count(1, 99))),
      (rows) => {
        const [weights, vectors] = [
          rows.map((row) => row[3]),
          rows.map((row) => Float64Array.from(row)),
        ];
        const sums = range(4).map((i) => rows.reduce((sum, row) => sum + row[3] * row[i], 0));
        expect([...combine([...vectors, new Float64Array(4).fill(7)], weights)]).toEqual(sums);
        expect([...addCombination(Float64Array.of(1, 2), vectors, weights, 1)]).toEqual([
          1 + sums[1],
          2 + sums[2],
        ]);
      },
    ),
  );
});

test("the small helpers", () => {
  const target = Float64Array.of(1, 2);
  addScaled(target, 3, Float64Array.of(4, -5));
  expect([...target]).toEqual([13, -13]);
  expect(dot([1, 2], [3, -4])).toBe(-5);
  expect(largestMagnitude([1, -3, 2])).toBe(3);
  expect([...indicesWhere(6, (i) => i % 3 === 0)]).toEqual([0, 3]);
  expect(symmetric(2, (i, j) => 10 * i + j)).toEqual([
    [0, 10],
    [10, 11],
  ]);
});
