import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { gammaExpectation, normalisedBesselK, thetaSum } from "../../src/numerics/bessel.js";
import { expectClose } from "../../src/testing/accuracy.js";
import { between } from "../../src/testing/arbitraries.js";
import { range } from "../../src/testing/dense.js";

const atArgument = (nu, z) => normalisedBesselK(nu)((z * z) / (4 * nu));
const logUniform = (low, high) => between(low, high).map((power) => 10 ** power);

describe("z^nu K_nu(z) / (2^(nu - 1) Gamma(nu))", () => {
  // Its condition number in z is about z.
  test("has the closed forms of half-integer orders, to full relative accuracy", () => {
    fc.assert(
      fc.property(logUniform(-12, 2.7), (z) => {
        expectClose(atArgument(0.5, z), Math.exp(-z), 1 + z);
        expectClose(atArgument(1.5, z), (1 + z) * Math.exp(-z), 1 + z);
        expectClose(atArgument(2.5, z), (1 + z + (z * z) / 3) * Math.exp(-z), 1 + z);
      }),
    );
  });

  test("satisfies K_(nu+1) = K_(nu-1) + (2 nu / z) K_nu at fractional, tiny and large orders", () => {
    fc.assert(
      fc.property(logUniform(-6, 4), logUniform(-3, 2.5), (low, z) => {
        const [nu, high] = [low + 1, low + 2];
        const step = ((z * z) / (4 * nu * low)) * atArgument(low, z);
        expectClose(atArgument(high, z), atArgument(nu, z) + step, 1 + z);
      }),
    );
  });

  test.each([1e8, 1e12, 1e30])("is the Gaussian with its 1/nu correction at nu = %d", (nu) => {
    for (const q of [0.1, 1, 3]) {
      expectClose(normalisedBesselK(nu)(q), Math.exp(-q) * (1 + ((q * q) / 2 - q) / nu), 1 + q);
    }
  });

  test.each([1e-9, 0.3, 2, 200])("falls from exactly 1 to exactly 0 at nu = %d", (nu) => {
    const correlation = normalisedBesselK(nu);
    expect([0, 1e30, Infinity].map(correlation)).toEqual([1, 0, 0]);
    for (const power of range(40)) expect(correlation(10 ** (-16 - power))).toBeLessThanOrEqual(1);
  });
});

test("an expectation over the gamma mixture matches its Laplace transform", () => {
  fc.assert(
    fc.property(logUniform(-7, 5), logUniform(-3, 6), (nu, rate) => {
      const exponent = -nu * Math.log1p(rate / nu);
      fc.pre(exponent > -300);
      const got = gammaExpectation(
        nu,
        (g) => Math.exp(-rate * g),
        () => 1,
        1e-18 / rate,
      );
      expectClose(got, Math.exp(exponent), 1 - exponent);
      expectClose(
        gammaExpectation(
          nu,
          (g) => 1 + g,
          (g) => 1 + g,
          1e-18,
        ),
        2,
        1 + Math.abs(Math.log(nu)),
      );
    }),
  );
});

test.each([1e-9, 0.5, 300])("the mixture's weights add up to 1 at nu = %d", (nu) => {
  const one = () => 1;
  expectClose(gammaExpectation(nu, one, one, Infinity), 1, 1 + Math.abs(Math.log(nu)));
});

test("the theta sum equals its definition, and stays positive where that cancels", () => {
  fc.assert(
    fc.property(logUniform(-2, 2), between(-30, 30), (a, lambda) => {
      const terms = range(201).map((k) => Math.exp(-a * (k - 100) ** 2));
      const direct = terms.reduce((sum, term, k) => sum + term * Math.cos((k - 100) * lambda), 0);
      expectClose(thetaSum(a, lambda), direct, 1 + Math.abs(lambda), 1 + Math.sqrt(Math.PI / a));
    }),
  );
  const exponent = Math.PI ** 2 / 0.04;
  expectClose(
    thetaSum(0.01, Math.PI),
    2 * Math.sqrt(100 * Math.PI) * Math.exp(-exponent),
    exponent,
  );
});
