// Each estimator against dense GLS on the observed cells.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { leastSquares } from "../../src/estimators/least-squares.js";
import { conditionalMeans } from "../../src/estimators/missing/conditional-means.js";
import { findMissingRegions } from "../../src/estimators/missing/missing-regions.js";
import { solvePbe } from "../../src/estimators/pbe.js";
import { arFromPartials, glse, lse, pbe } from "../../src/index.js";
import { logDeterminant, WHITE, workingFactor } from "../../src/models/kronecker.js";
import { expectClose, largest, MAX_CONDITION } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { model, regression, workingModel } from "../../src/testing/arbitraries.js";
import { eigenvalues, gridOf, modelCondition, range } from "../../src/testing/dense.js";
import { denseGls, expectBeta, expectEstimate, WHITE_NOISE } from "../../src/testing/dense-gls.js";
import { scramble, scrambledGrid } from "../support/scramble.js";
import { ar, AR2, maternOf, times } from "../support/models.js";
import { bearsOn } from "../claims/record.js";

bearsOn("estimators", "against dense matrices, with gaps");

const ESTIMATORS = [
  ["lse", fc.constant(WHITE_NOISE), (y, x) => lse(y, x)],
  ["pbe", workingModel(), pbe],
  ["glse", model, glse],
];

describe.each(ESTIMATORS)("%s equals dense GLS", (_, models, estimator) => {
  test.each([
    ["on complete lattices", false],
    ["with missing cells", true],
  ])("%s", (__, gaps) => {
    fc.assert(
      fc.property(regression({ gaps, maxRegressors: 6 }), models, ({ y, x }, assumed) => {
        const dense = denseGls(y, x, assumed);
        fc.pre(dense.condition < MAX_CONDITION);
        expectEstimate(estimator(y, x, assumed), dense);
      }),
    );
  });
});

test("the PBE adds up several blocks of rows and a part block", () => {
  // Under white noise across, the columns are independent series, and their normal equations add.
  // A block holds 8,192 cells, which here is seven rows.
  const [rows, cols, axis] = [17, 1200, ar([0.5, 0.2], 2)];
  const [y, x] = [scrambledGrid(rows, cols, 1), scrambledGrid(rows, cols, 2)];
  const series = range(cols).map((c) => {
    const column = (grid) => grid.map((row) => [row[c]]);
    return denseGls(column(y), [column(x)], times(axis, ar([])));
  });
  const information = series.reduce((sum, { norms }) => sum + norms[0] ** 2, 0);
  const beta =
    series.reduce((sum, each) => sum + each.beta[0] * each.norms[0] ** 2, 0) / information;
  const estimate = pbe(y, [x], times(axis, ar([])));
  expectClose(estimate.beta, [beta], series[0].condition, 1);
  expectClose(estimate.covariance, [[1 / information]], series[0].condition);
});

test.each([
  ["a complete lattice", 3, () => false],
  ["one with gaps, and over 100 regressors", 101, (t, c) => (t + 2 * c) % 13 === 0],
])("one design serves several working models in turn, on %s", (_, p, isGap) => {
  const [rows, cols] = [14, 15];
  const y = scrambledGrid(rows, cols, 1).map((row, t) =>
    row.map((value, c) => (isGap(t, c) ? null : value)),
  );
  const x = range(p).map((j) => scrambledGrid(rows, cols, j + 2));
  const design = toDesign(y, x);
  for (const working of [times(AR2, ar([0.4])), times(ar([]), ar([])), times(ar([-0.6]), AR2)]) {
    const dense = denseGls(y, x, working);
    expectBeta(solvePbe(design, workingFactor(working)).beta, dense.beta, dense);
  }
  const plain = denseGls(y, x, WHITE_NOISE);
  expectBeta(leastSquares(design, WHITE).beta, plain.beta, plain);
});

