// A wrong preconditioner only slows the GLSE, so it is held to its definition here.

import { inverse } from "ml-matrix";
import { test } from "vitest";
import { vecchia } from "../../src/estimators/vecchia.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { conditionOf, covarianceMatrix, range } from "../../src/testing/dense.js";
import { ma, maternOf } from "../support/models.js";
import { scrambledGrid } from "../support/scramble.js";

/** U'U v, where a row of U is a cell's standardised error of prediction from the earlier cells within three steps. */
function denseProduct(correlation, cells, cols, v) {
  const product = cells.map(() => 0);
  const place = (cell) => [Math.floor(cell / cols), cell % cols];
  for (const cell of cells) {
    const isNear = (other) => place(other).every((at, k) => Math.abs(at - place(cell)[k]) <= 3);
    const near = cells.filter((other) => other <= cell && isNear(other));
    const row = inverse(correlation.selection(near, near)).getRow(near.indexOf(cell));
    const error = row.reduce((sum, weight, k) => sum + weight * v[cells.indexOf(near[k])], 0);
    row.forEach((weight, k) => {
      product[cells.indexOf(near[k])] += (weight * error) / row[near.indexOf(cell)];
    });
  }
  return product;
}

const SWAPS = { 40: 41, 41: 40 };

test.each([
  ["a complete lattice", 7, 11, (all) => all],
  ["one with a single interior cell", 4, 7, (all) => all],
  ["one too narrow for an interior", 8, 6, (all) => all],
  ["one too short for an interior", 3, 9, (all) => all],
  ["one with gaps", 7, 11, (all) => all.filter((cell) => cell % 9 !== 4)],
  ["one that lacks its last cells", 7, 11, (all) => all.slice(0, -6)],
  ["one whose cells are out of order", 7, 11, (all) => all.map((cell) => SWAPS[cell] ?? cell)],
])("Vecchia's approximation is as defined on %s", (_, rows, cols, choose) => {
  const cells = choose(range(rows * cols));
  const [v] = scrambledGrid(1, cells.length, 1);
  // The moving average has no axial symmetry, so a mirrored window would show.
  const skewed = ma([
    [1, 0.3],
    [0, 0.5],
  ]);
  for (const model of [maternOf(1.5, 3), skewed]) {
    const covariance = covarianceMatrix(model, rows, cols);
    const correlation = covariance.clone().div(covariance.get(0, 0));
    const got = new Float64Array(cells.length).fill(NaN);
    vecchia(model, Int32Array.from(cells), rows * cols, cols)(Float64Array.from(v), got);
    expectClose(got, denseProduct(correlation, cells, cols, v), conditionOf(correlation));
  }
});
