import { zipSync } from "fflate";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { shownByCode, shownByNumber } from "../../src/fit/input/workbook/dates.js";
import { LatticeError } from "../../src/numerics/errors.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import { csv, expectRejection, fitText, HEADER, joined, read, TRIAL } from "./support.js";
import { partsOf, STYLES, workbookOf, zipped } from "./workbook.js";

const PLOTS = TRIAL.slice(0, 15);
const TABLE = [HEADER, ...PLOTS];
const YIELDS = gridOf(3, 5, (t, c) => PLOTS[5 * t + c][3]);
const changed = (...cells) =>
  cells.reduce((rows, [t, c, value]) => rows.with(t, rows[t].with(c, value)), TABLE);
const words = (dataset, name) => {
  const { levels, codes } = dataset.variable(name, "text");
  return Array.from(codes, (code) => levels[code] ?? null);
};

/** The yields, and the warnings once they have been asked for. */
async function yields(content, options = {}) {
  const found = await read(content, options, ["yield"], ["gen"]);
  return { ...found, values: found.grid() };
}
const ofSheet = (sheet, style = {}, options = {}) =>
  yields(workbookOf({ A: sheet }, style), options);

const anyStyle = fc.record(
  Object.fromEntries(Object.entries(STYLES).map(([key, ways]) => [key, fc.constantFrom(...ways)])),
);

test("one table, written in any legal way, reads back exactly", async () => {
  const word = fc
    .array(fc.constantFrom(...`ab,;"'#<&é€🌾\\`), { minLength: 1, maxLength: 5 })
    .map((marks) => `w${marks.join("")}`);
  const record = fc.tuple(word, fc.boolean(), fc.integer({ min: -1e6, max: 1e6 }), fc.nat(5));
  const drawn = new Set();
  await fc.assert(
    fc.asyncProperty(
      anyStyle,
      fc.array(record, { minLength: 6, maxLength: 6 }),
      async (style, records) => {
        Object.entries(style).forEach((way) => drawn.add(`${way}`));
        const rows = records.map(([text, truth, number, kind], t) => [
          new Date(Date.UTC(2024, 2, 10, 5 + t)),
          t % 2 ? null : t,
          kind ? text : "#REF!",
          truth,
          number / 7,
        ]);
        const header = ["time", "dose", "gen", "truth", "yield"];
        const sheets = {
          Chart: { isChart: true },
          Old: { rows: [header, ...rows.slice(3)], state: "veryHidden" },
          Key: header.map((name) => [name, "means this", 3]),
          Data: {
            rows: [header, ...rows, ["Total", null, null, null, 99]],
            merges: [1, 3, 5].map((t) => [t, 1, t + 1, 1]),
            totals: [0, 0, 7, 4],
          },
        };
        const { dataset, reading } = await read(workbookOf(sheets, style), {}, ["yield"], ["gen"]);
        const numbers = (name) => [...dataset.variable(name, "numeric").values];
        expect(numbers("yield")).toEqual(rows.map((row) => row[4]));
        expect(numbers("truth")).toEqual(rows.map((row) => Number(row[3])));
        expect(numbers("dose")).toEqual([0, 0, 2, 2, 4, 4]);
        expect(numbers("time")).toEqual(rows.map(([time]) => time.getTime() / 36e5));
        expect(words(dataset, "gen")).toEqual(
          records.map(([text, , , kind]) => (kind ? text : null)),
        );
        expect(reading).toEqual({
          sheet: "Data",
          records: 6,
          headerLine: style.top + 1,
          passedOver: style.top ? [{ reason: "blank", lines: 2, first: 1 }] : [],
          totalsLines: [style.top + 8],
          errorCells: records.filter(([, , , kind]) => !kind).length || undefined,
        });
      },
    ),
    runs(80),
  );
  expect(drawn.size).toBe(Object.values(STYLES).flat().length);
});

test("a long sheet reads across the pieces in which it is decoded", async () => {
  const rows = range(300).map((t) => [t, `€${"🌾".repeat(200 + (t % 9))}`, t / 7]);
  const { dataset, values } = await ofSheet([["t", "gen", "yield"], ...rows], { escapes: "cdata" });
  expect([words(dataset, "gen"), values.flat()]).toEqual(
    [1, 2].map((k) => rows.map((row) => row[k])),
  );
});

