import { describe, expect, test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, times } from "../spec/support/models.js";
import { exactCovariance } from "../src/index.js";
import { covarianceMatrix, covariances, density } from "../src/oracle/covariance.js";
import { dot, solveDefinite } from "../src/oracle/dense.js";
import { REALS, TWO_PI, real, toDouble } from "../src/oracle/numbers.js";
import { expectClose } from "../src/testing/accuracy.js";
import { gridOf, range } from "../src/testing/dense.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("limit");
bearsOn("generalProof", "false twins, the oracle, and ties to the library");

for (const claim of ["theorem1", "theorem1WithoutE", "theorem2", "theorem4"] as const)
  proof.proves(claim, "any positive continuous f and g");
proof.proves("generalProof", "both, at every size");

proof.hasFalseTwins({
  schur: ["P - Q * inv(R) * Q'", "P + Q * inv(R) * Q'"],
  floor: ["supG * R >= I(m)", "supG * R <= I(m)"],
  ceiling: ["inv(R) <= supG * I(m)", "inv(R) <= supG * I(m) / 100"],
  breadBelow: ["* x >= 0 as", "* x <= 0 as"],
  breadAbove: ["<= supG * leakOfInverse^2", "<= 0 * leakOfInverse^2"],
  extension: ["let w = -inv", "let w = inv"],
  difference: ["error == 2 * x'", "error == x'"],
  short: ["w' * w <= supG^2", "w' * w >= supG^2"],
  fillingAbove: ["error <= bound", "error <= -bound"],
  fillingBelow: ["error >= -bound", "error >= bound"],
});

const ma = (theta) => ({ kind: "ma", theta, innovationVariance: 1 });
const SKEW = ma([
  [1, 0],
  [0, 0.25],
]);
const WHITE = times(ar([]), ar([]));
const WORKING = times(ar([0.25]), ar([-0.125]));
const MATERN = { kind: "matern", nu: 0.5, rho: 0.5, variance: 1 };
const [ROWS, COLS, SIDE] = [3, 4, 40];
const cells = range(ROWS * COLS).map((k) => [Math.floor(k / COLS), k % COLS]);
const REGRESSORS = [
  ([i, j]) => (i + 1) * (j + 1),
  ([i, j]) => 1 + Math.cos((Math.PI * (i + j)) / 2),
  ([i]) => +(i === 0),
];

/** (2 pi)^2 times the oracle's density, on a grid so fine that its sums are the integrals to 1e-12. */
function sampled(model) {
  const frequency = (k) => (2 * Math.PI * k) / SIDE;
  if (model !== SKEW) return transformed(model);
  const along = range(SIDE).map((k) =>
    toDouble(density(model, [frequency(k), 0]).times(TWO_PI.pow(2))),
  );
  return gridOf(SIDE, SIDE, (a, b) => along[(a + b) % SIDE]);
}

/** The same from the oracle's covariances, for a model with axial symmetry. */
function transformed(model) {
  const reach = 20;
  const gamma = covariances(
    model,
    range(reach * reach).map((k) => [Math.floor(k / reach), k % reach]),
  ).map(toDouble);
  const wave = (h, k) => (h === 0 ? 1 : 2 * Math.cos((2 * Math.PI * h * k) / SIDE));
  return gridOf(SIDE, SIDE, (a, b) =>
    gamma.reduce(
      (sum, value, k) => sum + value * wave(Math.floor(k / reach), a) * wave(k % reach, b),
      0,
    ),
  );
}

/** x' T(b) x, and the squared length of what L(b) x leaves outside the lattice. */
function forms(b, x) {
  const lags = new Map();
  const coefficient = (values, [h1, h2]) =>
    values.reduce(
      (sum, row, a) =>
        sum +
        row.reduce(
          (own, value, c) => own + value * Math.cos((2 * Math.PI * (a * h1 + c * h2)) / SIDE),
          0,
        ),
      0,
    ) /
    SIDE ** 2;
  const squared = b.map((row) => row.map((value) => value * value));
  const [image, twice] = [b, squared].map((values, power) =>
    cells.map((s) =>
      cells.reduce((sum, t, k) => {
        const lag = [s[0] - t[0], s[1] - t[1]];
        const key = `${power} ${lag}`;
        if (!lags.has(key)) lags.set(key, coefficient(values, lag));
        return sum + lags.get(key) * x[k];
      }, 0),
    ),
  );
  const inner = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);
  return { form: inner(x, image), leak: Math.max(0, inner(x, twice) - inner(image, image)) };
}

