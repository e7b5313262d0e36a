// The inverse of an AR covariance is exact at every order and size.

import fc from "fast-check";
import { Matrix } from "ml-matrix";
import type { ArAxis } from "../../models/types.js";
import { entries, expectAtMost, expectClose, rounding } from "../accuracy.js";
import { arAxis, count } from "../arbitraries.js";
import {
  arCondition,
  arGain,
  axisMatrix,
  eigenvalues,
  gridOf,
  innovationVariance,
  range,
} from "../dense.js";
import { law } from "./law.js";
import type { Law } from "./law.js";

/** The inverse of the n x n covariance of an axis, as rows. */
export type ArPrecision = (axis: ArAxis, n: number) => ArrayLike<ArrayLike<number>>;

export function expectInverse(precision: Matrix, axis: ArAxis): void {
  expectClose(
    precision.mmul(axisMatrix(axis, precision.rows)),
    Matrix.eye(precision.rows),
    arCondition(axis),
  );
}

export function arInverseLaws(arPrecision: ArPrecision): Law[] {
  const axes = arAxis({ maxOrder: 8 }).filter((axis) => arCondition(axis) < 1e8);
  const precisionOf = (axis: ArAxis, n: number): Matrix =>
    Matrix.from1DArray(n, n, entries(arPrecision(axis, n)));
  const atAnySize = (name: string, check: (precision: Matrix, axis: ArAxis) => void): Law =>
    law(
      name,
      fc.property(axes, count(1, 20), (axis, n) => check(precisionOf(axis, n), axis)),
    );
  return [
    atAnySize("inverts the covariance at orders 0 to 8", expectInverse),
    law(
      "inverts it for N <= P, and while the two corners overlap",
      fc.property(axes, (axis) => {
        for (const n of range(2 * axis.phi.length + 2))
          expectInverse(precisionOf(axis, n + 1), axis);
      }),
    ),
    atAnySize("is symmetric and banded, and the same read backward", (precision, axis) => {
      const n = precision.rows;
      expectClose(
        precision,
        gridOf(n, n, (i, j) => (Math.abs(i - j) > axis.phi.length ? 0 : precision.get(j, i))),
        arCondition(axis),
      );
      expectClose(precision, entries(precision).reverse(), arCondition(axis));
    }),
    atAnySize(
      "has its eigenvalues between 1 / (2 pi max g) and 1 / (2 pi min g)",
      (precision, axis) => {
        const gains = range(4097).map((k) => arGain(axis, (k * Math.PI) / 4096));
        const [least, most] = [Math.min(...gains), Math.max(...gains)];
        // By Bernstein's inequality, an extremum exceeds the nearest grid value by at most this.
        const slack =
          (most * ((axis.phi.length * Math.PI) / 4096) ** 2) / 2 +
          rounding(arCondition(axis), most);
        const values = eigenvalues(precision).map((value) => value * innovationVariance(axis));
        expectAtMost(Math.max(0, least - slack), values[0], "the lower bound");
        expectAtMost(values[values.length - 1], most + slack, "the largest eigenvalue");
      },
    ),
  ];
}
