import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { sizeOf } from "../../src/conformance/cases/size.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { KRIGING_MUTANTS, textbookKriging } from "./textbook-kriging.js";

const LATER = { suite: "standard", edition: 2 };
const named = (report) => report.diagnoses.map(({ id }) => id);
const SMALL = loadFixtures({ ...LATER, ops: ["predict"] }).filter(
  (fixture) => sizeOf(fixture).cells <= 40 && !fixture.error,
);

describe("the tolerances of predict", () => {
  it("admit an explicit inverse", async () => {
    const report = await check(textbookKriging(), { ...LATER, ids: SMALL.map(({ id }) => id) });
    expect(report.totals.passed, formatReport(report)).toBe(SMALL.length);
    expect(SMALL.length).toBeGreaterThan(80);
  });

  it.each(["mean", "variance"])("fail an error of 1e-7 in the %s, in nine cases of ten", (name) => {
    const caught = SMALL.filter((fixture) => {
      const output = {
        ...fixture.expected,
        [name]: fixture.expected[name].map((v) => v * (1 + 1e-7)),
      };
      return judge(fixture, { output }).status === "failed";
    });
    expect(caught.length).toBeGreaterThan(0.9 * SMALL.length);
  });
});

it.each([
  ...Object.entries(KRIGING_MUTANTS),
  ["matern-sqrt-2nu", KRIGING_MUTANTS["ranges-swapped"]],
])("%s fails each of its cases, and alone is named", async (id, ids) => {
  const report = await check(textbookKriging(id), { ...LATER, ids });
  expect([report.totals.passed, named(report)]).toEqual([0, [id]]);
  expect(report.diagnoses[0].cases).toHaveLength(report.totals.failed);
});

it("an unknown fault in kriging gets no guess", async () => {
  const predict = (input) => {
    const { mean, variance } = LIBRARY.predict(input);
    return { mean, variance: variance.map((value) => 1.01 * value) };
  };
  const report = await check({ predict }, { ...LATER, ids: KRIGING_MUTANTS["noise-misread"] });
  expect([report.totals.passed, named(report)]).toEqual([0, []]);
});

describe("a convention reaches the anisotropic Matérn", () => {
  it("in both of its ranges", async () => {
    const options = {
      ...LATER,
      ids: KRIGING_MUTANTS["ranges-swapped"],
      conventions: ["matern-sqrt-2nu"],
    };
    expect((await check(textbookKriging("matern-sqrt-2nu"), options)).totals.passed).toBe(3);
    expect((await check(textbookKriging(), options)).totals.failed).toBe(3);
  });

  it("in its density without aliases, which is also named", async () => {
    // Rasmussen and Williams (4.15), at a frequency that is turned and stretched as the lags are shrunk.
    const density = ({ model: { nu, rho, angle, variance }, frequencies }) => ({
      values: frequencies.map(([a, b]) => {
        const [length, turned] = [Math.hypot(a, b), Math.atan2(b, a) - angle];
        const squared =
          length ** 2 * ((rho[0] * Math.cos(turned)) ** 2 + (rho[1] * Math.sin(turned)) ** 2);
        return (
          (variance * rho[0] * rho[1] * nu * (4 * nu) ** nu) /
          Math.PI /
          (4 * nu + squared) ** (nu + 1)
        );
      }),
    });
    const [code, options] = [
      { "spectral-density": density },
      { ...LATER, ids: ["spectral-density/turned-nu-*3", "spectral-density/turned-ratio-12"] },
    ];
    expect(named(await check(code, options))).toEqual(["no-aliasing"]);
    expect((await check(code, { ...options, conventions: ["no-aliasing"] })).totals.passed).toBe(2);
  });
});

it("a likelihood with a known mean is diagnosed, and judged under a convention", async () => {
  const withoutConstant = (input) => ({
    value:
      LIBRARY["log-likelihood"](input).value + (input.y.flat().length / 2) * Math.log(2 * Math.PI),
  });
  const [code, options] = [
    { "log-likelihood": withoutConstant },
    {
      ...LATER,
      ids: ["log-likelihood/0-regressors-ma-*", "log-likelihood/0-regressors-restricted-*"],
    },
  ];
  expect(named(await check(code, options))).toEqual(["constant-dropped"]);
  const conventions = ["constant-dropped", "design-determinant-included"];
  expect((await check(code, { ...options, conventions })).totals.passed).toBe(2);
});
