import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LatticeError } from "../../src/numerics/errors.js";
import { gridOf } from "../../src/testing/dense.js";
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

const clean = await fitText(csv());
const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) =>
  Buffer.from(text.replaceAll("œ", "\x9c").replaceAll("–", "\x96"), "latin1");
const quoted = (row) => row.map((field) => `"${field}"`);
const withYield = (spell) => TRIAL.map((record, i) => record.with(3, spell(record[3], i)));
const commas = withYield((value) => String(value).replace(".", ","));
const numbered = TRIAL.map((record, i) => [`"${i + 1}"`, ...quoted(record)]);

describe("a table gives the clean file's result", () => {
  test.each(
    Object.entries({
      "a byte-order mark": Buffer.from(`\ufeff${csv()}`),
      "UTF-16": utf16(`\ufeff${csv()}`),
      "UTF-16, big-endian": utf16(`\ufeff${csv()}`).swap16(),
      "UTF-16 with no mark": utf16(csv()),
      "UTF-16, big-endian, with no mark": utf16(csv()).swap16(),
      "Windows-1252": windows1252(csv()),
      "decomposed accents and a no-break space": csv()
        .normalize("NFD")
        .replace("t 66", "t\u00a066"),
      "CRLF and Ctrl-Z": `${csv().replaceAll("\n", "\r\n")}\x1a`,
      CR: csv().replaceAll("\n", "\r"),
      tabs: joined([HEADER, ...TRIAL], "\t"),
      pipes: joined([HEADER, ...TRIAL], " | "),
      "a space for a tab in the header": `row col\tgen\tyield\n${joined(TRIAL, "\t")}`,
      "semicolons with decimal commas": `sep=;\n${joined([HEADER, ...commas], ";")}`,
      "quoted decimal commas": joined([HEADER, ...commas].map(quoted)),
      "spaces with decimal commas": joined([HEADER, ...commas].map(quoted), "  "),
      "a title": `Yield by row and col, 1911\nPlots: 60\n\n${csv()}`,
      "a title that a spreadsheet padded": `Yield,,,\n,,,\n${csv()},,,\n`,
      "empty rows and comments": csv().replaceAll("\n3,", '\n\n,,,\n# it\'s "wet"\n#note\n3,'),
      "a commented header": `# trial\n# ${csv()}`,
      "write.csv's row names": joined([quoted(["", ...HEADER]), ...numbered]),
      "write.table's row names": joined([quoted(HEADER), ...numbered], " "),
      "a delimiter that ends each record": csv(TRIAL.map((record) => [...record, ""])),
      "a repeated header": csv(TRIAL.slice(0, 20)) + csv(TRIAL.slice(20)),
      "other spellings of the names": csv(TRIAL, ["Row", "COLUMN", " Gen ", "YIELD"]),
      "an unused column of anything": csv(
        TRIAL.map((record, i) => [...record, ['"a, ""b""\nc"', '"5\\" tall"', "7"][i % 3]]),
        [...HEADER, "note"],
      ),
      "records in reverse": csv(TRIAL.toReversed()),
    }),
  )("with %s", async (_, content) => expectSameFit(await fitText(content), clean));

  test.each(["", "NA", "NaN", ".", "#N/A", "-99"])(
    "with %j for an absent record",
    async (marker) => {
      const absent = await fitText(csv(TRIAL.toSpliced(7, 1)));
      for (const field of [2, 3]) {
        const marked = csv(TRIAL.with(7, TRIAL[7].with(field, marker)));
        expectSameFit(await fitText(marked, { na: ["-99"] }), absent);
      }
    },
  );
});

describe("numbers", () => {
  const column = (values, delimiter) =>
    joined([["row", "yield"], ...values.map((v, i) => [i + 1, v])], delimiter);

  test.each([
    [["1,234.5", "987.25", "12,000"], "\t", {}, [1234.5, 987.25, 12000]],
    [["1.234,5", "987,25", "12 000"], ";", {}, [1234.5, 987.25, 12000]],
    [["1,234", "2,500"], ";", {}, [1.234, 2.5]],
    [["1,234", "2,500"], "\t", { decimal: "." }, [1234, 2500]],
    [["1.234", "2.5"], ";", {}, [1.234, 2.5]],
    [["\u22121.5", "+.5E+01", "1.5D-01", "-99.0"], ",", { na: ["-99"] }, [-1.5, 5, 0.15, null]],
  ])("%j are read", async (values, delimiter, options, expected) => {
    expect((await read(column(values, delimiter), options)).grid().flat()).toEqual(expected);
  });

  test.each([
    [["1,234", "2,500"], "\t"],
    [["1.234", "2.500"], ";"],
  ])("%j could be thousands, and are not guessed", (values, delimiter) =>
    expectRejection(
      fitText(column(values, delimiter), { formula: "yield ~ 1" }),
      /line 2.*--decimal/,
    ),
  );
});

