import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import { feasiblePbe } from "../../src/estimators/pbe.js";
import { createSampler } from "../../src/models/simulate.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { denseGls } from "../../src/testing/dense-gls.js";
import { ar, AR2, maternOf, times } from "../support/models.js";
import { csv, expectRejection, fitText, TRIAL } from "./support.js";

const estimates = ({ coefficients }) => coefficients.map(({ estimate }) => estimate);
const field = ({ values, cols }, more = () => ({})) =>
  Array.from(values, (z, i) => ({ row: Math.floor(i / cols), col: i % cols, z, ...more(i) }));
const draw = (model, rows, cols) => field(createSampler(model, rows, cols, 2).draw());
const series = (values) => values.map((z, t) => ({ t, z }));

test("Mercer and Hall's wheat gives the figures of a separate NumPy run", async () => {
  const result = await fit("examples/wheat.csv", { formula: "yield ~ row + col", order: [1, 1] });
  expect(result).toMatchObject({
    rows: 20,
    cols: 25,
    observed: 500,
    divisor: "pairs",
    standardErrors: "sandwich",
  });
  expect(estimates(result).map((value) => value.toPrecision(9))).toEqual([
    "4.22579332",
    "-0.00355689894",
    "-0.0186768931",
  ]);
  expect([...result.phi1, ...result.phi2].map((phi) => phi.toFixed(8))).toEqual([
    "0.47827665",
    "0.20239246",
  ]);
});

describe("with missing cells", () => {
  const isGap = ([t, c]) => t === 5 || (t + c) % 9 === 0;
  const content = csv(TRIAL.filter((record) => !isGap(record)));
  const at = (pick) => gridOf(12, 5, (t, c) => pick(TRIAL[5 * t + c]));
  const y = at((record) => (isGap(record) ? null : record[3]));
  const x = [
    () => 1,
    ([, , gen]) => Number(gen === "Cœur–2"),
    ([, , gen]) => Number(gen === "Scout 66"),
    ([t]) => t,
  ].map(at);
  const formula = "yield ~ gen + row";

  test("the estimate is the feasible PBE", async () => {
    const [result, expected] = [
      await fitText(content, { formula, order: [2, 1] }),
      feasiblePbe(y, x, [2, 1]),
    ];
    expectClose(
      [estimates(result), result.phi1, result.phi2],
      [expected.beta, expected.phi1, expected.phi2],
      1000,
    );
    expectClose(result.variance, expected.working.axis1.variance, 1000);
  });

  test.each(["yule-walker", "reml"])(
    "model-based errors and tests after %s are those of dense GLS",
    async (method) => {
      const result = await fitText(content, {
        formula,
        method,
        order: [1, 1],
        standardErrors: "model",
        level: 0.9,
      });
      const dense = denseGls(y, x, times(ar(result.phi1), ar(result.phi2)));
      const covariance = dense.covariance.clone().mul(dense.residualSumOfSquares / 47);
      expect(result.observed).toBe(51);
      expectClose(estimates(result), dense.beta, dense.condition);
      expectClose(result.covariance, covariance, dense.condition);
      const contrasts = Matrix.columnVector(dense.beta.slice(1, 3));
      const f = contrasts.dot(inverse(covariance.selection([1, 2], [1, 2])).mmul(contrasts)) / 2;
      expect(result.wald).toMatchObject([{ term: "gen", df: 2, denominatorDf: 47 }]);
      expectClose(
        [result.wald[0].f, result.wald[0].pValue],
        [f, (1 + (2 * f) / 47) ** -23.5],
        dense.condition,
      );
      // R's qt(0.95, 47).
      const margin = 1.677926721641861 * Math.sqrt(covariance.get(3, 3));
      expectClose(
        [result.coefficients[3].lower, result.coefficients[3].upper],
        [dense.beta[3] - margin, dense.beta[3] + margin],
        dense.condition,
      );
      const plain = denseGls(y, x, times(ar([]), ar([])));
      const errors = plain.covariance
        .diag()
        .map((value) => Math.sqrt((value * plain.residualSumOfSquares) / 47));
      expectClose(
        result.lse.map((each) => [each.estimate, each.standardError]),
        plain.beta.map((b, j) => [b, errors[j]]),
        plain.condition,
      );
      const { row, col, fitted, residual } = result.cells;
      const trend = row.map((t, i) =>
        dense.beta.reduce((sum, b, j) => sum + b * x[j][t - 1][col[i] - 1], 0),
      );
      expectClose(
        [fitted, residual],
        [trend, row.map((t, i) => y[t - 1][col[i] - 1] - trend[i])],
        dense.condition,
      );
    },
  );
});

