import fc from "fast-check";
import { determinant, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Cholesky } from "../../src/numerics/cholesky.js";
import { conjugateGradients } from "../../src/numerics/conjugate-gradients.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { between, count, grid, listOf } from "../../src/testing/arbitraries.js";
import { conditionOf, matrixOf } from "../../src/testing/dense.js";

/** A = L L', for a known L with a ragged envelope. */
const system = count(1, 7)
  .chain((n) =>
    fc.tuple(grid(n, n, between(-1, 1)), listOf(count(0, n), n), listOf(between(-5, 5), n)),
  )
  .map(([values, widths, b]) => {
    const first = Int32Array.from(widths, (width, i) => Math.max(0, i - width));
    const lower = matrixOf(b.length, b.length, (i, j) =>
      j > i || j < first[i] ? 0 : values[i][j] + (i === j ? 2 : 0),
    );
    const matrix = lower.mmul(lower.transpose());
    return { first, lower, matrix, b, x: solve(matrix, Matrix.columnVector(b)) };
  });

describe("the envelope Cholesky factor", () => {
  test("recovers L, solves, and gives the determinant", () => {
    fc.assert(
      fc.property(system, ({ first, lower, matrix, b, x }) => {
        const factor = new Cholesky(first, (i, j) => matrix.get(i, j), "A");
        const condition = conditionOf(matrix);
        expectClose(
          matrixOf(b.length, b.length, (i, j) => factor.at(i, j)),
          lower,
          condition,
        );
        expectClose(factor.solve(Float64Array.from(b)), x, condition);
        expectClose(factor.logDeterminant(), Math.log(determinant(matrix)), condition, b.length);
      }),
    );
  });

  test.each([1, 2])("refuses [[1, %d], [.., 1]]", (off) => {
    const factor = () => Cholesky.dense(2, (i, j) => (i === j ? 1 : off), "A");
    expectRefusal(factor, "not-positive-definite", "A is singular in double precision");
  });
});

describe("conjugate gradients", () => {
  const operator = (matrix) => (input, output) =>
    output.set(matrix.mmul(Matrix.columnVector([...input])).to1DArray());
  const run = (matrix, b, options = {}) => {
    const precondition = operator(Matrix.eye(b.length));
    const defaults = { name: "A", precondition, tolerance: 1e-15, maxIterations: 100 };
    return conjugateGradients(
      { ...defaults, multiply: operator(matrix), ...options },
      Float64Array.from(b),
    );
  };

  test("equal the direct solution, with any preconditioner", () => {
    fc.assert(
      fc.property(system, ({ matrix, b, x }) => {
        const precondition = operator(Matrix.diag(matrix.diag().map((value) => 1 / value)));
        expectClose(run(matrix, b), x, conditionOf(matrix));
        expectClose(run(matrix, b, { precondition }), x, conditionOf(matrix));
      }),
    );
  });

  test("take one step for each distinct eigenvalue, whatever the scale of b", () => {
    for (const scale of [1e-30, 1, 1e30]) {
      const b = [1, 2, 3, 3].map((value) => value * scale);
      const x = run(Matrix.diag([1, 2, 3, 3]), b, { maxIterations: 3, tolerance: 1e-12 });
      expectClose(x, [scale, scale, scale, scale], 3);
    }
  });

  test("leave b as it was", () => {
    const [b, identity] = [Float64Array.of(1, 2), operator(Matrix.eye(2))];
    conjugateGradients({ multiply: identity, precondition: identity, tolerance: 1e-15 }, b);
    expect([...b]).toEqual([1, 2]);
  });

  test("return 0 for b = 0", () => {
    expect([...run(Matrix.eye(2), [0, 0])]).toEqual([0, 0]);
  });

  test("say how far they got when they run out of steps", () => {
    // One step along (2, 2) leaves the residual (1, -1).
    expectRefusal(
      () => run(Matrix.diag([1, 3]), [2, 2], { maxIterations: 1 }),
      "no-convergence",
      "conjugate gradients on A did not converge in 1 iterations: the residual is 5.0e-1, and the tolerance 1e-15",
    );
  });

  test.each([-1, -2])("refuse diag(1, %d)", (negative) => {
    const indefinite = () => run(Matrix.diag([1, negative]), [1, 1]);
    expectRefusal(indefinite, "not-positive-definite", "A is singular in double precision");
  });
});