describe("dates", () => {
  afterEach(() => vi.unstubAllEnvs());
  const labelsOf = async (cells, style = {}) => {
    const rows = [["t", "when", "yield"], ...cells.map((cell, t) => [t, cell, t])];
    return words((await ofSheet(rows, style)).dataset, "when");
  };
  const serial = (days) => ({ xml: ` s="1"><v>${days}</v>` });

  test.each([
    ["UTC", 0],
    ["Asia/Tokyo", -540],
    ["America/New_York", 300],
  ])("are the same in %s", async (zone, offset) => {
    vi.stubEnv("TZ", zone);
    expect(new Date(Date.UTC(2024, 0)).getTimezoneOffset()).toBe(offset);
    // New York has no 02:30 on that day.
    const labels = ["2024-03-09", "2024-03-10T02:30:00", "1999-12-31T23:59:59.500"];
    const moments = labels.map((label) => new Date(label.includes("T") ? `${label}Z` : label));
    for (const dates of STYLES.dates.filter((way) => way !== "iso"))
      expect(await labelsOf(moments, { dates })).toEqual(labels);
    const stamps = [...labels, "14:30:00", "2024-02-30", "2024-01-01T09:00:00+09:00"];
    expect(await labelsOf(stamps.map((stamp) => ({ xml: ` t="d"><v>${stamp}</v>` })))).toEqual(
      stamps.with(3, "1899-12-30T14:30:00"),
    );
  });

  test("of early 1900 are Excel's, a duration runs on evenly, and no date lies past 9999", async () => {
    expect(await labelsOf([1, 59, 60, 61, 3e6].map(serial))).toEqual([
      ...["1900-01-01", "1900-02-28", "1900-02-29", "1900-03-01"],
      null,
    ]);
    expect(await labelsOf([0, 1].map(serial), { dateFormat: "[h]:mm" })).toEqual([
      "1899-12-30",
      "1899-12-31",
    ]);
  });

  test("are told from numbers by their format", () => {
    const codes = [
      "mmm",
      'yyyy"年"',
      "mm:ss.00",
      "[mm]",
      "0.0 \\d",
      "#,##0_);(0)",
      "@",
      "[$€-2] 0",
    ];
    expect(codes.map(shownByCode).join()).toBe("date,date,time,time,number,number,number,number");
    const ids = [13, 14, 21, 22, 31, 37, 46, 49, 58, 81];
    expect(ids.map((id) => shownByNumber(id)[0]).join("")).toBe("ndtddntndd");
  });
});

describe("the sheet", () => {
  const MAP = gridOf(3, 5, (t, c) => t + c * c + 0.5);
  const hidden = { rows: TABLE, state: "hidden" };

  test.each([
    ["a dictionary across", [HEADER, ["north", "east", "variety", "t/ha"]]],
    [
      "a summary",
      [
        ["gen", "yield"],
        ["a", 1],
        ["b", 2],
      ],
    ],
    ["a stray far cell", [["note"], ...Array(400).fill([]), [...Array(16000).fill(null), 1]]],
    ["a map", MAP],
    ["a hidden twin", hidden],
  ])("with the data is preferred to %s", async (_, Other) => {
    const { reading, warnings } = await yields(workbookOf({ Other, Data: TABLE }));
    expect(reading.sheet).toBe("Data");
    expect(warnings[0]).toMatch('only "Data" was read');
  });

  test("of a map is preferred to notes, and a hidden one is read by name", async () => {
    const book = workbookOf({ Key: [["yield", "t/ha"]], Map: MAP, Raw: hidden });
    expect((await yields(book)).values).toEqual(MAP);
    expect((await yields(book, { sheet: "Raw" })).values).toEqual(YIELDS);
  });

  test.each([
    [{ A: TABLE, B: [["x"]], C: TABLE }, {}, /sheets "A", "C" each have .* --sheet/],
    [{ A: [["Cover"]], B: hidden }, {}, /a hidden one is read only if --sheet names it: "B"/],
    [{ A: { isChart: true }, B: TABLE }, { sheet: "1" }, /"A" has no cells/],
    [{ A: [], B: TABLE }, { sheet: "A" }, /"A" is empty/],
    [{ A: [], B: [] }, {}, /workbook is empty/],
  ])("is not guessed: %#", (sheets, options, message) =>
    expectRejection(yields(workbookOf(sheets), options), message),
  );
});