describe("the model of the errors", () => {
  test("is chosen by BIC, and REML's is AR(1) x AR(1) with model-based errors", async () => {
    const records = draw(times(ar([0.5]), AR2), 30, 30);
    expect(await fit(records, { formula: "z ~ 1" })).toMatchObject({
      order: [1, 2],
      orderChosenBy: "bic",
      warnings: [],
    });
    const reml = await fit(records, { formula: "z ~ 1", method: "reml" });
    expect(reml).toMatchObject({
      order: [1, 1],
      orderChosenBy: "default",
      standardErrors: "model",
      divisor: null,
    });
    expect(reml.warnings).toEqual([expect.stringMatching(/still correlated.*--se sandwich/)]);
  });

  test("is not misled by the LSE's error at a weak frequency", async () => {
    const wave = (i) =>
      1 + Math.cos((Math.PI / 2) * Math.floor(i / 40)) * Math.cos((Math.PI / 2) * i);
    const records = field(createSampler(times(ar([0.9]), ar([0.9])), 40, 40, 4).draw(), (i) => ({
      w: wave(i),
    }));
    expect((await fit(records, { formula: "z ~ w - 1" })).order).toEqual([1, 1]);
  });

  test("draws a warning when it cannot whiten the field", async () => {
    const { warnings, whiteness } = await fit(draw(maternOf(1, 3), 30, 30), { formula: "z ~ 1" });
    expect(warnings).toEqual([expect.stringMatching(/still correlated.*sandwich errors allow/)]);
    expect(whiteness.pValue).toBeLessThan(0.01);
  });

  test("falls back from N(h) when that is not stationary, and says so", async () => {
    const values = [1, -1.5, 1.5, -1.5, 1.5, -1];
    const squares = values.reduce((sum, z) => sum + z * z, 0);
    const products = values.slice(1).reduce((sum, z, t) => sum + z * values[t], 0);
    expect(products / 5 / (squares / 6)).toBeLessThan(-1);
    const result = await fit(series(values), { formula: "z ~ 1", order: [1, 1] });
    expect(result).toMatchObject({ divisor: "cells", order: [1, 0] });
    expectClose(result.phi1, [products / squares], 10);
    expect(result.warnings[0]).toMatch(/divisor N\(h\).*not stationary/);
  });

  test("takes a chequerboard, where no two cells are neighbours", async () => {
    const records = draw(times(ar([0.5]), ar([0.5])), 10, 10).filter(
      ({ row, col }) => (row + col) % 2,
    );
    expect(await fit(records, { formula: "z ~ 1", order: [1, 1] })).toMatchObject({
      divisor: "cells",
      phi1: [0],
      phi2: [0],
    });
  });

  test("is left out of an exact fit, and REML says when it meets its bound", async () => {
    const parabola = series(range(30).map((t) => t * t));
    const exact = await fit(parabola, { formula: "z ~ t + I(t^2)" });
    expect(exact).toMatchObject({
      order: [0, 0],
      standardErrors: "model",
      wald: [],
      warnings: [expect.stringMatching("exactly")],
    });
    expectClose(estimates(exact), [0, 0, 1], 1000);
    expect((await fit(parabola, { formula: "z ~ 1", method: "reml" })).warnings[0]).toMatch(
      "edge of stationarity",
    );
  });
});

