import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { prepareFolder } from "../../src/paper/output/files.js";
import { REASONS } from "../../src/paper/experiments/reasons.js";
import { cli } from "../support/cli.js";

const printed = JSON.parse(readFileSync("fixtures/paper/tables.json", "utf8"));
const scratch = mkdtempSync(join(tmpdir(), "reproduce-"));
afterAll(() => rmSync(scratch, { recursive: true }));

it("--json prints the fixture's records in order, each with `computed`", async () => {
  const { status, stdout, stderr } = await cli(["reproduce", "--json"]);
  expect([status, stderr]).toEqual([0, ""]);
  const records = JSON.parse(stdout);
  expect(records).toMatchObject(printed.map((each) => ({ ...each, computed: expect.any(Number) })));
  expect(Object.keys(records[0]).slice(8)).toEqual([
    "computed",
    "verdict",
    "standardError",
    "z",
    "reason",
  ]);
});

it("exits 1 if a cell disagrees for no known reason", async () => {
  const { cells } = REASONS["repeated-neighbour"];
  const removed = cells.pop();
  const { status, stderr } = await cli(["reproduce", "--json"]).finally(() => cells.push(removed));
  expect([status, stderr]).toEqual([1, "1 of the cells disagree for no known reason\n"]);
});

// The external suite runs --simulate.
describe("--out", () => {
  const folder = join(scratch, "new", "folder");
  const read = (name) => readFileSync(join(folder, name), "utf8");
  beforeAll(async () => {
    expect((await cli(["reproduce", "--out", folder])).status).toBe(0);
  }, 600_000);

  it("measures Table 7", () => {
    const rows = csvParse(read("table7.csv"));
    const estimates = rows.filter(({ stage }) => stage === "estimate").map((row) => row.estimator);
    expect(estimates).toEqual(["LSE", "PBE(1,1)", "PBE(1,2)", "PBE(2,2)", "GLSE"]);
    expect(rows.filter((row) => Number(row.measuredSeconds) > 0)).toHaveLength(8);
  });

  it("writes one page that needs no other file, with three spectra and six convergence charts", () => {
    const page = read("index.html");
    expect(page.match(/<svg/g)).toHaveLength(9);
    expect(page).not.toMatch(/<script|<link|<img|src=|href="[^#]|url\([^#]|NaN|undefined/);
    const ids = [...page.matchAll(/ id="([^"]+)"/g)].map((match) => match[1]);
    expect(new Set(ids).size).toBe(ids.length);
  });

  it("draws the picture that the README shows", () => {
    const labels = (svg) => svg.match(/>[^<]+<\/text>/g);
    const kept = readFileSync("docs/convergence.svg", "utf8");
    expect(labels(read("convergence.svg"))).toEqual(labels(kept));
  });

  it("may write over its own files", async () => {
    await expect(prepareFolder(folder)).resolves.toBeUndefined();
  });
});

it("leaves a user's files alone", async () => {
  const folder = join(scratch, "taken");
  mkdirSync(folder);
  writeFileSync(join(folder, "index.html"), "mine");
  const { status, stderr } = await cli(["reproduce", "--out", folder]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("index.html was not written by")]);
  expect(readdirSync(folder)).toEqual(["index.html"]);
  const onFile = await cli(["reproduce", "--out", join(folder, "index.html")]);
  expect([onFile.status, onFile.stderr]).toEqual([
    2,
    expect.stringContaining("cannot make the folder"),
  ]);
  expect(readFileSync(join(folder, "index.html"), "utf8")).toBe("mine");
});

it.each([
  [["--seed", "3"], "--seed needs --simulate"],
  [["--draws", "100"], "--draws needs --simulate"],
  [["--simulate", "--draws", "10"], "from 50 to 100000"],
  [["--simulate", "--seed", "1.5"], "from 0 to 4294967295"],
])("refuses %j", async (args, message) => {
  const { status, stdout, stderr } = await cli(["reproduce", ...args]);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining(message)]);
});
