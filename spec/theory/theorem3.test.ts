import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  asymptoticCovariance,
  exactCovariance,
  lseIsEfficient,
  regressionMeasure,
  trendLattice,
} from "../../src/index.js";
import { expectClose, largest, MAX_CONDITION } from "../../src/testing/accuracy.js";
import {
  between,
  count,
  frequency,
  listOf,
  matern,
  movingAverage,
  workingModel,
} from "../../src/testing/arbitraries.js";
import { totalMass, conditionOf, gridOf } from "../../src/testing/dense.js";
import { ar, HARMONIC, ma, MIXED, POLYNOMIAL, times } from "../support/models.js";
import { bearsOn, showsFalse } from "../claims/record.js";

bearsOn("theorem3", '"if" on generated measures, "only if" on examples');

const limits = (atoms, model) =>
  ["lse", "glse"].map((estimator) => asymptoticCovariance({ estimator, atoms, model }));

/** p jumps of rank 1, each shared among a frequency's images. */
const efficientMeasure = (signs) =>
  count(1, 3)
    .chain((p) => listOf(fc.tuple(frequency, listOf(between(-1, 1), p)), p))
    .map((jumps) =>
      jumps.flatMap(([[a, b], v]) =>
        signs.map(([s1, s2]) => ({
          lambda: [s1 * a, s2 * b],
          mass: gridOf(v.length, v.length, (i, j) => v[i] * v[j]),
        })),
      ),
    )
    .filter((atoms) => conditionOf(totalMass(atoms)) < 1e3);

describe("Theorem 3", () => {
  test.each([
    [
      "with axial symmetry",
      fc.oneof(matern(), workingModel({ maxOrder: 2, strength: 0.7 })),
      [
        [1, 1],
        [1, -1],
        [-1, 1],
        [-1, -1],
      ],
      true,
    ],
    [
      "without it",
      movingAverage,
      [
        [1, 1],
        [-1, -1],
      ],
      false,
    ],
  ])("%s, ranks that add up to p make the LSE efficient", (_, models, signs, axialSymmetry) => {
    fc.assert(
      fc.property(efficientMeasure(signs), models, (atoms, model) => {
        expect(lseIsEfficient(atoms, { axialSymmetry })).toBe(true);
        const [plain, best] = limits(atoms, model);
        const condition = conditionOf(totalMass(atoms)) ** 2 * conditionOf(best);
        fc.pre(condition < MAX_CONDITION);
        expectClose(plain, best, condition);
      }),
    );
  });

  const wave = (frequency1, frequency2) => [{ frequency: [frequency1, frequency2] }];

  test.each([
    ["the polynomial trend", [POLYNOMIAL], true],
    ["the harmonic trend", [HARMONIC], true],
    ["their sum", [MIXED], false],
    ["their sum beside an intercept", [MIXED, [{}]], true],
    ["a plane", [[{}], [{ power: [1, 0] }], [{ power: [0, 1] }]], true],
    ["two regressors over three frequencies", [[...wave(1, 0), ...wave(0, 2)], [{}]], false],
    ["two waves that differ on one axis", [[...wave(1, 2), ...wave(1, 3)]], false],
    ["a wave at the edge of the square", [wave(Math.PI, 1)], true],
  ])("the criterion agrees with the limits for %s", (_, trends, isEfficient) => {
    const atoms = regressionMeasure(trends);
    const [plain, best] = limits(atoms, times(ar([0.7]), ar([0.4])));
    expect(lseIsEfficient(atoms)).toBe(isEfficient);
    expect(largest(Matrix.sub(plain, best)) < 1e-9 * largest(best)).toBe(isEfficient);
  });

  describe("as printed, with no condition (h), is false", () => {
    showsFalse("theorem3Printed", "a moving average, where LSE / GLSE is 25/9");
    // e(t1, t2) = eta(t1, t2) + eta(t1 - 1, t2 - 1) / 2, with the paper's harmonic regressor.
    const model = ma([
      [1, 0],
      [0, 0.5],
    ]);
    const atoms = regressionMeasure([HARMONIC]);

    test("its criterion holds, yet the LSE's variance is 25/9 of the GLSE's", () => {
      const [plain, best] = limits(atoms, model);
      expect(lseIsEfficient(atoms)).toBe(true);
      expectClose(plain[0][0] / best[0][0], 25 / 9);
      expect(lseIsEfficient(atoms, { axialSymmetry: false })).toBe(false);
    });

    // Computed separately with NumPy.
    test.each([
      [20, "2.343"],
      [40, "2.549"],
      [60, "2.622"],
    ])("at N = %d the ratio is already %s", (n, digits) => {
      const x = [trendLattice(HARMONIC, n, n)];
      const [plain, best] = ["lse", "glse"].map(
        (estimator) => exactCovariance({ estimator, x, model })[0][0],
      );
      expect((plain / best).toFixed(3)).toBe(digits);
    });
  });
});
