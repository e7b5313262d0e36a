// What is summed a strip at a time, on lattices of several strips, against sums over the whole.

import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { toDesign } from "../../src/estimators/design.js";
import { solvePbe } from "../../src/estimators/pbe.js";
import { sumResiduals } from "../../src/estimators/residual-sums.js";
import { fitResiduals, hasSettled, iterate } from "../../src/inference/iterated.js";
import { addMoments } from "../../src/inference/corner.js";
import { addLaggedSums } from "../../src/estimators/lagged-sums.js";
import { streamOf, stripsOf } from "../../src/estimators/strip.js";
import { WhitenessSums } from "../../src/inference/whiteness.js";
import { workingFactor } from "../../src/models/kronecker.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { gridOf, modelCondition, range, transposed } from "../../src/testing/dense.js";
import { denseGls, WHITE_NOISE } from "../../src/testing/dense-gls.js";
import { applyFilter, localFilters } from "../support/dense-local.js";
import { ar, times } from "../support/models.js";
import { scrambledGrid } from "../support/scramble.js";
import { residualsOf, whitenLines, yuleWalker } from "./dense/autoregression.js";
import { once, sum } from "./dense/common.js";

function testWhiteness(source, factor, solution) {
  const sums = new WhitenessSums(source, factor, solution);
  for (const strip of stripsOf(source, sums.history)) sums.add(strip);
  return sums.test();
}

/** The sum of a(t) b(t - h) over rows from `top` on. Null counts as 0. */
function lagged(a, b, [h1, h2], top = 0) {
  let total = 0;
  for (let t = Math.max(top, h1); t < a.length; t++)
    a[t].forEach((value, c) => (total += value * (b[t - h1][c - h2] ?? 0)));
  return total;
}

test.each([
  [5, 3, 0],
  [40, 500, 0],
  [40, 500, 3],
  [9000, 1, 2],
])("lagged sums on %i x %i, from row %i", (rows, cols, top) => {
  const grid = scrambledGrid(rows, cols);
  const reach = Math.min(cols - 1, 2);
  for (const lags of [
    gridOf(3, 2 * reach + 1, (h1, k) => [h1, k - reach]).flat(),
    [[3, 0]],
    [[0, reach]],
  ]) {
    const got = addLaggedSums(
      new Float64Array(lags.length).fill(1),
      Float64Array.from(grid.flat()),
      cols,
      lags,
      top * cols,
    );
    expectClose(
      got,
      lags.map((lag) => 1 + lagged(grid, grid, lag, top)),
      Math.sqrt(rows * cols),
      rows * cols,
    );
  }
});

const [ROWS, COLS] = [75, 1000];
const { X, Y } = once("strips", () => {
  const noise = scrambledGrid(ROWS + 1, COLS + 1, 1);
  return {
    X: [gridOf(ROWS, COLS, () => 1), scrambledGrid(ROWS, COLS)],
    Y: gridOf(
      ROWS,
      COLS,
      (t, c) => 3 + noise[t][c] + noise[t + 1][c] / 2 + (noise[t][c + 1] * c) / COLS,
    ),
  };
});
const DESIGN = once("strips' design", () => toDesign(Y, X));

test("strips hold every row once, after their history", () => {
  const shapes = (history) =>
    Array.from(stripsOf(DESIGN, history), ({ columns, top, history }) => [
      top,
      history,
      columns[2].length / COLS,
    ]);
  expect(shapes(2)).toEqual([
    [0, 0, 33],
    [33, 2, 35],
    [66, 2, 11],
  ]);
  expect(shapes(10)).toEqual([
    [0, 0, 40],
    [40, 10, 45],
  ]);
});

