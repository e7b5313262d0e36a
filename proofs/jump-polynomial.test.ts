/**
 * Claim       For x = t1 t2 the regression spectral measure is one jump of 1 at the origin.
 * Hypotheses  None.
 * Scope       Every lag, and every N above it. The limit is exact.
 *
 * a(h1, h2) is the product over the axes of the sum of t (t + |h|) for t = 1..N - |h|. The kernel
 * proves that sum's closed form by induction. With e = 1 / N, an axis's correlation is then
 * 1 + e rest(e) / ((1 + e)(2 + e)), with rest a polynomial, so it tends to 1. R(h) = 1 at every lag
 * is the transform of a unit mass at the origin, and a measure is fixed by its transform.
 */
import fc from "fast-check";
import { expect, it } from "vitest";
import { grenanderProducts, regressionMeasure, trendLattice } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import * as tie from "./support/tie.js";

const SUM = `upTo(n, h) = n * (n + 1) * (2 * n + 1 + 3 * h) / 6
             a(N, h) = upTo(N - h, h)`;
const theory = given(SUM, "e != 0 \n e != -1 \n e != -2 \n rho = a(1 / e, h) / a(1 / e, 0)");

it("proves the sum by induction", () => {
  proves(theory, "upTo(0, h) == 0");
  proves(theory, "upTo(n, h) == upTo(n - 1, h) + n * (n + h)");
});

const REST = "(h * (h^2 - 1) * e^2 - 3 * h * e - 3 * h)";

it("proves that the correlation tends to 1", () => {
  proves(theory, `rho == 1 + e * ${REST} / ((1 + e) * (2 + e))`);
});

it("refutes the twin that reaches 1 at a finite N", () => {
  refutes(theory, "rho == 1");
});

const TREND = [{ power: [1, 1] }];

it("is what grenanderProducts sums", () => {
  const exact = tie.exactValue(given(SUM), "a(N, h1) * a(N, h2)");
  const points = fc.record({ N: fc.integer({ min: 6, max: 30 }), h1: fc.nat(5), h2: fc.nat(5) });
  tie.atPoints(points, ({ N, h1, h2 }) => {
    const x = [trendLattice(TREND, N, N)];
    expect(grenanderProducts(x, [h1, -h2])).toEqual(exact({ N, h1, h2 }));
  });
});

it("is what regressionMeasure returns", () => {
  const atoms = regressionMeasure([TREND]);
  expect(atoms.map(({ lambda }) => lambda)).toEqual([[0, 0]]);
  tie.agrees(atoms[0].mass, 1, 1);
});
