// GeoTIFFs that GDAL wrote from a known formula, with samples/make.py. spec/external has many more.

import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import { fit } from "../../src/fit/index.js";
import { LatticeError } from "../../src/numerics/errors.js";
import { gridOf } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import { expectRejection, joined, read } from "./support.js";
import { tiffOf } from "./tiff.js";

const sample = (name) => `spec/fit/samples/${name}.tif`;
const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
afterAll(() => rmSync(folder, { recursive: true }));
const saved = (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));

const value = (t, c) => ((7 * t + c * c) % 50) + 1;
const VALUES = gridOf(18, 20, value);
const cellsOf = (at) => gridOf(18, 20, at).flat();
async function band(path, name = "band1") {
  const { dataset } = await read({ path }, {}, []);
  expect(["x", "y"].map((axis) => dataset.variable(axis).values[0])).toEqual([1005, 4995]);
  return [...dataset.variable(name).values];
}

test.each([
  "lzw-big-endian",
  "packbits",
  "float-predictor",
  "double-differences",
  "twelve-bits",
  "three-bytes",
  "half-floats",
  "long",
  "lerc",
  "webp",
])("%s holds its values", async (name) => {
  expect(await band(sample(name))).toEqual(cellsOf(value));
  expect(await band(sample(name), "band2")).toEqual(cellsOf((t, c) => 2 * value(t, c)));
});

test.each(["jpeg-rgb", "jpeg-ycbcr"])(
  "the second band of %s is green, to the rounding of a change of colours",
  async (name) => {
    for (const green of await band(sample(name), "band2"))
      expect(Math.abs(green - 55)).toBeLessThanOrEqual(1);
  },
);

test.each(["lerc", "alpha", "lerc-alpha", "colour", "internal", "msk", "scaled", "aux"])(
  "cells masked by %s are missing",
  async (name) => {
    expect(await band(sample(`gaps-${name}`), /scaled|aux/.test(name) ? "R&D" : "band1")).toEqual(
      cellsOf((t, c) => ((t + 2 * c) % 9 === 0 ? NaN : value(t, c))),
    );
  },
);

test("a tile that the file leaves out has the nodata value", async () => {
  expect(await band(sample("sparse"))).toEqual(cellsOf((t, c) => (t < 16 ? value(t, c) : NaN)));
});

test("an alpha band is no regressor, and leaves the grid free to take the response's name", async () => {
  const { coefficients } = await fit(sample("gaps-alpha"), { formula: "ndvi ~ .", order: [0, 0] });
  expect(coefficients.map(({ name }) => name)).toEqual(["(Intercept)"]);
});

test("a rare encoding is refused with the command that converts it", () =>
  expectRejection(
    fit(sample("lzma"), { formula: "z ~ 1" }),
    /compressed with LZMA.*gdal_translate -co COMPRESS=DEFLATE/,
  ));

test("a world file gives the position, also beside a .gz", async () => {
  saved("bare.tfw", "10\n0\n0\n-10\n1005\n4995\n");
  expect(await band(saved("bare.tif.gz", gzipSync(tiffOf([VALUES]))))).toEqual(cellsOf(value));
});

test.each([
  [
    "tfw",
    "10\n0\n0\n-10\n1001005\n4995\n",
    /do not align: x at the centre of the first cell is 1001005 here and 1005/,
  ],
  ["tfw", "10\n1\n0\n-10\n1005\n4995\n", /rotated.*gdalwarp/],
  ["tfw", "10\n0\n0\n-10\n", /must hold six numbers/],
  ["wld", "10\n0\n0\n-10\nwest\n4995\n", /is "west", which is not a number/],
  ["tif.aux.xml", '<PAMDataset><PAMRasterBand band="1"><NoDataValue>3', /not well-formed/],
  ["tif.msk", "no TIFF at all", /the mask .*\.msk/],
])("a regressor is refused for its .%s: %#", (type, content, message) => {
  const stem = `other${content.length}${type.length}${type[0]}`;
  saved(`${stem}.${type}`, content);
  return expectRejection(
    fit(sample("packbits"), {
      formula: "z ~ dem",
      rasters: { dem: saved(`${stem}.tif`, tiffOf([VALUES])) },
    }),
    message,
  );
});

test("a regressor that runs south-up is turned, and one with no position draws a warning", async () => {
  const options = (dem) => ({ formula: "band2 ~ 0 + dem", rasters: { dem } });
  expect(
    (await fit(sample("packbits"), options(sample("south-up")))).coefficients[0].estimate,
  ).toBeCloseTo(2, 13);
  const { warnings } = await fit(sample("packbits"), options({ content: joined(VALUES) }));
  expect(warnings).toContainEqual(
    expect.stringMatching(/the alignment of dem cannot be checked, since it has no position/),
  );
});

test("coordinate systems are compared by their codes, and otherwise only noted", async () => {
  const withSystem = (name, text) => {
    copyFileSync(sample("packbits"), join(folder, `${name}.tif`));
    saved(`${name}.tif.aux.xml`, `<PAMDataset><SRS>${text}</SRS></PAMDataset>`);
    return join(folder, `${name}.tif`);
  };
  const against = (text) =>
    fit(withSystem("main", 'PROJCS["a",AUTHORITY["EPSG","32631"]]'), {
      formula: "band2 ~ dem.1",
      rasters: { dem: withSystem("dem", text) },
    });
  await expectRejection(against("EPSG:32632"), /EPSG:32632 here and EPSG:32631/);
  expect((await against('LOCAL_CS["field"]')).warnings.join()).toMatch(/cannot be fully checked/);
  expect((await against("EPSG:32631")).warnings.join()).not.toMatch(/alignment/);
});

