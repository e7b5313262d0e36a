import fc from "fast-check";
import { writeArrayBuffer } from "geotiff";
import { describe, expect, test } from "vitest";
import { gridOf, range } from "../../src/testing/dense.js";
import { expectRejection, expectSameFit, fitText, joined, read, TRIAL } from "./support.js";

const GRID = gridOf(12, 5, (t, c) => (t === 4 && c === 1 ? null : TRIAL[5 * t + c][3]));
const SLOPE = gridOf(12, 5, (t, c) => (t === 9 && c === 0 ? null : (t * c) % 7));
const filled = (grid, marker) => grid.map((row) => row.map((value) => value ?? marker));

function ascii(grid, changes = {}) {
  const header = {
    ncols: grid[0].length,
    nrows: grid.length,
    xllcorner: 100,
    yllcorner: 200,
    cellsize: 10,
    NODATA_value: -9999,
    ...changes,
  };
  const lines = Object.entries(header).filter(([, value]) => value !== undefined);
  return joined([...lines, ...filled(grid, header.NODATA_value ?? "nan")], " ");
}

function tiff(bands, tags = {}, Values = Float64Array) {
  const values = Values.from(
    range(60).flatMap((cell) =>
      bands.map((band) => band.flat()[cell] ?? Number(tags.GDAL_NODATA ?? -9999)),
    ),
  );
  const place = tags.ModelTransformation
    ? {}
    : { ModelPixelScale: [10, 10, 0], ModelTiepoint: [0, 0, 0, 100, 320, 0] };
  return new Uint8Array(
    writeArrayBuffer(values, {
      height: 12,
      width: 5,
      GDAL_NODATA: "-9999",
      ProjectedCSTypeGeoKey: 32631,
      ...place,
      ...tags,
    }),
  );
}

const points = GRID.flatMap((row, t) =>
  row.map((z, c) => [105 + 10 * c, 315 - 10 * t, z ?? "NA", SLOPE[t][c] ?? "NA"]),
);
const table = joined([["x", "y", "yield", "slope"], ...points]);
const plane = { formula: "yield ~ x + y" };

describe("a raster fits as its table does", () => {
  const xyz = joined(
    points.map((point) => point.slice(0, 3)),
    " ",
  );

  test.each(
    Object.entries({
      "ASCII grid": ascii(GRID),
      "ASCII grid by centres, with dx and dy": ascii(GRID, {
        xllcorner: undefined,
        yllcorner: undefined,
        cellsize: undefined,
        XLLCENTER: 105,
        YLLCENTER: 205,
        dx: 10,
        dy: 10,
      }),
      "ASCII grid with nan and no nodata line": ascii(GRID, { NODATA_value: undefined }),
      "ASCII grid with a rounded nodata value": ascii(GRID, {
        NODATA_value: "-3.4028234663852886e+38",
      }).replace("-3.4028234663852886e+38", "-3.40282e+38"),
      "ASCII grid of one value a line, with decimal commas": ascii(GRID)
        .replace(/(?<=\d) /g, "\r\n\r\n")
        .replaceAll(".", ","),
      GeoTIFF: tiff([GRID]),
      "GeoTIFF of points": tiff([GRID], {
        GTRasterTypeGeoKey: 2,
        ModelTiepoint: [1, 2, 0, 115, 295, 0],
      }),
      "bare XYZ": xyz,
      "XYZ with tabs and spaces mixed": xyz.replace(/^(\d+) /gm, "$1\t"),
      "XYZ with NumPy's header": `# x y yield\n${xyz}`,
    }),
  )("%s", async (_, content) =>
    expectSameFit(await fitText(content, plane), await fitText(table, plane)),
  );

  test("with further rasters or bands as regressors", async () => {
    const expected = await fitText(table, { formula: "yield ~ slope" });
    expect(expected.observed).toBe(58);
    for (const content of [ascii(SLOPE), tiff([SLOPE]), joined(filled(SLOPE, "NA"))]) {
      expectSameFit(
        await fitText(ascii(GRID), { formula: "yield ~ .", rasters: { slope: { content } } }),
        expected,
      );
    }
    const both = tiff([GRID, SLOPE]);
    const { grid } = await read(both, { rasters: { more: { content: both } } }, ["band1"]);
    expect([grid("z"), grid("band2"), grid("more.2")]).toEqual(
      [GRID, SLOPE, SLOPE].map((each) => each.toReversed()),
    );
  });

  test("with --row naming either coordinate of either axis", async () => {
    expect((await read(ascii(GRID), { row: "row" })).grid()).toEqual(GRID);
    const turned = await read(ascii(GRID), { row: "x", col: "row" });
    expect(turned.grid()).toEqual(gridOf(5, 12, (c, t) => GRID[t][c]));
  });

  test("and lines that suggest a swapped header get a warning", async () => {
    const { warnings } = await read(ascii(GRID, { nrows: 5, ncols: 12 }));
    expect(warnings).toEqual([expect.stringMatching("line 7 has 5 values.*swapped")]);
  });

  test("single precision keeps its nodata value", async () => {
    const { grid } = await read(tiff([GRID], { GDAL_NODATA: "-99.9" }, Float32Array), {
      row: "row",
    });
    expect(grid()).toEqual(GRID.map((row) => row.map((value) => value && Math.fround(value))));
  });
});

