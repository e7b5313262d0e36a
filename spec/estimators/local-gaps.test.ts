import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { arFromPartials, createSampler, feasiblePbe, pbe, pbeFromRows } from "../../src/index.js";
import { workingFactor } from "../../src/models/kronecker.js";
import { toLattice } from "../../src/models/lattice.js";
import { Whitener } from "../../src/models/whitening.js";
import { workspace } from "../../src/numerics/kernels/workspace.js";
import { expectClose, largest, rounding } from "../../src/testing/accuracy.js";
import { count, regression, workingModel } from "../../src/testing/arbitraries.js";
import { eigenvalues, gridOf, modelCondition, range } from "../../src/testing/dense.js";
import { denseGls, expectBeta, expectEstimate, WHITE_NOISE } from "../../src/testing/dense-gls.js";
import { laws } from "../../src/testing/index.js";
import { residualsOf, yuleWalker } from "../inference/dense/autoregression.js";
import { applyFilter, denseLocal, localFilters, whitenedLocally } from "../support/dense-local.js";
import { ar, times } from "../support/models.js";
import { expectRefusal } from "../support/refusal.js";
import { scrambledGrid } from "../support/scramble.js";
import { runs } from "../support/settings.js";

const LOCAL = { gaps: "local" };
const local = (y, x, working) => pbe(y, x, working, LOCAL);
const partials = (down, across) => times(arFromPartials(down, 2), arFromPartials(across));
const masked = (grid, isGap) => grid.map((row, t) => row.map((v, c) => (isGap(t, c) ? null : v)));

/** Flat lattices that hold NaN under their flags, which are not all 1. */
function withRubbish(y, x) {
  const { rows, cols, missing } = toLattice(y, "y");
  const flags = missing?.map((flag, i) => flag * [1, 2, 128, 255][i % 4]);
  const [response, ...regressors] = [y, ...x].map((grid) => ({
    rows,
    cols,
    values: Float64Array.from(grid.flat(), (value, i) => (flags?.[i] ? NaN : value)),
  }));
  return [{ ...response, missing: flags }, regressors];
}

const rowsOf = (y, x) => y.map((row, t) => ({ y: row, x: x.map((grid) => grid[t]) }));

function* flaggedRows([{ rows, cols, values, missing }, x]) {
  for (const t of range(rows)) {
    const part = (all) => all?.subarray(t * cols, (t + 1) * cols);
    yield { y: part(values), x: x.map((each) => part(each.values)), missing: part(missing) };
  }
}

