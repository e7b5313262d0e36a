import { writeFileSync } from "node:fs";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { check, loadFixtures } from "../../src/conformance/index.js";
import { FEWEST_NUMBERS, numbersTested } from "../../src/conformance/sampling/cases.js";
import {
  readFields,
  rejectionOf,
  sampleOf,
  TESTS,
} from "../../src/conformance/sampling/judge-fields.js";
import { lawOf, spreadCells } from "../../src/conformance/sampling/law.js";
import {
  chiSquareAbove,
  normalBelow,
  ofCount,
  ofProducts,
  ofSquares,
} from "../../src/conformance/sampling/tails.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { covarianceMatrix, range } from "../../src/testing/dense.js";
import { ar, AR2, ma, maternOf, times } from "../support/models.js";
import { DEPTH, SEED } from "../support/settings.js";
import { factorOf, linear, randomSource } from "./samplers.js";
import { scratch } from "./support.js";

const path = scratch();
const CASES = loadFixtures({ suite: "standard", ops: ["simulate"] }).filter(({ error }) => !error);
const caseOf = (name) => CASES.find(({ id }) => id === `simulate/${name}`);
const verdictOn = (fixture, sampler) => judge(fixture, { output: sampler(fixture.input) });
const sampleFrom = (input, sampler) =>
  sampleOf(lawOf(input.model, input.rows, input.cols), readFields(sampler(input), input));
const sound = linear(factorOf);
const finishing = (finish) => linear(factorOf, { finish });
const eachValue = (change) => finishing((fields) => fields.map((field) => field.map(change)));
const withNoise = (noise) => linear(factorOf, { noise });
const SERIES = caseOf("ar1-series-12x1");
const PLOT = caseOf("ar1-by-ar1-4x5");

describe("a tail bound", () => {
  it("is Chernoff's, at values worked by hand", () => {
    expectClose([ofSquares(20, 10), ofSquares(5, 10)], [5 - 5 * Math.LN2, 5 * Math.LN2 - 2.5], 10);
    expectClose([ofCount(0, 8, 0.5), ofCount(3, 4, 0.25)], [8 * Math.LN2, 2 * Math.log(3)], 10);
    // At a slope of 2/3 the best s is 1/2.
    expectClose([ofProducts(8, 24), ofProducts(-8, 24)], [1, 1].fill(2 + 3 * Math.log(0.75)), 10);
  });

  it("rests on the right distributions", () => {
    // From mpmath: ncdf(1), ncdf(-4), and gammainc(625, 650, regularized=True).
    expectClose([normalBelow(1), normalBelow(-4)], [0.8413447460685429, 3.167124183311992e-5], 10);
    expectClose(
      [chiSquareAbove(3, 2), chiSquareAbove(6, 4)],
      [Math.exp(-1.5), 4 * Math.exp(-3)],
      10,
    );
    expectClose(chiSquareAbove(1300, 1250), 0.1585925109193976, 1e5);
  });
});

describe("the law of a field", () => {
  it.each([
    [times(AR2, ar([0.6], 2))],
    [times(ar([0.2, 0.1, -0.3, 0.1]), ar([]))],
    [
      {
        kind: "sum",
        terms: [
          maternOf(1.5, 3),
          ma([
            [1, 0.4],
            [-0.3, 0.2],
          ]),
        ],
      },
    ],
  ])("whitens exactly, and knows each contrast's variance: %#", (model) => {
    const [law, sigma] = [lawOf(model, 3, 4), covarianceMatrix(model, 3, 4)];
    const whitening = new Matrix(
      Matrix.eye(12)
        .to2DArray()
        .map((unit) => [...law.whiten(Float64Array.from(unit))]),
    );
    expectClose(whitening.transpose().mmul(sigma).mmul(whitening), Matrix.eye(12), 1000);
    const weights = Matrix.columnVector(range(12).map((k) => k % 5));
    expectClose(
      law.varianceOf(Float64Array.from(weights.to1DArray())),
      weights.dot(sigma.mmul(weights)),
      100,
    );
  });

  it("takes the corners, the edges and the middle of a large lattice", () => {
    expect(spreadCells({ rows: 11, cols: 101 }, 9)).toEqual(
      [0, 5, 10].flatMap((t) => [0, 50, 100].map((c) => 101 * t + c)),
    );
    expect(spreadCells({ rows: 1, cols: 100 }, 6)).toEqual([0, 1, 49, 50, 98, 99]);
    expect(spreadCells({ rows: 2, cols: 20 }, 42)).toEqual(range(40));
  });

  it("leaves out the cells that others determine", () => {
    expect(lawOf(maternOf(50, 40), 5, 5).cells.length).toBeLessThan(15);
  });
});

