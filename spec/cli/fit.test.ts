import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { csv, joined, TRIAL } from "../fit/support.js";
import { cli } from "../support/cli.js";
import { gridOf } from "../../src/testing/dense.js";

const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-fit-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);
const saved = (name, content) => (writeFileSync(path(name), content), path(name));
const WHEAT = ["fit", "examples/wheat.csv", "--formula", "yield ~ row + col"];
const piped = (content, formula, ...flags) => cli(["fit", "-", "-f", formula, ...flags], content);

test("--json holds the contract's fields, and no list of cells", async () => {
  const { status, stdout, stderr } = await cli([...WHEAT, "--order", "1,1", "--json"]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^(warning: .*\n)?$/)]);
  const result = JSON.parse(stdout);
  expect(Object.keys(result).sort().join(" ")).toBe(
    "aliased axes coefficients cols divisor formula gaps input level logLikelihood lse method observed order orderChosenBy " +
      "phi1 phi2 rows sequentialWald standardErrors variance version wald warnings whiteness",
  );
  expect(result.coefficients[0]).toMatchObject({
    name: "(Intercept)",
    estimate: expect.closeTo(4.22579332, 8),
  });
  expect(result).toMatchObject({
    phi1: [expect.closeTo(0.47827665, 8)],
    rows: 20,
    cols: 25,
    observed: 500,
  });
});

test("at order 0 the summary shows the figures of R's lm", async () => {
  const { stdout, stderr } = await cli([
    ...WHEAT,
    "--order",
    "0",
    "--se",
    "model",
    "--level",
    "0.99",
  ]);
  expect(stdout).toMatch(/Std. errors: +model-based/);
  expect(stdout).toMatch(/Estimate +Std. Error +0.5% +99.5% +df +t value +Pr\(>\|t\|\)/);
  expect(stdout).toMatch(/\nrow +-0.003294 +0.003394 +-0.01207 +0.005483 +497 +-0.97 +0.332\n/);
  expect(stdout).toMatch(/\ncol +-0.01904 +0.002714 .* -7.02 +7.5\de-12 +\*\*\*\n/);
  expect(stderr).toMatch(/^warning: the whitened residuals are still correlated/);
});

test("the summary has every part, and labels its errors", async () => {
  const usual = (await piped(csv(), "yield ~ gen")).stdout;
  for (const part of [
    /feasible PBE/,
    /chosen by BIC/,
    /errors: +sandwich/,
    /Wald tests.*\n.*\ngen +2 /,
    /AR fit:\n.*lag 1\nalong /,
    /LSE for comparison/,
  ]) {
    expect(usual).toMatch(part);
  }
  expect((await piped(csv(), "yield ~ gen", "--method", "reml")).stdout).toMatch(
    /REML[^]*model-based[^]*Restricted log-likelihood: -\d/,
  );
  expect((await piped("1\n-1.5\n1.5\n-1.5\n1.5\n-1\n", "z ~ 1", "--order", "1")).stdout).toMatch(
    "AR(1) along row; divisor n",
  );
  expect((await piped("t,z,w\n1,2,1\n2,0,0\n3,0,0\n", "z ~ 0 + w")).stdout).toMatch(
    /\nw +2.000 +0 .* NA +NA/,
  );
});

test("the reading flags reach the reader", async () => {
  const content = "a\tb\tz\n1\t1\t1,250\n1\t3\t?\n3\t1\t2,500\n3\t3\t4,125\n";
  const flags = [
    "--row",
    "b",
    "--col",
    "a",
    "--step",
    "1,2",
    "--na",
    "x",
    "--na",
    "?",
    "--decimal",
    "comma",
    "--json",
  ];
  const { rows, cols, lse } = JSON.parse((await piped(content, "z ~ 1", ...flags)).stdout);
  expect([rows, cols, lse[0].estimate]).toEqual([3, 2, expect.closeTo(2.625, 12)]);
  const noise = (shift) => joined(gridOf(6, 4, (t, c) => Math.sin(t * t + shift * c)));
  const rasters = [
    "--raster",
    saved("dem.txt", noise(2)),
    "--raster",
    `wet=${saved("w.txt", noise(3))}`,
  ];
  const { coefficients } = JSON.parse(
    (await piped(noise(1), "z ~ .", ...rasters, "--json")).stdout,
  );
  expect(coefficients.map(({ name }) => name)).toEqual(["(Intercept)", "dem", "wet"]);
});