test("the residuals' autocovariances and moments, with a mean far from 0", () => {
  const beta = [1e6, 0.5];
  const expected = once("residual sums", () => {
    const errors = residualsOf(Y, X, beta);
    const moments = [(t) => 2 * t - ROWS + 1, (_, c) => 2 * c - COLS + 1].map((distance) =>
      sum(gridOf(ROWS, COLS, (t, c) => distance(t, c) * errors[t][c] ** 2).flat()),
    );
    return { moments, ...yuleWalker(errors, [3, 2]) };
  });
  const { fit } = fitResiduals(DESIGN, beta, [3, 2]);
  expectClose(
    [fit.phi1, fit.phi2, fit.working.axis1.variance],
    [expected.phi1, expected.phi2, expected.variance],
    1e6,
  );
  const moments = [0, 0];
  sumResiduals(DESIGN, beta, [1, 0], (errors, { top }) => addMoments(moments, errors, top, DESIGN));
  expectClose(moments, expected.moments, 1, 1e12 * ROWS * COLS * COLS);
});

test("the residuals' autocovariances with gaps, when the first strip is empty and the mean drifts", () => {
  const y = gridOf(ROWS, COLS, (t, c) =>
    t < 34 || (c > 2 * t && c < 5 * t) || (c > 500 && (7 * t + c * c) % 11 < 3)
      ? null
      : Y[t][c] + t / 20,
  );
  const expected = once("residual sums with gaps", () =>
    yuleWalker(residualsOf(y, X, [1e6, 0.5]), [2, 3]),
  );
  const { fit } = fitResiduals(toDesign(y, X), [1e6, 0.5], [2, 3]);
  expectClose(
    [fit.phi1, fit.phi2, fit.working.axis1.variance],
    [expected.phi1, expected.phi2, expected.variance],
    1e6,
  );
});

test.each([false, true])("the whiteness test, with gaps: %s", (hasGaps) => {
  const isGap = (t, c) => hasGaps && (7 * t + c * c) % 97 === 0;
  const [phi1, phi2] = [[0.4, -0.1], [0.3]];
  const factor = workingFactor(times(ar(phi1), ar(phi2)));
  const { design, solution, expected } = once(`whiteness ${hasGaps}`, () => {
    const [y, ...x] = [Y, ...X].map((grid) =>
      gridOf(ROWS, COLS, (t, c) => (isGap(t, c) ? null : grid[t][c])),
    );
    const design = toDesign(y, X);
    const solution = solvePbe(design, factor);
    const scale = Math.sqrt(factor.innovationVariance);
    const [errors, ...white] = [residualsOf(y, X, solution.beta), ...x].map((grid) =>
      transposed(whitenLines(transposed(whitenLines(grid, phi2)), phi1)).map((row) =>
        row.map((value) => value && value * scale),
      ),
    );
    const usable = errors.map((row) => row.map((value) => Number(value !== null)));
    const unscaled = inverse(new Matrix(solution.triangle).transpose().mmul(solution.triangle));
    const hat = (lag) =>
      sum(gridOf(2, 2, (i, j) => unscaled.get(i, j) * lagged(white[i], white[j], lag)).flat());
    const count = sum(usable.flat());
    const freedom = count - hat([0, 0]);
    const lags = gridOf(4, 5, (h1, k) => [h1, k - 2])
      .flat()
      .slice(3);
    const statistic = sum(
      lags,
      (lag) =>
        ((lagged(errors, errors, lag) * freedom) / lagged(errors, errors, [0, 0]) + hat(lag)) ** 2 /
        lagged(usable, usable, lag),
    );
    return { design, solution, expected: statistic * (count / freedom) ** 2 };
  });
  const got = testWhiteness(design, factor, solution);
  expect(got.df).toBe(14);
  expectClose(got.statistic, expected, 1e4);
});