describe("a sound sampler", () => {
  it("passes, in single precision and to six decimals too", () => {
    for (const sampler of [
      sound,
      eachValue(Math.fround),
      eachValue((value) => Number(value.toFixed(6))),
    ]) {
      expect(verdictOn(caseOf("nu-2.5-range-4-4x5"), sampler).status).toBe("passed");
    }
  });

  it("surprises each test no more often than its bound says", () => {
    const [tally, runs] = [{}, 40 * DEPTH];
    let alarms = 0;
    for (const run of range(runs)) {
      const sample = sampleFrom(
        { ...PLOT.input, rows: 3, cols: 4, draws: 60, seed: SEED + run },
        sound,
      );
      alarms += Number(Boolean(rejectionOf(sample, 0.1)));
      for (const [name, tests] of Object.entries(TESTS))
        (tally[name] ??= []).push(...[...tests(sample)].map(({ surprise }) => surprise));
    }
    expect(alarms).toBeLessThanOrEqual(0.1 * runs);
    for (const [name, surprises] of Object.entries(tally)) {
      // The bound on the chance of a surprise of 2 is 0.27, and its true value is near 0.05.
      expect(
        surprises.filter((value) => !(value < 2)).length / surprises.length,
        name,
      ).toBeLessThan(2 * Math.exp(-2));
    }
  });
});

describe("a wrong standard deviation", () => {
  it("has enough numbers against it in every case", () => {
    const counts = CASES.map(({ input }) => numbersTested(input));
    expect(Math.min(...counts)).toBeGreaterThanOrEqual(FEWEST_NUMBERS);
    expect(counts.filter((count) => count < 1e5)).toHaveLength(1);
  });

  it.each([
    ["ar1-by-ar1-1x1", 1.1],
    ["ar1-by-ar1-1x1", 0.9],
    ["paper-model-1-5x7", 1.03],
    ["ma-skew-4x5", 0.97],
  ])("fails %s at a factor of %d", (name, factor) => {
    expect(
      verdictOn(
        caseOf(name),
        eachValue((value) => factor * value),
      ),
    ).toMatchObject({
      kind: "wrong-distribution",
      message: expect.stringContaining("variance"),
    });
  });

  it("is not excused by --digits, and gets no guess", async () => {
    const options = { suite: "standard", ids: [PLOT.id, "simulate/ma-skew-4x5"], digits: 1 };
    const report = await check({ simulate: eachValue((value) => 1.1 * value) }, options);
    expect([report.totals.failed, report.diagnoses]).toEqual([2, []]);
  });
});

// The external suite names the faults that only a sampler can have.
it.each([
  [
    "nugget-dropped",
    "matern-plus-nugget-5x6",
    linear((input) => factorOf({ ...input, model: input.model.terms[0] })),
  ],
  [
    "column-major",
    "ar1-by-ar1-4x5",
    finishing((fields) =>
      fields.map((field) => range(20).map((k) => field[5 * (k % 4) + (k >> 2)])),
    ),
  ],
])("a sampler with the mistake %s is named", async (id, name, simulate) => {
  const report = await check({ simulate }, { suite: "standard", ids: [`simulate/${name}`] });
  expect(report.diagnoses.map((each) => each.id)).toEqual([id]);
});

