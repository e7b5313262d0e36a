import { describe, expect, it } from "vitest";
import { MISTAKES } from "../../src/conformance/diagnosis/catalogue.js";
import { check, loadFixtures } from "../../src/conformance/index.js";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { FURTHER_MUTANTS } from "./later-diagnoses.js";
import { CLASSIC_FAULTS } from "./samplers.js";
import { KRIGING_MUTANTS } from "./textbook-kriging.js";
import { distorted, textbook } from "./textbook.js";

const FIXTURES = loadFixtures();
const named = (report) => report.diagnoses.map(({ id }) => id);

/** The ops that each mutant is run on. */
const MUTANTS = {
  "axes-swapped": ["covariance", "feasible-pbe"],
  "column-major": ["kronecker-solve", "feasible-pbe"],
  "output-transposed": ["kronecker-solve"],
  "axial-symmetry-assumed": ["covariance", "spectral-density", "sample-autocovariance"],
  "axis-mirrored": ["covariance", "asymptotic-covariance"],
  "frequency-in-cycles": ["spectral-density"],
  "horizon-off-by-one": ["prediction-coefficients"],
  "coefficients-reversed": ["prediction-coefficients"],
  "missing-as-zero": ["lse", "pbe"],
  "missing-cut-from-precision": ["pbe"],
  "innovation-variance": ["covariance", "ar-precision"],
  "marginal-variance": ["covariance", "yule-walker"],
  "variance-ignored": ["covariance"],
  "variance-as-deviation": ["ar-precision"],
  "phi-sign": ["ar-precision", "yule-walker"],
  "matern-sqrt-2nu": ["covariance", "exact-covariance"],
  "matern-plain-range": ["covariance"],
  "matern-sqrt-8nu": ["covariance"],
  "matern-inverse-range": ["covariance"],
  "matern-as-product": ["covariance"],
  "two-pi-factor": ["spectral-density"],
  "no-aliasing": ["spectral-density", "asymptotic-covariance"],
  "aliasing-truncated": ["spectral-density"],
  "start-rows-dropped": ["kronecker-solve", "prediction-coefficients", "exact-covariance"],
  "start-rows-unscaled": ["ar-precision", "feasible-pbe"],
  "divisor-all-cells": ["sample-autocovariance", "yule-walker"],
  "divisor-minus-one": ["sample-autocovariance"],
  "not-centred": ["sample-autocovariance"],
  "lags-wrap-around": ["sample-autocovariance"],
  "fit-to-response": ["feasible-pbe"],
  "covariance-ignored": ["feasible-pbe"],
  "covariance-not-inverted": ["pbe"],
  "naive-variance": ["exact-covariance", "asymptotic-covariance"],
  "scaling-omitted": ["exact-covariance"],
  "stationarity-unchecked": ["ar-precision"],
  "rank-unchecked": ["lse"],
  "input-unchecked": ["sample-autocovariance"],
};

const [ERRORS, LIKELIHOODS, FITS] = [
  ["standard-errors/ar*-5x6", "standard-errors/missing-*-ar"],
  ["log-likelihood/ar1-*-5x6*", "log-likelihood/missing-b*-ar*"],
  ["reml/order-1-0-*", "reml/order-0-1-*"],
];
const SUMS = [
  "covariance/*nugget*",
  "glse/*l-plus-nugget-5x6",
  "log-likelihood/ma-plus-nugget-5x6*",
];

