import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { progressLine } from "../../src/cli/progress.js";
import { writeTogether } from "../../src/render/atomic.js";
import { csv, HEADER, TRIAL } from "../fit/support.js";
import { workbookOf } from "../fit/workbook.js";
import { cli } from "../support/cli.js";

const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-"));
afterAll(() => rmSync(folder, { recursive: true }));
const SITES = csv(
  ["<b>", "=West"].flatMap((site, k) =>
    TRIAL.slice(0, 60 - 45 * k).map((record) => [site, ...record]),
  ),
  ["site", ...HEADER],
);
const fitPiped = (content, formula, ...flags) =>
  cli(["fit", "-", "-f", formula, ...flags], content);

test("the summary accounts for the file's lines", async () => {
  const content = `Trial\n\n${csv(TRIAL.with(9, TRIAL[9].with(3, "")))}# a\n# b\n`;
  const { stdout } = await fitPiped(
    content,
    "yield ~ gen",
    "--where",
    "row < 11",
    "--where",
    "col > 1 | col < 0",
  );
  expect(stdout).toMatch(
    "Read:         60 records, header on line 3, 40 selected, 1 left out for a missing value\n",
  );
  expect(stdout).toMatch(
    "Passed over:  4 lines: 1 above the header (line 1), 1 blank (line 2), 2 comment (the first is line 64)\n",
  );
});

test("the summary counts a sheet's errors and totals", async () => {
  const rows = [
    HEADER,
    ...TRIAL.with(9, TRIAL[9].with(2, "#REF!")),
    ["Total", null, null, "#REF!"],
  ];
  const { stdout } = await fitPiped(
    workbookOf({ A: { rows, totals: [0, 0, 61, 3] } }),
    "yield ~ gen",
  );
  expect(stdout).toMatch("1 left out for a missing value, 1 error cell read as missing\n");
  expect(stdout).toMatch("Passed over:  1 line: 1 of totals (line 62)\n");
});

test("a group that fails is reported, and the others are printed and written", async () => {
  const [content, residuals] = [`${SITES}A,1,1,Oak,3\nZ,1,1,Oak,x\n`, join(folder, "some.csv")];
  const { status, stdout, stderr } = await fitPiped(
    content,
    "yield ~ gen",
    "--by",
    "site",
    "--json",
    "--residuals",
    residuals,
  );
  const fits = JSON.parse(stdout);
  expect([status, fits.map(({ group }) => group)]).toEqual([2, ["<b>", "=West"]]);
  expect(fits[1].warnings).toContain('2 groups could not be fitted: "A", "Z"');
  expect(stderr).toMatch(
    /^error: in the group site = "A": .*\nerror: in the group site = "Z": .*\n$/m,
  );
  expect(readFileSync(residuals, "utf8").trim().split("\n")).toHaveLength(76);
  const none = await fitPiped(content, "yield ~ height", "--by", "site");
  expect(none).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/no other group could/),
  });
});

test("--by prints each group, as text, as JSON, in the residuals and on the page", async () => {
  const [residuals, page] = ["by.csv", "by.html"].map((name) => join(folder, name));
  const { stdout, stderr } = await fitPiped(
    SITES,
    "yield ~ gen",
    "--by",
    "site",
    "--residuals",
    residuals,
    "--html",
    page,
  );
  expect(stdout.match(/^Group: .*/gm).map((line) => line.split(/ +/)[1])).toEqual(["<b>", "=West"]);
  expect(stderr).toMatch(
    /^warning: in the group "=West": there are only 5.0 cells for each coefficient/m,
  );
  const lines = readFileSync(residuals, "utf8").trim().split("\n");
  expect([lines.length, lines[0], lines[61].slice(0, 11)]).toEqual([
    76,
    "group,row,col,observed,fitted,residual",
    "'=West,1,1,",
  ]);
  expect(
    readFileSync(page, "utf8")
      .match(/<h1 class="group">.*?<\/h1>/g)
      .join(),
  ).not.toMatch("<b>");
  const fits = JSON.parse((await fitPiped(SITES, "yield ~ gen", "--by", "site", "--json")).stdout);
  expect(fits).toMatchObject([
    { group: "<b>", observed: 60, version: 1 },
    { group: "=West", observed: 15 },
  ]);
  expect(Object.keys(fits[0])).not.toContain("cells");
});

