import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitAutocovariances } from "../../src/estimators/yule-walker.js";
import { feasiblePbe, sampleAutocovariance, yuleWalker } from "../../src/index.js";
import { expectClose, MAX_CONDITION } from "../../src/testing/accuracy.js";
import { expectRefusal } from "../support/refusal.js";
import { between, count, grid, shape, workingModel } from "../../src/testing/arbitraries.js";
import {
  arCondition,
  conditionOf,
  gridOf,
  innovationVariance,
  matrixOf,
  modelCondition,
  modelGamma,
  range,
} from "../../src/testing/dense.js";
import { denseGls, expectEstimate, WHITE_NOISE } from "../../src/testing/dense-gls.js";
import { scrambledGrid } from "../support/scramble.js";
import { ar, times } from "../support/models.js";
import { bearsOn } from "../claims/record.js";

bearsOn("yuleWalker", "generated data, with gaps");

/** The paper's definition, pair by pair. */
function pairwise(values, [h1, h2], divisor = "pairs") {
  const observed = values.flat().filter((value) => value !== null);
  const mean = observed.reduce((sum, value) => sum + value, 0) / observed.length;
  const products = values.flatMap((row, t) =>
    row.flatMap((value, c) => {
      const other = values[t + h1]?.[c + h2] ?? null;
      return value === null || other === null ? [] : [(value - mean) * (other - mean)];
    }),
  );
  return (
    products.reduce((sum, value) => sum + value, 0) /
    (divisor === "pairs" ? products : observed).length
  );
}

function denseFit(values, order, divisor) {
  const axes = order.map((size, axis) => {
    const gamma = range(size + 1).map((h) =>
      pairwise(values, axis === 0 ? [h, 0] : [0, h], divisor),
    );
    if (size === 0) return ar([]);
    const toeplitz = matrixOf(size, size, (i, j) => gamma[Math.abs(i - j)]);
    return ar(solve(toeplitz, Matrix.columnVector(gamma.slice(1))).to1DArray());
  });
  return times({ ...axes[0], variance: pairwise(values, [0, 0]) }, axes[1]);
}

function expectFit(fit, working, condition) {
  expectClose([fit.phi1, fit.phi2], [working.axis1.phi, working.axis2.phi], condition, 1);
  expectClose(
    fit.innovationVariance,
    innovationVariance(working.axis1) * innovationVariance(working.axis2),
    condition,
  );
  expect(fit.working).toEqual(times(ar(fit.phi1, expect.any(Number)), ar(fit.phi2)));
}

const gappy = fc.oneof({ weight: 5, arbitrary: between(-5, 5) }, fc.constant(null));

describe("sample autocovariances", () => {
  test("equal their definition, with gaps and lags of either sign", () => {
    const grids = fc
      .tuple(shape(), fc.boolean())
      .chain(([[rows, cols], gaps]) => grid(rows, cols, gaps ? gappy : undefined));
    fc.assert(
      fc.property(grids, (values) => {
        for (const lag of gridOf(7, 7, (i, j) => [i - 3, j - 3]).flat()) {
          const expected = pairwise(values, lag);
          const compute = () => sampleAutocovariance(values, [lag]);
          if (Number.isNaN(expected))
            expectRefusal(compute, "invalid-input", /^no two observed cells/);
          else expectClose(compute(), [expected], 1, 100);
        }
      }),
    );
  });

  test("lose nothing to a mean of 1e12, or to a NaN under the mask", () => {
    const values = Float64Array.of(NaN, 1e12 + 1, 1e12 + 2, 1e12 + 6);
    const lattice = { rows: 1, cols: 4, values, missing: Uint8Array.of(1, 0, 0, 0) };
    expectClose(
      sampleAutocovariance(lattice, [
        [0, 0],
        [0, 1],
      ]),
      [14 / 3, -1 / 2],
    );
  });
});

