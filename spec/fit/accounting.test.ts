// Every line of a table is a record, the header, or passed over for a reason that the summary gives.

import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { parsePlain } from "../../src/fit/input/readers/plain-number.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import {
  csv,
  expectRejection,
  expectSameFit,
  fitText,
  HEADER,
  joined,
  read,
  TRIAL,
} from "./support.js";
import { workbookOf } from "./workbook.js";

const clean = await fitText(csv());
const withGen = (spell) => csv(TRIAL.map((record, i) => record.with(2, spell(i))));

test("lines of every kind, in any order, add up to the file", async () => {
  const other = fc.constantFrom(
    ["blank", ""],
    ["blank", ",,,,"],
    ["comment", "# wet, windy"],
    ["comment", "#note"],
    ["repeated header", "id,row,col,gen,yield"],
  );
  const id = fc.constantFrom("#12", "#a", "p1", '"# 3"', '"C:\\"', '"two\nlines"');
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(id, fc.array(other, { maxLength: 2 })), { minLength: 60, maxLength: 60 }),
      fc.constantFrom("\n", "\r\n"),
      async (parts, end) => {
        const lines = [
          ["above the header", "A trial"],
          ["header", "id,row,col,gen,yield"],
          ...parts.flatMap(([name, others], i) => [
            ["record", [name, ...TRIAL[i]].join()],
            ...others,
          ]),
        ];
        const numbered = lines.flatMap(([kind, text]) =>
          text.split("\n").map((_, k) => (k === 0 ? kind : "")),
        );
        const { reading, dataset } = await read(
          lines.map(([, text]) => text + end).join(""),
          {},
          ["yield"],
          ["gen"],
        );
        const reasons = [...new Set(numbered)].filter(
          (kind) => !["", "record", "header"].includes(kind),
        );
        const passedOver = reasons.map((reason) => ({
          reason,
          lines: numbered.filter((kind) => kind === reason).length,
          first: numbered.indexOf(reason) + 1,
        }));
        expect(reading).toEqual({ records: 60, headerLine: 2, passedOver });
        expect([...dataset.variable("yield").values]).toEqual(TRIAL.map((record) => record[3]));
        expect(range(60).map(dataset.place)).toEqual(
          numbered.flatMap((kind, k) => (kind === "record" ? `line ${k + 1}` : [])),
        );
      },
    ),
  );
});

test("a record that may have been commented out gets a message, whichever way it is read", async () => {
  const warned = async (mark) =>
    fitText(csv().replace("\n3,1,", `\n${mark}3,1,`)).then(
      ({ warnings }) => warnings.join(),
      ({ message }) => message,
    );
  expect(await warned("# ")).toMatch(/line 12 starts with #, and was passed over as a comment/);
  expect(await warned("#")).toMatch(/line 12, column "row": "#3" is not a finite number/);
});

test("records that lack a value are counted", async () => {
  expect((await fitText(csv(TRIAL.with(3, TRIAL[3].with(3, "NA"))))).input).toEqual({
    records: 60,
    headerLine: 1,
    passedOver: [],
    incomplete: 1,
  });
});

test("any double, in any of its spellings, is read as Number reads it", async () => {
  const digits = fc.stringMatching(/^-?\d{1,12}(\.\d{1,14})?$/);
  const spelling = fc.oneof(
    digits,
    fc.double({ noNaN: true, min: -1e90, max: 1e90 }).map(String),
    fc.double({ noNaN: true, min: 1, max: 1e4 }).map((value) => value.toFixed(16)),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(spelling, { minLength: 4, maxLength: 30 }),
      fc.constantFrom("\n", "\r\n"),
      async (texts, end) => {
        expect(texts.map((text) => parsePlain(Buffer.from(text), 0, text.length, 46))).toEqual(
          texts.map(Number),
        );
        const { dataset } = await read(
          ["yield,row,last", ...texts.map((text, k) => `${text},${k + 1},${text}`)].join(end),
          {},
          ["yield"],
          ["last"],
        );
        for (const name of ["yield", "last"])
          expect([...dataset.variable(name).values]).toEqual(texts.map(Number));
      },
    ),
    runs(200),
  );
});

