// Family 1, Section 2: a separable covariance is Sigma1 (x) Sigma2, and all that the PBE does with it
// factors over the axes. In each law one side is the library's structured computation, and the other
// is dense algebra in ml-matrix.

import fc from "fast-check";
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { arPrecision, covariance, glse, kroneckerSolve } from "../../src/index.js";
import { colour, workingCovarianceProduct } from "../../src/models/colouring.js";
import { logDeterminant, whiten, workingFactor } from "../../src/models/kronecker.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { product, shape } from "../../src/testing/arbitraries.js";
import {
  arCondition,
  axisMatrix,
  conditionOf,
  densityCondition,
  eigenvalues,
  gridOf,
  innovationVariance,
  range,
  transposed,
} from "../../src/testing/dense.js";
import { kroneckerLaws } from "../../src/testing/laws/kronecker.js";
import { statement } from "../../src/testing/laws/law.js";
import { longShape, noise, seed, wideAxis, wideWorking } from "../../src/testing/ranges.js";
import { scrambledGrid } from "../support/scramble.js";
import { byName, obeys } from "./harness.js";
import { AR, LARGE, SEPARABLE, SHAPES } from "./regions.js";

/** The matrix of a linear map on row-major vectors. */
function matrixOfMap(size, map) {
  const images = range(size).map((j) => [
    ...map(Float64Array.from(range(size), (i) => +(i === j))),
  ]);
  return new Matrix(images).transpose();
}