test("--residuals lists each observed cell under the file's own labels, as text", async () => {
  const records = TRIAL.slice(1).map(([t, ...rest]) => [`=R${t}`, ...rest]);
  const { stdout } = await piped(
    csv(records),
    "yield ~ 1",
    "--json",
    "--residuals",
    path("cells.csv"),
  );
  const level = JSON.parse(stdout).coefficients[0].estimate;
  const expected = records.map(([row, col, , z]) => [`'${row}`, col, z, level, z - level]);
  expect(readFileSync(path("cells.csv"), "utf8")).toBe(
    joined([["row", "col", "observed", "fitted", "residual"], ...expected]),
  );
});

test("--html draws each observed cell, and keeps the user's text as text", async () => {
  const records = TRIAL.slice(1).map((record, i) =>
    record.with(2, i % 2 ? "<script>x</script>" : "&"),
  );
  const content = csv(records, ["<b>row", "col", "gen", "yield"]);
  await piped(content, "yield ~ gen + col^2", "--row", "<b>row", "--html", path("trial.html"));
  const page = readFileSync(path("trial.html"), "utf8");
  expect(page).not.toMatch(/<script|<b>|NaN|undefined/);
  for (const part of [
    "&lt;script&gt;x",
    "&lt;b&gt;row",
    "Warning: as in R",
    "Missing cells are grey",
  ])
    expect(page).toContain(part);
  const tiles = [...page.matchAll(/class="mark-rect role-mark.*?<\/g>/g)].map(
    ([marks]) => marks.match(/<path/g).length,
  );
  expect(tiles).toEqual([59, 59, 13 * 5, 13 * 5]);
});

test("--html draws a series as points, and a large lattice as block means", async () => {
  const wave = (rows, cols) => joined(gridOf(rows, cols, (t, c) => Math.sin(t * t + c * c * c)));
  const quick = ["--order", "0", "--se", "model", "--force", "--html", path("page.html")];
  await piped(wave(1, 40), "z ~ 1", ...quick);
  expect(readFileSync(path("page.html"), "utf8")).toMatch(/mark-symbol[^]*>lag</);
  await piped(wave(82, 82), "z ~ 1", ...quick);
  expect(readFileSync(path("page.html"), "utf8")).toContain("The data, as means of 2 x 2 cells");
});

test("no file is replaced unasked, and an input never", async () => {
  const [input, kept] = [saved("input.csv", csv()), saved("kept.csv", "mine")];
  symlinkSync(input, path("link.csv"));
  for (const [flags, message] of [
    [["--residuals", kept], "exists; pass --force"],
    [["--residuals", path("link.csv"), "--force"], "is an input"],
    [["--residuals", path("new"), "--html", path("new")], "the same file"],
    [["--residuals", path("new"), "--html", folder], "it is a folder"],
    [["--html", path("absent/page.html")], "there is no folder"],
    [["--residuals", "-"], "needs the name of a file"],
    [["--residuals", path("x".repeat(300))], "cannot write"],
  ]) {
    expect(await cli(["fit", input, "-f", "yield ~ 1", ...flags])).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  }
  expect([
    readFileSync(input, "utf8"),
    readFileSync(kept, "utf8"),
    existsSync(path("new")),
  ]).toEqual([csv(), "mine", false]);
});

test.each([
  [["--order", "1,2,3"], "Give one number, or two"],
  [["--order", "1,"], "Give one number, or two"],
  [["--order", "-1"], "order must be two whole numbers"],
  [["--method", "ml"], "Allowed choices"],
  [["--raster", "a/dem.asc", "--raster", "b/dem.asc"], "two rasters are named dem"],
  [["--row", "gen"], 'error: standard input: line 2, column "gen"'],
])("%j exits with 2", async (flags, message) => {
  expect(await piped(csv(), "yield ~ 1", ...flags)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