describe("Yule-Walker", () => {
  test("returns a model from its own autocovariances", () => {
    fc.assert(
      fc.property(workingModel({ maxOrder: 5, strength: 0.8 }), (working) => {
        fc.pre(modelCondition(working) < 1e8);
        const order = [working.axis1.phi.length, working.axis2.phi.length];
        const fit = fitAutocovariances(order, (lags) =>
          lags.map((lag) => modelGamma(working)(...lag)),
        );
        expectFit(fit, working, modelCondition(working));
      }),
    );
  });

  test("with the divisor 'cells' is stationary on any data, and solves the equations", () => {
    const grids = shape().chain(([rows, cols]) => grid(rows, cols, gappy));
    fc.assert(
      fc.property(grids, count(0, 4), count(0, 4), (values, p, q) => {
        fc.pre(pairwise(values, [0, 0]) > 0.1);
        const working = denseFit(values, [p, q], "cells");
        expectFit(
          yuleWalker(values, [p, q], { divisor: "cells" }),
          working,
          25 * modelCondition(working),
        );
      }),
    );
  });

  test("with the paper's divisor N(h) can be non-stationary", () => {
    // Centred values (1, -2, 1): gamma(0) = 2 and gamma(1) = -2.
    const message =
      "the Yule-Walker fit on axis 2 is not stationary: its partial autocorrelation at lag 1 is -1";
    expectRefusal(() => yuleWalker([[1, -2, 1]], [0, 1]), "non-stationary", message);
    expectRefusal(() => yuleWalker([[1], [-2], [1]], [1, 0]), "non-stationary", /on axis 1/);
    expectClose(yuleWalker([[1, -2, 1]], [0, 1], { divisor: "cells" }).phi2, [-2 / 3]);
  });
});

describe("the feasible PBE", () => {
  const ones = (rows, cols) => gridOf(rows, cols, () => 1);

  test.each([
    ["an intercept", 7, 8, [2, 2], true, false, "pairs"],
    ["no intercept", 8, 7, [2, 1], false, false, "pairs"],
    ["the divisor 'cells'", 3, 9, [1, 2], false, false, "cells"],
    ["order 3", 7, 8, [1, 3], true, false, "pairs"],
    ["order 3 on one axis alone", 8, 7, [3, 0], true, false, "pairs"],
    ["gaps", 7, 8, [1, 1], false, true, "pairs"],
    ["a single row", 1, 30, [0, 2], true, false, undefined],
  ])(
    "is the LSE, Yule-Walker and GLS in turn, with %s",
    (_, rows, cols, order, intercept, gaps, divisor) => {
      const y = scrambledGrid(rows, cols).map((row, t) =>
        row.map((value, c) => (gaps && (t + 2 * c) % 7 === 0 ? null : value + 3)),
      );
      const x = [
        ...range(4).map((salt) => scrambledGrid(rows, cols, salt + 1)),
        ...(intercept ? [ones(rows, cols)] : []),
      ];
      const first = denseGls(y, x, WHITE_NOISE);
      const residuals = y.map((row, t) =>
        row.map(
          (value, c) =>
            value && x.reduce((rest, grid, j) => rest - first.beta[j] * grid[t][c], value),
        ),
      );
      const working = denseFit(residuals, order, divisor);
      const condition = first.condition * arCondition(working.axis1) * arCondition(working.axis2);
      const fit = feasiblePbe(y, x, order, divisor && { divisor });
      expectFit(fit, working, condition);
      const dense = denseGls(y, x, working);
      expectEstimate(fit, { ...dense, condition: dense.condition + condition });
    },
  );

  test("refuses an exact fit at any scale, whose residuals are only rounding error", () => {
    fc.assert(
      fc.property(grid(5, 5), count(-20, 20), (slope, power) => {
        fc.pre(
          conditionOf(new Matrix([slope.flat(), ones(5, 5).flat()]).transpose()) < MAX_CONDITION,
        );
        const y = slope.map((row) => row.map((value) => (0.3 - 0.7 * value) * 10 ** power));
        const message = "x fits y to rounding error, which leaves no residuals for an AR model";
        expectRefusal(() => feasiblePbe(y, [ones(5, 5), slope], [1, 1]), "invalid-input", message);
      }),
    );
  });

  test("centres residuals of any scale", () => {
    const [y, x] = [
      scrambledGrid(9, 9).map((row) => row.map((value) => value + 3)),
      scrambledGrid(9, 9, 1),
    ];
    const tiny = y.map((row) => row.map((value) => value * 2 ** -100));
    expect(feasiblePbe(tiny, [x], [1, 1]).phi1).toEqual(feasiblePbe(y, [x], [1, 1]).phi1);
  });

  test("fits residuals that are 1e-12 of the response", () => {
    const noise = scrambledGrid(40, 40);
    const y = noise.map((row) => row.map((value) => 1e12 + value));
    const rounded = y.map((row) => row.map((value) => value - 1e12));
    const { axis1 } = denseFit(rounded, [1, 0], "pairs");
    expectClose(feasiblePbe(y, [ones(40, 40)], [1, 0]).phi1, axis1.phi, 10, 1);
  });
});