describe("levels", () => {
  test.each([
    ["Alder", "Alder.", "differ only in punctuation or spaces"],
    ["NE 86", "NE-86", "differ only in punctuation or spaces"],
    ["A1", "Ａ１", "differ only in the width of their characters"],
    ["elm", "Elm", "differ only in case"],
  ])("%j and %j draw a warning", async (first, second, cause) => {
    const { warnings, coefficients } = await fitText(withGen((i) => [first, second, "Oak"][i % 3]));
    expect(warnings[0]).toBe(
      `line 3, column "gen": "${second}" and "${first}" ${cause}, and are two levels`,
    );
    expect(coefficients).toHaveLength(3);
  });

  test("1-11 and 11-1 are plainly two", async () => {
    expect(
      (await fitText(withGen((i) => ["L1-11", "L11-1", "L111"][i % 3]))).warnings.join(),
    ).not.toMatch("differ");
  });

  test("identifiers that merge as numbers are named, and as.character keeps them apart", async () => {
    const content = withGen((i) => ["7.1", "7.10", "7.2"][i % 3]);
    expect((await fitText(content, { formula: "yield ~ factor(gen)" })).warnings[0]).toMatch(
      '"7.10" and "7.1" are the same number',
    );
    expect(
      (await fitText(content, { formula: "yield ~ as.character(gen)" })).coefficients,
    ).toHaveLength(3);
  });

  test("null is a level, unless the file writes it among numbers", async () => {
    const content = withGen((i) => ["null", "a", "b"][i % 3]);
    expect(await fitText(content)).toMatchObject({
      observed: 60,
      warnings: expect.arrayContaining([expect.stringMatching('"null" was read as a level')]),
    });
    expect((await fitText(content, { na: ["null"] })).observed).toBe(40);
    expect((await fitText(content.replace(`,${TRIAL[1][3]}\n`, ",null\n"))).observed).toBe(39);
  });

  test.each([
    ["gen", (i) => 10 * (i % 4), true],
    ["w", (i) => 1 + (i % 6), true],
    ["w", (i) => 50 * (i % 4), false],
    ["w", (i) => i % 2, false],
    ["w", (i) => 0.5 + (i % 6), false],
    ["I(gen)", (i) => 1 + (i % 6), false],
  ])("%s as %s is taken for codes: %s", async (term, at, isWarned) => {
    const { warnings } = await fitText(withGen(at).replace("gen", term === "w" ? "w" : "gen"), {
      formula: `yield ~ ${term}`,
    });
    expect(/was fitted as a slope; if they are codes, write factor/.test(warnings.join())).toBe(
      isWarned,
    );
  });
});

describe("the labels that R and pandas write around a matrix are no data", () => {
  const styles = {
    "pandas' counters": (rows) =>
      joined([["", ...rows[0].keys()], ...rows.map((row, t) => [t, ...row])]),
    "pandas' counters with no index": (rows) => joined([[...rows[0].keys()], ...rows]),
    "write.csv's numbers": (rows) =>
      joined([
        ['""', ...rows[0].map((_, c) => `"${c + 1}"`)],
        ...rows.map((row, t) => [`"${t + 1}"`, ...row]),
      ]),
    "write.csv's coordinates": (rows) =>
      joined([
        ['""', ...rows[0].map((_, c) => `"${100 + 2.5 * c}"`)],
        ...rows.map((row, t) => [`"${10 * t + 10}"`, ...row]),
      ]),
    "write.table's": (rows) =>
      joined(
        [rows[0].map((_, c) => `"V${c + 1}"`), ...rows.map((row, t) => [`"${t + 1}"`, ...row])],
        " ",
      ),
    "a pivot's": (rows) =>
      joined([["row", ...rows[0].map((_, c) => c + 1)], ...rows.map((row, t) => [t + 1, ...row])]),
  };
  test.each(Object.entries(styles))("%s", async (_, write) => {
    for (const [rows, cols] of [
      [8, 9],
      [5, 4],
      [30, 5],
    ]) {
      const grid = gridOf(rows, cols, (t, c) => Number((10 + Math.sin(t * t + c)).toFixed(3)));
      expect((await read(write(grid))).grid()).toEqual(grid);
    }
  });

  test("nor are those of a series", async () => {
    const series = range(20).map((t) => [Number((10 + Math.sin(t * t)).toFixed(3))]);
    for (const style of Object.values(styles).slice(0, 2))
      expect((await read(style(series))).grid()).toEqual(series);
  });

  test("among whole numbers, a few counters are only doubted", async () => {
    const warned = async (text) => (await read(text)).warnings.join();
    expect(await warned("0,1\n34,71\n52,19\n")).toMatch(
      "line 1 may hold labels, but was read as data",
    );
    expect(await warned("0,1\n1,0\n1,1\n")).toBe("");
    expect(await warned("0,5.5,2.1,7.3\n1,3.9,8.2,1.4\n")).toMatch(
      "first column counts up like labels",
    );
  });

  test("and the user has the last word", async () => {
    const grid = [
      [0, 1, 2, 3],
      [5.5, 9.5, 2.5, 1.5],
      [4.5, 3.5, 8.5, 7.5],
    ];
    expect((await read(joined(grid), { labels: false })).grid()).toEqual(grid);
    expect((await read(joined(grid), { labels: true })).grid()).toEqual(
      grid.slice(1).map((row) => row.slice(1)),
    );
  });
});

