import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { csvParse } from "d3-dsv";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { cli } from "../support/cli.js";
import { SEED } from "../support/settings.js";

const printed = JSON.parse(readFileSync("fixtures/paper/tables.json", "utf8"));

describe("reproduce --simulate --out", () => {
  const folder = mkdtempSync(join(tmpdir(), "reproduce-"));
  const read = (name) => readFileSync(join(folder, name), "utf8");
  let result;
  beforeAll(async () => {
    const simulation = ["--simulate", "--draws", "50", "--seed", `${SEED}`];
    result = await cli(["reproduce", ...simulation, "--out", folder]);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it("shows progress, and agrees with the exact values", () => {
    expect(result.stderr.match(/^simulating \d+ of 18/gm)).toHaveLength(18);
    expect(result.stdout).toContain("48 of 68 limits agree");
    expect(result.stdout).toContain("244 of 252 Monte Carlo cells");
    expect(result.stdout).toContain(`(50 draws, seed ${SEED}): 252 of 252 cells`);
    expect(result.stdout).not.toMatch(/NaN|undefined|null/);
    expect(result.status).toBe(0);
  });

  it("writes every cell to CSV", () => {
    const names = [1, 2, 3, 4, 5, 6].map((k) => `table${k}.csv`).concat("text.csv");
    expect(readdirSync(folder).sort()).toEqual(
      [...names, "table7.csv", "index.html", "convergence.svg"].sort(),
    );
    const rows = names.flatMap((name) => csvParse(read(name)));
    expect(rows.map((row) => row.printed)).toEqual(printed.map((each) => each.printed));
    expect(rows.every((row) => Number(row.computed) > 0 && Number(row.simulated) > 0)).toBe(true);
    expect(rows.filter((row) => row.feasible !== "")).toHaveLength(216);
  });

  it("writes a page with no missing figure", () => {
    expect(read("index.html").match(/<svg/g)).toHaveLength(9);
    expect(read("index.html")).not.toMatch(/NaN|undefined/);
  });
});
