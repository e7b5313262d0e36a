import { expect, test } from "vitest";
import { sumResiduals } from "../../src/estimators/residual-sums.js";
import { toDesign } from "../../src/estimators/design.js";
import { RowSample } from "../../src/inference/row-sample.js";
import { toRows } from "../../src/models/lattice.js";
import { gridOf, range } from "../../src/testing/dense.js";

const [ROWS, COLS] = [410, 120];

/** The sample of a lattice of several strips, in which each cell names itself, when it may hold 32 rows in 100. */
function sampled(isGap) {
  const y = gridOf(ROWS, COLS, (t, c) => (isGap(t, c) ? null : 1000 * t + c + 1));
  const design = toDesign(y, [gridOf(ROWS, COLS, () => 1)]);
  const sample = new RowSample(design, (32 * ROWS * COLS) / 100);
  sumResiduals(design, [0], [2, 2], (errors, strip) => sample.add(errors, strip));
  const band = (top) => range(33).map((k) => (k < 32 && y[top + k]) || Array(COLS).fill(null));
  return { got: toRows(sample.lattice), band };
}

test("a complete lattice gives evenly spread bands, with a missing row after each", () => {
  const { got, band } = sampled(() => false);
  expect(got).toEqual([0, 100, 200, 300, 400].flatMap(band));
});

test("with gaps the bands keep them, and are spread over the observed cells", () => {
  // Rows 30 to 234 hold 100 cells each, so a band starts after every 5000.
  const { got, band } = sampled((t, c) => t < 30 || t >= 235 || (t + c) % 6 === 0);
  expect(got).toEqual([30, 80, 130, 180, 230].flatMap(band));
});