describe("missing cells", () => {
  test("are exact by both routes, as are the residual and the determinant", () => {
    fc.assert(
      fc.property(
        regression({ gaps: true, max: 7 }),
        workingModel({ strength: 0.7 }),
        fc.constantFrom({}, { directWork: 2 }, { directWork: 0, maxWork: 0 }),
        ({ y, x }, working, route) => {
          const [dense, design, factor] = [
            denseGls(y, x, working),
            toDesign(y, x),
            workingFactor(working),
          ];
          fc.pre(dense.condition < MAX_CONDITION && design.missing !== undefined);
          const gaps = conditionalMeans(factor, design.missing, design.cols, route);
          const solution = solvePbe(design, factor, gaps);
          expectBeta(solution.beta, dense.beta, dense);
          const unit = factor.innovationVariance;
          expectClose(
            solution.residualSumOfSquares / unit,
            dense.residualSumOfSquares,
            dense.condition,
            dense.responseNorm ** 2,
          );
          const expected = eigenvalues(dense.sigma).reduce(
            (sum, value) => sum - Math.log(value / unit),
            0,
          );
          expectClose(
            logDeterminant(factor, design.rows, design.cols) -
              conditionalMeans(factor, design.missing, design.cols, {
                directWork: route.directWork,
              }).logDeterminant(),
            expected,
            dense.condition,
            design.y.length,
          );
        },
      ),
    );
  });

  test.each([
    ["a lake", (t, c) => Math.hypot(t - 7, c - 8) < 3],
    ["a ragged coast", (t, c) => c > 7 + 2 * Math.sin(t)],
    ["whole interior rows", (t) => t === 5 || t === 6],
  ])("in %s are kriged exactly from the boundary", (_, isMissing) => {
    const [rows, cols, working] = [13, 14, times(AR2, ar([0.6]))];
    const y = scrambledGrid(rows, cols).map((row, t) =>
      row.map((value, c) => (isMissing(t, c) ? null : value)),
    );
    const x = [gridOf(rows, cols, () => 1), gridOf(rows, cols, (t, c) => t * c)];
    const [dense, design, factor] = [
      denseGls(y, x, working),
      toDesign(y, x),
      workingFactor(working),
    ];
    expectBeta(
      solvePbe(
        design,
        factor,
        conditionalMeans(factor, design.missing, cols, { directWork: 0, maxWork: 0 }),
      ).beta,
      dense.beta,
      dense,
    );
  });

  describe("in a lake that counts as large", () => {
    const side = 44;
    const missing = Uint8Array.from(
      gridOf(side, side, (t, c) => +(Math.hypot(t - 22, c - 21) < 19)).flat(),
    );
    const filled = (working, route, scale = 1) => {
      const values = Float64Array.from(scramble(side * side), (value, i) =>
        missing[i] ? 0 : scale * value,
      );
      conditionalMeans(workingFactor(working), missing, side, route).fill(values);
      return values;
    };
    const nearlySingular = times(arFromPartials([0.9999, -0.99]), arFromPartials([0.9999, -0.99]));

    test("are kriged as they would be factored, to the iteration's tolerance", () => {
      const working = times(ar([0.3, -0.1]), ar([0.2, 0.1]));
      const [kriged, factored] = [{ directWork: 0 }, { directWork: Infinity }].map((route) =>
        filled(working, route),
      );
      expect(kriged).not.toEqual(factored);
      expect(largest(kriged.map((value, i) => value - factored[i]))).toBeLessThan(
        1e-9 * Math.sqrt(modelCondition(working) * missing.length),
      );
    });

    test("are factored once kriging has cost as much", () => {
      const slow = times(arFromPartials([0.99, -0.7]), arFromPartials([0.99, -0.7]));
      const factored = filled(slow, { directWork: Infinity });
      expect(filled(slow, { directWork: 0, maxWork: 0 })).not.toEqual(factored);
      expect(filled(slow, { directWork: 0 })).toEqual(factored);
    });

    test("are kriged alike at any scale of the data", () => {
      const [working, route] = [times(AR2, AR2), { directWork: 0, maxWork: 0 }];
      const scaled = filled(working, route, 2 ** 100).map((value) => value / 2 ** 100);
      expect(scaled).toEqual(filled(working, route));
    });

    test("are factored after all when kriging fails, or else refused", () => {
      expect(filled(nearlySingular, { directWork: 0 })).toEqual(
        filled(nearlySingular, { directWork: Infinity }),
      );
      const message = "the working covariance is too near singular to bridge gaps this large";
      expectRefusal(
        () => filled(nearlySingular, { directWork: 0, maxWork: 0 }),
        "not-positive-definite",
        message,
      );
    });
  });

  test("fall into regions, of which only the large have a boundary", () => {
    const picture = ["#....", ".....", "..##.", "..##.", "#...."];
    const missing = Uint8Array.from(picture.join(""), (mark) => +(mark === "#"));
    // The square's envelope has rows of 0, 1, 2 and 3 entries: 0 + 1 + 3 + 6 multiplications.
    expect(findMissingRegions(missing, 5, [1, 1], 2)).toEqual({
      small: { cells: Int32Array.of(0, 20), first: Int32Array.of(0, 1), work: 0 },
      large: { cells: Int32Array.of(12, 13, 17, 18), first: Int32Array.of(0, 0, 0, 0), work: 10 },
      boundary: Int32Array.of(6, 7, 8, 9, 11, 14, 16, 19, 21, 22, 23, 24),
    });
    expect(findMissingRegions(missing, 5, [1, 1], 2.5).boundary).toHaveLength(0);
  });

  test.each([
    [1, 1],
    [2, 1],
    [0, 3],
    [3, 0],
  ])(
    "within (%i, %i) of each other are found breadth first, with all their boundary",
    (...reach) => {
      const [rows, cols] = [17, 13];
      const isNear = (a, b) =>
        Math.abs(Math.floor(a / cols) - Math.floor(b / cols)) <= reach[0] &&
        Math.abs((a % cols) - (b % cols)) <= reach[1];
      for (const level of [-0.5, 0, 0.5]) {
        const missing = Uint8Array.from(scramble(rows * cols), (u) => Number(u > level));
        const [gaps, seen] = [1, 0].map((flag) =>
          range(rows * cols).filter((i) => missing[i] === flag),
        );
        const found = new Set();
        for (const seed of gaps) {
          const region = new Set(found.has(seed) ? [] : [seed]);
          for (const cell of region)
            for (const other of gaps) if (isNear(cell, other)) region.add(other);
          region.forEach((cell) => found.add(cell));
        }
        const { large, boundary } = findMissingRegions(missing, cols, reach, -1);
        expect([...large.cells]).toEqual([...found]);
        expect([...boundary]).toEqual(seen.filter((cell) => gaps.some((gap) => isNear(cell, gap))));
      }
    },
  );

  test("in a chain cost one multiplication a link", () => {
    expect(findMissingRegions(Uint8Array.of(1, 1, 1, 1, 1), 5, [0, 1], 0).large.work).toBe(4);
  });

  test("too many to factor have no determinant", () => {
    const gaps = conditionalMeans(
      workingFactor(times(AR2, AR2)),
      new Uint8Array(400 * 400).fill(1, 400),
      400,
    );
    expectRefusal(
      gaps.logDeterminant,
      "too-large",
      /^the work to factor the missing cells' precision is \d+, and the limit is 10000000000$/,
    );
  });

  test.each(ESTIMATORS)(
    "may hold anything, and %s leaves its input as it was",
    (_, __, estimator) => {
      const lattice = (salt) => ({
        rows: 2,
        cols: 3,
        values: Float64Array.from(scramble(6, salt)).fill(NaN, 4, 5),
      });
      const input = () => [
        { ...lattice(1), missing: Uint8Array.of(0, 0, 0, 0, 7, 0) },
        [lattice(2)],
      ];
      const asRows = (salt) =>
        gridOf(2, 3, (t, c) => (t * 3 + c === 4 ? null : scramble(6, salt)[t * 3 + c]));
      const [given, working] = [input(), times(ar([0.5]), AR2)];
      expect(estimator(...given, working)).toEqual(estimator(asRows(1), [asRows(2)], working));
      expect(given).toEqual(input());
    },
  );
});

