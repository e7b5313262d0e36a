// Rasters with gaps: in passes against the same raster in memory, and against a dense jackknife.

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Matrix, solve } from "ml-matrix";
import { afterEach, expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { LIMITS } from "../../src/fit/refusals.js";
import { toRows } from "../../src/models/lattice.js";
import { createSampler } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, range, transposed } from "../../src/testing/dense.js";
import { residualsOf, yuleWalker } from "../inference/dense/autoregression.js";
import { cli } from "../support/cli.js";
import { observedCells, whitenedLocally } from "../support/dense-local.js";
import { ar, AR2, times } from "../support/models.js";
import { expectRejection, numbersOf } from "./support.js";
import { tiffOf } from "./tiff.js";

const [ROWS, COLS] = [150, 500];
const field = (model, seed) => toRows(createSampler(model, ROWS, COLS, seed).draw());
const [noise, terrain] = [field(times(AR2, ar([0.6])), 1), field(times(ar([0.9]), ar([0.9])), 2)];
const isBorder = (t, c) => t < 3 || t >= 146 || c < 7 || c >= 498;
const isCloud = (t, c) => Math.sin(t / 11) + Math.cos(c / 29 + t / 40) > 0.9 || (t < 60 && c < 160);
// Each band has its own gaps, and the scatter grows toward the far corner, where whitening must start.
const Z = gridOf(ROWS, COLS, (t, c) =>
  isBorder(t, c) || isCloud(t, c) ? NaN : 5 + terrain[t][c] + noise[t][c] * (1 + t / 50 + c / 150),
);
const DEM = gridOf(ROWS, COLS, (t, c) =>
  (t * t + 3 * c) % 211 === 0 ? NaN : isBorder(t, c) ? -9999 : terrain[t][c],
);
const ZONE = gridOf(ROWS, COLS, (t, c) => (isBorder(t, c) ? 0.5 : 1 + (((t >> 3) + (c >> 4)) % 4)));
const rasterOf = (...bands) => ({ content: tiffOf(bands, { rowsPerStrip: 40 }) });
const RASTER = rasterOf(Z, DEM, ZONE);

// The limits are lowered, so that a small raster is treated as a vast one is.
const USUAL = { ...LIMITS };
afterEach(() => void Object.assign(LIMITS, USUAL));
const LARGE = { unblockedCells: 1000 };
const VAST = { ...LARGE, unstreamedCells: 0, cells: 1000 };
const fitWithin = (limits, source, options) => (
  Object.assign(LIMITS, USUAL, limits),
  fit(source, options)
);

test.each([
  ["z ~ band2", {}],
  ["z ~ 0 + band2 + offset(band3)", { order: [3, 2], standardErrors: "model" }],
  ["z ~ band2 + poly(row, col, degree = 2)", { order: [2, 1] }],
  ["z ~ poly(ifelse(row > 20, row, NA), 2)", { order: [1, 1] }],
  ["z ~ factor(band3, 3:1) + harmonic(col, 4, 2)", { order: [0, 2] }],
  ["z ~ band2 + band3", { order: [1, 0], method: "iterated" }],
])("%s with %j has the same numbers in passes as in memory", async (formula, more) => {
  const options = { formula, gaps: "local", ...more };
  const expected = await fitWithin(LARGE, RASTER, options);
  const got = await fitWithin({ ...LARGE, unstreamedCells: 0 }, RASTER, options);
  expect([expected.streamed, got.streamed.blocks]).toEqual([undefined, expected.blocks ?? null]);
  const facts = ({ order, observed, gaps, iterations, warnings, coefficients }) => [
    { order, observed, gaps, iterations, names: coefficients.map(({ name }) => name) },
    warnings.map((text) => text.replace(/does not list .*/, "")),
  ];
  expect(facts(got)).toEqual(facts(expected));
  numbersOf(got).forEach((part, k) => expectClose(part, numbersOf(expected)[k], 1e5));
  for (const key of ["row", "col", "index", "response"])
    expect(
      got.cells[key].every((value, k) => value === expected.cells[key][k]),
      key,
    ).toBe(true);
  expectClose(got.cells.residual, expected.cells.residual, 1e5);
});

