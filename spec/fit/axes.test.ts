import { describe, expect, test } from "vitest";
import { gridOf, range } from "../../src/testing/dense.js";
import { scramble } from "../support/scramble.js";
import { expectRejection, expectSameFit, fitText, joined, read, TRIAL } from "./support.js";

const VALUES = scramble(40).map((noise, k) => (0.1 * k + noise).toFixed(3));
const series = (header, spell) =>
  joined([[header, "v"], ...VALUES.map((value, k) => [spell(k), value])]);
const counted = await fitText(
  series("t", (k) => k),
  { formula: "v ~ t", order: [1, 0] },
);

const iso = (...parts) => new Date(Date.UTC(...parts)).toISOString();
const month = (k) => iso(2001, 9 + k).slice(0, 7);
const day = (k) => iso(2023, 11, 20 + k).slice(0, 10);
const hour = (k) => iso(2024, 1, 28, 10 + k).slice(0, 19);
const MONTH_NAMES = "Jan Feb Mar Apr May June July Aug Sept Oct Nov December".split(" ");

describe("a time axis gives the fit of its count", () => {
  test.each([
    ["time", hour, "hour", 1],
    ["time", (k) => hour(k).replace("T", " ").slice(0, 16), "hour", 1],
    ["timestamp", (k) => `${hour(k)}.000Z`, "hour", 1],
    ["time", (k) => (k < 20 ? `${hour(k + 1)}+01:00` : `${hour(k + 2)}+0200`), "hour", 1],
    ["time", (k) => iso(2024, 0, 1, 23, 15 * k), "minute", 15],
    ["time", (k) => iso(2024, 0, 1, 0, 0, 0, 500 * k), "second", 0.5],
    ["date", (k) => `${day(k)}T00:00${k < 9 ? "+01" : "+02"}`, "day", 1],
    ["date", (k) => `${day(7 * k).replaceAll("-", "/")} 09:00`, "day", 7],
    ["month", (k) => month(k).replace("-", ""), "month", 1],
    ["date", (k) => day(k).replaceAll("-", ""), "day", 1],
    ["date", (k) => `${month(k).replace("-", "")}15`, "month", 1],
    ["date", (k) => (k < 12 ? 2023354 + k : 2024001 + k - 12), "day", 1],
    ["time", (k) => hour(k).replace(/\D/g, "").slice(0, 10), "hour", 1],
    ["period", (k) => `${2001 + (k >> 2)}Q${1 + (k % 4)}`, "month", 3],
    ["year,month", (k) => month(k).replace(/-0?/, ","), "month", 1],
    ["month,year", (k) => [MONTH_NAMES[(9 + k) % 12], month(k).slice(0, 4)], "month", 1],
    ["year,month,day", (k) => day(k).replace(/-0?/g, ","), "day", 1],
    ["year,doy", (k) => (k < 12 ? [2023, 354 + k] : [2024, k - 11]), "day", 1],
    ["year,quarter", (k) => [2001 + (k >> 2), `Q${1 + (k % 4)}`], "month", 3],
    [
      "year,month,day,hour",
      (k) =>
        hour(k)
          .slice(0, 13)
          .replace(/[-T]0?(?=\d)/g, ","),
      "hour",
      1,
    ],
    ["date,hour", (k) => hour(k).slice(0, 13).replace("T", ","), "hour", 1],
    ["date,time", (k) => hour(k).replace("T", ","), "hour", 1],
  ])("%s, %#", async (header, spell, unit, step) => {
    const name = !header.includes(",") ? header : header === "date,time" ? "moment" : "time";
    const got = await fitText(series(header, spell), { formula: `v ~ ${name}`, order: [1, 0] });
    expect(got.axes[0]).toMatchObject({ name, length: 40, unit, step: expect.closeTo(step, 6) });
    // A count from 1970 costs the slope up to eight digits.
    expect(got.coefficients[1].estimate * step).toBeCloseTo(counted.coefficients[1].estimate, 6);
    expect(got.phi1[0]).toBeCloseTo(counted.phi1[0], 6);
    expect(got.warnings).toContainEqual(
      expect.stringMatching(`enter the formula as ${unit}s since 1970`),
    );
  });
});

test("numbers that only look like dates stay numbers", async () => {
  const axisOf = async (header, spell, options) =>
    (await read(series(header, spell), options, ["v"])).dataset.axes[0];
  expect(await axisOf("x", (k) => 200101 + 100 * k)).toEqual({
    name: "x",
    length: 40,
    start: 200101,
    step: 100,
  });
  expect(await axisOf("t", (k) => 200101 + k)).toMatchObject({ length: 40, start: 200101 });
  expect(await axisOf("t", (k) => 200101 + 100 * k, { step: [100, 1] })).toMatchObject({
    start: 200101,
    step: 100,
  });
});

