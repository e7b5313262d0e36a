// The inverse of an AR covariance is exact at every order and size.

import { Matrix } from "ml-matrix";
import type { ArAxis } from "../../models/types.js";
import { entries, expectClose, expectSmall } from "../accuracy.js";
import { count } from "../arbitraries.js";
import {
  arCondition,
  arGain,
  axisMatrix,
  eigenvalues,
  gridOf,
  innovationVariance,
  range,
} from "../dense.js";
import { longSide, noise, seed, wideAr } from "../ranges.js";
import { type Statement, statement } from "./law.js";

/** The inverse of the n x n covariance of an axis, as rows. */
export type ArPrecision = (axis: ArAxis, n: number) => ArrayLike<ArrayLike<number>>;

export function expectInverse(precision: Matrix, axis: ArAxis): void {
  expectClose(
    precision.mmul(axisMatrix(axis, precision.rows)),
    Matrix.eye(precision.rows),
    arCondition(axis),
  );
}

export function arInverseLaws(arPrecision: ArPrecision): Statement[] {
  const axes = wideAr(8);
  const precisionOf = (axis: ArAxis, n: number): Matrix =>
    Matrix.from1DArray(n, n, entries(arPrecision(axis, n)));
  const atAnySize = (name: string, check: (precision: Matrix, axis: ArAxis) => void): Statement =>
    statement(name, { axis: axes, n: count(1, 20) }, ({ axis, n }) =>
      check(precisionOf(axis, n), axis),
    );
  return [
    atAnySize("inverts the covariance at orders 0 to 8", expectInverse),
    statement(
      "inverts it for N <= P, and while the two corners overlap",
      { axis: axes },
      ({ axis }) => {
        for (const n of range(2 * axis.phi.length + 2))
          expectInverse(precisionOf(axis, n + 1), axis);
      },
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
        const slack = (most * ((axis.phi.length * Math.PI) / 4096) ** 2) / 2;
        const values = eigenvalues(precision).map((value) => value * innovationVariance(axis));
        const excess = Math.max(
          Math.max(0, least - slack) - values[0],
          values[values.length - 1] - most - slack,
        );
        expectSmall(excess, arCondition(axis), most, "the eigenvalues' excess over their bounds");
      },
    ),
    statement(
      "leaves no residual at sizes in the hundreds",
      { axis: axes, n: longSide, seed },
      ({ axis, n, seed }) => {
        const probes = Matrix.from1DArray(n, 2, noise(2 * n, seed));
        const images = axisMatrix(axis, n).mmul(probes);
        expectClose(precisionOf(axis, n).mmul(images), probes, arCondition(axis));
      },
    ),
  ];
}
