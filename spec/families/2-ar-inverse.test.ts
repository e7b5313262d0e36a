// Family 2, Section 2 and Appendix B: B'B / sigma^2 is the exact inverse of an AR covariance, at
// every order and size.

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { arFromRoots, arPrecision } from "../../src/index.js";
import { expectClose, MAX_CONDITION } from "../../src/testing/accuracy.js";
import { between, count } from "../../src/testing/arbitraries.js";
import { arCondition, gridOf } from "../../src/testing/dense.js";
import { arInverseLaws, expectInverse } from "../../src/testing/laws/ar-inverse.js";
import { wideAr } from "../../src/testing/ranges.js";
import { bearsOn } from "../claims/record.js";
import { ar } from "../support/models.js";
import { byName, obeys } from "./harness.js";
import { AR, LONG } from "./regions.js";

const exported = byName(arInverseLaws(arPrecision));
obeys("arInverse", exported.take("sizes in the hundreds"), { ...AR, ...LONG });
for (const law of exported.rest()) obeys("arInverse", law, AR);

const expectExact = (axis, n) => expectInverse(new Matrix(arPrecision(axis, n)), axis);

describe("the AR precision", () => {
  bearsOn("arInverse", "repeated and near-unit roots");

  test("inverts it at repeated roots, real and complex", () => {
    const real = between(1.25, 4).chain((size) => fc.constantFrom(size, -size));
    const complex = fc
      .tuple(between(1.25, 4), between(0.5, 2.6))
      .map(([size, angle]) => ({ re: size * Math.cos(angle), im: size * Math.sin(angle) }));
    fc.assert(
      fc.property(fc.oneof(real, complex), count(2, 4), count(1, 12), (root, copies, n) => {
        const axis = arFromRoots(new Array(copies).fill(root));
        fc.pre(arCondition(axis) < MAX_CONDITION);
        expectExact(axis, n);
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
    for (const n of [1, 2, 3, 9]) expectExact(arFromRoots(roots), n);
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

  test("is exactly symmetric and banded", () => {
    fc.assert(
      fc.property(wideAr(8), count(1, 20), (axis, n) => {
        const precision = arPrecision(axis, n);
        const order = axis.phi.length;
        expect(precision).toEqual(
          gridOf(n, n, (i, j) => (Math.abs(i - j) > order ? 0 : precision[j][i])),
        );
      }),
    );
  });
});
