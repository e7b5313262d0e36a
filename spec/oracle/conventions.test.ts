// Every expected value here is worked by hand. A refusal becomes a skipped case, so each is pinned too.
import { describe, expect, it } from "vitest";
import { OPS } from "../../src/conformance/protocol.js";
import { answerUnder, changes } from "../../src/oracle/conventions/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { ar, maternOf as matern, times, turned } from "../support/models.js";

const under = (formulas, op, input) =>
  answerUnder((formula) => formulas.split(",").includes(formula), op, input, {});
const ones = (grid) => grid.map((row) => row.map(() => 1));
const scaled = (grid, unit) => grid.map((row) => row.map((value) => value * unit));
const WHITE = times(ar([]), ar([]));
const FILTER = times(ar([0.5]), ar([0.25]));
const STRETCHED = turned(1, [6, 2], 0, 3);

describe("the ops that a formula changes", () => {
  const changed = (formula, input) => OPS.filter((op) => changes(formula, op, input)).sort();

  it.each([
    ["divisor-all-cells", {}, ["feasible-pbe", "sample-autocovariance", "yule-walker"]],
    ["divisor-less-order", {}, ["yule-walker"]],
    ["variance-profiled", {}, ["log-likelihood"]],
    ["constant-dropped", {}, ["log-likelihood"]],
    ["design-determinant-included", { restricted: true }, ["log-likelihood"]],
    ["design-determinant-included", { restricted: false }, []],
    ["ml-for-reml", { restricted: true }, ["log-likelihood", "reml"]],
    ["ml-for-reml", { restricted: false }, ["reml"]],
    ["no-aliasing", { model: { kind: "sum", terms: [WHITE, FILTER] } }, []],
    ...[
      matern(1, 2),
      STRETCHED,
      times(ar([]), matern(1, 2)),
      { kind: "sum", terms: [WHITE, STRETCHED] },
    ].map((model) => ["no-aliasing", { model }, ["asymptotic-covariance", "spectral-density"]]),
    ...[matern(1, 2), times(ar([0.5]), matern(1, 2)), times(matern(1, 2), ar([0.5]))].map(
      (model) => ["start-rows-dropped", { model }, []],
    ),
    ["start-rows-dropped", { model: FILTER, estimator: "lse" }, []],
  ])("%s, for %j", (formula, input, ops) => expect(changed(formula, input)).toEqual(ops));

  it.each([{}, { model: FILTER }, { model: matern(1, 2), estimator: "pbe" }])(
    "start rows matter wherever an AR covariance is inverted: %j",
    (input) =>
      expect(changed("start-rows-dropped", input)).toEqual(
        `ar-precision exact-covariance feasible-pbe glse kronecker-solve log-likelihood pbe predict
         prediction-coefficients reml standard-errors`.split(/\s+/),
      ),
  );
});

describe("without the start rows", () => {
  const dropped = (op, input) => under("start-rows-dropped", op, input);
  const pbe = (y, x = [ones(y)]) => dropped("pbe", { y, x, working: FILTER });

  it("the precision is B'B over the innovation variance", () => {
    expect(dropped("ar-precision", { axis: ar([0.5], 4), n: 3 }).expected.matrix).toEqual([
      [1 / 12, -1 / 6, 0],
      [-1 / 6, 5 / 12, -1 / 6],
      [0, -1 / 6, 1 / 3],
    ]);
  });

  it.each([
    // The mean of 2.5, 0.5 and 5, over 1 - 1/2.
    [[[1], [3], [2], [6]], 16 / 3],
    // The mean of 2.75, 1.25 and 5.5, over 1 - 1/4.
    [[[1, 3, 2, 6]], 38 / 9],
    // 8 - 2/2 - 3/4 + 1/8, over 3/8.
    [
      [
        [1, 2],
        [3, 8],
      ],
      17,
    ],
  ])("the mean of %j is %d", (y, mean) => {
    expect(pbe(y).expected.beta).toEqual([mean]);
    expect(dropped("glse", { y, x: [ones(y)], model: FILTER }).expected.beta).toEqual([mean]);
  });

  it("the bound on the error keeps the units of beta", () => {
    const y = [[1, 3, 2, 6]];
    const [bound] = pbe(y).condition.beta;
    expectClose(pbe(scaled(y, 1024), [scaled(ones(y), 8)]).condition.beta[0], 128 * bound);
  });

  it("the bound covers what the filter cancels", () => {
    // Filtered, x is 2^-20 of its size, and so is known to only 2^20 epsilons.
    const [x, y] = [[[1, 0.25 + 2 ** -20]], [[0, 1]]];
    const { expected, condition } = pbe(y, [x]);
    expect(expected.beta).toEqual([2 ** 20]);
    expect(condition.beta[0] / expected.beta[0]).toBeGreaterThan(2 ** 40);
  });

  const [square, second] = [
    [
      [1, 2],
      [3, 8],
    ],
    ar([0.5, 0.1]),
  ];
  it.each([
    ["ar-precision", { axis: ar([]), n: 1 }, "no row is left"],
    ["ar-precision", { axis: second, n: 2 }, "no row is left"],
    ["pbe", { y: square, x: [ones(square)], working: times(second, ar([])) }, "no row is left"],
    ["pbe", { y: square, x: [ones(square)], working: times(ar([]), second) }, "no row is left"],
    ["pbe", { y: [[1, null, 2, 5]], x: [[[1, 1, 1, 1]]], working: FILTER }, "missing cell"],
    ["pbe", { y: [[1, 3, 2]], x: [[[16, 4, 1]]], working: FILTER }, "rank-deficient"],
    ["kronecker-solve", { grid: square, working: FILTER }, "invalid-input: kronecker-solve has no"],
  ])("%s has no answer: %#", (op, input, cause) => {
    const refusal = () => {
      try {
        return dropped(op, input);
      } catch ({ code, message }) {
        return `${code}: ${message}`;
      }
    };
    expect(refusal()).toContain(cause);
  });
});