describe("the local PBE", () => {
  test("equals its dense twin, from rows of arrays, flat lattices and streams", async () => {
    let differing = 0;
    const property = fc.asyncProperty(
      regression({ gaps: true, max: 9, maxRegressors: 5 }),
      workingModel({ maxOrder: 3 }),
      async ({ y, x }, working) => {
        const exact = denseGls(y, x, working);
        fc.pre(exact.condition < 1e8);
        const dense = denseLocal(y, x, working);
        differing += Number(Math.abs(dense.beta[0] - exact.beta[0]) > 1e-4);
        expectEstimate(local(y, x, working), dense);
        expectEstimate(local(...withRubbish(y, x), working), dense);
        expectEstimate(await pbeFromRows(rowsOf(y, x), working, LOCAL), dense);
        expectEstimate(await pbeFromRows(flaggedRows(withRubbish(y, x)), working, LOCAL), dense);
      },
    );
    await fc.assert(property, runs(80));
    // The draws must tell it from the exact PBE.
    expect(differing).toBeGreaterThan(10);
  });

  // With gaps it depends on the corner that it starts from, and is no exact GLS.
  for (const gaps of [false, true])
    for (const { name, check } of laws({ pbe: local }, { gaps }))
      if (!gaps || /recovers|equivariant|follows its regressors/.test(name))
        test(`${gaps ? "with gaps" : "on a complete lattice"}, ${name}`, () => check(runs(20)));

  function forAll(check, max = 6) {
    const problems = regression({ gaps: true, max });
    const property = fc.property(problems, workingModel(), count(0, 3), ({ y, x }, working, k) => {
      const [dense, plain] = [working, WHITE_NOISE].map((model) => denseGls(y, x, model));
      fc.pre(Math.max(dense.condition, plain.condition) < 1e8);
      check({ y, x, working, dense, plain, k });
    });
    fc.assert(property, runs(30));
  }

  test("with gaps, ignores the scale of its working model, and is the LSE at order (0, 0)", () =>
    forAll(({ y, x, working, dense, plain }) => {
      const scaled = { ...working, axis1: { ...working.axis1, variance: 1e40 } };
      expectBeta(local(y, x, scaled).beta, local(y, x, working).beta, dense);
      expectBeta(local(y, x, times(ar([]), ar([]))).beta, plain.beta, plain);
    }));

  test("is unchanged by empty margins", () =>
    forAll(({ y, x, working, dense, k }) => {
      const framed = (grid) =>
        gridOf(y.length + 4, y[0].length + 4, (t, c) => grid[t - k]?.[c - 3 + k] ?? null);
      expectBeta(local(framed(y), x.map(framed), working).beta, local(y, x, working).beta, dense);
    }));

  test("is exact where every window holds all the earlier cells", () =>
    forAll(({ y, x, working, dense }) => {
      const [down, across] = [working.axis1, working.axis2].map(({ phi }) => phi.length);
      fc.pre(y.length <= down + 2 && y[0].length <= across + 2);
      expectEstimate(local(y, x, working), dense);
    }, 4));

  test("Gauss-Markov: under the working model it never beats the exact PBE", () =>
    forAll(({ y, x, working, dense }) => {
      const cells = range(y.flat().length).filter((i) => y.flat()[i] !== null);
      const unit = (i) =>
        y.map((row, t) => row.map((v, c) => (v === null ? v : Number(t * row.length + c === i))));
      const influence = new Matrix(cells.map((i) => local(unit(i), x, working).beta));
      const variance = influence.transpose().mmul(dense.sigma).mmul(influence);
      expect(eigenvalues(Matrix.sub(variance, dense.covariance))[0]).toBeGreaterThanOrEqual(
        -rounding(dense.condition, largest(variance)),
      );
    }, 5));

  test("is feasible: Yule-Walker on the LSE's residuals, then the twin", () => {
    const y = masked(scrambledGrid(9, 8), (t, c) => (3 * t + 5 * c) % 7 === 1);
    const x = [gridOf(9, 8, () => 1), scrambledGrid(9, 8, 1)];
    const { phi1, phi2, variance } = yuleWalker(
      residualsOf(y, x, denseGls(y, x, WHITE_NOISE).beta),
      [2, 1],
    );
    const got = feasiblePbe(...withRubbish(y, x), [2, 1], LOCAL);
    expectClose([got.phi1, got.phi2], [phi1, phi2], 100);
    expectEstimate(got, denseLocal(y, x, times(ar(phi1, variance), ar(phi2))));
  });
});

describe("on lattices of several strips", () => {
  const cloud = (t, c) => Math.sin(t / 5 + Math.cos(c / 9)) + Math.cos(c / 13 - t / 17) > 0.6;
  test.each([
    [
      "cloud, with clear and empty strips",
      150,
      333,
      [0.8, -0.3],
      [0.7],
      (t, c) => (t >= 100 ? t < 128 : t < 48 && cloud(t, c)),
    ],
    ["whole rows missing, which fill whole words", 20, 64, [0.6], [0.5], (t) => t % 7 === 3],
    ["rows longer than a strip", 6, 8300, [0.6], [0.5, 0.2], (t, c) => t === 1 && c % 97 < 40],
    ["a series of order 12", 9000, 1, range(12).map((k) => 0.5 / (k + 1)), [], (t) => t % 41 < 2],
    ["one row", 1, 9000, [0.4], [0.9, -0.5], (_, c) => c % 33 === 31],
  ])("it equals its twin: %s", async (_, rows, cols, down, across, isGap) => {
    const working = partials(down, across);
    const y = masked(scrambledGrid(rows, cols), isGap);
    const x = [gridOf(rows, cols, () => 1), scrambledGrid(rows, cols, 1)];
    const { design, response } = whitenedLocally(y, x, working);
    const expected = solve(design, response).to1DArray();
    // The scratch memory may hold anything.
    workspace(1).heap.fill(NaN, 0, 2 ** 19);
    for (const { beta } of [
      local(...withRubbish(y, x), working),
      await pbeFromRows(rowsOf(y, x), working, LOCAL),
    ])
      expectClose(beta, expected, modelCondition(working), 1);
  });

  test("each cell gets its own filter when there are more patterns than can be kept, and between other users", () => {
    const [side, working] = [280, partials([0.5, 0.2, -0.2, 0.1], [0.4, -0.1, 0.1, 0.2])];
    const chance = scrambledGrid(side, side, 5);
    const y = masked(scrambledGrid(side, side), (t, c) => chance[t][c] > 0.7);
    const { values, missing } = toLattice(y, "y");
    const factor = workingFactor(working);
    const [whitener, filterAt] = [new Whitener(factor, side, 1, true), localFilters(y, working)];
    const [white, again] = [1, 2].map(() => new Float64Array(side * side));
    whitener.whole([values], [white], missing);
    local([[1, null, 2]], [[[1, 1, 1]]], partials([], [0.3]));
    whitener.whole([values.subarray(0, 9 * side)], [again], missing);
    expect(again.subarray(0, 9 * side)).toEqual(white.subarray(0, 9 * side));
    const cells = range(300).map((k) => 261 * k);
    expectClose(
      cells.map((i) => white[i] / Math.sqrt(factor.innovationVariance)),
      cells.map((i) => (missing[i] ? 0 : applyFilter(filterAt(Math.floor(i / side), i % side), y))),
      modelCondition(working),
    );
  });

  test("a field so smooth that its windows' precision is all but singular is still whitened to variance 1", () => {
    const [side, axis] = [60, [0.9999, -0.999, 0.9]];
    const working = partials(axis, axis);
    const { values } = createSampler(working, side, side, 1).draw();
    const missing = Uint8Array.from(scrambledGrid(side, side).flat(), (u) => Number(u > -0.2));
    const factor = workingFactor(working);
    new Whitener(factor, side, 1, true).whole([values], [values], missing);
    const squares = values
      .filter((_, i) => !missing[i])
      .map((value) => value ** 2 / factor.innovationVariance);
    const mean = squares.reduce((a, b) => a + b) / squares.length;
    expect(Math.abs(mean - 1)).toBeLessThan(4 * Math.sqrt(2 / squares.length));
  });

  test("a working model that is singular in double precision still recovers beta", () => {
    const axis = [0.99999, -0.9999, 0.999, -0.99];
    const x = [scrambledGrid(40, 40, 1), scrambledGrid(40, 40, 2)];
    const y = masked(
      gridOf(40, 40, (t, c) => 2 * x[0][t][c] - x[1][t][c]),
      (t, c) => cloud(3 * t, 3 * c) && (t % 7 > 0 || c % 9 > 0),
    );
    expectClose(local(y, x, partials(axis, axis)).beta, [2, -1], 100);
  });
});

