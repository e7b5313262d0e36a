// Family 2: B'B / sigma^2 is the exact inverse of an AR covariance, at every order and size.

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { arFromRoots, arPrecision } from "../../src/index.js";
import { expectClose, MAX_CONDITION } from "../support/accuracy.js";
import { arAxis, between, count } from "../support/arbitraries.js";
import {
  arCondition,
  arGain,
  axisMatrix,
  eigenvalues,
  gridOf,
  innovationVariance,
  range,
} from "../support/dense.js";
import { ar } from "../support/models.js";

const anyAxis = arAxis({ maxOrder: 8 }).filter((axis) => arCondition(axis) < 1e8);

function expectInverse(axis, n) {
  const product = new Matrix(arPrecision(axis, n)).mmul(axisMatrix(axis, n));
  expectClose(product, Matrix.eye(n), arCondition(axis));
}

describe("the AR precision", () => {
  test("inverts the covariance at orders 0 to 8", () => {
    fc.assert(fc.property(anyAxis, count(1, 20), expectInverse));
  });

  test("inverts it for N <= P, and while the two corners overlap", () => {
    fc.assert(
      fc.property(anyAxis, (axis) => {
        for (const n of range(2 * axis.phi.length + 2)) expectInverse(axis, n + 1);
      }),
    );
  });

  test("inverts it at repeated roots, real and complex", () => {
    const real = between(1.25, 4).chain((size) => fc.constantFrom(size, -size));
    const complex = fc
      .tuple(between(1.25, 4), between(0.5, 2.6))
      .map(([size, angle]) => ({ re: size * Math.cos(angle), im: size * Math.sin(angle) }));
    fc.assert(
      fc.property(fc.oneof(real, complex), count(2, 4), count(1, 12), (root, copies, n) => {
        const axis = arFromRoots(new Array(copies).fill(root));
        fc.pre(arCondition(axis) < MAX_CONDITION);
        expectInverse(axis, n);
      }),
    );
  });

  test.each([
    ["real", [1.0001]],
    ["negative", [-1.0001]],
    ["complex", [{ re: 0, im: 1.0001 }]],
    ["double", [1.01, 1.01]],
    ["two opposite", [1.001, -1.001, 3]],
  ])("inverts it with %s roots near the unit circle", (_, roots) => {
    for (const n of [1, 2, 3, 9]) expectInverse(arFromRoots(roots), n);
  });

  test("keeps full accuracy for an AR(1) within 1e-15 of a unit root", () => {
    for (const gap of [2 ** -10, 2 ** -30, 2 ** -50]) {
      const phi = 1 - gap;
      const shape = [
        [1, -phi, 0],
        [-phi, 1 + phi * phi, -phi],
        [0, -phi, 1],
      ];
      expectClose(arPrecision(ar([phi]), 3), new Matrix(shape).div(gap * (2 - gap)));
    }
  });

  test("is exactly symmetric and banded, and the same read backward", () => {
    fc.assert(
      fc.property(anyAxis, count(1, 20), (axis, n) => {
        const precision = arPrecision(axis, n);
        const order = axis.phi.length;
        expect(precision).toEqual(
          gridOf(n, n, (i, j) => (Math.abs(i - j) > order ? 0 : precision[j][i])),
        );
        expectClose(
          precision,
          gridOf(n, n, (i, j) => precision[n - 1 - i][n - 1 - j]),
          arCondition(axis),
        );
      }),
    );
  });

  test("has its eigenvalues between 1 / (2 pi max g) and 1 / (2 pi min g)", () => {
    fc.assert(
      fc.property(anyAxis, count(1, 20), (axis, n) => {
        const gains = range(4097).map((k) => arGain(axis, (k * Math.PI) / 4096));
        // By Bernstein's inequality, an extremum exceeds the nearest grid value by at most this.
        const slack =
          Math.max(...gains) *
          (((axis.phi.length * Math.PI) / 4096) ** 2 / 2 + 30 * Number.EPSILON * arCondition(axis));
        const values = eigenvalues(arPrecision(axis, n)).map(
          (value) => value * innovationVariance(axis),
        );
        expect(values[0]).toBeGreaterThan(Math.max(0, Math.min(...gains) - slack));
        expect(values.at(-1)).toBeLessThan(Math.max(...gains) + slack);
      }),
    );
  });
});