test("a damaged GeoTIFF is read, or refused with a typed error", async () => {
  const files = [
    "lzw-big-endian",
    "packbits",
    "float-predictor",
    "double-differences",
    "twelve-bits",
    "lerc",
    "webp",
    "jpeg-ycbcr",
    "gaps-internal",
    "gaps-scaled",
  ].map((name) => readFileSync(sample(name)));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...files),
      fc.nat(1000),
      fc.nat(255),
      fc.boolean(),
      async (file, place, byte, isCut) => {
        const at = 4 + ((place * 7919) % (file.length - 4));
        const content = isCut ? file.subarray(0, at) : Buffer.from(file).fill(byte, at, at + 1);
        const outcome = await read(content, {}, [])
          .then(({ dataset }) => dataset.variable("band1"))
          .catch((error) => error);
        if (outcome instanceof Error) expect(outcome).toBeInstanceOf(LatticeError);
        else expect(outcome.kind).toBe("numeric");
      },
    ),
    runs(300),
  );
});

const placed = (zScale, keys, minor = 1) => ({
  33550: [10, 10, zScale],
  33922: [0, 0, 4, 1000, 5000, 7],
  34735: [
    1,
    1,
    minor,
    keys.length + 1,
    1024,
    0,
    1,
    1,
    ...keys.flatMap(([key, code]) => [key, 0, 1, code]),
  ],
});

// As GDAL 3.6 reads these tags.
test.each([
  [placed(0.5, [[4096, 5773]]), 1, [0.5, 5], /^$/],
  [placed(0.5, [[4099, 9001]]), 1, [0.5, 5], /^$/],
  [placed(0.5, []), 1, [1, 0], /^$/],
  [placed(0.5, [[4096, 5773]]), 2, [1, 0], /^$/],
  [
    placed(0.5, [[4096, 5773]], 0),
    1,
    [1, 0],
    /scale of 0.5 and an offset of 5, which were not applied/,
  ],
  [placed(0.5, [[4096, 4979]]), 1, [1, 0], /not applied/],
])(
  "the Z terms scale a lone band with a vertical CRS: %#",
  async (more, bands, [scale, offset], message) => {
    const { grid, warnings } = await read(tiffOf(Array(bands).fill(VALUES), { more }), {}, []);
    expect(grid("band1").flat().sort()).toEqual(
      cellsOf((t, c) => scale * value(t, c) + offset).sort(),
    );
    expect(warnings.join()).toMatch(message);
  },
);

test("the Z terms outrank a sidecar's scale, and a scale of 0 is not applied", async () => {
  saved(
    "z.tif.aux.xml",
    '<PAMDataset><PAMRasterBand band="1"><Scale>9</Scale></PAMRasterBand></PAMDataset>',
  );
  const file = (zScale) =>
    saved("z.tif", tiffOf([VALUES], { more: placed(zScale, [[4096, 5773]]) }));
  expect(await band(file(2))).toEqual(cellsOf((t, c) => 2 * value(t, c) - 1));
  expect(await band(file(0))).toEqual(cellsOf((t, c) => 9 * value(t, c)));
});

test("rotation terms count only past rounding, for cells of that size", async () => {
  const turned = (step, term) =>
    tiffOf([VALUES], {
      more: { 34264: [step, term, 0, 1000, -term, -step, 0, 5000, ...Array(8).fill(0)] },
    });
  expect(await band(saved("turned.tif", turned(10, 1e-15)))).toEqual(cellsOf(value));
  await expectRejection(read(turned(1e-7, 1e-9)), /rotated/);
});

test.each([
  ["tif.aux.xml", ""],
  ["tif.aux.xml", '<?xml version="1.0"?>\n'],
  ["tif.aux.xml", '<PAMDataset version="1"/>'],
  ["tif.msk", ""],
  ["tfw", " \n"],
])("a .%s that holds only %j changes nothing", async (type, content) => {
  const stem = `void${type}${content.length}`;
  saved(`${stem}.${type}`, content);
  const { grid } = await read({ path: saved(`${stem}.tif`, tiffOf([VALUES])) });
  expect(grid()).toEqual(VALUES);
});

test.each([1e9, 8, 14])(
  "a next directory at byte %i, where there is none, draws a warning",
  async (next) => {
    const { grid, warnings } = await read(tiffOf([VALUES], { next }));
    expect([grid(), warnings]).toEqual([
      VALUES,
      [expect.stringMatching(/further image that is not there/)],
    ]);
  },
);

test("a raster that is too wide is told the limit on a row", () =>
  expectRejection(
    read(tiffOf([[[0]]], { declared: [200, 140_000], rowsPerStrip: 100, isSparse: true })),
    /200 x 140000 grid; past 25200000 cells, the limit is 131072 cells in a row/,
    "too-large",
  ));

test.each(["lerc", "jpeg-rgb", "webp"])(
  "%s without WebAssembly is refused with a remedy",
  async (name) => {
    vi.stubGlobal("WebAssembly", undefined);
    await expectRejection(
      read({ path: sample(name) }),
      /needs WebAssembly.*gdal_translate/,
    ).finally(vi.unstubAllGlobals);
  },
);