it.each([
  // In the plane: variance rho^2 / 4 pi, times (1 + |lambda|^2 rho^2 / 4 nu)^(-nu - 1).
  [matern(1, 2, 3), [0.6, 0.8], 3 / (4 * Math.PI)],
  [STRETCHED, [0, 1], 9 / (4 * Math.PI)],
  [STRETCHED, [1, 0], 9 / (100 * Math.PI)],
  // On a line at nu = 1/2: a / (pi (a^2 + lambda^2)), with a = sqrt(2) / rho. White noise has 1 / 2 pi.
  [times(matern(0.5, 1), ar([])), [1, 2], Math.SQRT2 / (6 * Math.PI ** 2)],
  [{ kind: "sum", terms: [WHITE, STRETCHED] }, [0, 0], 1 / (4 * Math.PI ** 2) + 9 / Math.PI],
])("the continuous spectrum of %j at %j", (model, frequency, value) => {
  const input = { model, frequencies: [frequency] };
  expectClose(under("no-aliasing", "spectral-density", input).expected.values, [value]);
});

describe("the divisor n - order - 1", () => {
  const fit = (grid, formulas = "divisor-all-cells,divisor-less-order") =>
    under(formulas, "yule-walker", { grid, order: [0, 1] });

  it("scales the variance and its bound alike", () => {
    // The autocovariances are 5/4 and 5/16, so phi is 1/4 and the innovations have variance 75/64.
    const [less, plain] = [fit([[1, 2, 3, 4]]), fit([[1, 2, 3, 4]], "divisor-all-cells")];
    expect(less.expected).toEqual({ phi1: [], phi2: [0.25], innovationVariance: 75 / 32 });
    expectClose(less.condition.innovationVariance, 2 * plain.condition.innovationVariance);
  });

  it("must be positive", () => expect(() => fit([[1, 2]])).toThrow("more parameters than cells"));
});

describe("a likelihood of white noise round a mean", () => {
  // n = 4, X'X = 4, and the residuals' sum of squares is 14.
  const [y, logTwoPi] = [[[1, 3, 2, 6]], Math.log(2 * Math.PI)];
  const input = { y, x: [ones(y)], model: WHITE, restricted: true };

  it.each([
    ["constant-dropped", Math.log(4) + 14],
    ["design-determinant-included", 3 * logTwoPi + 14],
    ["ml-for-reml", 4 * logTwoPi + 14],
    ["ml-for-reml,design-determinant-included", 4 * logTwoPi + 14],
    ["variance-profiled", 3 * (logTwoPi + Math.log(14 / 3) + 1) + Math.log(4)],
    ["variance-profiled,ml-for-reml,constant-dropped", 4 * (Math.log(14 / 4) + 1)],
  ])("under %s", (formulas, deviance) =>
    expectClose(under(formulas, "log-likelihood", input).expected.value, -deviance / 2),
  );

  it.each([
    ["variance-profiled", { y: scaled(y, 2 ** -200), restricted: false }],
    ["design-determinant-included", { x: [scaled(ones(y), 2 ** -200)] }],
  ])("under %s, the bound covers the rounding of a large logarithm", (formulas, change) => {
    const { condition } = under(formulas, "log-likelihood", { ...input, ...change });
    expect(condition.value).toBeGreaterThan(400 * Math.LN2);
  });

  it.each([2 ** -30, 1, 2 ** 30])(
    "has no profile if the mean fits exactly, in units of %d",
    (unit) => {
      const flat = { ...input, y: scaled([[1, 1, 1, 1 + 2 ** -40]], unit) };
      expect(() => under("variance-profiled", "log-likelihood", flat)).toThrow("fit y exactly");
    },
  );
});