/** The cases of the standard suite that each mutant is run on. */
const LATER_MUTANTS = {
  "n-for-n-minus-p": [...ERRORS, ...LIKELIHOODS, ...FITS],
  "missing-cells-counted": [...ERRORS, ...LIKELIHOODS],
  "ml-for-reml": [...LIKELIHOODS, ...FITS],
  "reml-for-ml": LIKELIHOODS,
  "constant-dropped": LIKELIHOODS,
  "determinant-dropped": LIKELIHOODS,
  "information-dropped": [...LIKELIHOODS, ...FITS],
  "variance-profiled": LIKELIHOODS,
  "design-determinant-included": LIKELIHOODS,
  "deviance-returned": LIKELIHOODS,
  "residual-variance-omitted": ERRORS,
  "variances-for-errors": ERRORS,
  "residuals-unweighted": ERRORS,
  "nugget-dropped": SUMS,
  "nugget-off-diagonal": SUMS,
  "terms-dropped": ["covariance/sum-*", "covariance/two-*"],
  // Earlier mistakes, inside sums and in the later ops.
  "matern-sqrt-2nu": ["covariance/sum-*", "standard-errors/matern-plus-nugget-5x6"],
  "axes-swapped": ["covariance/sum-*", "log-likelihood/ar1-by-ar1-plus-nugget-5x6*"],
};

const ROUNDINGS = [
  ["single-precision", "floats", Math.fround],
  ["rounded-output", "four decimals", (value) => Number(value.toFixed(4))],
  ["rounded-output", "six digits, as %g gives", (value) => Number(value.toPrecision(6))],
];

describe("a known mistake is named", () => {
  it("has a mutant for every mistake", () => {
    const tested = new Set([
      ...Object.keys({
        ...MUTANTS,
        ...LATER_MUTANTS,
        ...FURTHER_MUTANTS,
        ...CLASSIC_FAULTS,
        ...KRIGING_MUTANTS,
      }),
      ...ROUNDINGS.map(([id]) => id),
    ]);
    expect([...tested].sort()).toEqual(MISTAKES.map(({ id }) => id).sort());
  });

  it.each(Object.entries(MUTANTS))("%s", async (id, ops) => {
    const report = await check(textbook(id), { ops });
    expect(report.ok).toBe(false);
    expect(named(report)).toEqual([id]);
    for (const op of ops) {
      const wrong = report.cases.filter(
        (result) =>
          result.op === op && /wrong-(value|shape)|not-refused/.test(result.failure?.kind),
      );
      const explained = wrong.filter(({ failure }) => failure.diagnoses.includes(id));
      expect(explained.length, op).toBeGreaterThan(0.6 * wrong.length);
    }
    // A case that says it catches a mistake does, where the mistake has only one form.
    if (MISTAKES.find((mistake) => mistake.id === id).imitations?.length > 1) return;
    const promised = FIXTURES.filter(
      (f) => f.expected && ops.includes(f.op) && f.catches.includes(id),
    );
    const missed = promised.filter(
      (f) => report.cases.find((c) => c.id === f.id).status === "passed",
    );
    expect(missed.map((f) => f.id)).toEqual([]);
  });

  it.each(Object.entries(LATER_MUTANTS))("%s, in the standard suite", async (id, ids) => {
    const report = await check(textbook(id), { suite: "standard", ids });
    expect(named(report)).toEqual([id]);
    expect(report.ops.filter(({ failed }) => failed === 0)).toEqual([]);
    expect(report.diagnoses[0].cases).toHaveLength(report.totals.failed);
  });

  it.each(Object.entries(FURTHER_MUTANTS))(
    "%s, with no advice to skip it",
    async (id, [code, ids]) => {
      const report = await check(code, { suite: "standard", ids });
      expect(named(report)).toEqual([id]);
      expect(report.diagnoses[0].cases).toHaveLength(report.totals.failed);
      expect(report.advice.join()).not.toContain("--skip");
    },
  );

  it("a REML fit that stops early is told what it lost", async () => {
    const stopping = (step) => ({
      reml(input) {
        const fit = LIBRARY.reml(input);
        return { ...fit, variance: fit.variance * (1 + step) };
      },
    });
    const options = {
      suite: "standard",
      ids: [loadFixtures({ suite: "standard", ids: FITS })[0].id],
    };
    const { y, x } = loadFixtures(options)[0].input;
    const { advice } = await check(stopping(0.01), options);
    // With phi held, a variance that is 1 + s times the best loses (n - p) (log(1 + s) - s / (1 + s)) / 2.
    const loss = ((y.flat().length - x.length) * (Math.log(1.01) - 0.01 / 1.01)) / 2;
    expect(advice.at(-1)).toContain(`by ${loss.toPrecision(2)}, which changes no inference`);
    const digits = Number(/--digits ([\d.]+)\./.exec(advice.at(-1))[1]);
    expect((await check(stopping(0.01), { ...options, digits })).ok).toBe(true);
    expect((await check(stopping(1), options)).advice.at(-1)).toContain(
      "more than an optimiser's last steps",
    );
  });

  it.each(ROUNDINGS)("%s: %s", async (id, _, round) => {
    const report = await check(distorted(textbook(), round), { ops: ["ar-precision", "lse"] });
    expect(named(report)).toEqual([id]);
    expect(report.diagnoses[0].cases.length).toBeGreaterThan(0.9 * report.totals.failed);
  });

  it("single precision in the input alone", async () => {
    const lse = ({ y, x }) =>
      textbook().lse(distorted({ op: () => ({ y, x }) }, (v) => v && Math.fround(v)).op());
    expect(named(await check({ lse }, { ops: ["lse"] }))).toEqual(["single-precision"]);
  });

  it("(2 pi)^2 missing from the limit", async () => {
    const mutant = distorted(textbook(), (value) => value / (2 * Math.PI) ** 2);
    const report = await check(mutant, { ids: ["asymptotic-covariance/pbe-*"] });
    expect(named(report)).toEqual(["two-pi-factor"]);
  });

  it("two mistakes at once, in the cases where both show", async () => {
    const report = await check(textbook("axes-swapped", "matern-sqrt-2nu"), {
      ops: ["covariance"],
    });
    expect(named(report).sort()).toEqual(["axes-swapped", "matern-sqrt-2nu"]);
    const both = report.cases.find(({ id }) => id === "covariance/matern-by-matern");
    expect(both.failure.diagnoses).toEqual(["axes-swapped", "matern-sqrt-2nu"]);
  });

  it("for the refusals that it causes and hides", async () => {
    const { cases } = await check(textbook("phi-sign"), { ops: ["ar-precision"] });
    for (const kind of ["refused", "not-refused"]) {
      const { failure } = cases.find((result) => result.failure?.kind === kind);
      expect(failure.diagnoses).toEqual(["phi-sign"]);
    }
  });

  it("from a single case", async () => {
    const report = await check(textbook("start-rows-dropped"), { ids: ["ar-precision/ar3-n7"] });
    expect(named(report)).toEqual(["start-rows-dropped"]);
  });
});