describe("a refusal names the line and the cause", () => {
  const regressor = (spell) => csv(TRIAL.map((record, i) => record.with(2, spell(i))));

  test.each([
    ...["2O.5", "20..1", "0x10", "Inf", "1e999", '"20,5"', '"20,500"', "#DIV/0!"].map((typo) => [
      csv(withYield((value, i) => (i === 8 ? typo : value))),
      /^input: line 10, column "yield": ".*" is not a finite number/,
    ]),
    [regressor((i) => (i === 8 ? "1O" : i)), /line 10, column "gen": "1O" is not.*factor\(\)/],
    [regressor((i) => `${i}.5 kg`), /line 2, column "gen": "0.5 kg" is not/],
    [csv([...TRIAL, TRIAL[6]]), "line 62: duplicate cell: row = 2, col = 2 is also on line 8"],
    [csv(TRIAL.with(3, [1, 4, 20])), "line 5 has 3 fields, but there are 4 columns"],
    [csv(TRIAL.with(0, [1, 1, "A", 20, 5])), "line 2 has 5 fields"],
    [csv(commas), "line 2 has 5 fields"],
    [csv(TRIAL.with(3, [1, 4, '"A', 20])), "line 5: a quotation mark is not closed"],
    [csv(TRIAL.with(3, [1, 4, '"A"B', 20])), "line 5: a quotation mark is not closed"],
    [csv(withYield(() => 5)), "the response yield is constant: it is 5 in every cell, from line 2"],
    [csv(TRIAL.slice(0, 3)).replace("Brûlé", "X"), /cells than coefficients/],
    [csv(withYield(() => "NA")), "yield is missing in every cell"],
    [regressor(() => ""), "gen is missing in every cell"],
    [
      csv(TRIAL, ["row", "col", "variety", "yield"]),
      'no column "gen"; the columns are "row", "col", "variety"',
    ],
    [csv(TRIAL, ["row", "col", "yield", "yield"]), '2 columns named "yield"'],
    [csv([]), "no records below the header on line 1"],
    ["\n \n", "the file is empty"],
    ["yield\n1\n\n2\n3\n", "line 3 is blank"],
    [Buffer.from("PK\x03\x04"), "workbook"],
    [Buffer.from("row,col\n1,\0"), "line 2 has a zero byte"],
    [
      Buffer.concat([Buffer.from(csv()), Buffer.from([0xe9])]),
      "line 62 has a byte that is not UTF-8",
    ],
  ])("%#: $1", (content, message) => expectRejection(fitText(content), message));

  test("what is doubtful but readable gets a warning", async () => {
    const warned = async (content, options) =>
      (await fitText(content, options)).warnings.join("\n");
    expect(await warned(regressor((i) => ["a", "b", "8001"][i % 3]))).toMatch(
      /line 4.*read as a factor/,
    );
    expect(await warned(regressor((i) => ["a", "b", "A"][i % 3]))).toMatch(/line 4.*only in case/);
    expect(await warned(csv(withYield((value, i) => (i === 2 ? -9999 : value))))).toMatch(
      /line 4: yield is -9999.*--na/,
    );
    expect(await warned(windows1252(csv()))).toMatch("read as Windows-1252");
    expect(
      await warned(
        regressor((i) => [1, 2, "x"][i % 3]),
        { formula: "yield ~ factor(gen)" },
      ),
    ).not.toMatch("line");
  });
});

describe("properties", () => {
  const value = fc.option(
    fc.integer({ min: -99999, max: 99999 }).map((n) => n / 100 + 0),
    { freq: 8 },
  );
  const dialect = fc.record({
    marks: fc.constantFrom(
      [",", "."],
      [";", ","],
      [";", "."],
      ["\t", "."],
      ["\t", ","],
      [" ", "."],
      [" ", ","],
    ),
    missing: fc.constantFrom("NA", "NaN", "."),
    isQuoted: fc.boolean(),
    title: fc.constantFrom("", "Field notes\n", "# made in 1911\n\n"),
    newline: fc.constantFrom("\n", "\r\n", "\r", "\n\n"),
    encode: fc.constantFrom(
      String,
      (text) => Buffer.from(`\ufeff${text}`),
      (text) => utf16(`\ufeff${text}`),
    ),
  });
  const lattice = fc
    .tuple(fc.integer({ min: 2, max: 7 }), fc.integer({ min: 1, max: 7 }))
    .chain(([rows, cols]) =>
      fc.tuple(
        fc.tuple(...gridOf(rows, cols, () => value).map((row) => fc.tuple(...row))),
        fc.shuffledSubarray(gridOf(rows, cols, (t, c) => [t, c]).flat(), {
          minLength: rows * cols,
        }),
      ),
    );

  test("any lattice, in any order and dialect, reads back exactly", () =>
    fc.assert(
      fc.asyncProperty(
        lattice,
        dialect,
        async ([grid, cells], { marks, missing, isQuoted, title, newline, encode }) => {
          const records = cells.map(([t, c]) => [
            c + 1,
            grid[t][c]?.toFixed(2).replace(".", marks[1]) ?? missing,
            t + 1,
          ]);
          const rows = [["col", "yield", "row"], ...records].map((row) =>
            isQuoted ? quoted(row) : row,
          );
          const content = encode((title + joined(rows, marks[0])).replaceAll("\n", newline));
          expect((await read(content)).grid()).toEqual(grid);
        },
      ),
      runs(150),
    ));

  test("a damaged file gives finite numbers or a typed refusal", () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(6),
      fc.string({ unit: fc.constantFrom(...'019.,;"\n\t -e#NA'), maxLength: 3 }),
    );
    const grid = `ncols 3\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 5 2\n4 4 9\n7 1 3\n`;
    const samples = fc.constantFrom(csv(TRIAL.slice(0, 10)), grid, "1,5,2,6\n4,4,9,0\n7,1,3,2\n");
    return fc.assert(
      fc.asyncProperty(samples, fc.array(edit, { maxLength: 4 }), async (sample, edits) => {
        const damaged = edits.reduce(
          (text, [at, cut, put]) =>
            text.slice(0, at % sample.length) + put + text.slice((at % sample.length) + cut),
          sample,
        );
        const result = await fitText(damaged, { formula: "yield ~ col" }).catch((error) => error);
        if (result instanceof LatticeError) return;
        expect(result).not.toBeInstanceOf(Error);
        for (const { lower, upper } of result.coefficients)
          expect(upper - lower).toBeLessThan(Infinity);
      }),
      runs(150),
    );
  });
});
