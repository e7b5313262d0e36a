import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { read } from "../fit/support.js";
import { DEPTH, SEED } from "../support/settings.js";
import { scratchPath } from "./data-support.js";

const path = scratchPath();
const python = (...args) =>
  execFileSync(process.env.PYTHON ?? "python3", args, { encoding: "utf8", maxBuffer: 1e8 });
const COUNT = 880 * DEPTH;
const made = JSON.parse(python("spec/external/gdal_rasters.py", path(""), `${COUNT}`, `${SEED}`));

/** The encodings that may be refused. */
const isRare = (kind) =>
  kind.includes("LZMA") ||
  (kind.includes("JPEG") && / x 4,.*INTERLEAVE=PIXEL/.test(kind)) ||
  (/LERC.*ENDIANNESS=BIG/.test(kind) && !kind.startsWith("Byte"));

async function expectAsGdal({ path: file, bands, cols, transform }, from = file) {
  const { dataset } = await read({ path: from }, {}, []);
  const expected = new Float64Array(new Uint8Array(readFileSync(`${file}.values`)).buffer);
  for (let band = 0; band < bands; band++) {
    const { values } = dataset.variable(`band${band + 1}`);
    const wrong = values.findIndex(
      (value, cell) => !Object.is(value + 0, expected[band * dataset.size + cell] + 0),
    );
    expect(
      wrong,
      `band ${band + 1}: ${values[wrong]} for ${expected[band * dataset.size + wrong]}`,
    ).toBe(-1);
  }
  expect(dataset.size * bands).toBe(expected.length);
  expect(dataset.names.includes("x")).toBe(transform !== null);
  if (!transform) return;
  const last = dataset.size - 1;
  expect(["x", "y"].map((name) => dataset.variable(name).values[last])).toEqual([
    transform[0] + (cols - 0.5) * transform[1],
    transform[3] + (dataset.size / cols - 0.5) * transform[5],
  ]);
}

test("GDAL wrote most of the combinations, and each codec and kind of mask", () => {
  expect(made.length).toBeGreaterThan(0.8 * COUNT);
  for (const part of [/COMPRESS=\w+/, /mask \w+/, /place \w+/, /^\w+/]) {
    const kinds = new Set(made.map(({ kind }) => part.exec(kind)[0]));
    expect([11, 9, 6]).toContain(kinds.size);
  }
});

test.each(made.filter(({ kind }) => !isRare(kind)).map((each) => [each.kind, each]))(
  "%s",
  (_, each) => expectAsGdal(each),
);

test("a rare encoding is refused with a command, and that command converts it", async () => {
  const rare = made.filter(
    ({ kind }) => isRare(kind) && /mask (none|nodata|alpha), place (tags|south)/.test(kind),
  );
  expect(rare.length).toBeGreaterThan(10);
  for (const each of rare.slice(0, 30)) {
    const { message } = await read({ path: each.path }, {}, []).catch((error) => error);
    const [, flags] = /convert it with: gdal_translate (.*) IN.tif OUT.tif$/.exec(message);
    execFileSync("gdal_translate", ["-q", ...flags.split(" "), each.path, path("converted.tif")]);
    await expectAsGdal(each, path("converted.tif"));
  }
});

const AUX = `<PAMDataset><GeoTransform>100, 5, 0, 900, 0, -5</GeoTransform>
<PAMRasterBand band="1"><NoDataValue>3</NoDataValue><Scale>2</Scale></PAMRasterBand></PAMDataset>`;
const GRID = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n";

test.each([
  ["an ASCII grid", "asc", `${GRID}1 2 3\n4 5 6\n`],
  ["an ASCII grid with its own nodata value", "asc", `${GRID}NODATA_value 5\n1 2 3\n4 5 6\n`],
  ["a GeoTIFF with its own nodata value", "tif", `${GRID}NODATA_value 5\n1 2 3\n4 5 6\n`],
])("an .aux.xml beside %s counts as it does for GDAL", async (name, type, grid) => {
  const file = path(`${name}.${type}`);
  writeFileSync(path(`${name}.asc`), grid);
  if (type === "tif") execFileSync("gdal_translate", ["-q", path(`${name}.asc`), file]);
  writeFileSync(`${file}.aux.xml`, AUX);
  const script = `import sys, json, runpy
file = sys.argv[1]; sys.argv[1:] = [".", "0", "0"]
print(json.dumps(runpy.run_path("spec/external/gdal_rasters.py")["read"](file)))`;
  await expectAsGdal({
    path: file,
    ...JSON.parse(python("-c", script, file).trim().split("\n")[1]),
  });
});