describe("a field map", () => {
  const labelled = [[null, 1, 2, 3, 4, 5], ...YIELDS.map((row, t) => [t + 1, ...row])];
  const shifted = labelled.map((row) => [null, null, ...row]);

  test.each([
    ["in column B", workbookOf({ A: labelled }, { left: 1, top: 2 })],
    ["under a title in column A", workbookOf({ A: [["Field 7"], ...shifted] })],
    [
      "under a merged title",
      workbookOf({ A: { rows: [["Field 7"], ...labelled], merges: [[0, 0, 0, 5]] } }),
    ],
    ["under a year", workbookOf({ A: [[2024], ...shifted] })],
    ["saved as text", joined(shifted)],
  ])("%s loses its labels", async (_, content) =>
    expect((await yields(content)).values).toEqual(YIELDS),
  );

  test.each([null, "#REF!"])("with %s for a label draws a warning", async (lost) => {
    const { warnings } = await ofSheet(labelled.with(0, labelled[0].with(1, lost)), { left: 1 });
    expect(warnings[0]).toMatch("line 1 may hold labels");
  });

  test("has errors as gaps, and no merged plots", async () => {
    const rows = YIELDS.with(1, YIELDS[1].with(0, "#DIV/0!"));
    expect((await ofSheet(rows)).values).toEqual(YIELDS.with(1, YIELDS[1].with(0, null)));
    await expectRejection(
      ofSheet({ rows: labelled, merges: [[2, 2, 2, 3]] }),
      /C3:D3 .* are merged/,
    );
    await expectRejection(
      ofSheet({ rows: labelled, merges: [[2, 2, 3, 2]] }),
      /C3:C4 .* are merged/,
    );
  });
});

describe("merged cells", () => {
  test("give their value to each cell, whatever lies hidden there", async () => {
    const { dataset, values } = await ofSheet({
      rows: TABLE,
      merges: [
        [1, 0, 5, 0],
        [2, 2, 4, 2],
      ],
    });
    expect(values).toEqual(YIELDS);
    expect(words(dataset, "gen")).toEqual(PLOTS.map((_, i) => PLOTS[i > 0 && i < 4 ? 1 : i][2]));
  });

  test("in a header of two rows, or in every column of a record, stand once", async () => {
    const rows = [
      ["Place", null, "gen", "yield"],
      ["row", "col"],
      ...PLOTS.flatMap((plot) => [plot, []]),
    ];
    const merges = range(16).flatMap((t) => range(4).map((c) => [2 * t, c, 2 * t + 1, c]));
    const { values, reading } = await ofSheet({ rows, merges: [[0, 0, 0, 1], ...merges.slice(2)] });
    expect([values, reading.headerLine, reading.records]).toEqual([YIELDS, 2, 15]);
  });

  test("across a row with nothing else make a gap in a series, and no record elsewhere", async () => {
    const sheet = {
      rows: [["t", "dose", "yield"], [1, 5, 2], [], [2, null, 3]],
      merges: [[1, 1, 3, 1]],
    };
    expect((await ofSheet(sheet, {}, { series: true })).values.flat()).toEqual([2, null, 3]);
    expect((await ofSheet(sheet)).values.flat()).toEqual([2, 3]);
  });

  test("are refused in the response, unless they mark it as missing", async () => {
    await expectRejection(
      ofSheet({ rows: TABLE, merges: [[2, 3, 3, 3]] }, { left: 1 }),
      /cells E3:E4 of the sheet "A" are merged/,
    );
    const lost = { rows: changed([1, 2, "lost"]), merges: [[1, 2, 1, 3]] };
    await expectRejection(ofSheet(lost), /C2:D2 .* pass "lost" to --na/);
    expect((await ofSheet(lost, {}, { na: ["lost"] })).values[0][0]).toBe(null);
  });
});

