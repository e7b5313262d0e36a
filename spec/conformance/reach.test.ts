import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { loadFixtures } from "../../src/conformance/index.js";
import { OPS } from "../../src/conformance/protocol.js";
import { CELLS, REGIONS, traitsOf } from "./reach.js";

const CASES = loadFixtures({ suite: "standard", edition: 2 })
  .filter(({ error }) => !error)
  .map((fixture) => ({ op: fixture.op, traits: traitsOf(fixture) }));
const countOf = ([op, , holds]) =>
  CASES.filter((each) => each.op === op && holds(each.traits)).length;

it("every op has a case in every hard region", () => {
  expect(CELLS.filter((cell) => countOf(cell) === 0).map(([op, name]) => `${op}: ${name}`)).toEqual(
    [],
  );
});

it.each(["yule-walker", "simulate", "reml"])(
  "a third of the cases of %s are single series",
  (op) => {
    const series = countOf(CELLS.find((cell) => cell[0] === op && cell[1] === "Series"));
    expect(3 * series).toBeGreaterThanOrEqual(CASES.filter((each) => each.op === op).length);
  },
);

it("the manual has today's table", () => {
  const rows = OPS.map((op) => [
    `\`${op}\``,
    ...Object.keys(REGIONS).map((name) => {
      const cell = CELLS.find((each) => each[0] === op && each[1] === name);
      return cell ? countOf(cell) : "";
    }),
  ]);
  const table = [["Op", ...Object.keys(REGIONS)], ...rows].map((row) => `|${row.join("|")}|`);
  const page = readFileSync("docs/fixtures.md", "utf8")
    .replace(/ *\| */g, "|")
    .split("\n");
  expect(table.filter((line) => !page.includes(line))).toEqual([]);
});