describe("the GLSE at scale", () => {
  const [rows, cols] = [40, 50];
  const y = scrambledGrid(rows, cols).map((row, t) =>
    row.map((value, c) => ((t * c) % 17 === 3 ? null : value)),
  );
  const x = [gridOf(rows, cols, () => 1), gridOf(rows, cols, (t, c) => t - c)];

  test("takes one step where its preconditioner is exact, and then equals the PBE", () => {
    // A Matérn of nu = 1/2 is an AR(1), but takes the GLSE's own route.
    const complete = scrambledGrid(rows, cols);
    const across = ar([0.3, 0.2, -0.2]);
    const got = glse(complete, x, times(maternOf(0.5, Math.SQRT2 / Math.LN2), across), {
      maxIterations: 1,
      tolerance: 1e-11,
    });
    expectClose(got.beta, pbe(complete, x, times(ar([0.5]), across)).beta, 100);
  });

  test("needs no iteration for an AR x AR model", () => {
    const working = times(ar([0, 0, 0, 0, 0.9]), ar([0.5]));
    expect(glse(y, x, working, { maxIterations: 1 })).toEqual(pbe(y, x, working));
  });

  test("needs few steps for the paper's smoothest model, with gaps", () => {
    const loose = glse(y, x, maternOf(2, 3), { maxIterations: 12, tolerance: 1e-8 });
    const { beta, covariance } = glse(y, x, maternOf(2, 3));
    // The error in units of a standard error is at most the tolerance times |Sigma^-1/2 y|.
    beta.forEach((value, j) =>
      expect(Math.abs(loose.beta[j] - value) / Math.sqrt(covariance[j][j])).toBeLessThan(
        1e-8 * 1e3,
      ),
    );
  });
});