describe("a formula", () => {
  const [bare, zero, seven] = [undefined, 0, 7].map((value) => ({ formula: "A1", value }));
  const asked = { awaitsCalculation: true };
  const array = { xml: '><f t="array" ref="C2:D2">A1</f><v>0</v>' };

  test.each([
    [
      changed([2, 3, bare], [4, 3, bare]),
      {},
      /cell D3 of the sheet "A" \(and 1 more\) .* no result; open/,
    ],
    [changed([2, 3, zero]), asked, /cell D3 .* never calculated, and stores 0/],
    [changed([1, 2, array], [1, 3, 0]), asked, /cell D2 .* stores 0/],
    [changed([2, 0, bare]), {}, /cell A3 .* never calculated/],
    [changed([0, 3, bare]), {}, /cell D1 .* never calculated/],
    [[HEADER, Array(4).fill(bare)], {}, /no records.* cell A2 .* never calculated/],
  ])("that was never calculated is refused: %#", (rows, style, message) =>
    expectRejection(ofSheet(rows, style), message),
  );

  test.each([
    [changed([2, 3, zero]), {}, /cell D3 .* perhaps was never calculated/],
    [changed([2, 3, zero], [3, 3, seven]), asked, /cell D3 .* perhaps/],
    [[...TABLE, [null, null, null, bare]], {}, /cell D17 .* never calculated, and was passed over/],
    [changed([15, 3, { formula: "SUM(D2:D15)", value: 9 }]), {}, /cell D16 .* sums up its column/],
    [changed([2, 3, "#NUM!"]), {}, /cell D3 .* error value, which was read as missing/],
    [{ rows: TABLE, hiddenRows: [3, 4] }, {}, /2 hidden rows, from line 4 on/],
    [changed([2, 3, zero], [3, 3, seven]), {}, /^$/],
    [changed([2, 2, bare], [3, 2, "#REF!"]), asked, /^$/],
    [changed([2, 3, { xml: ' t="str"><f>""</f><v></v>' }]), {}, /^$/],
  ])(
    "or another cell draws a warning only if it is used and in doubt: %#",
    async (rows, style, message) =>
      expect((await ofSheet(rows, style)).warnings.join()).toMatch(message),
  );
});

test("a doubt about a cell goes only to its own group", async () => {
  const rows = [HEADER, ...TRIAL.with(0, TRIAL[0].with(3, "#REF!"))];
  const fits = await fitText(workbookOf({ A: rows }), { formula: "yield ~ 1", by: "col" });
  expect(fits.map(({ warnings }) => /cell D2/.test(warnings.join()))).toEqual(
    range(5).map((k) => k === 0),
  );
});

