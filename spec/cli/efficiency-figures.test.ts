// Each figure of `efficiency`, against dense matrices on small lattices and closed forms on large ones.
import { inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../src/testing/accuracy.js";
import { axisMatrix, covarianceMatrix, matrixOf, range } from "../../src/testing/dense.js";
import { twinLimit } from "../../src/testing/spectrum-twin.js";
import { cli } from "../support/cli.js";
import { maternOf } from "../support/models.js";
import { json, options, tables } from "./efficiency-support.js";

/** Five significant digits are within half a unit of the fifth. */
const expectPrinted = (cells, values) =>
  expect(cells.map((cell, k) => Math.abs(Number(cell) / values[k] - 1) <= 5e-5)).toEqual(
    values.map(() => true),
  );

describe.each([
  [16, 4],
  [4, 16],
])("on %d x %d, with three trends", (rows, cols) => {
  const trends = ["1", "t1 + t2 * cos(pi * t1)", "t2 * cos(pi * t1) + t1 * cos(pi * t2)"];
  const question = ["matern(1, 2)", trends, `${rows}x${cols}`, ["2,1"]];
  const model = maternOf(1, 2);
  const sigma = covarianceMatrix(model, rows, cols);
  const x = matrixOf(rows * cols, 3, (cell, j) => {
    const [t1, t2] = [Math.floor(cell / cols) + 1, (cell % cols) + 1];
    return [1, t1 + t2 * (-1) ** t1, t2 * (-1) ** t1 + t1 * (-1) ** t2][j];
  });
  const norms = range(3).map((j) => x.getColumnVector(j).norm());
  const CONDITION = 1e4;

  /** Yule and Walker's equations along an axis, for the expected products of the centred residuals. */
  function expectedPhi(order, step) {
    const n = rows * cols;
    const projection = Matrix.eye(n).sub(
      x.mmul(inverse(x.transpose().mmul(x))).mmul(x.transpose()),
    );
    const products = projection.mmul(sigma).mmul(projection);
    const gamma = range(order + 1).map((h) => {
      const cells = range(n - h * step).filter((cell) => step > 1 || (cell % cols) + h < cols);
      return (
        cells.reduce((sum, cell) => sum + products.get(cell, cell + h * step), 0) / cells.length
      );
    });
    const toeplitz = matrixOf(order, order, (i, j) => gamma[Math.abs(i - j)]);
    return solve(toeplitz, Matrix.columnVector(gamma.slice(1)));
  }

  /** Each trend is a sum of terms at three frequencies. These are their limiting products, with u = t / side. */
  function atoms() {
    const [a, b] = [rows, cols].map((side) => side / Math.sqrt((rows ** 2 + cols ** 2) / 3));
    const masses = [
      [
        [0, 0],
        [
          [1, a / 2, 0],
          [a / 2, (a * a) / 3, 0],
          [0, 0, 0],
        ],
      ],
      [
        [Math.PI, 0],
        [
          [0, 0, 0],
          [0, (b * b) / 3, (b * b) / 3],
          [0, (b * b) / 3, (b * b) / 3],
        ],
      ],
      [
        [0, Math.PI],
        [
          [0, 0, 0],
          [0, 0, 0],
          [0, 0, (a * a) / 3],
        ],
      ],
    ];
    return masses.map(([lambda, mass]) => ({ lambda, mass }));
  }

  function dense(working) {
    const assumed = axisMatrix(working.axis1, rows).kroneckerProduct(
      axisMatrix(working.axis2, cols),
    );
    const [lse, pbe, glse] = [Matrix.eye(rows * cols), assumed, sigma].map((weights, k) => {
      const weighted = solve(weights, x);
      const influence = weighted.mmul(inverse(x.transpose().mmul(weighted)));
      const variance = influence.transpose().mmul(sigma).mmul(influence);
      const estimator = ["lse", "pbe", "glse"][k];
      return {
        variance,
        exact: variance.clone().mulRowVector(norms).mulColumnVector(norms),
        limit: twinLimit({ estimator, working }, atoms(), model).value,
      };
    });
    const over = (own, field) => range(3).map((k) => own[field].get(k, k) / glse[field].get(k, k));
    return [lse, pbe, glse].map((own) => ({
      ...own,
      exactRatio: over(own, "exact"),
      limitRatio: over(own, "limit"),
    }));
  }

  test("the JSON is that of dense algebra", async () => {
    const result = await json(...question);
    const { working } = result.estimators[1];
    expectClose(result.norms, norms, 10);
    expectClose(working.axis1.phi, expectedPhi(2, cols), CONDITION);
    expectClose(working.axis2.phi, expectedPhi(1, 1), CONDITION);
    dense(working).forEach((expected, k) => {
      for (const [field, value] of Object.entries(expected)) {
        expectClose(result.estimators[k][field], value, CONDITION);
      }
    });
    expect(result.estimators.map(({ exactBounds }) => exactBounds)).toEqual([null, null, null]);
  });

  test("the tables print it, each trend in its own", async () => {
    const [printed, { estimators }] = [await tables(...question), await json(...question)];
    dense(estimators[1].working).forEach(({ variance, exact, limit, ...ratios }, row) => {
      for (const k of range(3)) {
        const [own, approach] = [printed[2 * k][row], printed[2 * k + 1][row]];
        const { limitBound, correction, closeFrom } = estimators[row];
        expectPrinted(own.slice(1), [
          ...[variance, exact, limit].map((each) => each.get(k, k)),
          ...[ratios.exactRatio[k], ratios.limitRatio[k], limitBound],
        ]);
        expect(approach.slice(2)).toEqual(
          [closeFrom.fivePercent[k], closeFrom.onePercent[k]].map((sides) => sides.join(" x ")),
        );
        if (!correction) expect(approach[1]).toBe("-");
        else {
          const term = correction[k][k];
          expect(Math.abs(approach[1] - term)).toBeLessThan(
            5e-5 * (Math.abs(term) + limit.get(k, k)),
          );
        }
      }
    });
  });
});

describe.each([
  [1_000_000, 1_000_000],
  [900_000, 300_000],
  [700, 2800],
])("the mean of %d x %d under AR(1) x AR(1)", (rows, cols) => {
  const phis = [0.9, 0.6];
  const question = ["ar(0.9) x ar(0.6)", ["1"], `${rows}x${cols}`, ["1,1"]];
  const limits = phis.map((phi) => (1 + phi) / (1 - phi));
  const limit = limits[0] * limits[1];
  // Along one axis: n times the variance, and its 1/n term over its limit.
  const FORMS = {
    lse: {
      at: (phi, n) => (1 + phi) / (1 - phi) - (2 * phi * (1 - phi ** n)) / (n * (1 - phi) ** 2),
      slope: (phi) => (-2 * phi) / (1 - phi * phi),
    },
    glse: {
      at: (phi, n) => (n * (1 + phi)) / (n * (1 - phi) + 2 * phi),
      slope: (phi) => (-2 * phi) / (1 - phi),
    },
  };

  test.each(Object.entries(FORMS))("has the %s's closed forms", async (name, { at, slope }) => {
    const { estimators, notes } = await json(...question);
    const own = estimators.find(({ estimator }) => estimator === name);
    const exactAt = (sides) => at(phis[0], sides[0]) * at(phis[1], sides[1]);
    expectClose(own.exact, exactAt([rows, cols]), 1000);
    expectClose(own.variance, exactAt([rows, cols]) / rows / cols, 1000);
    const correction = limit * (slope(phis[0]) + (slope(phis[1]) * rows) / cols);
    expect(own.correction[0][0] / correction).toBeCloseTo(1, 8);
    const shorterSides = [1, 10, 100].flatMap((unit) => range(90).map((k) => (10 + k) * unit));
    const sizes = shorterSides.map((n) =>
      [rows, cols].map((side) => (n * side) / Math.min(rows, cols)),
    );
    const first = (tolerance) => [sizes.find((sides) => limit / exactAt(sides) - 1 <= tolerance)];
    expect(own.closeFrom).toEqual({ fivePercent: first(0.05), onePercent: first(0.01) });
    expect(notes).toEqual([]);
  });

  test("has a working model whose bias is the mean's variance", async () => {
    // Each expected product loses Var(mean), and a term of relative size range / side.
    const { axis1, axis2 } = (await json(...question)).estimators[1].working;
    const lost = limit / rows / cols;
    [axis1, axis2].forEach(({ phi: [fitted] }, k) => {
      const expected = (phis[k] - lost) / (1 - lost);
      expect(Math.abs(fitted - expected)).toBeLessThan((lost * 30) / Math.min(rows, cols) + 1e-14);
    });
  });
});

test("from the size that it names, a harmonic is within 1% at every phase", async () => {
  const [phi, lambda] = [0.8, (2 * Math.PI) / 5];
  const { estimators } = await json(`ar(${phi}) x white`, ["cos(2 * pi / 5 * t1)"], "50", ["1,0"]);
  const limit = (1 - phi * phi) / (1 - 2 * phi * Math.cos(lambda) + phi * phi);
  const gap = (n) => {
    let [squares, cross, carried] = [0, 0, 0];
    for (let t = 1; t <= n; t++) {
      const value = Math.cos(lambda * t);
      [squares, cross] = [squares + value * value, cross + 2 * value * carried];
      carried = phi * (carried + value);
    }
    return Math.abs(limit / (1 + cross / squares) - 1);
  };
  const [[from]] = estimators[0].closeFrom.onePercent;
  const lastFar = range(2000).findLast((n) => gap(n) > 0.01);
  expect(from).toBe(10 * Math.ceil((lastFar + 1) / 10));
});

describe("a GLSE that is not separable, past 250,000 cells", () => {
  // Half of ar(0.5) x ar(0.5) twice is that model, but not in a form that is seen to be separable.
  const half = "ar(0.5, variance = 0.5) x ar(0.5)";
  const question = [`(${half}) + (${half})`, ["1"], "600x2000", ["1,1"]];
  const truth = [600, 2000].reduce((product, n) => (product * 3 * n) / (n + 2), 1);

  test("has bounds that hold the truth", async () => {
    const { estimators, notes } = await json(...question);
    const { exact, variance, exactBounds, correction } = estimators[2];
    expect([exact, variance, correction, estimators[0].exactRatio]).toEqual([
      null,
      null,
      null,
      null,
    ]);
    expect(exactBounds.lower[0][0] / truth).toSatisfy((share) => share <= 1 && share > 0.9999);
    expect(exactBounds.upper[0][0] / truth).toSatisfy((share) => share >= 1 && share < 1.0001);
    expect(notes).toContainEqual(expect.stringContaining("given as bounds"));
  });

  test("prints ranges that are rounded outward", async () => {
    const [[lse, , glse]] = await tables(...question);
    const lseTruth = [600, 2000].reduce((product, n) => product * (3 - 4 / n), 1);
    const cells = [glse[1], glse[2], lse[4]].map((cell) => cell.split("..").map(Number));
    [truth / 1_200_000, truth, lseTruth / truth].forEach((value, k) => {
      expect(cells[k]).toSatisfy(
        ([low, high]) => low <= value && value <= high && high < 1.001 * low,
      );
    });
  });
});

test("where cancellation has eaten a figure, it says so and prints none", async () => {
  // The density at (pi/2, pi/2) is 1e-20 of the variance.
  const question = ["matern(10, 30)", ["harmonic"], "1000000", ["2,2"]];
  const { estimators, notes } = await json(...question);
  expect(estimators[1].exact).toBeNull();
  expect(notes).toContainEqual(expect.stringMatching(/No exact value for the .*PBE.*cancellation/));
  const atoms = [{ lambda: [Math.PI / 2, Math.PI / 2], mass: [[1]] }];
  const { value } = twinLimit({ estimator: "lse" }, atoms, maternOf(10, 30));
  expectClose(estimators[0].limit, value, 100);
  expect((await cli(options(...question))).stdout).toMatch(/^PBE\(2,2\) +- +- /m);
});
