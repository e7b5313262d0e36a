import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { expectRejection, read } from "../fit/support.js";
import { dataFile, READ_TRIAL, runR, scratchPath } from "./data-support.js";

const path = scratchPath();
const gdal = (tool, ...args) => execFileSync(tool, args, { encoding: "utf8", stdio: "pipe" });

const TRIALS = [
  ["cullis.earlygen.txt", "yield ~ gen + weed", 67, 10, 2],
  ["kempton.barley.uniformity.txt", "yield ~ 1", 28, 7, 0],
  ["kempton.slatehall.txt", "yield ~ gen + rep", 10, 15, 0],
  ["stroup.nin.txt", "yield ~ gen", 11, 22, 18],
  [
    "wiebe.wheat.uniformity.txt",
    "yield ~ col + cos(2 * pi * row/8) + sin(2 * pi * row/8)",
    125,
    12,
    0,
  ],
];

const GRIDS = [
  ["case_sensitive.ASC", 12, 15, 0],
  ["float64.asc", 5, 5, 24],
  ["nodata_float.asc", 5, 5, 0],
  ["nodata_int.asc", 5, 5, 0],
  ["nodata_nan.asc", 2, 3, 1],
  ["pixel_per_line_comma.asc", 12, 15, 0],
  ["starting_with_nan.asc", 5, 5, 24],
];

test("no outside file is left out", () => {
  const listed = (folder) =>
    readdirSync(dataFile(folder))
      .filter((name) => name !== "LICENSE.md")
      .sort();
  expect(listed("field-trials")).toEqual(TRIALS.map(([name]) => name));
  expect(listed("ascii-grids")).toEqual(GRIDS.map(([name]) => name));
});

test.each(TRIALS)(
  "%s reads as R reads it, and fits",
  async (name, formula, rows, cols, missing) => {
    const file = dataFile("field-trials", name);
    const result = await fit(file, { formula });
    expect(result).toMatchObject({ rows, cols, observed: rows * cols - missing });
    const expected = runR(
      `${READ_TRIAL}
    m <- summary(lm(as.formula(input$formula), d))$coefficients
    list(cells = as.list(d[!is.na(d$yield), c("row", "col", "yield")]), names = I(rownames(m)), lse = unname(m[, 1:2, drop = FALSE]))`,
      { file, formula },
    );
    const { row, col, response } = result.cells;
    expect({ row, col, yield: [...response] }).toEqual(expected.cells);
    expect(result.lse.map((each) => each.name)).toEqual(expected.names);
    expected.lse.forEach(([estimate, error], j) => {
      expect(Math.abs(result.lse[j].estimate - estimate) / error).toBeLessThan(1e-10);
      expect(Math.abs(result.lse[j].standardError / error - 1)).toBeLessThan(1e-10);
      expect(result.coefficients[j].standardError).toBeGreaterThan(0);
    });
  },
);

/** [x, y, z] for each cell, with NaN where it is missing. */
async function readCells(file, band = "z") {
  const { dataset } = await read({ path: file }, {}, []);
  const columns = ["x", "y", band].map((name) => dataset.variable(name).values);
  return {
    dataset,
    cells: Array.from(columns[0], (_, cell) => columns.map((values) => values[cell])),
  };
}

/** The same as GDAL reads them, with its mask, scale and offset applied, in single precision. */
function gdalCells(file, band = 1) {
  const dump = (...flags) => {
    gdal("gdal_translate", "-q", "-of", "XYZ", "-ot", "Float32", ...flags, file, path("cells.xyz"));
    return readFileSync(path("cells.xyz"), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(" ").map(Number));
  };
  const mask = dump("-b", `mask,${band}`);
  return dump("-unscale", "-b", String(band)).map(([x, y, z], cell) => [
    x,
    y,
    mask[cell][2] ? z : NaN,
  ]);
}

const single = (cells) => cells.map((cell) => cell.map(Math.fround));

describe.each(GRIDS)("%s", (name, rows, cols, missing) => {
  const file = dataFile("ascii-grids", name);

  test("reads as GDAL reads it", async () => {
    const { dataset, cells } = await readCells(file);
    expect(dataset.axes.map(({ length }) => length)).toEqual([rows, cols]);
    expect(cells.filter(([, , z]) => Number.isNaN(z))).toHaveLength(missing);
    // GDAL 3.6 takes a leading nan for a header line, so two files have their values written out.
    if (name === "starting_with_nan.asc") expect(cells[12]).toEqual([2.5, 2.5, 1]);
    else if (name === "nodata_nan.asc")
      expect(cells.map(([, , z]) => z)).toEqual([NaN, -1, 0, 1, 2, 3]);
    else expect(single(cells)).toEqual(single(gdalCells(file)));
  });

  test("fits, if it has two cells", async () => {
    const result = fit(file, { formula: "z ~ 1" });
    if (missing === 24) await expectRejection(result, "1 cell is observed");
    else expect(await result).toMatchObject({ rows, cols, observed: rows * cols - missing });
  });
});

describe("GeoTIFFs written by GDAL read as it reads them", () => {
  const source = path("source.asc");
  const values = Array.from({ length: 40 * 35 }, (_, cell) =>
    cell % 13 ? 1 + ((cell * cell) % 199) : 0,
  );
  writeFileSync(
    source,
    `ncols 35\nnrows 40\nxllcorner 500\nyllcorner 900\ncellsize 2.5\nNODATA_value 0\n${values.join(" ")}\n`,
  );

  test.each([
    "-ot Byte -co COMPRESS=PACKBITS",
    "-ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -a_scale 0.25 -a_offset -3",
    "-ot UInt32 -co BIGTIFF=YES -co ENDIANNESS=BIG",
    "-ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16",
    "-ot Float64 -co COMPRESS=ZSTD -a_srs EPSG:32631 -mo AREA_OR_POINT=Point",
    "-ot Float32 -of COG -co BLOCKSIZE=128",
    "-ot Int16 -a_ullr 500 900 587.5 1000",
    "-ot Byte -a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK YES",
    "-ot Int16 -b 1 -b 1 -scale_2 0 200 0 400 -co INTERLEAVE=BAND",
    "-ot Int16 -b 1 -b 1 -scale_2 0 200 0 400 -co INTERLEAVE=PIXEL",
  ])("%s", async (flags) => {
    gdal("gdal_translate", "-q", ...flags.split(" "), source, path("raster.tif"));
    const band = flags.includes("INTERLEAVE") ? 2 : 1;
    const { cells } = await readCells(path("raster.tif"), `band${band}`);
    expect(cells.filter(([, , z]) => Number.isNaN(z))).toHaveLength(
      values.filter((z) => z === 0).length,
    );
    expect(single(cells)).toEqual(single(gdalCells(path("raster.tif"), band)));
  });

  test("a band answers to its description", async () => {
    gdal(
      "gdal_translate",
      "-q",
      "-of",
      "VRT",
      "-b",
      "1",
      "-b",
      "1",
      "-scale_2",
      "0",
      "200",
      "0",
      "400",
      source,
      path("two.vrt"),
    );
    const described = readFileSync(path("two.vrt"), "utf8").replace(
      /band="2"[^>]*>/,
      "$&<Description>moisture</Description>",
    );
    writeFileSync(path("two.vrt"), described);
    gdal("gdal_translate", "-q", path("two.vrt"), path("two.tif"));
    const { coefficients } = await fit(path("two.tif"), { formula: "band1 ~ 0 + ." });
    expect(coefficients).toMatchObject([{ name: "moisture", estimate: expect.closeTo(0.5, 12) }]);
  });
});
