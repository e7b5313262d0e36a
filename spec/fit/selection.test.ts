import { describe, expect, test } from "vitest";
import { gridOf } from "../../src/testing/dense.js";
import { csv, expectRejection, fitText, HEADER, joined, TRIAL } from "./support.js";

// Each site has its own lattice, varieties and unit, and one has yields that are no numbers.
const SITES = {
  North: TRIAL,
  "South end": TRIAL.slice(0, 40).map(([row, col, gen, value]) => [
    10 * row,
    col + 7,
    gen === "Scout 66" ? "Arapahoe" : gen,
    2 * value,
  ]),
};
const RECORDS = Object.entries(SITES).flatMap(([site, records]) =>
  [9, 10].flatMap((year) =>
    records.map((record, i) => [site, year, ...record.with(3, record[3] + (i % year))]),
  ),
);
const FULL = ["site", "year", ...HEADER];
const content = csv(
  RECORDS.toSorted((a, b) => a[2] - b[2]),
  FULL,
);

async function expectAsAlone(got, holds) {
  const records = RECORDS.filter(holds);
  const { input, ...expected } = await fitText(csv(records, FULL));
  expect(got).toMatchObject(expected);
  expect(got.input).toEqual({ ...input, records: 200, selected: records.length });
}

test.each([
  ['site == "North" & year == 9', ([site, year]) => site === "North" && year === 9],
  ["!(site != 'South end') && year > 9", ([site, year]) => site !== "North" && year === 10],
  [
    'site %in% c("North") & year == "10" & (row <= 4 | col %in% 1:3)',
    ([site, year, row, col]) => site === "North" && year === 10 && (row <= 4 || col <= 3),
  ],
  ['"O" > site & year %% 2 == 1 & !is.na(gen)', ([site, year]) => site === "North" && year === 9],
])("--where %s fits as if the file held nothing else", async (where, holds) =>
  expectAsAlone(await fitText(content, { where }), holds),
);

test("records that are not selected may hold anything", async () => {
  const flawed = `${content}West,9,1.37,,Oak,lost\n`;
  expect((await fitText(flawed, { where: 'site == "North" & year == 9' })).observed).toBe(60);
});

test.each([[["site", "year"]], ["site, YEAR"]])(
  "--by %j fits each group as if alone, with numbers in their order",
  async (by) => {
    const fits = await fitText(content, { by });
    expect(fits.map(({ group }) => group)).toEqual([
      "North, 9",
      "North, 10",
      "South end, 9",
      "South end, 10",
    ]);
    for (const got of fits)
      await expectAsAlone(got, ([site, year]) => `${site}, ${year}` === got.group);
  },
);

test("--by follows --where, and is no part of the dot", async () => {
  const fits = await fitText(content, {
    where: "year == 9",
    by: "site",
    formula: "yield ~ . - year",
  });
  expect(
    fits.map(({ group, sequentialWald }) => [group, ...sequentialWald.map(({ term }) => term)]),
  ).toEqual(Object.keys(SITES).map((site) => [site, "row", "col", "gen"]));
});

test("what a selection leaves out, or may have misspelt, is said", async () => {
  const lacking = `${content},9,1,1,Oak,3\n`;
  const warned = async (options) => [await fitText(lacking, options)].flat()[0].warnings.join("\n");
  expect(await warned({ where: 'site == "North" & year == 9' })).toMatch(
    /--where left out 1 record .* from line 202 on/,
  );
  expect(await warned({ by: ["site", "year"] })).toMatch(
    /site is missing in 1 record, from line 202 on/,
  );
  expect(await warned({ where: 'site %in% c("North", "Nroth") & year == 9' })).toMatch(
    'site is never "Nroth"; its values are "North", "South end"',
  );
});

test("a raster is selected by its bands and coordinates, and fits as that part would alone", async () => {
  const grid = gridOf(12, 5, (t, c) => TRIAL[5 * t + c][3]);
  const rasters = { zone: { content: joined(gridOf(12, 5, (t) => (t < 5 ? 2 : 1))) } };
  const alone = await fitText(joined(grid.slice(5)), { formula: "z ~ col" });
  const [where, [by]] = await Promise.all(
    [{ where: "row > 5" }, { by: "zone" }].map((options) =>
      fitText(joined(grid), { formula: "z ~ col", rasters, ...options }),
    ),
  );
  for (const got of [where, by])
    expect(got).toMatchObject({
      rows: 7,
      axes: [{ start: 6 }, { start: 1 }],
      phi1: alone.phi1,
      coefficients: alone.coefficients,
    });
});

describe("a duplicate cell", () => {
  const north = RECORDS.filter(([site]) => site === "North");

  test.each([
    [
      north,
      /the column "year" tells such records apart: fit each part with --by year, or one with --where 'year == "9"'$/,
    ],
    [
      [...north, ...north.map((record) => record.with(0, "West"))],
      /the columns "site" and "year" tell.*--by site --by year, or one with --where 'site == "North" & year == "9"'$/,
    ],
    [
      // The variety tells three of a cell's four records apart, which is more than site or year does.
      [...north, ...north.map((record) => record.with(0, "West"))].map((record, i) =>
        record.with(4, `G${(Math.floor(i / 60) % 3) + (i % 2)}`),
      ),
      /the columns "site" and "year" tell/,
    ],
    [[...north.slice(0, 60), north[0].with(4, "Oak")], /is also on line 2$/],
    [[...north.slice(0, 60), ...north.slice(0, 60)], /is also on line 2$/],
  ])("names the columns that part the records, if any do: %#", (records, message) =>
    expectRejection(fitText(csv(records, FULL)), message),
  );
});

test.each([
  [
    { where: 'site == "north"' },
    /no record has site == "north": site is never "north"; its values are "North"/,
  ],
  [{ where: 'site = "North"' }, /--where, at character 6: .*to compare, write ==/],
  [{ where: "site == North" }, /there is no column "North"/],
  [{ where: '"site" == "North"' }, /compares two fixed values/],
  [{ where: 'year < "10"' }, /would order numbers as text/],
  [{ where: "1 < row < 5" }, /comparisons do not chain/],
  [{ where: "year - 9" }, /--where needs a condition/],
  [{ where: "1 > 0" }, /names no column/],
  [{ by: "place" }, /there is no column "place"/],
  [{ by: [] }, /by must be a column's name/],
  [{ by: "site" }, /^in the group site = "North": input: line \d+: duplicate cell.*"year"/],
])("%j is refused", (options, message) => expectRejection(fitText(content, options), message));
