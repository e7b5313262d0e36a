// A raster that is fitted in passes, against the same raster held in memory.

import { afterEach, expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { LIMITS } from "../../src/fit/refusals.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf } from "../../src/testing/dense.js";
import { cli } from "../support/cli.js";
import { ar, AR2, times } from "../support/models.js";
import { expectRejection, numbersOf } from "./support.js";
import { tiffOf } from "./tiff.js";

const [ROWS, COLS] = [330, 250];
const field = (model, seed) => toRows(createSampler(model, ROWS, COLS, seed).draw());
const [noise, dem] = [field(times(AR2, ar([0.6])), 1), field(times(ar([0.9]), ar([0.9])), 2)];
const zone = gridOf(ROWS, COLS, (t, c) => 1 + (((t >> 3) + (c >> 4)) % 3));
const Z = gridOf(ROWS, COLS, (t, c) => 5 + dem[t][c] + noise[t][c] * (1 + t / ROWS + c / COLS));
const rasterOf = (z) => ({
  content: tiffOf([z, dem, zone], { rowsPerStrip: 40, isDeflated: true }),
});
const RASTER = rasterOf(Z);

// The limits are lowered, so that a small raster is treated as a vast one is.
const USUAL = { ...LIMITS };
afterEach(() => void Object.assign(LIMITS, USUAL));
const inPasses = (source, options, limits = {}) => (
  Object.assign(LIMITS, { unstreamedCells: 0 }, limits),
  fit(source, options)
);

test.each([
  ["z ~ band2", { order: [1, 1] }],
  ["z ~ 0 + band2 + offset(band3)", { order: [3, 2] }],
  ["z ~ band2 + poly(row, col, degree = 2)", { order: [2, 1], row: "col" }],
  ["log(z + 50) ~ factor(band3, 3:1) * I(band2 > 0) + harmonic(col, 4, 2)", { order: [0, 2] }],
  ["z ~ band2 + band3", { order: [1, 0], method: "iterated" }],
  ["z ~ band2", {}],
])("%s with %j has the same numbers", async (formula, more) => {
  const options = { formula, standardErrors: "model", ...more };
  const [expected, got] = [await fit(RASTER, options), await inPasses(RASTER, options)];
  expect([expected.streamed, got.streamed.blocks]).toEqual([undefined, null]);
  expect(got).toMatchObject({
    order: expected.order,
    axes: expected.axes,
    observed: expected.observed,
    warnings: expected.warnings,
  });
  expect([got.iterations, got.coefficients.map(({ name }) => name)]).toEqual([
    expected.iterations,
    expected.coefficients.map(({ name }) => name),
  ]);
  numbersOf(got).forEach((part, k) => expectClose(part, numbersOf(expected)[k], 1e5));
  expectClose(got.cells.residual.subarray(0, 99), expected.cells.residual.subarray(0, 99), 1e5);
});

test("its sandwich is labelled, and agrees with the usual one within its own noise", async () => {
  const options = { formula: "z ~ band2 + row", order: [1, 1] };
  const [expected, got] = [await fit(RASTER, options), await inPasses(RASTER, options)];
  expect(got.streamed).toEqual({ passes: 4, blocks: [11, 6] });
  got.coefficients.forEach(({ standardError, df }, j) => {
    expect(Math.abs(Math.log(standardError / expected.coefficients[j].standardError))).toBeLessThan(
      4 / Math.sqrt(2 * df),
    );
  });
  const { stdout } = await cli(["fit", "-", "-f", "z ~ band2"], RASTER.content);
  expect(stdout).toMatch(
    /in 4 passes over the file\n.*\n.*a jackknife over 11 x 6 blocks, in place of a spectrum/,
  );
});

test.each([
  [
    rasterOf(Z.with(200, Z[200].with(7, NaN))),
    { formula: "z ~ band2", gaps: "exact" },
    /the cell at row 201, column 8 is missing/,
  ],
  [
    RASTER,
    { formula: "z ~ factor(band3)" },
    /factor\(band3\) depends on every cell unless factor\(\) is given its levels/,
  ],
  [RASTER, { formula: "z ~ scale(band2)" }, /scale\(band2\) depends on every cell;/],
  [RASTER, { formula: "z ~ poly(band2, 2)" }, /poly\(\) of band2 depends on every cell/],
  [RASTER, { formula: "z ~ 0 + harmonic(band3 * 2, 4)" }, /sin1 is all but zero/],
  [RASTER, { formula: "z ~ I(row < 9 & col < 9)" }, /confined to too small a part/],
  [RASTER, { formula: "band2 ~ I(2 * band2)" }, /fits the data exactly/],
])(
  "what needs every cell at once is fitted in memory, or refused past that limit: %#",
  async (source, more, message) => {
    const options = { order: [1, 0], ...more };
    expect((await inPasses(source, options)).streamed).toBeUndefined();
    await expectRejection(inPasses(source, options, { cells: 1000 }), message, "too-large");
  },
);

test("past the limit of memory the cells are not listed, and asking for them is refused before the fit", async () => {
  const got = await inPasses(RASTER, { formula: "z ~ band2" }, { cells: 1000 });
  expect(Object.keys(got)).not.toContain("cells");
  expect(() => got.cells).toThrow(/the limit is 1000 cells/);
  expect(
    (await cli(["fit", "-", "-f", "z ~ 1", "--html", "never.html"], RASTER.content)).stderr,
  ).toMatch(/--html needs every cell in memory/);
  await expectRejection(
    fit(RASTER, { formula: "z ~ band2 + I(2 * band2)" }),
    /aliased term: I\(2 \* band2\)/,
    "rank-deficient",
  );
});

test("REML is refused before a large raster is held", async () => {
  await expectRejection(
    inPasses(RASTER, { formula: "z ~ 1", method: "reml" }, { cells: 1000 }),
    /since REML was asked for/,
    "too-large",
  );
  const content = tiffOf([[[0]]], { declared: [1500, 1400], rowsPerStrip: 100, isSparse: true });
  await expectRejection(
    inPasses({ content }, { formula: "z ~ 1", method: "reml" }, { cells: USUAL.cells }),
    /here are 2100000 observed cells/,
    "too-large",
  );
});

test("a marker of missing values is named once, whatever the number of strips", async () => {
  const marked = rasterOf(Z.map((row) => row.with(3, -9999)));
  expect(
    (await inPasses(marked, { formula: "z ~ 1", order: [0, 0] })).warnings.filter((text) =>
      text.includes("--na"),
    ),
  ).toEqual([expect.stringMatching(/^row 1, column 4: z is -9999/)]);
});

test("a raster that is fitted where it lies, with no copy, keeps each value at its own cell", async () => {
  const side = 520;
  const errors = toRows(createSampler(times(ar([0.5]), ar([0.3])), side, side, 3).draw());
  // The scatter grows toward the far corner, so the fit mirrors both axes.
  const z = gridOf(side, side, (t, c) => t / 100 + errors[t][c] * (1 + (t + c) / side));
  const { cells, coefficients } = await fit({ content: tiffOf([z]) }, { formula: "z ~ row" });
  const [level, slope] = coefficients.map(({ estimate }) => estimate);
  const isWrong = (row, k) =>
    cells.response[k] !== z[row - 1][cells.col[k] - 1] ||
    Math.abs(cells.fitted[k] - level - slope * row) > 1e-13;
  expect([cells.row.length, cells.row.findIndex(isWrong)]).toEqual([side ** 2, -1]);
});
