import { CholeskyDecomposition, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { bearsOn, showsFalse } from "../spec/claims/record.js";
import { times } from "../spec/support/models.js";
import { scrambledGrid } from "../spec/support/scramble.js";
import { kroneckerSolve, toRows } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { axisMatrix, gridOf } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("appendix-b2");
bearsOn("b2", "false twins, and ties to the library");

const atOrders = (p, q) =>
  proof.with("let P1 = 2", `let P1 = ${p}`).with("let P2 = 2", `let P2 = ${q}`);

describe.each([
  [1, 1],
  [1, 2],
  [2, 1],
  [2, 2],
])("at orders %d and %d", (p, q) => {
  atOrders(p, q).proves("b2", "orders 1 and 2, every N >= l + 2P");
});

test("it is false with the index N - l2, as printed", () => {
  showsFalse("b2Printed", "an exact counterexample at orders (1, 1)");
  atOrders(1, 1).with("expansion(0)", "expansion(1)").expectFalse("corrected");
});

test("the corrected expansion is x' V^-1 z, and the printed one is not", () =>
  atPoints(arPoint(2), arPoint(2), count(0, 2), count(0, 2), (down, across, l1, l2) => {
    const N = 6;
    const [x, y] = [scrambledGrid(N, N, 1), scrambledGrid(N, N, 2)];
    const from1 = (rows) => (i, j) => rows[i - 1][j - 1];
    const start = ({ axis, s }) =>
      from1(
        inverse(new CholeskyDecomposition(axisMatrix(axis, 2)).lowerTriangularMatrix)
          .mul(Math.sqrt(s))
          .to2DArray(),
      );
    const value = proof.at({
      N,
      l1,
      l2,
      x: from1(x),
      y: from1(y),
      b1: start(down),
      b2: start(across),
      a1: down.a,
      a2: across.a,
    });
    const solved = toRows(kroneckerSolve(times(down.axis, across.axis), x));
    const terms = gridOf(
      N - l1,
      N - l2,
      (i, j) => down.s * across.s * solved[i][j] * y[i + l1][j + l2],
    ).flat();
    const form = terms.reduce((sum, term) => sum + term);
    const expectForm = (text) =>
      expectClose(form, value(text), down.condition + across.condition, N * N);
    expectForm("expansion(0)");
    expect(() => expectForm("expansion(1)")).toThrow("should be within");
  }));
