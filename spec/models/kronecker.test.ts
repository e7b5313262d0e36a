// Family 1: the Kronecker identities behind the PBE. In each, one side is the library's
// structured computation and the other is dense algebra in ml-matrix.

import fc from "fast-check";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, test } from "vitest";
import { arPrecision, covariance, kroneckerSolve } from "../../src/index.js";
import { colour, workingCovarianceProduct } from "../../src/models/colouring.js";
import { logDeterminant, whiten, workingFactor } from "../../src/models/kronecker.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { shape, workingModel } from "../../src/testing/arbitraries.js";
import {
  arCondition,
  axisMatrix,
  eigenvalues,
  gridOf,
  innovationVariance,
  matrixOf,
  range,
  transposed,
} from "../../src/testing/dense.js";
import { scramble, scrambledGrid } from "../support/scramble.js";
import { laws } from "../../src/testing/index.js";
import { ar, AR2, times } from "../support/models.js";
import { bearsOn } from "../claims/record.js";

bearsOn("kronecker", "orders to 4, lattices to 5 x 5");

/** The matrix of a linear map on row-major vectors. */
function matrixOfMap(size, map) {
  const images = range(size).map((j) => [
    ...map(Float64Array.from(range(size), (i) => +(i === j))),
  ]);
  return new Matrix(images).transpose();
}

/** Checks a law for random working models on random lattices, from 1 x 1 up. */
function forAllLattices(law) {
  const property = fc.property(
    workingModel({ maxOrder: 4, strength: 0.8 }),
    shape(5),
    (working, [rows, cols]) => {
      const condition = arCondition(working.axis1) * arCondition(working.axis2);
      fc.pre(condition < 1e8);
      const [sigma1, sigma2] = [axisMatrix(working.axis1, rows), axisMatrix(working.axis2, cols)];
      law({
        working,
        rows,
        cols,
        sigma1,
        sigma2,
        sigma: sigma1.kroneckerProduct(sigma2),
        condition,
      });
    },
  );
  fc.assert(property);
}

/** sigma L^-1, for the Cholesky factor L of an axis's covariance: Anderson's B. */
const denseFactor = (axis, sigma) =>
  inverse(new CholeskyDecomposition(sigma).lowerTriangularMatrix).mul(
    Math.sqrt(innovationVariance(axis)),
  );

describe("Kronecker identities", () => {
  for (const { name, check } of laws({ kroneckerSolve })) test(name, () => check());

  test("layout: the row-major covariance is Sigma1 (x) Sigma2", () =>
    forAllLattices(({ working, rows, cols, sigma, condition }) => {
      const lags = gridOf(rows * cols, rows * cols, (i, j) => [
        Math.floor(i / cols) - Math.floor(j / cols),
        (i % cols) - (j % cols),
      ]);
      expectClose(covariance(working, lags.flat()), sigma, condition);
    }));

  test("inverse: (A (x) B)^-1 = A^-1 (x) B^-1", () =>
    forAllLattices(({ working, rows, cols, sigma, condition }) => {
      const factors = new Matrix(arPrecision(working.axis1, rows)).kroneckerProduct(
        arPrecision(working.axis2, cols),
      );
      expectClose(factors, inverse(sigma), condition);
    }));

  test("mixed product: (B1 (x) B2)(C (x) D) = B1 C (x) B2 D", () =>
    forAllLattices(({ working, rows, cols, sigma1, sigma2, condition }) => {
      const [c, d] = [new Matrix(scrambledGrid(rows, 2, 1)), new Matrix(scrambledGrid(cols, 3, 2))];
      const columns = c.kroneckerProduct(d).transpose().to2DArray();
      const whitened = columns.map((column) => [
        ...whiten(workingFactor(working), Float64Array.from(column), cols),
      ]);
      const expected = denseFactor(working.axis1, sigma1)
        .mmul(c)
        .kroneckerProduct(denseFactor(working.axis2, sigma2).mmul(d));
      expectClose(transposed(whitened), expected, condition);
    }));

  test("transpose: (A (x) B)' = A' (x) B', for the inverse factors", () =>
    forAllLattices(({ working, rows, cols, sigma1, sigma2, condition }) => {
      const [a, b] = [denseFactor(working.axis1, sigma1), denseFactor(working.axis2, sigma2)].map(
        (factor) => inverse(factor),
      );
      const coloured = (isTransposed) =>
        matrixOfMap(rows * cols, (v) => colour(workingFactor(working), v, cols, isTransposed));
      expectClose(coloured(false), a.kroneckerProduct(b), condition);
      expectClose(coloured(true), a.transpose().kroneckerProduct(b.transpose()), condition);
    }));

  test("determinant: det(A (x) B) = det(A)^cols det(B)^rows", () =>
    forAllLattices(({ working, rows, cols, sigma, condition }) => {
      const factor = workingFactor(working);
      const got =
        rows * cols * Math.log(factor.innovationVariance) - logDeterminant(factor, rows, cols);
      expectClose(
        got,
        eigenvalues(sigma).reduce((sum, value) => sum + Math.log(value), 0),
        condition,
        4 * rows * cols,
      );
    }));

  test("the product by recursions equals the dense one, over several strips of rows", () => {
    const [working, rows, cols] = [times(AR2, ar([0.3, 0.2, -0.2], 2)), 150, 7];
    const [factor, values] = [workingFactor(working), scramble(rows * cols)];
    const product = new Float64Array(rows * cols);
    workingCovarianceProduct(factor, cols)(Float64Array.from(values), product);
    const grid = matrixOf(rows, cols, (t, c) => values[t * cols + c] / factor.innovationVariance);
    const expected = axisMatrix(working.axis1, rows)
      .mmul(grid)
      .mmul(axisMatrix(working.axis2, cols));
    expectClose(product, expected, arCondition(working.axis1) + arCondition(working.axis2));
  });
});