test("in passes, the estimate and its jackknife over the blocks that hold a cell are the dense twin's", async () => {
  const got = await fitWithin(VAST, RASTER, { formula: "z ~ band2", order: [1, 1] });
  // The box of observed cells, from its far corner.
  const [rows, cols] = [143, 491];
  const boxed = (at) => gridOf(rows, cols, (t, c) => at(145 - t, 497 - c));
  const y = boxed((t, c) => (Number.isNaN(Z[t][c] + DEM[t][c]) ? null : Z[t][c]));
  const x = [boxed(() => 1), boxed((t, c) => DEM[t][c])];
  const cells = observedCells(y);
  const [plain, response] = [x, [y]].map(
    (grids) => new Matrix(cells.map(([t, c]) => grids.map((grid) => grid[t][c]))),
  );
  const { phi1, phi2 } = yuleWalker(residualsOf(y, x, solve(plain, response).to1DArray()), [1, 1]);
  expectClose([got.phi1, got.phi2], [phi1, phi2], 1e3);

  const white = whitenedLocally(y, x, times(ar(phi1), ar(phi2)));
  const sums = new Map();
  cells.forEach(([t, c], i) => {
    const block = `${Math.floor((t * 5) / rows)},${Math.floor((c * 13) / cols)}`;
    sums
      .set(block, sums.get(block) ?? [])
      .get(block)
      .push([...white.design.getRow(i), white.response.get(i, 0)]);
  });
  const grams = [...sums.values()].map((lines) =>
    new Matrix(transposed(lines)).mmul(new Matrix(lines)),
  );
  const total = grams.reduce((a, b) => Matrix.add(a, b));
  const betaOf = (gram) => solve(gram.subMatrix(0, 1, 0, 1), gram.subMatrix(0, 1, 2, 2));
  const changes = new Matrix(
    grams.map((gram) => betaOf(Matrix.sub(total, gram)).sub(betaOf(total)).to1DArray()),
  );
  expect([got.gaps, got.observed, got.blocks, grams.length < 62]).toEqual([
    "local",
    cells.length,
    [5, 13],
    true,
  ]);
  expectClose(
    got.coefficients.map(({ estimate }) => estimate),
    betaOf(total),
    1e3,
  );
  expectClose(
    got.covariance,
    changes
      .transpose()
      .mmul(changes)
      .mul(1 - 1 / grams.length),
    1e6,
  );
});

test("in passes, BIC finds the errors' orders from the observed cells", async () => {
  const z = gridOf(ROWS, COLS, (t, c) => (isCloud(t, c) ? NaN : terrain[t][c] + noise[t][c]));
  const got = await fitWithin(VAST, rasterOf(z, terrain), { formula: "z ~ band2" });
  expect([got.order, got.orderChosenBy]).toEqual([[2, 1], "bic"]);
});

test("the file's direction changes no local estimate, and its axes only their names", async () => {
  const options = { formula: "z ~ band2", order: [2, 1] };
  const expected = await fitWithin(VAST, RASTER, options);
  const turned = await fitWithin(VAST, rasterOf(Z.toReversed(), DEM.toReversed()), options);
  expectClose(numbersOf(turned)[1], numbersOf(expected)[1], 1e5);
  expectClose(
    turned.coefficients.map(({ estimate }) => estimate),
    expected.coefficients.map(({ estimate }) => estimate),
    1e3,
  );
  expect(await fitWithin(VAST, RASTER, { ...options, order: [1, 2], row: "col" })).toMatchObject({
    coefficients: expected.coefficients,
    phi1: expected.phi2,
    order: [1, 2],
    blocks: [13, 5],
    streamed: { blocks: [13, 5] },
  });
});

test("gaps are exact by default wherever memory allows, and local past any of its limits", async () => {
  const options = { formula: "z ~ band2", order: [1, 0], standardErrors: "model" };
  const used = async (limits, more) => {
    const { gaps, streamed } = await fitWithin({ unstreamedCells: 0, ...limits }, RASTER, {
      ...options,
      ...more,
    });
    return [gaps, streamed !== undefined];
  };
  const cells = ROWS * COLS;
  expect(await used({ cells, entries: 2 * cells, work: 4 * cells })).toEqual(["exact", false]);
  for (const limits of [{ cells: cells - 1 }, { entries: 2 * cells - 1 }, { work: 4 * cells - 1 }])
    expect(await used(limits)).toEqual(["local", true]);
  expect((await fitWithin(VAST, rasterOf(noise), { formula: "z ~ 1" })).gaps).toBe("exact");
});

test("cells that are too many to hold are refused when read, and are no part of a copy", async () => {
  for (const limits of [VAST, { ...LARGE, unstreamedCells: 0, entries: ROWS * COLS }]) {
    const got = await fitWithin(limits, RASTER, { formula: "z ~ band2", order: [1, 0] });
    expect(Object.keys({ ...got })).not.toContain("cells");
    expect(() => got.cells).toThrow(/the limits? (is|are) /);
  }
});