test("year and month may still be the two axes of a lattice", async () => {
  const { dataset } = await read(
    series("year,month", (k) => month(k).replace("-", ",")),
    { row: "year", col: "month" },
    ["v"],
  );
  expect(dataset.axes.map(({ length }) => length)).toEqual([5, 12]);
});

test.each([
  [
    "date",
    (k) => iso(2001 + Math.floor(k / 23), 0, 1 + 16 * (k % 23)).slice(0, 10),
    /200[12]-\d\d-\d\d is off the steps of .* days.*--series/,
  ],
  [
    "month",
    (k) => (k === 5 ? "200213" : month(k).replace("-", "")),
    /line 7, column "month": "200213" is no date/,
  ],
  [
    "year,month",
    (k) => (k === 5 ? "2002,13" : month(k).replace("-", ",")),
    /line 7, columns "year" and "month": "2002" and "13" are no date/,
  ],
  [
    "time",
    (k) => hour(k) + (k === 3 ? "Z" : ""),
    /line 5, column "time": "2024-02-28T13:00:00Z" has no place/,
  ],
  [
    "time",
    (k) => hour(k - Number(k === 3)),
    /line 5: duplicate cell: time = 2024-02-28T12:00:00 is also on line 4/,
  ],
  ["date", (k) => day(k).split("-").reverse().join("/"), /"20\/12\/2023" has no place on an axis/],
])("a refusal quotes the file: %s, %#", (header, spell, message) =>
  expectRejection(fitText(series(header, spell), { formula: "v ~ 1" }), message),
);

describe("longitudes", () => {
  const placed = (at) =>
    joined([["lat", "lon", "yield"], ...TRIAL.map(([row, col, , value]) => [row, at(col), value])]);
  const formula = "yield ~ lat";

  test.each([
    ["180", (col) => [170, 175, 180, -175, -170][col - 1], 170],
    ["180", (col) => [172.5, 177.5, -177.5, -172.5, -167.5][col - 1], 172.5],
    ["0", (col) => [350, 355, 0, 5, 10][col - 1], -10],
  ])("run on across %s degrees", async (seam, at, start) => {
    const got = await fitText(placed(at), { formula });
    expectSameFit(
      got,
      await fitText(
        placed((col) => col),
        { formula },
      ),
    );
    expect(got.axes[1]).toEqual({ name: "lon", length: 5, start, step: 5 });
    expect(got.cells.col.slice(0, 5)).toEqual([1, 2, 3, 4, 5].map(at));
    expect(got.warnings[0]).toMatch(`"lon" crosses ${seam} degrees`);
  });

  test("round the whole globe stay as they are", async () => {
    expect((await read(placed((col) => 72 * col - 216))).dataset.axes[1].start).toBe(-144);
  });
});

describe("labels with no order", () => {
  const named = (names) =>
    joined([
      ["t", "id", "v"],
      ...gridOf(12, 5, (t, c) => [t + 1, names[c], TRIAL[5 * t + c][3]]).flat(),
    ]);
  const options = { formula: "v ~ t + poly(t %% 5, 2)", row: "t", col: "id", order: [1, 0] };
  const NAMES = ["oak", "elm", "ash", "yew", "fir"];

  test("lie on an axis of order 0, and their names change nothing", async () => {
    const first = await fitText(named(NAMES), options);
    expect(first.axes[1]).toMatchObject({ length: 5, unordered: true });
    for (const names of [NAMES.toSorted(), [1017, 20, 33_000, 5, 999]]) {
      const other = await fitText(named(names), options);
      expectSameFit(other, first);
      expect(other.wald[0].f).toBeCloseTo(first.wald[0].f, 6);
      expect(other.whiteness.statistic).toBeCloseTo(first.whiteness.statistic, 9);
    }
  });

  test("are a factor in the formula", async () => {
    expect(
      (await fitText(named(NAMES), { ...options, formula: "v ~ id" })).coefficients
        .map(({ name }) => name)
        .slice(1),
    ).toEqual(["idelm", "idfir", "idoak", "idyew"]);
  });

  test("are refused at any other order", () =>
    expectRejection(
      fitText(named(NAMES), { ...options, order: [1, 1] }),
      /"oak" has no place.*an --order of 0/,
    ));

  test("do not hide a coordinate that is off its lattice", () =>
    expectRejection(
      fitText(named(range(5).map((c) => c + (c === 2 ? 0.37 : 0))), options),
      /the points lie on no lattice/,
    ));
});
