// The identities inside Section 3 and the proof of Theorem 4.
import fc from "fast-check";
import { expect, it } from "vitest";
import * as library from "../../src/index.js";
import { regressorOn } from "../../src/paper/experiments/experiment.js";
import { MODELS, REGRESSORS } from "../../src/paper/experiments/setting.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { count, grid, workingModel } from "../../src/testing/arbitraries.js";
import { arCondition, gridOf } from "../../src/testing/dense.js";
import { extrapolate } from "../support/extrapolation.js";
import { bearsOn } from "../claims/record.js";

bearsOn("shifts", "the sum for white f; the limit at three shifts");

const { covariance, kroneckerSolve, predictionCoefficients } = library;

const total = (terms) => terms.flat().reduce((sum, term) => sum + term);
const workings = workingModel({ maxOrder: 2, strength: 0.7 });
const conditionOf = ({ axis1, axis2 }) => arCondition(axis1) * arCondition(axis2);
const squares = count(1, 5).chain((n) => grid(n, n));

/** Appendix B's Sigma~(l) Sigma~^-1 x, where Sigma~(l) has the entries gamma(s - t + l). */
function shifted(working, x, [l1, l2]) {
  const { rows: n, values } = kroneckerSolve(working, x);
  const reach = n + Math.max(Math.abs(l1), Math.abs(l2));
  const gamma = gridOf(reach, reach, (h1, h2) => covariance(working, [[h1, h2]])[0]);
  return gridOf(n, n, (s1, s2) =>
    values.reduce((sum, value, k) => {
      const [h1, h2] = [s1 - Math.floor(k / n) + l1, s2 - (k % n) + l2];
      return sum + gamma[Math.abs(h1)][Math.abs(h2)] * value;
    }, 0),
  );
}

it("the periodogram m has Grenander's sums as its Fourier coefficients", () => {
  bearsOn("measure", "the periodogram, N to 5");
  fc.assert(
    fc.property(squares, count(-3, 3), count(-3, 3), (x, h1, h2) => {
      // The rule with 8 points is exact for the integrand, whose degree is at most 7.
      const terms = gridOf(8, 8, (j, k) => {
        const angle = (t1, t2) => (Math.PI * (j * t1 + k * t2)) / 4;
        const part = (wave) =>
          total(x.map((row, t1) => row.map((v, t2) => v * wave(angle(t1, t2)))));
        return ((part(Math.cos) ** 2 + part(Math.sin) ** 2) * Math.cos(angle(h1, h2))) / 64;
      });
      expectClose(library.grenanderProducts([x], [h1, h2]), total(terms), 8, 25 * x.length ** 2);
    }),
  );
});

it("if f / g is a trigonometric polynomial, Sigma is the sum of b(l) Sigma~(l)", () => {
  // g is AR(1) x AR(1). Then |1 - phi e^(i lambda)|^2 on each axis turns it into white noise.
  const firstOrder = workingModel({ minOrder: 1, maxOrder: 1 });
  fc.assert(
    fc.property(firstOrder, count(-2, 2), count(-2, 2), (working, h1, h2) => {
      const b = ({ phi: [phi], variance }, l) =>
        (l ? -phi : 1 + phi ** 2) / (1 - phi ** 2) / variance;
      const terms = gridOf(3, 3, (i, j) => {
        const [gamma] = covariance(working, [[h1 + i - 1, h2 + j - 1]]);
        return b(working.axis1, i - 1) * b(working.axis2, j - 1) * gamma;
      });
      expectClose(total(terms), Number(h1 === 0 && h2 === 0), conditionOf(working), 1);
    }),
  );
});

it("(B.1): Sigma~(l) Sigma~^-1 x is x shifted by l, and predicted where that leaves the lattice", () => {
  bearsOn("b1", "orders to 2, N to 5");
  fc.assert(
    fc.property(workings, squares, count(0, 3), count(0, 3), (working, x, l1, l2) => {
      const n = x.length;
      const predicted = (m1, m2) => {
        const down = predictionCoefficients(working.axis1, n, m1);
        const across = predictionCoefficients(working.axis2, n, m2);
        return total(gridOf(n, n, (i, j) => down[i] * across[j] * x[n - 1 - i][n - 1 - j]));
      };
      const expected = gridOf(
        n,
        n,
        (i, j) => x[i + l1]?.[j + l2] ?? predicted(i + 1 + l1 - n, j + 1 + l2 - n),
      );
      expectClose(shifted(working, x, [l1, l2]), expected, n * conditionOf(working), 5);
    }),
  );
});

it.each([
  [2, 0],
  [1, -1],
  [-2, -2],
])(
  "x' Sigma~^-1 Sigma~(%i, %i) Sigma~^-1 x tends to the integral of e^(-i l.lambda) / g",
  (l1, l2) => {
    const [working, regressor] = [MODELS["ar1-x-ar2"].model, "polynomial-plus-harmonic"];
    const atoms = library.regressionMeasure([REGRESSORS[regressor]]);
    const g = library.spectralDensity(
      working,
      atoms.map(({ lambda }) => lambda),
    );
    const limit = total(
      atoms.map(({ lambda: [a, b], mass }, k) => (mass[0][0] * Math.cos(l1 * a + l2 * b)) / g[k]),
    );
    // At multiples of the period the form is a quadratic in N, so the extrapolation is exact.
    const sizes = [8, 12, 16];
    const forms = sizes.map((n) => {
      const x = regressorOn(regressor, n);
      const { values } = kroneckerSolve(working, x);
      return (
        total(
          shifted(working, x, [l1, l2])
            .flat()
            .map((v, k) => v * values[k]),
        ) /
        (1.25 * n * n)
      );
    });
    expect(extrapolate(sizes, forms)).toBeCloseTo(limit / (2 * Math.PI) ** 2, 10);
  },
);