test("a small patch of a vast raster, or a regressor that is confined to a block, gets the spectral sandwich", async () => {
  const patch = rasterOf(
    gridOf(ROWS, COLS, (t, c) => (t > 90 && t < 115 && c > 200 && c < 230 ? Z[t][c] : NaN)),
    DEM,
  );
  const options = { formula: "z ~ band2", gaps: "local" };
  const [expected, got] = [
    await fitWithin({}, patch, options),
    await fitWithin(VAST, patch, options),
  ];
  expect([got.blocks, got.streamed]).toEqual([undefined, { passes: 2, blocks: null }]);
  numbersOf(got).forEach((part, k) => expectClose(part, numbersOf(expected)[k], 1e9));
  const confined = { formula: "z ~ I(row > 140 & col > 480)", gaps: "local", order: [1, 0] };
  expect((await fitWithin(LARGE, RASTER, confined)).blocks).toBeUndefined();
  await expectRejection(
    fitWithin(VAST, RASTER, confined),
    /confined to too small a part/,
    "too-large",
  );
});

test.each([
  [
    RASTER,
    { gaps: "exact" },
    /the cell at row 1, column 1 is missing and --gaps exact was asked for/,
    "too-large",
  ],
  [
    RASTER,
    { order: [13, 0] },
    /with local gaps, an AR order is 13, and the limit is 12/,
    "too-large",
  ],
  [RASTER, { gaps: "local", method: "reml" }, /REML .* cannot go with --gaps local/],
  [RASTER, { gaps: "near" }, /gaps must be "exact" or "local", not near/],
  [rasterOf(gridOf(50, 50, () => NaN)), {}, /the formula has 1, and 0 cells are observed/],
  [
    RASTER,
    { formula: "z ~ I(band3 == 0.5)" },
    /aliased term: .* is zero on the observed cells/,
    "rank-deficient",
  ],
])("a vast raster with gaps is refused: %#", (source, options, message, code) =>
  expectRejection(fitWithin(VAST, source, { formula: "z ~ 1", ...options }), message, code),
);

test("the summary names the gaps, and --residuals streams every observed cell", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
  const path = join(folder, "residuals.csv");
  Object.assign(LIMITS, VAST);
  const { stdout } = await cli(
    ["fit", "-", "-f", "z ~ 0 + offset(band2) + band3", "--residuals", path],
    RASTER.content,
  );
  const [header, ...lines] = readFileSync(path, "utf8").trim().split("\n");
  rmSync(folder, { recursive: true });
  expect(stdout).toMatch(/\nGaps: +local \(/);
  const cells = gridOf(ROWS, COLS, (t, c) => [t, c])
    .flat()
    .filter(([t, c]) => !Number.isNaN(Z[t][c] + DEM[t][c]));
  const [slope] = (await fit(RASTER, { formula: "z ~ 0 + offset(band2) + band3" })).coefficients;
  expect([header, lines.length]).toEqual(["row,col,observed,fitted,residual", cells.length]);
  const some = range(Math.floor(cells.length / 37)).map((k) => cells.length - 1 - 37 * k);
  expectClose(
    some.map((k) => lines[k].split(",").map(Number)),
    some.map((k) => {
      const [t, c] = cells[k];
      const fitted = DEM[t][c] + slope.estimate * ZONE[t][c];
      return [t + 1, c + 1, Z[t][c], fitted, Z[t][c] - fitted];
    }),
  );
});

test("a slow fit that is exact by default says, before its result, that --gaps local exists", async () => {
  const run = (source, ...flags) =>
    cli(["fit", "-", "-f", "z ~ 1", "--order", "0", "--se", "model", ...flags], source.content);
  const note = /^note: .*--gaps local/;
  expect((await run(RASTER)).stderr).not.toMatch(note);
  LIMITS.quickExactCells = 1000;
  expect(await run(RASTER)).toMatchObject({
    stdout: expect.stringMatching(/\nGaps: +exact \(/),
    stderr: expect.stringMatching(note),
  });
  for (const [source, ...flags] of [
    [RASTER, "--gaps", "exact"],
    [RASTER, "--gaps", "local"],
    [RASTER, "--method", "reml"],
    [rasterOf(noise)],
  ])
    expect((await run(source, ...flags)).stderr).not.toMatch(note);
});
