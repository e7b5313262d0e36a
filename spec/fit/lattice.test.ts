import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inferAxis } from "../../src/fit/input/lattice/axis.js";
import { range } from "../../src/testing/dense.js";
import { runs } from "../support/settings.js";
import { csv, expectRejection, expectSameFit, fitText, joined, read, TRIAL } from "./support.js";

const moved = (row, col = (c) => c, records = TRIAL) =>
  records.map(([t, c, ...rest]) => [row(t), col(c), ...rest]);
const named = (...names) => [...names, "gen", "yield"];
const clean = await fitText(csv());

describe("coordinates", () => {
  test.each([
    [
      "metres",
      moved(
        (t) => 5412000 + 2.5 * t,
        (c) => 431000 + 1.2 * c,
      ),
      named("Northing (m)", "Easting (m)"),
    ],
    ["descending", moved((t) => 100 - 3 * t), named("y", "x")],
    [
      "both descending",
      moved(
        (t) => -t,
        (c) => -c,
      ),
      named("row", "col"),
    ],
    [
      "degrees, rounded",
      moved(
        (t) => (52 - t / 120).toFixed(5),
        (c) => (c / 120 - 3).toFixed(5),
      ),
      named("lat", "lon"),
    ],
    [
      "single precision",
      moved(
        (t) => Math.fround(52 + t / 120),
        (c) => Math.fround(c / 120),
      ),
      named("lat", "lon"),
    ],
    [
      "noisy sums",
      TRIAL.map(([t, c, ...rest]) => [t / 10 + c / 7 - c / 7, c, ...rest]),
      named("y", "x"),
    ],
    [
      "labels",
      moved(
        (t) => `R${t}`,
        (c) => "ABCDE"[c - 1],
      ),
      named("row", "col"),
    ],
    [
      "months",
      moved((t) => new Date(Date.UTC(2023, t + 5, 0)).toISOString().slice(0, 10)),
      named("row", "range"),
    ],
    [
      "weeks",
      moved((t) => new Date(Date.UTC(2024, 1, 7 * t)).toISOString().slice(0, 10)),
      named("row", "col"),
    ],
  ])("in %s give the clean result", async (_, records, header) => {
    expectSameFit(await fitText(csv(records, header)), clean);
  });

  test("keep the file's values in a formula, and a label stands for its number", async () => {
    const formula = "yield ~ row + col";
    const plain = await fitText(csv(), { formula });
    const metres = await fitText(csv(moved((t) => 100 - 4 * t)), { formula });
    expect(metres.coefficients[1].estimate).toBeCloseTo(plain.coefficients[1].estimate / -4, 12);
    expect(metres.axes[0]).toEqual({ name: "row", length: 12, start: 52, step: 4 });
    const labelled = csv(moved((t) => `R${t}`).toReversed());
    const slope = await fitText(labelled, { formula });
    expectSameFit(slope, plain);
    expect(slope.warnings[0]).toMatch('labels of "row" enter the formula as the numbers');
    const { coefficients } = await fitText(labelled, { formula: "yield ~ factor(row) - 1" });
    expect(coefficients.map(({ name }) => name)).toEqual(
      range(12).map((t) => `factor(row)R${t + 1}`),
    );
  });

  test("phi1 runs along --row, and one flag implies the other", async () => {
    const usual = await fitText(csv(), { order: [2, 1] });
    for (const flags of [{ row: "col", col: "row" }, { row: "col" }, { col: "row" }]) {
      const turned = await fitText(csv(), { ...flags, order: [1, 2] });
      expect([turned.rows, turned.cols]).toEqual([5, 12]);
      expect(turned.phi1[0]).toBeCloseTo(usual.phi2[0], 12);
      expectSameFit({ ...turned, order: [2, 1] }, usual);
    }
  });

  test.each([(t) => t, (t) => `R${t}`, (t) => (t / 120).toFixed(5)])(
    "leave a gap where records are absent: %s",
    async (row) => {
      const isGap = ([t, c]) => t === 2 || t === 6 || t === 7 || (t === 12 && c === 5);
      const { grid } = await read(
        csv(
          moved(
            row,
            undefined,
            TRIAL.filter((record) => !isGap(record)),
          ),
        ),
      );
      expect(grid().flat()).toEqual(TRIAL.map((record) => (isGap(record) ? null : record[3])));
    },
  );

  test("an empty margin changes nothing but the size", async () => {
    const wider = await fitText(csv([...TRIAL, ...range(5).map((c) => [0, c + 1, "NA", "NA"])]));
    expect(wider.rows).toBe(13);
    expectSameFit(wider, clean);
  });

  test("--step shows gaps that the coordinates alone cannot", async () => {
    const content = csv(moved((t) => 2 * t));
    const { dataset, warnings } = await read(content);
    expect([dataset.axes[0].length, warnings]).toEqual([
      12,
      [expect.stringMatching("row goes by 2")],
    ]);
    expect((await read(content, { step: [1, 1] })).dataset.axes[0].length).toBe(23);
    await expectRejection(read(content, { step: [3, 1] }), /no lattice.*--step/);
  });

  test("any origin, step, rounding and set of gaps is recovered", () => {
    const steps = fc.constantFrom(
      [1, 0],
      [30, 0],
      [2.51, 2],
      [0.1, 1],
      [1 / 3, 2],
      [1 / 120, 5],
      [1 / 120, 4],
      [1 / 3600, 6],
    );
    const gaps = fc.array(fc.constantFrom(1, 1, 1, 1, 2, 5), { maxLength: 150, size: "max" });
    fc.assert(
      fc.property(
        steps,
        fc.integer({ min: -1e6, max: 1e6 }),
        gaps,
        fc.integer({ min: 2, max: 4 }),
        ([step, digits], origin, rest, copies) => {
          const indices = [1, ...rest]
            .reduce((all, gap) => [...all, all.at(-1) + gap], [0])
            .flatMap((i) => Array(copies).fill(i));
          const values = Float64Array.from(indices, (i) =>
            Number((origin / 7 + i * step).toFixed(digits)),
          );
          const axis = inferAxis(values, () => ({ place: "", text: "" }));
          expect(
            Array.from(values, (value) => Math.floor((value - axis.origin) / axis.spacing + 0.5)),
          ).toEqual(indices);
        },
      ),
      runs(200),
    );
  });
});

