import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  grenanderDiagnostics,
  grenanderProducts,
  regressionMeasure,
  trendLattice,
  toRows,
} from "../../src/index.js";
import { expectClose } from "../support/accuracy.js";
import { between, count, regression } from "../support/arbitraries.js";
import { gridOf } from "../support/dense.js";
import { extrapolate } from "../support/extrapolation.js";
import { HARMONIC, MIXED, POLYNOMIAL } from "../support/models.js";
import { runs } from "../support/settings.js";

const QUARTER = Math.PI / 2;
const CORNERS = [
  [QUARTER, QUARTER],
  [QUARTER, -QUARTER],
  [-QUARTER, QUARTER],
  [-QUARTER, -QUARTER],
];

test("a trend is the sum of its terms, with t from 1", () => {
  const trend = [
    { coefficient: 2, power: [1, 2] },
    { frequency: [0.3, 0.5], phase: [0.1, -1] },
  ];
  const expected = gridOf(
    2,
    3,
    (i, j) =>
      2 * (i + 1) * (j + 1) ** 2 + Math.cos(0.3 * (i + 1) + 0.1) * Math.cos(0.5 * (j + 1) - 1),
  );
  expectClose(toRows(trendLattice(trend, 2, 3)), expected);
});

test("a_ij(h) sums x_i(t + h) x_j(t) in all four quadrants of h", () => {
  fc.assert(
    fc.property(regression(), count(-4, 4), count(-4, 4), ({ x }, h1, h2) => {
      const expected = x.map((a) =>
        x.map((b) =>
          b
            .flatMap((row, t) => row.map((value, c) => value * (a[t + h1]?.[c + h2] ?? 0)))
            .reduce((sum, term) => sum + term),
        ),
      );
      expectClose(grenanderProducts(x, [h1, h2]), expected, 1, 25 * x[0].flat().length);
    }),
  );
});

describe("the regression measure", () => {
  test.each([
    ["polynomial", POLYNOMIAL, [[0, 0]], [1]],
    ["harmonic", HARMONIC, CORNERS, [1 / 4, 1 / 4, 1 / 4, 1 / 4]],
    ["mixed", MIXED, [[0, 0], ...CORNERS], [4 / 5, 1 / 20, 1 / 20, 1 / 20, 1 / 20]],
    ["harmonic beside a growing", [...HARMONIC, ...POLYNOMIAL], [[0, 0]], [1]],
    [
      "cancelled",
      [...POLYNOMIAL, { power: [1, 1], coefficient: -1 }, { frequency: [3 * Math.PI, 0] }],
      [[Math.PI, 0]],
      [1],
    ],
    [
      "vanishing sine",
      [{ power: [2, 0], phase: [QUARTER, 0] }, { coefficient: 1e-20 }],
      [[0, 0]],
      [1],
    ],
  ])("of the %s trend has its known jumps", (_, trend, frequencies, masses) => {
    const atoms = regressionMeasure([trend]);
    expect(atoms.map(({ lambda }) => lambda)).toEqual(frequencies);
    expectClose(
      atoms.map(({ mass }) => mass),
      masses,
    );
  });

  test("weighs the two axes by the lattice's aspect", () => {
    // On [0, 1] x [0, 2], u^2 integrates to 2/3 and v^2 to 8/3.
    const atoms = regressionMeasure(
      [[{ power: [1, 0] }, { power: [0, 1], frequency: [Math.PI, 0] }]],
      2,
    );
    expectClose(
      atoms.map(({ mass }) => mass),
      [1 / 5, 4 / 5],
    );
  });

  test("has the limit of Grenander's correlations as its Fourier transform", () => {
    const pair = (item) => fc.tuple(item, item);
    const term = fc.record({
      coefficient: between(0.5, 2),
      power: pair(count(0, 1)),
      frequency: pair(count(-4, 4).map((k) => k * QUARTER)),
      phase: pair(between(-1, 1)),
    });
    const trends = fc.array(fc.array(term, { minLength: 1, maxLength: 3 }), {
      minLength: 1,
      maxLength: 3,
    });
    // At multiples of the period, a_ij(h) is a polynomial in N of degree 6 at most, so
    // extrapolation is exact but for rounding, which its weights magnify up to 1000 times.
    const sizes = [4, 8, 12, 16, 24, 32, 48];
    const property = fc.property(
      trends,
      pair(count(-2, 2)),
      fc.constantFrom(1, 2),
      (chosen, [h1, h2], aspect) => {
        const degrees = chosen.map(
          (trend) => 1 + Math.max(...trend.map(({ power }) => power[0] + power[1])),
        );
        const leading = (lag) => {
          const products = sizes.map((n) =>
            grenanderProducts(
              chosen.map((trend) => trendLattice(trend, n, aspect * n)),
              lag,
            ),
          );
          return degrees.map((a, i) =>
            degrees.map(
              (b, j) =>
                extrapolate(
                  sizes,
                  sizes.map((n, k) => products[k][i][j] / n ** (a + b)),
                ).limit,
            ),
          );
        };
        const [lagged, squares] = [leading([h1, h2]), leading([0, 0])];
        const smallest = Math.min(...squares.map((row, i) => row[i]));
        fc.pre(smallest > 1e-3);
        const atoms = regressionMeasure(chosen, aspect);
        const size = chosen.length;
        const transform = gridOf(size, size, (i, j) =>
          atoms.reduce(
            (sum, { lambda, mass }) => sum + mass[i][j] * Math.cos(h1 * lambda[0] + h2 * lambda[1]),
            0,
          ),
        );
        const expected = gridOf(
          size,
          size,
          (i, j) => (lagged[i][j] + lagged[j][i]) / 2 / Math.sqrt(squares[i][i] * squares[j][j]),
        );
        expectClose(transform, expected, (1000 * 36) / smallest, 1);
      },
    );
    fc.assert(property, runs(25));
  });
});

