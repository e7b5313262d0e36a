import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fejerBounds } from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between, count, frequency } from "../../src/testing/arbitraries.js";
import { gridOf, range } from "../../src/testing/dense.js";
import { bearsOn } from "../claims/record.js";

bearsOn("lemma2", "ratios of AR(1) densities, and examples");

/** The ratio f / g of two AR(1) x AR(1) densities, up to scale, with a bound on its slopes. */
function densityRatio(f1, g1, f2, g2) {
  const gain = (phi, lambda) => 1 + phi * phi - 2 * phi * Math.cos(lambda);
  const size = (f, g) => ((1 + Math.abs(g)) / (1 - Math.abs(f))) ** 2;
  const logSlope = (...phis) =>
    phis.reduce((sum, phi) => sum + (2 * Math.abs(phi)) / (1 - phi * phi), 0);
  return {
    h: (a, b) => (gain(g1, a) * gain(g2, b)) / (gain(f1, a) * gain(f2, b)),
    lipschitz: size(f1, g1) * size(f2, g2) * Math.max(logSlope(f1, g1), logSlope(f2, g2)),
  };
}

describe("Lemma 2", () => {
  const phi = between(-0.5, 0.5);

  test("the bounds enclose h everywhere, a constant width apart", () => {
    fc.assert(
      fc.property(
        fc.tuple(phi, phi, phi, phi),
        count(0, 7),
        fc.array(frequency, { minLength: 20 }),
        (phis, degree, points) => {
          const { h, lipschitz } = densityRatio(...phis);
          const { lower, upper, width } = fejerBounds(h, degree, lipschitz);
          for (const point of points) {
            expect(lower(...point)).toBeLessThanOrEqual(h(...point));
            expect(upper(...point)).toBeGreaterThanOrEqual(h(...point));
            expectClose(upper(...point) - lower(...point), width, 1, upper(...point) + width);
          }
        },
      ),
    );
  });

  test("they enclose a spike that falls between the sampled points", () => {
    const step = Math.PI / 4;
    const tooth = (lambda) => Math.abs(lambda - step * Math.round(lambda / step));
    const { upper } = fejerBounds((a, b) => tooth(a) + tooth(b), 0, 1);
    expectClose(upper(step / 2, step / 2), step);
  });

  test("the mean tapers each Fourier coefficient by 1 - |k| / n", () => {
    const h = (a, b) => 3 + 2 * Math.cos(a) + 4 * Math.cos(a) * Math.cos(2 * b);
    const { coefficients, lower, upper, width } = fejerBounds(h, 3, 8);
    const expected = { "0,0": 3, "1,0": 3 / 4, "1,2": 3 / 8 };
    expectClose(
      coefficients,
      gridOf(4, 4, (i, j) => expected[`${i},${j}`] ?? 0),
    );
    expectClose((lower(1, 2) + upper(1, 2)) / 2, 3 + 1.5 * Math.cos(1) * (1 + Math.cos(4)), 1, 9);
    // The gap peaks at the origin, at 9 - 6. The mean's slopes add up to at most 1.5 + 4.5.
    expectClose(width, 2 * (3 + ((2 * 8 + 6) * Math.PI) / 32));
  });

  test("the width tends to 0, for a smooth h and for one with corners", () => {
    const { h, lipschitz } = densityRatio(0.4, 0.2, -0.3, 0.1);
    for (const [surface, slope] of [
      [h, lipschitz],
      [(a, b) => Math.abs(a) + Math.abs(b), 1],
    ]) {
      const widths = range(4).map((k) => fejerBounds(surface, 4 * 2 ** k - 1, slope).width);
      // The rate is 1 / n, or log(n) / n with corners: under 0.7 for each doubling from n = 4.
      widths.slice(1).forEach((width, k) => expect(width / widths[k]).toBeLessThan(0.7));
    }
  });
});
