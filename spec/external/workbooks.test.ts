// Workbooks and rasters that other programs wrote, against the results that come with them.

import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { read } from "../fit/support.js";
import { dataFile, scratchPath } from "./data-support.js";

const path = scratchPath();
const python = (script) =>
  execFileSync(process.env.PYTHON ?? "python3", ["-c", script], {
    cwd: path(""),
    encoding: "utf8",
  });
const run = (args, env = {}) =>
  spawnSync(process.execPath, ["dist/cli/main.js", "fit", ...args, "--json"], {
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
const expectedIn = (folder) =>
  readFileSync(dataFile(folder, "EXPECTED.md"), "utf8")
    .split("\n")
    .filter((line) => /^\| \S+\.(xlsx|tif) /.test(line))
    .map((line) => line.split(/\s*\|\s*/).slice(1));

/** The figures are given to eight digits. */
function expectFit({ stdout }, cells, coefficients) {
  const { observed, lse } = JSON.parse(stdout);
  expect([observed, ...lse.map(({ estimate }) => Number(estimate.toPrecision(8)))]).toEqual([
    parseInt(cells),
    ...coefficients.split(",").map(Number),
  ]);
}

test.each(expectedIn("workbooks"))("%s: %s", (name, _, command, result) => {
  const [formula, ...flags] = command.replaceAll("`", "").split(/ (?=--)|(?<=--sheet) /);
  for (const TZ of /date/.test(name) ? ["UTC", "Asia/Tokyo", "America/New_York"] : ["UTC"]) {
    const ran = run([dataFile("workbooks", name), "-f", formula, ...flags], { TZ });
    if (result.includes("uncalculated")) expect(ran.stderr).toMatch(/never calculated/);
    else expectFit(ran, ...result.split(";"));
  }
});

test.each(expectedIn("odd-rasters"))("%s: %s", (name, _, cells, mean) =>
  expectFit(run([dataFile("odd-rasters", name), "-f", "z ~ 1"]), cells, mean),
);

test("a workbook in a Zip64 archive is read", async () => {
  python(`import openpyxl, zipfile
book = openpyxl.Workbook()
for row in [["t", "yield"], [1, 2.5], [2, 4.5]]: book.active.append(row)
book.save("plain.xlsx")
zipfile.ZIP64_LIMIT = 1
with zipfile.ZipFile("plain.xlsx") as old, zipfile.ZipFile("wide.xlsx", "w", zipfile.ZIP_DEFLATED) as new:
    for name in old.namelist(): new.writestr(name, old.read(name))`);
  const bytes = readFileSync(path("wide.xlsx"));
  // Python fills the short record too, where it can.
  bytes.fill(255, bytes.length - 14, bytes.length - 2);
  expect((await read(bytes)).grid()).toEqual([[2.5], [4.5]]);
});

test.each([
  ["EPSG:32633+5773", 0.1, 50],
  ["EPSG:4326+3855", -2, 0],
  ["EPSG:2263+6360", 1, -100],
  ["EPSG:2193+4440", 0.5, 1],
  ["EPSG:4979", 0.25, 3],
])("a DEM in %s keeps the scale %d and the offset %d", async (system, scale, offset) => {
  python(`from osgeo import gdal, osr
import numpy
dem, system = gdal.GetDriverByName("GTiff").Create("dem.tif", 3, 1, 1, gdal.GDT_Int16), osr.SpatialReference()
system.SetFromUserInput("${system}")
dem.SetSpatialRef(system); dem.SetGeoTransform([10, 1, 0, 50, 0, -1])
band = dem.GetRasterBand(1)
band.SetScale(${scale}); band.SetOffset(${offset}); band.WriteArray(numpy.array([[1, 2, 7]]))
band = dem = None`);
  const { grid, warnings } = await read({ path: path("dem.tif") });
  expect([grid(), warnings]).toEqual([[[1, 2, 7].map((value) => value * scale + offset)], []]);
});

test.each(["ZSTD", "LERC", "JPEG"])(
  "%s says what to do where WebAssembly cannot start",
  (codec) => {
    const file = path(`${codec}.tif`);
    execFileSync("gdal_create", [
      "-outsize",
      "16",
      "16",
      "-burn",
      "3",
      "-co",
      `COMPRESS=${codec}`,
      file,
    ]);
    for (const start of ['exec "$0" --no-expose-wasm "$@"', 'ulimit -v 4000000; exec "$0" "$@"']) {
      const args = ["-c", start, process.execPath, "dist/cli/main.js", "fit", file, "-f", "z ~ 1"];
      const { status, stderr } = spawnSync("bash", args, { encoding: "utf8" });
      expect([status, stderr]).toEqual([
        2,
        expect.stringMatching(/^error: .*needs WebAssembly.*gdal_translate.*\n$/),
      ]);
    }
  },
);
