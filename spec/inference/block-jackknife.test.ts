import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { blockCounts, blockJackknife, BlockProducts } from "../../src/inference/block-jackknife.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { scramble } from "../support/scramble.js";
import { root, sum } from "./dense/common.js";

const [ROWS, COLS, COUNTS] = [14, 11, [4, 3]];
const CELLS = gridOf(ROWS, COLS, (t, c) => [t, c]).flat();
const blockOf = ([t, c]) =>
  Math.floor((t * COUNTS[0]) / ROWS) * COUNTS[1] + Math.floor((c * COUNTS[1]) / COLS);
const y = Matrix.columnVector(scramble(CELLS.length));

function jackknife(x) {
  const [beta, triangle] = [solve(x, y), root(x.transpose().mmul(x)).transpose()];
  const units = solve(triangle.transpose(), x.transpose());
  const columns = [...units.to2DArray(), Matrix.sub(y, x.mmul(beta)).to1DArray()].map((column) =>
    Float64Array.from(column),
  );
  const products = new BlockProducts(ROWS, COLS, COUNTS, columns.length);
  for (const [top, end] of [
    [0, 5],
    [5, ROWS],
  ])
    products.add(
      columns.map((column) => column.subarray(top * COLS, end * COLS)),
      top,
    );
  return {
    beta,
    triangle,
    got: blockJackknife(products, { beta: beta.to1DArray(), triangle: triangle.to2DArray() }),
  };
}

test("it is the spread of the fits that each leave one block out", () => {
  const x = new Matrix(CELLS.map(([t, c]) => [1, t, Math.sin(t * c)]));
  const { beta, triangle, got } = jackknife(x);
  const changes = new Matrix(
    range(12).map((block) => {
      const kept = range(CELLS.length).filter((i) => blockOf(CELLS[i]) !== block);
      return solve(x.subMatrixRow(kept), y.subMatrixRow(kept)).sub(beta).to1DArray();
    }),
  );
  const covariance = changes
    .transpose()
    .mmul(changes)
    .mul(11 / 12);
  expectClose(got.covariance, covariance, 1e3);
  expectClose(
    got.ofEffects([1, 2]).covariance,
    triangle.mmul(covariance).mmul(triangle.transpose()).selection([1, 2], [1, 2]),
    1e3,
  );

  const influence = solve(x.transpose().mmul(x), x.transpose()).to2DArray();
  const freedom = influence.map((weights) => {
    const shares = range(12).map((block) =>
      sum(weights, (weight, i) => (blockOf(CELLS[i]) === block ? weight ** 2 : 0)),
    );
    return sum(shares) ** 2 / sum(shares, (share) => share ** 2) - 1;
  });
  expectClose(got.degreesOfFreedom, freedom, 1e3);
  // Hotelling's T^2 on m degrees of freedom, for q = 2: (m - 1) / m T^2 / 2 is F on 2 and m - 1.
  const least = Math.min(freedom[1], freedom[2]);
  expectClose(Object.values(got.jointFreedom([1, 2])), [least - 1, (least - 1) / least], 1e3);
});

test("a regressor that one block all but determines has no jackknife", () => {
  const withShare = (share) =>
    jackknife(
      new Matrix(
        CELLS.map((_, i) => [
          i === 0 ? Math.sqrt(share) : i === 10 || i === 153 ? Math.sqrt((1 - share) / 2) : 0,
        ]),
      ),
    ).got;
  expect(withShare(0.51)).toBeUndefined();
  expect(withShare(0.49).degreesOfFreedom[0]).toBeCloseTo(1 / (0.49 ** 2 + 2 * 0.255 ** 2) - 1, 10);
});

test.each([
  [10_980, 10_980, [15, 15]],
  [2000, 40_000, [10, 21]],
  [300, 20_000, [6, 18]],
  [100_000, 16, [27, 3]],
  [16, 10_000, [3, 22]],
  [5_000_000, 1, [71, 1]],
  [15, 300_000, [1, 64]],
])("%i x %i has %j blocks", (rows, cols, counts) =>
  expect(blockCounts(rows, cols)).toEqual(counts),
);

test("blocks that span the width take their rows together, across strips", () => {
  const products = new BlockProducts(7, 2, [3, 1], 1);
  products.add([Float64Array.of(1, 1, 1, 1, 1, 1, 2, 2)], 0);
  products.add([Float64Array.of(2, 2, 3, 3, 3, 3)], 4);
  expect(products.blocks).toEqual([[[6]], [[16]], [[36]]]);
});