describe("a matrix", () => {
  const body = filled(GRID, "NA");
  const labelled = (from) => body.map((row, t) => [t + from, ...row]);

  test.each(
    Object.entries({
      spaces: joined(body, "  "),
      "commas, a title and a comment": `Wheat yield\n${joined(filled(GRID, ""))}# end\n`,
      "semicolons that end each line": joined(
        body.map((row) => [...row, ""]),
        ";",
      ).replaceAll(".", ","),
      "an empty margin": joined([Array(6).fill(""), ...body.map((row) => ["", ...row])]),
      "write.csv's labels": joined([['""', ...range(5).map((c) => `"V${c + 1}"`)], ...labelled(1)]),
      "write.table's labels": joined([range(5).map((c) => `"V${c + 1}"`), ...labelled(1)], " "),
      "pandas' labels": joined([["", ...range(5)], ...labelled(0)]),
    }),
  )("reads with %s", async (_, content) => expect((await read(content)).grid()).toEqual(GRID));

  test("keeps a row of empty fields as a gap", async () => {
    const { grid, warnings } = await read("1,2\n,\n\n3,4\n");
    expect(grid()).toEqual([
      [1, 2],
      [null, null],
      [3, 4],
    ]);
    expect(warnings[0]).toMatch("line 2 has only empty fields");
  });

  test("warns of an edge that may be labels", async () => {
    expect((await read(joined(labelled(1)))).warnings).toEqual([
      expect.stringMatching('first column, from "1" on, was read as the labels of the rows'),
    ]);
  });

  test("of three columns is told from XYZ, or by --format", async () => {
    const three = await read(joined(body.map((row) => row.slice(0, 3))));
    expect([three.grid().length, three.warnings[0]]).toEqual([
      12,
      expect.stringMatching("--format table"),
    ]);
    const xyz = "1 1 5\n1 2 6\n2 1 7\n2 2 8\n";
    expect((await read(xyz)).grid()).toEqual([
      [5, 7],
      [6, 8],
    ]);
    expect((await read(xyz, { format: "matrix" })).grid()).toHaveLength(4);
    expect((await read("1 1 5 9\n2 1 6 8\n", { format: "table" })).grid("V4")).toEqual([[9, 8]]);
  });

  test("and an ASCII grid, wrapped anywhere, read back exactly", () => {
    const value = fc.option(
      fc.double({ min: -1000, max: 1e12, noNaN: true }).map((v) => v + 0),
      { freq: 10 },
    );
    const grids = fc
      .integer({ min: 2, max: 6 })
      .chain((cols) =>
        fc.array(fc.array(value, { minLength: cols, maxLength: cols }), { minLength: 1 }),
      );
    return fc.assert(
      fc.asyncProperty(grids, fc.constantFrom(" ", ",", "\t", ";"), async (grid, delimiter) => {
        const options = { format: "matrix", decimal: "." };
        expect((await read(joined(filled(grid, "NA"), delimiter), options)).grid()).toEqual(grid);
        const wrapped = ascii(grid).replace(/(?<=\d) /g, delimiter === "," ? "\n" : " ");
        expect((await read(wrapped, { row: "row" })).grid()).toEqual(grid);
      }),
    );
  });
});

