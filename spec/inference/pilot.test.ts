import { expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { burgOnErrors, burgOnSums } from "../../src/inference/burg.js";
import { bandwidthFor, chooseOrder, fitPilot, highestOrders } from "../../src/inference/pilot.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, range, transposed } from "../../src/testing/dense.js";
import { ar, AR2, times } from "../support/models.js";
import { burg, phiOf, residualsOf, selectOrder, whitenLines } from "./dense/autoregression.js";
import { once, sum } from "./dense/common.js";

const draw = (model, rows, cols) => toRows(createSampler(model, rows, cols, 8).draw());

test.each([
  [{ rows: 60, cols: 7 }, [4, 2], [22, 4]],
  [{ rows: 100, cols: 1 }, [12, 0], [10, 1]],
  [{ rows: 1, cols: 20 }, [0, 7], [1, 4]],
  [{ rows: 9, cols: 49, unordered: [true, false] }, [0, 12], [1, 7]],
])("on %j the highest orders and the bandwidths are the manual's", (shape, orders, bandwidth) => {
  expect([highestOrders(shape), bandwidthFor(shape)]).toEqual([orders, bandwidth]);
});

test("the order is chosen with n - p cells behind each partial", () => {
  const partial = Math.sqrt(1 - 50 ** (-1 / 50));
  expect(
    chooseOrder({ observed: 60, x: range(10) }, [[1.001 * partial], [0.999 * partial]]),
  ).toEqual([1, 0]);
});

test.each([0, 1])("both ways to Burg's fit along axis %i follow its definition", (axis) => {
  const grid = draw(times(AR2, ar([0.7])), 11, 9);
  const expected = burg(axis === 0 ? transposed(grid) : grid, 4);
  const values = Float64Array.from(grid.flat());
  for (const got of [
    burgOnSums(values, 9, axis, 4),
    burgOnErrors(values.slice(), new Float64Array(99), 9, axis, 4),
  ]) {
    expectClose(got.partials, expected.partials, 1000);
    expect(got.counts).toEqual(expected.counts);
  }
});

test("lagged sums give way on lines too short for both ends, and where they would lose digits", () => {
  const values = Float64Array.from(draw(times(AR2, ar([0.7])), 8, 9).flat());
  expect([0, 1].map((axis) => burgOnSums(values, 9, axis, 4) === undefined)).toEqual([true, false]);
  expect(
    burgOnSums(
      Float64Array.from(range(400), (t) => 1000 + Math.sin(t * t)),
      1,
      0,
      1,
    ),
  ).toBeUndefined();
});

/** GLS for one regressor on a complete lattice, by whitening. */
function slopeUnder(y, x, partials) {
  const [wy, wx] = [y, x].map((grid) =>
    whitenLines(transposed(whitenLines(grid, phiOf(partials[1]))), phiOf(partials[0])).flat(),
  );
  return sum(wx, (value, i) => value * wy[i]) / sum(wx, (value) => value ** 2);
}

test("from 1000 cells a coefficient, the pilot is Burg's fit to the residuals of its own PBE", () => {
  const pilots = [40, 39].map((rows) => {
    const [y, x] = [draw(times(ar([0.9]), AR2), rows, 25), gridOf(rows, 25, (t, c) => t + (c % 2))];
    const step = (partials) =>
      selectOrder(residualsOf(y, [x], [slopeUnder(y, x, partials)]), [4, 4]);
    return [fitPilot(toDesign(y, [x])), once(`pilot ${rows}`, () => step(step([[], []])))];
  });
  expectClose(...pilots[0], 1e4);
  expect(Math.abs(pilots[1][0][0][0] - pilots[1][1][0][0])).toBeGreaterThan(1e-5);
});

test("REML refits the pilot only with four degrees of freedom for each partial", () => {
  const orders = [8, 9].map((size) => {
    const y = gridOf(3, 3, (t, c) => (3 * t + c < size ? Math.sin((3 * t + c) ** 2) : null));
    return fitPilot(toDesign(y, [gridOf(3, 3, () => 1)])).map(({ length }) => length);
  });
  expect(orders[1]).toEqual([1, 1]);
  expect(orders[0]).not.toEqual([1, 1]);
});

test.each([1, -1])("a pilot stays 1 / n from the unit root at %i", (sign) => {
  const y = range(64).map((t) => [sign ** t * (100 + t + Math.sin(t * t) / 100)]);
  const [[partial]] = fitPilot(toDesign(y, [range(64).map((t) => [Math.cos(t * t)])]));
  expect(partial).toBe((sign * 63) / 64);
});
