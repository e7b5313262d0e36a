import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  grenanderDiagnostics,
  grenanderProducts,
  regressionMeasure,
  trendLattice,
  toRows,
} from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between, count, regression } from "../../src/testing/arbitraries.js";
import { gridOf, totalMass, transposed } from "../../src/testing/dense.js";
import { extrapolate } from "../support/extrapolation.js";
import { HARMONIC, MIXED, POLYNOMIAL } from "../support/models.js";
import { runs } from "../support/settings.js";
import { bearsOn } from "../claims/record.js";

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
  bearsOn("measure", "polynomial-harmonic trends to degree 4");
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

  const pair = (item) => fc.tuple(item, item);
  const termOf = (degree) =>
    fc.record({
      coefficient: between(0.5, 2),
      power: count(0, degree).map((k) => [k, degree - k]),
      // Few frequencies, so that terms often share one. Some are aliases.
      frequency: pair(fc.constantFrom(0, 1, 1, -1, 2, 5).map((k) => k * QUARTER)),
      phase: pair(between(-1, 1)),
    });
  const trend = count(0, 4).chain((degree) =>
    fc.tuple(termOf(degree), termOf(degree), count(0, degree).chain(termOf)),
  );
  const degreeOf = ([{ power }]) => power[0] + power[1];

  /** The limit of a_ij(h) / N^(2 + both degrees), from the sums of each pair of terms along each axis. */
  function grenanderLimit(left, right, lag, aspect) {
    // At multiples of the period each sum is a polynomial in N of degree 9 at most, so extrapolation
    // is exact but for rounding, which its weights magnify about 30 times.
    const sizes = [1, 2, 3, 5, 8, 13, 21, 34, 55, 89].map((k) => 8 * k);
    const alongAxis = (a, b, k) => {
      const at = ({ power, frequency, phase }, t) =>
        t ** power[k] * Math.cos(frequency[k] * (t % 4) + phase[k]);
      const values = sizes.map((n) => {
        const length = k === 0 ? n : aspect * n;
        let sum = 0;
        for (let t = Math.max(1, 1 - lag[k]); t <= Math.min(length, length - lag[k]); t++)
          sum += at(a, t + lag[k]) * at(b, t);
        return sum / n ** (a.power[k] + b.power[k] + 1);
      });
      return extrapolate(sizes, values);
    };
    const leading = (terms) => terms.filter((term) => degreeOf([term]) === degreeOf(terms));
    return leading(left)
      .flatMap((a) =>
        leading(right).map(
          (b) => a.coefficient * b.coefficient * alongAxis(a, b, 0) * alongAxis(a, b, 1),
        ),
      )
      .reduce((sum, term) => sum + term);
  }

  test("gives Grenander's R(h), with its antisymmetric part", () => {
    const seen = { all: 0, antisymmetric: 0, highPowersOnOblongs: 0 };
    const property = fc.property(
      pair(trend),
      pair(count(-2, 2)),
      fc.constantFrom(1, 1 / 2, 3 / 2, 2),
      (chosen, lag, aspect) => {
        const norms = chosen.map((each) => Math.sqrt(grenanderLimit(each, each, [0, 0], aspect)));
        const correlations = gridOf(
          2,
          2,
          (i, j) => grenanderLimit(chosen[i], chosen[j], lag, aspect) / (norms[i] * norms[j]),
        );
        // Terms that cancel magnify rounding by their gross size over their sum's.
        const gross = (terms) =>
          terms.reduce(
            (sum, { coefficient, power }) => sum + coefficient * aspect ** (power[1] + 0.5),
            0,
          );
        const cancellation = Math.max(...chosen.map((each, k) => gross(each) / norms[k])) ** 2;
        fc.pre(cancellation < 1e6);
        const transform = gridOf(2, 2, (i, j) =>
          regressionMeasure(chosen, aspect).reduce(
            (sum, { lambda, mass }) =>
              sum + mass[i][j] * Math.cos(lag[0] * lambda[0] + lag[1] * lambda[1]),
            0,
          ),
        );
        expectClose(
          transform,
          Matrix.add(correlations, transposed(correlations)).div(2),
          30 * cancellation,
          1,
        );
        // The masses are real parts. The rest of R(h) is R(0) between the trends moved by h and the trends.
        const moved = chosen.map((terms) =>
          terms.map((term) => ({
            ...term,
            phase: term.phase.map((phase, k) => phase + term.frequency[k] * lag[k]),
          })),
        );
        expectClose(
          totalMass(regressionMeasure([...moved, ...chosen], aspect)).subMatrix(0, 1, 2, 3),
          correlations,
          30 * cancellation,
          1,
        );
        seen.all++;
        seen.antisymmetric += +(Math.abs(correlations[0][1] - correlations[1][0]) > 0.01);
        seen.highPowersOnOblongs += +(
          aspect !== 1 &&
          chosen.some(([a, b]) => a.power[1] !== b.power[1] && Math.max(a.power[1], b.power[1]) > 1)
        );
      },
    );
    fc.assert(property, runs(100));
    expect(seen.antisymmetric / seen.all).toBeGreaterThan(0.1);
    expect(seen.highPowersOnOblongs / seen.all).toBeGreaterThan(0.2);
  });
});

describe("the diagnostics", () => {
  bearsOn("jumps", "conditions (a) to (d) and (g), at N = 40 and 80");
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