test("tests beside an interaction are labelled, and dropped columns named", async () => {
  const { stdout } = await fitPiped(
    csv(),
    "yield ~ gen * I(col > 2) + factor(col)",
    "--method",
    "iterated",
  );
  for (const part of [
    /iterated PBE \(Yule-Walker, \d+ steps\)/,
    /Sequential Wald tests, each term given those before it/,
    /gen is tested only at I\(col > 2\) = FALSE/,
    /Aliased, and so dropped: factor\(col\)5/,
  ]) {
    expect(stdout).toMatch(part);
  }
});

test("with many coefficients the tests come first, and on a terminal also last", async () => {
  const titles = async (isTerminal) =>
    (
      await cli(["fit", "-", "-f", "yield ~ factor((5 * row + col) %% 31)"], csv(), isTerminal)
    ).stdout
      .match(/^(Wald|AR fit|Coef|LSE)/gm)
      .join();
  expect(await titles(false)).toBe("Wald,AR fit,Coef,LSE");
  expect(await titles(true)).toBe("Wald,AR fit,Coef,LSE,Wald,AR fit");
});

test("progress shows on a terminal once work is slow, and is then cleared", () => {
  const drawn = (isTerminal, ...events) => {
    let [text, clock] = ["", 0];
    const { show, clear } = progressLine(
      { isTerminal, err: (part) => (text += part) },
      () => clock,
    );
    for (const [at, ...stage] of events) show(...((clock = at), stage));
    clear();
    return text.split("\r\x1b[K").slice(1);
  };
  expect(drawn(true, [0, "a"], [400, "b"])).toEqual([]);
  expect(drawn(true, [0, "a", true])).toEqual(["a ...", ""]);
  expect(drawn(true, [600, "a 1%"], [650, "a 2%"], [700, "a 3%"], [701, "b"])).toEqual([
    "a 1% ...",
    "a 3% ...",
    "b ...",
    "",
  ]);
  expect(drawn(false, [600, "a", true])).toEqual([]);
});

test("an output that fails halfway leaves every file as it was", async () => {
  const place = mkdtempSync(join(folder, "failing-"));
  writeFileSync(join(place, "old"), "kept");
  function* failing() {
    yield "half";
    throw new Error("no more");
  }
  await expect(
    writeTogether([
      { path: join(place, "old"), parts: ["new"] },
      { path: join(place, "other"), parts: failing() },
    ]),
  ).rejects.toThrow("no more");
  expect([readdirSync(place), readFileSync(join(place, "old"), "utf8")]).toEqual([["old"], "kept"]);
});

test.skipIf(process.platform === "win32")("an interrupt leaves no partial file", async () => {
  const place = mkdtempSync(join(folder, "interrupted-"));
  const script = `import { writeTogether } from "./dist/render/atomic.js";
    function* parts() { yield "half"; process.kill(process.pid, "SIGINT"); for (;;) yield ""; }
    await writeTogether([{ path: process.argv[1], parts: parts() }]);`;
  const [, signal] = await once(
    spawn(process.execPath, ["--input-type=module", "-e", script, join(place, "out")]),
    "exit",
  );
  expect([signal, readdirSync(place)]).toEqual(["SIGINT", []]);
});

test("a closed standard error does not turn a good fit into a failure", async () => {
  const residuals = join(folder, "closed.csv");
  const child = spawn(process.execPath, [
    "dist/cli/main.js",
    "fit",
    "-",
    "-f",
    "yield ~ gen + factor(col)",
    "--residuals",
    residuals,
  ]);
  child.stderr.destroy();
  child.stdout.resume();
  child.stdin.end(csv());
  expect([await once(child, "exit"), existsSync(residuals)]).toEqual([[0, null], true]);
});