describe("refusals", () => {
  const [y, x, working] = [[[1, null, 2, 4]], [[[1, 1, 1, 1]]], partials([], [0.5])];
  const long = partials([], Array(13).fill(0.1));

  test.each([
    [
      "invalid-input",
      'gaps must be "exact" or "local", not "near"',
      () => pbe(y, x, working, { gaps: "near" }),
    ],
    [
      "too-large",
      "with local gaps, an AR order is 13, and the limit is 12",
      () => local(y, x, long),
    ],
    [
      "invalid-input",
      /^x\[0\]\[0\]\[2\] must be finite/,
      () => local(...withRubbish(y, [[[1, 1, NaN, 1]]]), working),
    ],
    [
      "invalid-input",
      /^x\[0\]\[0\]\[0\] must be a number where y is observed/,
      () => local(y, [[[null, 1, 1, 1]]], working),
    ],
    [
      "rank-deficient",
      "x[0] is zero on the observed cells",
      () => local(...withRubbish(y, [[[0, 1, 0, 0]]]), working),
    ],
    [
      "rank-deficient",
      /fewer observed cells \(0\)/,
      () => local([[null, null]], [[[1, 1]]], working),
    ],
  ])("%s: %s", (code, message, action) => expectRefusal(action, code, message));

  test.each([
    [
      { y: [1, 2], x: [[1, 1]], missing: [0, 1] },
      {},
      'rows[0].y[1] is missing, which needs the option gaps: "local"',
    ],
    [
      { y: [1, 2], x: [[1, 1]], missing: [0] },
      LOCAL,
      "rows[0].missing must be an array of 2 flags, not an array of 1",
    ],
    [
      { y: [null, NaN], x: [[1, 1]] },
      LOCAL,
      "rows[0].y[1] must be finite and at most 1e100 in magnitude, not NaN",
    ],
    [
      { y: [null, 1], x: [[null, null]] },
      LOCAL,
      "rows[0].x[0][1] must be finite and at most 1e100 in magnitude, not null",
    ],
  ])("a stream refuses %j with %j", (row, options, message) =>
    expect(pbeFromRows([row], working, options)).rejects.toMatchObject({
      code: "invalid-input",
      message,
    }),
  );

  test("a stream counts only its observed cells", () =>
    expect(
      pbeFromRows(
        [
          {
            y: [1, null, null],
            x: [
              [1, 1, 1],
              [1, 2, 3],
            ],
          },
        ],
        working,
        LOCAL,
      ),
    ).rejects.toThrow("fewer observed cells (1) than regressors (2)"));

  test("a complete lattice has no limit on the order", () => {
    const whole = [[1, 3, 2, 4]];
    expectEstimate(local(whole, x, long), denseGls(whole, x, long));
  });
});
