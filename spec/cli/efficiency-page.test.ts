import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { Inquiry } from "../../src/paper/efficiency/efficiency.js";
import { pointsOf } from "../../src/paper/efficiency/page.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { cli } from "../support/cli.js";
import { ar, times } from "../support/models.js";
import { options, tables } from "./efficiency-support.js";

const folder = mkdtempSync(join(tmpdir(), "efficiency-"));
afterAll(() => rmSync(folder, { recursive: true }));

const page = (question, name) => cli([...options(...question), "--html", join(folder, name)]);

test("the page has a chart and the printed tables for each trend", async () => {
  const question = ["matern(1, 2)", ["1", "cos(pi * t1)"], "30x20", ["1,1"]];
  expect((await page(question, "two.html")).status).toBe(0);
  const html = readFileSync(join(folder, "two.html"), "utf8");
  expect(html.match(/<svg/g)).toHaveLength(2);
  expect(html).not.toMatch(/NaN|Infinity|<script/);
  const shown = [...html.matchAll(/<t[dh][^>]*>([^<]*)</g)].map(([, cell]) => cell).join("|");
  for (const row of (await tables(...question)).slice(0, 4).flat()) {
    expect(shown).toContain(row.join("|"));
  }
});

test("each curve is its own coefficient's, in the lattice's proportions", () => {
  const trends = [[{}], [{ frequency: [Math.PI, 0] }]].map((terms) => ({ name: "", terms }));
  const model = times(ar([0.5]), ar([]));
  const inquiry = new Inquiry({ model, trends, rows: 60, cols: 20, orders: [] });
  const points = pointsOf(inquiry.answer(vi.fn()), inquiry.growths);
  // On an even number of rows the second trend is the mean under phi = -0.5.
  [0.5, -0.5].forEach((phi, k) => {
    const own = points[k].filter(({ estimator }) => estimator === "LSE");
    expect(own.map(({ rows }) => rows)).toEqual(expect.arrayContaining([12, 60, 3_600_000]));
    for (const { rows, lower, upper, limit } of own) {
      const level = (1 + phi) / (1 - phi);
      const exact = level - (2 * phi * (1 - phi ** rows)) / (rows * (1 - phi) ** 2);
      expectClose([lower, upper, limit], [exact, exact, level], 100);
    }
  });
});

test("the user's text stays text", async () => {
  const trend = "1 # <script>alert(1)</script>";
  expect((await page(["white", [trend], "5", ["1,1"]], "text.html")).status).toBe(0);
  const html = readFileSync(join(folder, "text.html"), "utf8");
  expect([html.includes("<script"), html.includes("&lt;script")]).toEqual([false, true]);
});

test("it replaces its own page, and no other file", async () => {
  const question = ["white", ["1"], "5", ["1,1"]];
  for (const size of ["5", "6"]) await page(question.with(2, size), "again.html");
  expect(readFileSync(join(folder, "again.html"), "utf8")).toContain("on 6 x 6");
  writeFileSync(join(folder, "notes.html"), "mine");
  const { status, stdout, stderr } = await page(question, "notes.html");
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining("name another file")]);
  expect(readFileSync(join(folder, "notes.html"), "utf8")).toBe("mine");
});