/** A law for drawn working models on lattices from 1 x 1 up, with the dense matrices at hand. */
function onSmallLattices(name, check) {
  const law = statement(
    name,
    { working: wideWorking(4), sides: shape(5) },
    ({ working, sides }) => {
      const [rows, cols] = sides;
      const [sigma1, sigma2] = [axisMatrix(working.axis1, rows), axisMatrix(working.axis2, cols)];
      const condition = arCondition(working.axis1) * arCondition(working.axis2);
      check({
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
  obeys("kronecker", law, { ...AR, ...SHAPES });
}

/** sigma L^-1, for the Cholesky factor L of an axis's covariance: Anderson's B. */
const denseFactor = (axis, sigma) =>
  inverse(new CholeskyDecomposition(sigma).lowerTriangularMatrix).mul(
    Math.sqrt(innovationVariance(axis)),
  );

const anySeparable = { model: product(wideAxis), sides: shape(5) };

obeys(
  "kronecker",
  statement(
    "layout: the row-major covariance is Sigma1 (x) Sigma2",
    anySeparable,
    ({ model, sides }) => {
      const [rows, cols] = sides;
      const lags = gridOf(rows * cols, rows * cols, (i, j) => [
        Math.floor(i / cols) - Math.floor(j / cols),
        (i % cols) - (j % cols),
      ]);
      const sigma = axisMatrix(model.axis1, rows).kroneckerProduct(axisMatrix(model.axis2, cols));
      expectClose(covariance(model, lags.flat()), sigma, densityCondition(model));
    },
  ),
  { ...SEPARABLE, ...SHAPES },
);

obeys(
  "kronecker",
  statement(
    "quadratic form: (u (x) v)' Sigma^-1 (u (x) v) = u' Sigma1^-1 u times v' Sigma2^-1 v",
    { ...anySeparable, seed },
    ({ model, sides, seed }) => {
      const sigmas = [axisMatrix(model.axis1, sides[0]), axisMatrix(model.axis2, sides[1])];
      const condition = conditionOf(sigmas[0]) * conditionOf(sigmas[1]) * densityCondition(model);
      fc.pre(condition < 1e8);
      const [u, v] = sides.map((n, k) => Matrix.columnVector(noise(n, seed + k)));
      const [down, across] = [u, v].map((each, k) => each.dot(inverse(sigmas[k]).mmul(each)));
      const x = u.mmul(v.transpose()).to2DArray();
      expectClose(glse(x, [x], model).covariance, 1 / (down * across), condition + x.flat().length);
    },
  ),
  { ...SEPARABLE, ...SHAPES },
);

const exported = byName(kroneckerLaws(kroneckerSolve, true));
obeys("kronecker", exported.take("sides in the hundreds"), { ...AR, ...LARGE }, { runs: 25 });
for (const law of exported.rest()) obeys("kronecker", law, { ...AR, ...SHAPES });

onSmallLattices(
  "inverse: (A (x) B)^-1 = A^-1 (x) B^-1",
  ({ working, rows, cols, sigma, condition }) => {
    const factors = new Matrix(arPrecision(working.axis1, rows)).kroneckerProduct(
      arPrecision(working.axis2, cols),
    );
    expectClose(factors, inverse(sigma), condition);
  },
);

onSmallLattices(
  "mixed product: (B1 (x) B2)(C (x) D) = B1 C (x) B2 D",
  ({ working, rows, cols, sigma1, sigma2, condition }) => {
    const [c, d] = [new Matrix(scrambledGrid(rows, 2, 1)), new Matrix(scrambledGrid(cols, 3, 2))];
    const columns = c.kroneckerProduct(d).transpose().to2DArray();
    const whitened = columns.map((column) => [
      ...whiten(workingFactor(working), Float64Array.from(column), cols),
    ]);
    const expected = denseFactor(working.axis1, sigma1)
      .mmul(c)
      .kroneckerProduct(denseFactor(working.axis2, sigma2).mmul(d));
    expectClose(transposed(whitened), expected, condition);
  },
);

onSmallLattices(
  "transpose: (A (x) B)' = A' (x) B', for the inverse factors",
  ({ working, rows, cols, sigma1, sigma2, condition }) => {
    const [a, b] = [denseFactor(working.axis1, sigma1), denseFactor(working.axis2, sigma2)].map(
      (factor) => inverse(factor),
    );
    const coloured = (isTransposed) =>
      matrixOfMap(rows * cols, (v) => colour(workingFactor(working), v, cols, isTransposed));
    expectClose(coloured(false), a.kroneckerProduct(b), condition);
    expectClose(coloured(true), a.transpose().kroneckerProduct(b.transpose()), condition);
  },
);

onSmallLattices(
  "determinant: det(A (x) B) = det(A)^cols det(B)^rows",
  ({ working, rows, cols, sigma, condition }) => {
    const factor = workingFactor(working);
    const got =
      rows * cols * Math.log(factor.innovationVariance) - logDeterminant(factor, rows, cols);
    const expected = eigenvalues(sigma).reduce((sum, value) => sum + Math.log(value), 0);
    expectClose(got, expected, condition, 4 * rows * cols);
  },
);

// The recursions and the whitening go by strips of rows, which only a large lattice has several of.
obeys(
  "kronecker",
  statement(
    "product: the recursions give Sigma1 G Sigma2, and W undoes W^-1, with sides in the hundreds",
    { working: wideWorking(4), sides: longShape(true), seed },
    ({ working, sides: [rows, cols], seed }) => {
      const [factor, values] = [
        workingFactor(working),
        Float64Array.from(noise(rows * cols, seed)),
      ];
      const condition = arCondition(working.axis1) * arCondition(working.axis2);
      const image = new Float64Array(rows * cols);
      workingCovarianceProduct(factor, cols)(values, image);
      const grid = Matrix.from1DArray(rows, cols, values).div(factor.innovationVariance);
      const [sigma1, sigma2] = [axisMatrix(working.axis1, rows), axisMatrix(working.axis2, cols)];
      expectClose(image, sigma1.mmul(grid).mmul(sigma2), condition);
      expectClose(whiten(factor, colour(factor, values.slice(), cols), cols), values, condition);
    },
  ),
  { ...AR, ...LARGE },
  { runs: 15 },
);