test("a part may declare a Western code page", async () => {
  const parts = Object.entries(partsOf({ A: changed([1, 2, "Brûlé"]).slice(0, 2) })).map(
    ([name, xml]) => [
      name,
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${xml}`, "latin1"),
    ],
  );
  expect(words((await read(zipSync(Object.fromEntries(parts)))).dataset, "gen")).toEqual(["Brûlé"]);
});

test("--decimal is for numbers typed as text, and leaves stored ones alone", async () => {
  const { values } = await ofSheet(
    [
      ["t", "yield"],
      [1, 1.234],
      [2, "2,5"],
    ],
    {},
    { decimal: "," },
  );
  expect(values.flat()).toEqual([1.234, 2.5]);
});

test("an error that was saved as text is no level", async () => {
  const { dataset, warnings } = await read(csv(changed([1, 2, "#REF!"]).slice(1)));
  expect(words(dataset, "gen")[0]).toBe(null);
  expect(warnings[0]).toMatch('line 2, column "gen": "#REF!" is a spreadsheet\'s error value');
});

describe("a damaged workbook", () => {
  const sheet = { rows: [...TABLE, ["Total"]], merges: [[1, 0, 5, 0]], totals: [0, 0, 16, 3] };
  const parts = partsOf({ A: sheet }, { strings: "shared" });
  const outcome = (content) =>
    yields(content).then(
      ({ values }) => values,
      (error) => void expect(error).toBeInstanceOf(LatticeError),
    );

  test("with any byte changed, or cut short, is refused or read as it was", () => {
    const books = STYLES.level.map((level) => zipped(parts, { level }));
    return fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...books),
        fc.nat(),
        fc.nat(255),
        async (book, draw, flip) => {
          const at = 4 + (draw % (book.length - 4));
          const damaged = flip % 8 ? book.with(at, book[at] ^ flip) : book.subarray(0, at);
          expect([undefined, YIELDS]).toContainEqual(await outcome(damaged));
        },
      ),
      { ...runs(300), unbiased: true },
    );
  });

  test("with one digit changed fails its checksum", () => {
    const book = Buffer.from(zipped(parts, { level: 0 }));
    book[book.indexOf(`<v>${YIELDS[0][0]}`) + 3] ^= 1;
    return expectRejection(yields(book), /its part "xl\/tabs\/0.xml" is damaged/);
  });

  test("with any part spoilt gives no internal error", async () => {
    const junk = fc.constantFrom(
      "",
      "<",
      '"',
      "-1",
      "9999999",
      "</row>",
      "&#x110000;",
      "<c/>",
      "%",
    );
    let refused = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(parts)),
        fc.nat(),
        junk,
        async (name, draw, text) => {
          const pieces = parts[name].split(/\b/);
          const spoilt = pieces.with(draw % pieces.length, text).join("");
          refused += Number(!(await outcome(zipped({ ...parts, [name]: spoilt }, { level: 0 }))));
        },
      ),
      { ...runs(200), unbiased: true },
    );
    expect(refused).toBeGreaterThan(50);
  });

  test.each([
    ["tabs/0.xml", /<\/worksheet>/, "", /"xl\/tabs\/0.xml" is not well-formed/],
    ["tabs/0.xml", /<\/row>/, "</c>", /not well-formed/],
    ["tabs/0.xml", 'r="B2"', 'r="2B"', /"2B" is not the place of a cell/],
    ["tabs/0.xml", 'r="D2"', 'r="B2"', /cell B2 of the sheet "A" has two values/],
    ["tabs/0.xml", 't="s"><v>0', 't="s"><v>99', /cell A1 .* a text that is lost/],
    ["tabs/0.xml", 't="s"', 't="q"', /unknown type "q"/],
    ["tabs/0.xml", 't="s"><v>0', 't="b"><v>2', /neither true nor false/],
    ["tabs/0.xml", /<mergeCell .*?>/, '<mergeCell ref="A1:Z99"/>$&', /A2:A6 .* overlaps/],
    ["tabs/0.xml", 'r:id="t"', 'r:id="u"', /a table of the sheet "A" is lost/],
    ["book.xml", /<sheet .*?>/, "$&$&", /two sheets are in its part/],
    ["book.xml", "r0", "r9", /does not say where the sheet "A" is/],
    ["book.xml", /workbook\b/g, "document", /no .xlsx workbook/],
    ["_rels/book.xml.rels", "looks", "lost", /cell A2 .* a style that is lost/],
    ["_rels/book.xml.rels", "tabs/0", "lost", /lacks its part "xl\/lost.xml"/],
  ])("is refused with the cause: %s, %s", (name, from, to, message) =>
    expectRejection(
      yields(zipped({ ...parts, [`xl/${name}`]: parts[`xl/${name}`].replace(from, to) })),
      message,
    ),
  );

  test("is refused by the size that it declares, and by what its repeated texts come to", async () => {
    const book = Buffer.from(zipSync({ "xl/workbook.xml": Buffer.from("<workbook/>") }));
    book.writeUInt32LE(2e8, book.indexOf("PK\x01\x02") + 24);
    await expectRejection(read(book), /unpacks to 200000000 bytes/, "too-large");
    const rows = [
      [1, "w".repeat(30_000)],
      ...Array(19).fill([1, 2]),
      [...Array(200).fill(null), 1],
    ];
    const merges = [[0, 1, 19, 199]];
    await expectRejection(ofSheet({ rows, merges }), /limit of 100000000 characters/, "too-large");
  });
});