describe("an unknown fault gets no guess", () => {
  const ops = [
    "covariance",
    "ar-precision",
    "prediction-coefficients",
    "sample-autocovariance",
    "lse",
  ];
  it.each([
    ["3% too large", (value) => 1.03 * value],
    ["doubled", (value) => 2 * value],
    ["negated", (value) => -value],
    ["zeros", () => 0],
    ["ones", () => 1],
    ["off by 1e-9", (value) => value + 1e-9],
  ])("%s", async (_, change) => {
    const report = await check(distorted(LIBRARY, change), { ops });
    expect(report.totals.failed).toBeGreaterThan(150);
    expect(named(report)).toEqual([]);
  });

  it("in standard errors, likelihoods and REML", async () => {
    const ids = [...ERRORS, ...LIKELIHOODS, ...FITS];
    const report = await check(
      distorted(LIBRARY, (value) => 1.003 * value),
      { suite: "standard", ids },
    );
    expect([report.totals.passed, named(report)]).toEqual([0, []]);
  });

  it("nor does a known mistake with an unknown one on top", async () => {
    const mutant = distorted(textbook("divisor-all-cells"), (value) => 1.001 * value);
    expect(named(await check(mutant, { ops: ["sample-autocovariance"] }))).toEqual([]);
  });
});