describe.each([
  ["a Matérn, without (e), and g = f", MATERN, MATERN],
  ["a moving average, without (h), and an AR x AR", SKEW, WORKING],
  ["a Matérn and g = 1", MATERN, WHITE],
  ["a working model that is not separable", WORKING, SKEW],
])("for %s", (_, model, working) =>
  test("the oracle's bread and filling lie within the two bounds", () => {
    const [f, g] = [model, working].map(sampled);
    const h = gridOf(SIDE, SIDE, (a, b) => f[a][b] / g[a][b] ** 2);
    const [supG, supH] = [g, h].map((values) => Math.max(...values.flat()));
    const [Sigma, V] = [model, working].map((each) => covarianceMatrix(each, cells));
    for (const regressor of REGRESSORS) {
      const x = cells.map(regressor);
      const [z] = solveDefinite(REALS, V, [x.map(real)]);
      const [bread, filling] = [x.map(real), Sigma.map((row) => dot(REALS, row, z))].map((v) =>
        toDouble(dot(REALS, v, z)),
      );
      const [ofInverse, ofH] = [g.map((row) => row.map((value) => 1 / value)), h].map((b) =>
        forms(b, x),
      );
      const rounding = 1e-10 * ofInverse.form;
      expect(ofInverse.form - bread).toBeGreaterThan(-rounding);
      expect(ofInverse.form - bread).toBeLessThan(supG * ofInverse.leak + rounding);
      const bound =
        2 * supG * Math.sqrt(ofInverse.leak * ofH.leak) + supH * supG ** 2 * ofInverse.leak;
      expect(Math.abs(filling - ofH.form)).toBeLessThan(bound + rounding);
      // The bounds are not idle: unless g is constant, the bread's error is over a quarter of its bound.
      if (working !== WHITE)
        expect(ofInverse.form - bread).toBeGreaterThan((supG * ofInverse.leak) / 4);
    }
  }),
);

test("exactCovariance is |x|^2 times the proof's filling over its bread squared", () => {
  // The algebra holds for any larger matrices with V and Sigma in their corners, such as those of a longer row.
  const [working, model] = [times(ar([]), ar([0.5])), times(ar([]), ar([-0.25]))];
  const x = [1, 2, 4];
  const power = (phi) => gridOf(5, 5, (i, j) => phi ** Math.abs(i - j));
  const inverse = gridOf(
    5,
    5,
    (i, j) => (i === j ? (i % 4 === 0 ? 4 : 5) : Math.abs(i - j) === 1 ? -2 : 0) / 3,
  );
  const product = (a, b) =>
    gridOf(5, 5, (i, j) => range(5).reduce((sum, k) => sum + a[i][k] * b[k][j], 0));
  const blocks = (a) =>
    [
      [0, 3, 0, 3],
      [0, 3, 3, 5],
      [3, 5, 3, 5],
    ].map(([top, end, left, right]) => a.slice(top, end).map((row) => row.slice(left, right)));
  const [[P, Q, R], [H, G, K]] = [inverse, product(product(inverse, power(-0.25)), inverse)].map(
    blocks,
  );
  const value = proof.at({ n: 3, m: 2, P, Q, R, H, G, K, x: x.map((entry) => [entry]) });
  // The condition numbers are below 9, and the matrices were rounded to doubles.
  expectClose(
    exactCovariance({ estimator: "pbe", x: [[x]], model, working }),
    value("x' * x * (error + x' * H * x) / (x' * inv(V) * x)^2"),
    81,
  );
});

test("without condition (g) the limit is another: take the indicator of the first row", () => {
  const axis = ar([0.5]);
  const x = [gridOf(40, 40, (i) => +(i === 0))];
  // M is uniform in lambda_1 at lambda_2 = 0, where Theorem 1 would give (1 - phi^2) / (1 + phi^2) = 0.6.
  expectClose(exactCovariance({ estimator: "glse", x, model: times(axis, ar([])) }), [0.75], 9);
});