describe("is refused", () => {
  const beside = (content, name = "slope") => ({ rasters: { [name]: { name: "other", content } } });
  const rotated = [10, 1, 0, 100, 1, -10, 0, 320, 0, 0, 0, 0, 0, 0, 0, 1];

  test.each([
    [
      ascii(GRID),
      beside(ascii(SLOPE.slice(1))),
      "other: the rasters do not align: the size is 11 x 5 here and 12 x 5",
    ],
    [
      ascii(GRID),
      beside(ascii(SLOPE, { xllcorner: 105 })),
      "x at the centre of the first cell is 110 here and 105",
    ],
    [ascii(GRID), beside(ascii(SLOPE, { cellsize: 20 })), "the cell size along x is 20"],
    [
      tiff([GRID]),
      beside(tiff([SLOPE], { ProjectedCSTypeGeoKey: 32632 })),
      "EPSG:32632 here and EPSG:32631",
    ],
    [ascii(GRID), beside(ascii(SLOPE), "x"), 'the name "x" is taken'],
    [table, beside(ascii(SLOPE)), "not a table"],
    [ascii(GRID), { formula: "y ~ x" }, 'the response "y" is a coordinate'],
    [ascii(GRID), { row: "y", col: "row" }, "the same axis"],
    [ascii(GRID), { series: true }, "are for tables"],
    [ascii(GRID, { cellsize: undefined }), {}, "no cellsize or dx line"],
    [ascii(GRID, { ncols: 2.5 }), {}, 'line 1: ncols must be a positive whole number, not "2.5"'],
    [ascii(GRID, { NCOLS: 5 }), {}, "line 7: the header gives NCOLS twice"],
    [
      ascii(GRID, { nrows: 13 }),
      {},
      "line 18: the grid ends after 60 values, but its header declares 13 x 5",
    ],

    [ascii(GRID.with(2, [1, 2, 3, 4])), {}, "line 9 has 4 values, but ncols is 5"],
    [ascii(GRID.with(2, [1, 2, "3x", 4, 5])), {}, 'line 9, value 3: "3x" is not'],
    ["1,2,3,4\n5,6,7\n8,9,1,2\n", {}, "line 2 has 3 values, but the other rows have 4"],
    ["#DIV/0!,2,3,4\n5,6,7,8\n", {}, 'line 1, value 1: "#DIV/0!" is not'],
    ["1\n2\n\n3\n", {}, "line 3 is blank"],
    ["some words\n", { format: "matrix" }, "holds no numbers"],
    [tiff([GRID], { ModelTransformation: rotated }), {}, "rotated"],
    [tiff([GRID]).subarray(0, -40), {}, "cut short"],
    [tiff([GRID]).subarray(0, 6), {}, "the GeoTIFF cannot be read"],
    [tiff([GRID.with(1, [1, Infinity, 3, 4, 5])]), {}, "row 2, column 2: yield is infinite"],
  ])("%#: $2", (content, options, message) =>
    expectRejection(fitText(content, { formula: "yield ~ 1", ...options }), message),
  );

  test("a header that declares an enormous grid", async () => {
    await expectRejection(
      read(ascii(GRID, { nrows: 2e9 })),
      "line 2: the header declares a 2000000000 x 5 grid",
      "too-large",
    );
    const bytes = Buffer.from(tiff([GRID]));
    // The writer is big-endian, and stores the width and the height first, as 16-bit values.
    for (const entry of [0, 1]) bytes.writeUInt16BE(60000, 10 + 12 * entry + 8);
    await expectRejection(read(bytes), "declares a 60000 x 60000 grid", "too-large");
  });
});