describe("the diagnostics", () => {
  const diagnose = (n, ...functions) =>
    grenanderDiagnostics(functions.map((at) => gridOf(n, n, (i, j) => at(i + 1, j + 1))));

  test("have their closed forms for a constant and a checkerboard", () => {
    const found = grenanderDiagnostics([
      gridOf(4, 6, () => 2),
      gridOf(4, 6, (i, j) => 1 + (-1) ** (i + j)),
    ]);
    expect(found.sumOfSquares).toEqual([96, 48]);
    expectClose(found.growthRatio, [24 / 15, 12 / 8]);
    expectClose(found.smallestEigenvalue, 1 - Math.SQRT1_2);
    expectClose(found.peakShare, [1 / 4, 1 / 2]);
    // The constant's gamma(1, 1) is (1/2)(2/3) on 2 x 3 and (3/4)(5/6) on 4 x 6.
    expectClose(grenanderDiagnostics([gridOf(4, 6, () => 2)]).correlationDrift, 5 / 8 - 1 / 3);
  });

  test("watch both diagonals for drift", () => {
    // Only the lower right holds a pair of cells one step apart, on the anti-diagonal.
    const x = gridOf(4, 4, (i, j) => +["0,0", "2,3", "3,2"].includes(`${i},${j}`));
    expectClose(grenanderDiagnostics([x]).correlationDrift, 1 / 3);
  });

  test("approach their ideals as 1/N for the paper's trends", () => {
    const [small, large] = [40, 80].map((n) =>
      grenanderDiagnostics([POLYNOMIAL, MIXED].map((trend) => trendLattice(trend, n, n))),
    );
    const distances = (found) => [
      found.growthRatio[0] - 1,
      found.correlationDrift,
      ...found.peakShare,
    ];
    distances(large).forEach((distance, k) =>
      expect(distance / distances(small)[k]).toBeCloseTo(0.5, 1),
    );
    expect(large.smallestEigenvalue).toBeGreaterThan(0.3);
  });

  test("expose a regressor that breaks each condition", () => {
    const decaying = (t1, t2) => 2 ** -(t1 + t2);
    expectClose(diagnose(40, decaying).sumOfSquares, [1 / 9]); // (a)
    expect(diagnose(40, (t1) => 2 ** t1).growthRatio[0]).toBeGreaterThan(4); // (b)
    expect(diagnose(40, (t1) => (t1 > 20 ? (-1) ** t1 : 1)).correlationDrift).toBeGreaterThan(0.9); // (c)
    expect(
      diagnose(
        40,
        (t1) => t1,
        (t1) => t1 + 1,
      ).smallestEigenvalue,
    ).toBeLessThan(1e-3); // (d)
    expect(diagnose(40, (t1) => +(t1 === 30)).peakShare).toEqual([1]); // (g)
  });

  test("hold no NaN for a regressor that is zero on the leading quarter", () => {
    expect(diagnose(2, (t1) => t1 - 1).correlationDrift).toBeCloseTo(1, 12);
  });
});