describe("a workbook", () => {
  const book = workbookOf({
    Notes: [["Sown in May"]],
    Trial: [["Yields"], [], HEADER, ...TRIAL],
    Other: [HEADER.with(2, "block"), ...TRIAL.slice(0, 30)],
  });

  test("gives the result of its CSV, from the sheet that has the formula's columns", async () => {
    const result = await fitText(book);
    expectSameFit(result, clean);
    expect(result.input).toMatchObject({ sheet: "Trial", headerLine: 3, records: 60 });
    expect(result.warnings[0]).toMatch('only "Trial" was read; --sheet chooses another');
  });

  test.each(["Other", "other", "3"])("has its sheet chosen as %j", async (sheet) =>
    expect((await fitText(book, { sheet, formula: "yield ~ 1" })).observed).toBe(30),
  );

  test.each([250, 1500])("keeps times that are %i ms apart", async (step) => {
    const rows = range(12).map((t) => [new Date(Date.UTC(2024, 1, 28) + t * step), t / 7]);
    const { dataset } = await read(workbookOf({ A: [["time", "yield"], ...rows] }));
    expect(dataset.axes[0]).toMatchObject({ length: 12, step: step / 1000 });
  });

  test("keeps any text, truth and time", async () => {
    const text = fc
      .stringMatching(/^[a-z][a-z ,;"#<&]{0,6}[a-z]$/)
      .filter((each) => !/^(na|nan|null)$| {2}/.test(each));
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(text, fc.boolean()), { minLength: 4, maxLength: 8 }),
        async (cells) => {
          const rows = cells.map(([word, truth], t) => [
            new Date(Date.UTC(2024, 1, 28, 22 + t)),
            word,
            truth,
            t / 7,
          ]);
          const { dataset } = await read(
            workbookOf({ A: [["time", "word", "truth", "yield"], ...rows] }),
          );
          const { levels, codes } = dataset.variable("word", "text");
          expect(Array.from(codes, (code) => levels[code])).toEqual(cells.map(([word]) => word));
          expect([...dataset.variable("truth", "numeric").values]).toEqual(
            cells.map(([, truth]) => Number(truth)),
          );
          expect([...dataset.variable("yield").values]).toEqual(rows.map((row) => row[3]));
          expect(dataset.axes[0]).toMatchObject({
            length: rows.length,
            unit: "hour",
            firstLabel: "2024-02-28T22:00:00",
          });
        },
      ),
    );
  });

  test.each([
    [book, { sheet: "Fourth" }, /no sheet "Fourth"; the sheets are "Notes", "Trial", "Other"/],
    [csv(), { sheet: "1" }, /--sheet is for .xlsx/],
    [workbookOf({ A: [] }), {}, /empty/],
    [zipSync({ "trial.csv": Buffer.from(csv()) }), {}, /a zip archive, but no .xlsx/],
    [book.subarray(0, 500), {}, /the workbook cannot be read/],
    [gzipSync(csv()).subarray(0, 200), {}, /the gzip file is damaged/],
  ])("or an archive is refused: %#", (content, options, message) =>
    expectRejection(fitText(content, options), message),
  );

  test("is refused before a vast rectangle is filled", () =>
    expectRejection(
      fitText(workbookOf({ A: range(400).map(() => [1]) }, { columnName: () => "XFD" })),
      /spans 400 x 16384 cells/,
      "too-large",
    ));
});

test("a .gz gives the result of what it holds, in one member or several", async () => {
  const [head, tail] = [csv().slice(0, 300), csv().slice(300)];
  for (const content of [gzipSync(csv()), Buffer.concat([gzipSync(head), gzipSync(tail)])])
    expectSameFit(await fitText(content), clean);
});
