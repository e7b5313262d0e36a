// Input past a limit is refused before its memory is taken: here, under a cap on the process's data.

import { spawnSync } from "node:child_process";
import { truncateSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { range } from "../../src/testing/dense.js";
import { tiffOf } from "../fit/tiff.js";
import { partsOf } from "../fit/workbook.js";
import { scratchPath } from "./data-support.js";

/** Node alone reserves about 100 MB of this. Any of these inputs would take several times the whole. */
const CAP_MEGABYTES = 300;

const path = scratchPath();
const saved = (name, content) => (writeFileSync(path(name), content), path(name));
const capped = (file, formula, ...flags) =>
  spawnSync(
    "bash",
    [
      "-c",
      `ulimit -d ${1024 * CAP_MEGABYTES}; exec "$0" "$@"`,
      process.execPath,
      "dist/cli/main.js",
      "fit",
      file,
      "-f",
      formula,
      ...flags,
    ],
    { encoding: "utf8" },
  );

const matrix = (rows, cols) =>
  `${range(cols)
    .map((c) => (c * c) % 7)
    .join(" ")}\n`.repeat(rows);
const empty = (side) =>
  tiffOf([[[0]]], { declared: [side, side], rowsPerStrip: 100, isSparse: true });
const points = () =>
  `row,col,z\n${range(1e6)
    .map((i) => `${Math.floor(i / 1000) + 1},${(i % 1000) + 1},${(i * i) % 7}\n`)
    .join("")}`;
/** A workbook whose one text is long, and whose sheet has this row so many times. */
const repeating = (row, count) => {
  const parts = partsOf({ A: [["w".repeat(30_000)]] }, { strings: "shared" });
  parts["xl/tabs/0.xml"] =
    `<worksheet><sheetData>${`<row>${row}</row>`.repeat(count)}</sheetData></worksheet>`;
  const entries = Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)]);
  return saved("book.xlsx", zipSync(Object.fromEntries(entries), { level: 1 }));
};
const terms = (count) =>
  range(count)
    .map((k) => `sin(row / ${k + 2})`)
    .join(" + ");

test.each([
  [
    "a matrix of 6000 x 5000",
    () => saved("matrix.txt", matrix(6000, 5000)),
    "z ~ 1",
    /6000 x 5000 grid; the limit/,
  ],
  [
    "100 terms on a million records",
    () => saved("points.csv", points()),
    `z ~ ${terms(100)}`,
    /at least 101 coefficients on 1000000 cells/,
  ],
  [
    "a factor of 1000 levels on them",
    () => path("points.csv"),
    "z ~ factor(row)",
    /1000 coefficients on 1000000 cells/,
  ],
  [
    "two such factors crossed",
    () => path("points.csv"),
    "z ~ factor(row) * factor(col)",
    /998001 combinations/,
  ],
  [
    "REML on them",
    () => path("points.csv"),
    "z ~ row + col",
    /REML takes up to/,
    "--method",
    "reml",
  ],
  [
    "100 terms on a raster",
    () => saved("small.tif", empty(2000)),
    `z ~ ${terms(100)}`,
    /at least 101 coefficients/,
  ],
  [
    "REML on a raster",
    () => saved("middle.tif", empty(5000)),
    "z ~ 1",
    /REML takes up to/,
    "--method",
    "reml",
  ],
  [
    "a raster of 50,000 x 50,000",
    () => saved("vast.tif", empty(50_000)),
    "z ~ 1",
    /header declares a 50000 x 50000 grid/,
  ],
  [
    "a workbook that unpacks to 150 MB",
    () => repeating("<c><v>1</v></c>".repeat(100), 1e5),
    "z ~ 1",
    /workbook unpacks to/,
  ],
  [
    "a sheet of 6 million cells",
    () => repeating("<c><v>1</v></c>".repeat(100), 6e4),
    "z ~ 1",
    /spans 500\d\d x 100 cells or more/,
  ],
  [
    "a sheet with a far cell",
    () => repeating('<c r="XFD1048576"><v>1</v></c>', 1),
    "z ~ 1",
    /out to XFD1048576/,
  ],
  [
    "a sheet that repeats a long text",
    () => repeating('<c t="s"><v>0</v></c>'.repeat(10), 1e4),
    "z ~ 1",
    /text is past the limit/,
  ],
  [
    "a file of 500 MB",
    () => (truncateSync(saved("long.csv", "row,z\n"), 5e8), path("long.csv")),
    "z ~ 1",
    /past the limit of 400000000 bytes/,
  ],
  [
    "a .gz that holds as much",
    () => saved("long.gz", Buffer.concat(Array(50).fill(gzipSync("1 2\n".repeat(2.5e6))))),
    "z ~ 1",
    /once unpacked, the input is past the limit/,
  ],
])("%s", (_, make, formula, message, ...flags) => {
  const { status, stderr } = capped(make(), formula, ...flags);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("the cap bites: a fit within the limits that needs more says so, and a small one runs", () => {
  const { status, stderr } = capped(path("points.csv"), `z ~ ${terms(45)}`);
  expect([status, stderr]).toEqual([2, "error: there is not enough memory for this input\n"]);
  expect(capped("examples/wheat.csv", "yield ~ row").status).toBe(0);
});

test("a fit is the same without WebAssembly", () => {
  const printed = (...flags) =>
    spawnSync(
      process.execPath,
      [
        ...flags,
        "dist/cli/main.js",
        "fit",
        "examples/wheat.csv",
        "-f",
        "yield ~ poly(row, 2) + col",
        "--json",
      ],
      { encoding: "utf8" },
    ).stdout;
  expect(printed("--no-expose-wasm")).toBe(printed());
  expect(printed()).toMatch("sequentialWald");
});