test("intervals cover, and tests hold their size, on a small trial with gaps", async () => {
  const [sampler, draws] = [createSampler(times(ar([0.6]), ar([0.5])), 8, 9, 6), 120];
  const counts = { contrast: 0, level: 0, wald: 0, whiteness: 0 };
  for (let k = 0; k < draws; k++) {
    const records = field(sampler.draw(), (i) => ({ gen: `G${(i * 5 + (i >> 3)) % 12}` })).filter(
      (_, i) => i % 13 !== 5,
    );
    const { coefficients, wald, whiteness } = await fit(records, { formula: "z ~ gen" });
    const pValues = { contrast: coefficients[1], level: coefficients[0], wald: wald[0], whiteness };
    for (const name in counts)
      counts[name] += Number(pValues[name].pValue < (name === "whiteness" ? 0.01 : 0.2));
  }
  const error = Math.sqrt(draws * 0.2 * 0.8);
  for (const name of ["contrast", "level", "wald"])
    expect(Math.abs(counts[name] - 0.2 * draws), name).toBeLessThan(3 * error);
  expect(counts.whiteness).toBeLessThan(0.1 * draws);
});

test("a term too collinear to test is named", async () => {
  const { wald, warnings } = await fitText(csv(), {
    formula: "yield ~ poly(row + 3000, 3, raw = TRUE)",
    order: [0, 0],
    standardErrors: "model",
  });
  expect([wald, warnings.at(-1)]).toEqual([[], expect.stringMatching("has no Wald test")]);
});

describe("is refused", () => {
  const formula = "z ~ 1";
  const short = series([1, 4, 2]);

  test.each([
    [7, { formula }, "the source must be"],
    [short, undefined, "a formula is needed"],
    [short, { formula, ordre: [1, 1] }, 'no option "ordre"'],
    [short, { formula, order: [1.5, 1] }, "order must be two whole numbers"],
    [short, { formula, level: 95 }, "level must be between 0 and 1"],
    [short, { formula, method: "ml" }, 'method must be "yule-walker" or "iterated" or "reml"'],
    [short, { formula, series: true, row: "t" }, "cannot go with"],
    [short, { formula, order: [3, 0] }, "order 3 needs more than 3 observed rows"],
    [short, { formula: "z ~ t", method: "reml" }, "only 1 residual degrees of freedom"],
    [[], { formula }, "no records"],
    [[[1, 2]], { formula }, "record 1 is not an object"],
    [[...short, { t: 3, z: true }], { formula }, 'record 4, column "z": "TRUE" is not'],
    ["spec/data/absent.csv", { formula }, "absent.csv: cannot be read: there is no such file"],
    ["spec", { formula }, "it is a folder"],
  ])("%#: $2", (source, options, message) => expectRejection(fit(source, options), message));

  test("REML past its limit", () => {
    const sparse = range(2000).map((i) => ({ t: 7 * i, z: Math.sin(i) }));
    return expectRejection(
      fit(sparse, { formula, method: "reml", step: [1, 1] }),
      "10000 missing cells",
      "too-large",
    );
  });
});

test("with few cells for each coefficient, REML is suggested", async () => {
  const warned = async (formula, options) =>
    /try --method reml/.test((await fitText(csv(), { formula, ...options })).warnings.join());
  const many = "yield ~ gen + factor(col)";
  expect(
    await Promise.all([
      warned(many),
      warned(many, { method: "iterated" }),
      warned(many, { method: "reml" }),
      warned(many, { order: [0, 0] }),
      warned("yield ~ factor(col) + row"),
    ]),
  ).toEqual([true, true, false, false, false]);
});

test.each([1e-60, 1e60])(
  "a response in units of %d has the same tests, through many transforms",
  async (unit) => {
    const formula = "yield ~ factor(row) + factor(col)";
    const [got, expected] = await Promise.all(
      [unit, 1].map((factor) =>
        fitText(csv(TRIAL.map((record) => record.with(3, record[3] * factor))), {
          formula,
          order: [1, 1],
        }),
      ),
    );
    got.wald.forEach(({ f }, k) => expect(f / expected.wald[k].f).toBeCloseTo(1, 3));
    got.coefficients.forEach(({ df }, k) =>
      expect(df / expected.coefficients[k].df).toBeCloseTo(1, 3),
    );
  },
);
