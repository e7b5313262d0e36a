import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { workspace } from "../../src/numerics/kernels/workspace.js";
import { StreamingQr } from "../../src/numerics/qr.js";
import { backSubstitute, inverseGram, requireFullRank } from "../../src/numerics/triangular.js";
import { expectClose, MAX_CONDITION } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { between, count, grid } from "../../src/testing/arbitraries.js";
import { conditionOf, gridOf } from "../../src/testing/dense.js";

function triangleOf(rows, blockRows = rows.length) {
  const qr = new StreamingQr(rows[0].length);
  for (let start = 0; start < rows.length; start += blockRows) {
    const block = rows.slice(start, start + blockRows);
    const pitch = block.length + 8;
    const space = workspace(pitch * rows[0].length);
    space.heap.fill(NaN, 0, pitch * rows[0].length);
    block.forEach((row, i) => row.forEach((value, j) => (space.heap[j * pitch + i] = value)));
    qr.absorb({ space, start: 0, pitch, length: block.length });
  }
  return qr.triangle;
}

const gram = (rows) => new Matrix(rows).transpose().mmul(rows);

describe("the streaming QR", () => {
  const sparse = fc.oneof(between(-5, 5), fc.constant(0));
  const matrix = fc
    .tuple(count(1, 20), count(1, 13))
    .chain(([rows, cols]) => grid(rows, cols, sparse));

  test("gives an upper triangle with R'R = A'A, in blocks of any size", () => {
    fc.assert(
      fc.property(matrix, count(1, 8), (rows, blockRows) => {
        const triangle = triangleOf(rows, blockRows);
        expectClose(gram(triangle), gram(rows), Math.sqrt(rows.length));
        triangle.forEach((row, i) => {
          expect(row.slice(0, i)).toEqual(new Array(i).fill(0));
          expect(row[i]).toBeGreaterThanOrEqual(0);
        });
      }),
    );
  });

  test("solves Läuchli's problem, whose normal equations are singular in double precision", () => {
    const tiny = 1e-9;
    const triangle = triangleOf([
      [1, 1, 3],
      [tiny, 0, tiny],
      [0, tiny, 2 * tiny],
    ]);
    expectClose(backSubstitute(triangle, [triangle[0][2], triangle[1][2]]), [1, 2], 1 / tiny);
  });

  test("treats a column whose squares underflow as zero, and spoils no other", () => {
    const rows = [
      [3e-162, 3],
      [2e-162, 4],
    ];
    expectClose(gram(triangleOf(rows)), gram(rows));
  });

  test("inverts A'A", () => {
    fc.assert(
      fc.property(
        count(1, 6).chain((p) => grid(p + 3, p)),
        (rows) => {
          const condition = conditionOf(gram(rows));
          fc.pre(condition < MAX_CONDITION);
          expectClose(inverseGram(triangleOf(rows)), inverse(gram(rows)), condition);
        },
      ),
    );
  });
});

describe("the rank check", () => {
  const check = (rows) => requireFullRank(triangleOf(rows), rows[0].length, rows.length);

  test("names a dependent column and those it depends on, at any scales", () => {
    fc.assert(
      fc.property(grid(12, 3), count(-30, 30), (free, power) => {
        fc.pre(conditionOf(new Matrix(free)) < 100);
        const rows = free.map(([a, b, c]) => [
          a * 10 ** power,
          b,
          c,
          (0.1 * a - 0.7 * c) / 10 ** power,
        ]);
        const message = "x[3] is a linear combination of x[0], x[2] on the observed cells";
        expectRefusal(() => check(rows), "rank-deficient", message);
      }),
    );
  });

  test("finds a small column that is the difference of two large ones", () => {
    const rows = gridOf(9, 3, (i, j) => [1e9 + i * i, 1e9 + i, i * i - i][j]);
    expectRefusal(
      () => check(rows),
      "rank-deficient",
      /^x\[2\] is a linear combination of x\[0\], x\[1\]/,
    );
  });

  test("names a zero column", () => {
    expectRefusal(
      () =>
        check([
          [1, 0],
          [2, 0],
        ]),
      "rank-deficient",
      "x[1] is zero on the observed cells",
    );
  });

  test("accepts independent columns, and returns their scaled condition to within p", () => {
    const rows = gridOf(30, 10, (i, j) => (i + 5) ** j);
    const norms = gram(rows).diag().map(Math.sqrt);
    const ratio = conditionOf(new Matrix(rows).divRowVector(norms)) / check(rows);
    expect(ratio).toBeGreaterThanOrEqual(1);
    expect(ratio).toBeLessThanOrEqual(10);
  });

  test("allows for more rounding error in longer columns", () => {
    const triangle = [
      [1, 1],
      [0, 1e-12],
    ];
    expect(requireFullRank(triangle, 2, 100)).toBeGreaterThan(1e12);
    expectRefusal(() => requireFullRank(triangle, 2, 1e6), "rank-deficient", /^x\[1\]/);
  });
});