test("strips are whitened locally as the whole is, even where no lag is tested down the rows", () => {
  const y = gridOf(ROWS, COLS, (t, c) => ((3 * t + c) % 17 === 0 ? null : Y[t][c]));
  const working = times(ar([0.4, -0.3]), ar([0.3]));
  const [source, factor] = [
    streamOf({ ...toDesign(y, X), unordered: [true, false] }),
    workingFactor(working),
  ];
  const sums = new WhitenessSums(source, factor, {
    beta: [0, 0],
    triangle: Matrix.eye(2).to2DArray(),
  });
  const filterAt = localFilters(y, working);
  for (const strip of stripsOf(source, sums.history)) {
    const expected = y[strip.top].map((value, c) =>
      value === null ? 0 : applyFilter(filterAt(strip.top, c), y),
    );
    sums.add(strip, ([, , white]) =>
      expectClose(
        white.slice(0, COLS).map((value) => value / Math.sqrt(factor.innovationVariance)),
        expected,
        modelCondition(working),
      ),
    );
  }
});

test("residuals of exactly zero have no whiteness test", () => {
  const design = toDesign(
    gridOf(6, 6, () => 0),
    [scrambledGrid(6, 6)],
  );
  const factor = workingFactor(times(ar([]), ar([])));
  expect(testWhiteness(design, factor, solvePbe(design, factor))).toBeNull();
});

test("a fit has settled once no coefficient of either axis moves by more than the tolerance", () => {
  const at = (phi1, phi2) => ({ fit: { phi1, phi2 } });
  const others = [at([0.5, 0.25], [0.25]), at([0.5, 0.75], [0]), at([0.5, 0.25], [-0.5])];
  expect(others.map((other) => hasSettled(at([0.5, 0.25], [0]), other, 0.25))).toEqual([
    true,
    false,
    false,
  ]);
});

test.each([
  ["in memory", (design) => design],
  ["in passes", streamOf],
])(
  "an iteration %s that does not settle stops, and by then keeps the divisor that it fell back on",
  (_, sourceOf) => {
    const design = sourceOf(
      toDesign(
        range(8).map((t) => [Math.sin(t * t)]),
        [range(8).map(() => [1])],
      ),
    );
    const first = fitResiduals(design, [0], [1, 0]);
    expect(iterate(design, first, -1)).toMatchObject({
      steps: 200,
      isSettled: false,
    });
    const refusal = new Error("an earlier reason");
    const kept = fitResiduals(design, [0], [1, 0], refusal);
    expect(kept.refusal).toBe(refusal);
    expectClose(kept.fit.phi1, [(first.fit.phi1[0] * 7) / 8], 10);
    expect(iterate(design, kept)).toMatchObject({ steps: 3 });
  },
);

test.each([
  ["in memory", (design) => design],
  ["in passes", streamOf],
])(
  "an iteration %s that swings between the two divisors settles on the fallback",
  (_, sourceOf) => {
    const [y, x] = [
      [5, 4, 9, 8, 9, 9, 2],
      [5, 0, 5, 9, 0, 1, 6],
    ].map((series) => transposed([series]));
    const source = sourceOf(toDesign(y, [x]));
    const first = fitResiduals(source, denseGls(y, [x], WHITE_NOISE).beta, [2, 0]);
    const { fit, isSettled, refusal } = iterate(source, first);
    expect([isSettled, refusal?.code]).toEqual([true, "non-stationary"]);
    // Left to itself, the next step would go back to N(h).
    const { beta } = denseGls(y, [x], fit.working);
    expect(yuleWalker(residualsOf(y, [x], beta), [2, 0]).divisor).toBe("pairs");
  },
);

test("the whiteness test needs one more lag, of five pairs, than the AR model has coefficients", () => {
  const design = toDesign(scrambledGrid(8, 1), [scrambledGrid(8, 1, 1)]);
  const freedomAt = (phi) => {
    const factor = workingFactor(times(ar(phi), ar([])));
    return testWhiteness(design, factor, solvePbe(design, factor))?.df;
  };
  expect([freedomAt([0.1, 0.1]), freedomAt([0.1, 0.1, 0.1])]).toEqual([1, undefined]);
});