/** For each group of tests, a fault that it is the first to see. */
const FAULTS = [
  [
    "repeats",
    /draws (7 and 4000|4000 and 7) .* copy/,
    finishing((fields) => fields.with(4000, fields[7])),
  ],
  [
    "repeats",
    /negative/,
    finishing((fields) =>
      fields.map((field, d) => (d % 2 ? fields[d - 1].map((value) => -value) : field)),
    ),
  ],
  ["means", /the fields have mean 0\.1/, eachValue((value) => value + 0.15)],
  ["means", /cell \[1\]\[2\] has mean/, eachValue((value, k) => value + (k === 7 ? 0.3 : 0))],
  [
    "variances",
    /cell \[3\]\[4\] has variance .*, not 3 /,
    eachValue((value, k) => (k === 19 ? 1.15 * value : value)),
  ],
  [
    "covariances",
    /cells \[0\]\[0\] and \[3\]\[4\] have covariance/,
    linear((input) => factorOf(input, (value, i, j) => (i === 19 && j === 0 ? 0.9 : value))),
  ],
  ["scale", /the fields have variance 1\.0/, eachValue((value) => 1.03 * value)],
  [
    "places",
    /row 3 has variance 1\.1/,
    withNoise(({ normal }) => range(20).map((k) => (k >= 15 ? 1.06 : 1) * normal())),
  ],
  [
    "lags",
    /at lag 0,1,/,
    linear((input) => factorOf({ ...input, model: { ...input.model, axis2: ar([0.3], 2) } })),
  ],
  [
    "serialCorrelation",
    /1 apart are not independent/,
    finishing((fields) =>
      fields.map((field, d) =>
        field.map((value, k) => 0.9987 * value + 0.05 * fields.at(d - 1)[k]),
      ),
    ),
  ],
  [
    "neighbouringDraws",
    /cell \[11\]\[0\] of one .* cell \[0\]\[0\] of the next/,
    ({ draws, seed }) => {
      // The recursion's state is carried from one draw to the next.
      const { normal } = randomSource(seed);
      let z = 0;
      const next = () => [(z = 0.3 * z + Math.sqrt(0.91) * normal())];
      return { grids: range(draws).map(() => range(12).map(next)) };
    },
    { ...SERIES, input: { ...SERIES.input, model: times(ar([0.3]), ar([])) } },
  ],
  [
    "entries",
    /not Gaussian/,
    withNoise(({ uniform }) => range(20).map(() => Math.sqrt(12) * (uniform() - 0.5))),
  ],
  [
    "energies",
    /sum of squares/,
    withNoise(({ normal }, length) => {
      const white = range(length).map(normal);
      return white.map((value) => (value * Math.sqrt(length)) / Math.hypot(...white));
    }),
    caseOf("nu-1-range-10-6x9"),
  ],
  [
    "contrasts",
    /the sum of all cells has variance/,
    // Each field is centred.
    linear(() => Matrix.eye(100).sub(0.01)),
    {
      ...PLOT,
      input: { ...PLOT.input, model: times(ar([]), ar([])), rows: 10, cols: 10, draws: 1000 },
    },
  ],
];

describe("each group of tests", () => {
  it("has a fault to find", () => {
    expect(new Set(FAULTS.map(([name]) => name))).toEqual(new Set(Object.keys(TESTS)));
  });

  it.each(
    FAULTS.map(([name, message, sampler, fixture = PLOT]) => ({ name, message, sampler, fixture })),
  )("$name: $message", ({ message, sampler, fixture }) =>
    expect(verdictOn(fixture, sampler).message).toMatch(message),
  );
});

describe("fields of the wrong form", () => {
  const small = { ...PLOT, input: { ...PLOT.input, rows: 1, cols: 2, draws: 2 } };
  it.each([
    [{}, "wrong-shape", '"grids", an array of 2 grids, not {}'],
    [{ grids: [[[1, 2]]] }, "wrong-shape", "not an array of 1"],
    [{ grids: [[[1, 2]], [[1], [2]]] }, "wrong-shape", "grids[1] must be a 1 x 2 matrix"],
    [{ grids: [[[1, 2]], [[1, null]]] }, "not-finite", "grids[1][0][1] is null"],
  ])("fail: %j", (output, kind, message) => {
    expect(judge(small, { output })).toMatchObject({
      kind,
      message: expect.stringContaining(message),
    });
  });

  it.each([0, 1, 1e200, 1e308])("fail if every value is %d", (value) => {
    expect(
      verdictOn(
        PLOT,
        eachValue(() => value),
      ).kind,
    ).toBe("wrong-distribution");
  });
});

describe("a simulation of the user's own", () => {
  const run = (change, simulate = sound) => {
    const cases = [{ id: "own", input: { ...PLOT.input, ...change }, tolerance: {} }];
    writeFileSync(path("own.json"), JSON.stringify({ op: "simulate", cases }));
    return check({ simulate }, { fixtures: [path("own.json")] });
  };

  it("draws a warning if it is too small to prove much", async () => {
    expect((await run({ draws: 3 })).warnings).toEqual([
      expect.stringContaining("own has too few draws"),
    ]);
    expect((await run({ draws: 500 })).warnings).toEqual([]);
  });

  it.each([
    [{ draws: 0 }, "at least 1"],
    [{ draws: 1e9 }, "too-large"],
    [{ model: times(ar([1.5]), ar([])) }, "non-stationary"],
  ])("is refused if it cannot be judged: %j", async (change, message) => {
    await expect(run(change)).rejects.toThrow(new RegExp(`case own cannot be judged.*${message}`));
  });
});

it("--random shrinks a faulty sampler, and saves a case that fails it again", async () => {
  const mutant = { simulate: eachValue((value) => 1.2 * value) };
  const report = await check(mutant, {
    ops: ["simulate"],
    random: 3,
    seed: SEED,
    save: path("saved"),
  });
  const { file } = report.cases.at(-1).failure.counterexample;
  expect((await check(mutant, { fixtures: [file] })).totals.failed).toBe(1);
  expect((await check({ simulate: sound }, { fixtures: [file] })).ok).toBe(true);
});