describe("a series", () => {
  const values = TRIAL.map((record) => record[3]);
  const options = { formula: "yield ~ 1" };

  test("is found from a lone coordinate, a lone column or --series", async () => {
    const timed = await fitText(
      joined([["year", "yield"], ...values.map((v, i) => [1900 + i, v])]),
      options,
    );
    expect([timed.rows, timed.cols, timed.phi2]).toEqual([60, 1, []]);
    expectSameFit(await fitText(`yield\n${values.join("\n")}`, options), timed);
    expectSameFit(await fitText(values.join("\n"), options), timed);
    expectSameFit(await fitText(csv(), { ...options, series: true }), timed);
    const across = await fitText(values.join(" "), options);
    expectSameFit({ ...across, order: across.order.toReversed() }, timed);
  });

  test("numbers its records as row, unless the table has such a column", async () => {
    expect((await read("a,yield\n7,1\n3,2\n", { series: true })).grid("row")).toEqual([[1], [2]]);
    expect((await read("row,yield\n7,1\n3,2\n", { series: true })).grid("row")).toEqual([[7], [3]]);
  });
});

describe("is refused", () => {
  const stray = (row, col = 2) => csv(TRIAL.with(6, [row, col, "A", 20]));
  const scattered = csv(
    TRIAL.map(([, , ...rest], i) => [Math.sin(i).toFixed(4), Math.cos(3 * i).toFixed(4), ...rest]),
  );

  test.each([
    [
      stray(2.5),
      {},
      'line 8, column "row": the points lie on no lattice: 2.5 is off the steps of 1',
    ],
    [stray(2, 2.1), {}, 'line 8, column "col": the points lie on no lattice: 2.1'],
    [csv(moved((t) => 10 * t).with(6, [21, 2, "A", 20])), {}, /line 8.*21 is off the steps of 10/],
    [csv(moved((t) => t + (t > 6 ? 0.4 : 0))), {}, /line \d+.*no lattice/],
    [
      joined([["t", "yield"], ...[1, 2, 3, 3.5, 5, 6, 7, 8, 9].map((t) => [t, t])]),
      {},
      /line 5.*3.5 is off/,
    ],
    [scattered, {}, /line \d+.*no lattice/],
    [stray(""), {}, 'line 8, column "row": the coordinate is missing'],
    [stray("2x"), {}, 'line 8, column "row": "2x" is not a finite number'],
    [csv(moved((t) => (t === 3 ? "Q3" : `R${t}`))), {}, 'line 12, column "row": "Q3" has no place'],
    [csv(moved((t) => `2023-02-${18 + t}`)), {}, '"2023-02-29" has no place'],
    [csv(TRIAL, named("a", "b")), {}, "no coordinates were found"],
    [csv(TRIAL, named("row", "b")), {}, /line 3: duplicate cell: row = 1 .*--row and --col/],
    [csv(), { row: "row", col: "ROW" }, 'both name "row"'],
    [csv(), { row: "plot" }, 'no column "plot"'],
  ])("%#: $2", (content, options, message) => expectRejection(fitText(content, options), message));

  test.each([9999, -9999, 1e9, 1e300])("a stray coordinate of %d, before any allocation", (row) =>
    expectRejection(fitText(stray(row)), `line 8: row = ${row} implies a`, "too-large"),
  );

  test("points that leave their lattice nearly empty", () =>
    expectRejection(
      fitText(csv(TRIAL.map(([, , ...rest], i) => [i, (7 * i) % 60, ...rest]))),
      "fill no lattice",
      "too-large",
    ));

  test("but a nearer stray gets a warning", async () => {
    expect((await read(stray(40))).warnings).toEqual([
      expect.stringMatching("line 8: row = 40 implies"),
    ]);
  });
});
