// Code with another definition passes under that convention, and its real bugs then show.
import { describe, expect, it } from "vitest";
import { LIBRARY } from "../../src/conformance/adapters/library.js";
import { CONVENTIONS } from "../../src/conformance/conventions/conventions.js";
import { check, formatReport, loadFixtures } from "../../src/conformance/index.js";
import { judge } from "../../src/conformance/verdicts/judge.js";
import { DEPTH } from "../support/settings.js";
import { lessOrder } from "./later-diagnoses.js";
import { distorted, textbook } from "./textbook.js";

const named = (report) => report.diagnoses.map(({ id }) => id);
/** The values of these ops in the core suite: one in four, or at a greater depth all. */
const core = (...ops) => ({
  ids: loadFixtures({ ops }).flatMap(({ id, error }, k) =>
    !error && (k % 4 === 0 || DEPTH > 1) ? id : [],
  ),
});
const later = (...ids) => ({ suite: "standard", ids });
const LIKELIHOODS = later("log-likelihood/ar1-*-5x6*", "log-likelihood/missing-b*-ar*");
const FITS = later("reml/order-1-0-*");

const codeWith = (ids) =>
  ids.includes("divisor-less-order") ? lessOrder(textbook(...ids)) : textbook(...ids);

const SETTINGS = [
  ["innovation-variance", core("covariance", "ar-precision")],
  ["phi-sign", core("ar-precision", "yule-walker")],
  ["phi-sign,innovation-variance", core("kronecker-solve")],
  ["matern-sqrt-2nu", core("covariance")],
  ["matern-plain-range", later("covariance/*nugget*")],
  ["matern-sqrt-8nu", core("covariance")],
  ["matern-inverse-range", core("covariance")],
  ["frequency-in-cycles", later("spectral-density/ar*", "spectral-density/ma-*")],
  ["divisor-all-cells", core("sample-autocovariance", "yule-walker")],
  ["divisor-all-cells", { ids: ["feasible-pbe/order-1-1-*", "feasible-pbe/order-0-2-1x9"] }],
  ["divisor-less-order", core("yule-walker")],
  ["divisor-all-cells,divisor-less-order,phi-sign", core("yule-walker")],
  ["no-aliasing", core("spectral-density", "asymptotic-covariance")],
  ["no-aliasing,matern-sqrt-2nu,frequency-in-cycles", core("spectral-density")],
  [
    "start-rows-dropped",
    { ids: ["ar-precision/*n5*", "ar-precision/ar2*", "pbe/*5x7-ar1*"], skip: ["refusals"] },
  ],
  ["variance-profiled", LIKELIHOODS],
  ["design-determinant-included", LIKELIHOODS],
  ["constant-dropped", LIKELIHOODS],
  ["ml-for-reml", LIKELIHOODS],
  ["ml-for-reml", FITS],
  ["variance-profiled,design-determinant-included", LIKELIHOODS],
  ["variance-profiled,ml-for-reml,constant-dropped", LIKELIHOODS],
  // These two have more cells than the dense oracle takes.
  [
    "variance-profiled,design-determinant-included",
    later("log-likelihood/restricted-ar2-by-ar2-33x13"),
  ],
  ["divisor-all-cells", later("feasible-pbe/order-2-1-25x27-missing-coast")],
];

it("every convention is tried", () => {
  expect(new Set(SETTINGS.flatMap(([ids]) => ids.split(",")))).toEqual(new Set(CONVENTIONS));
});

describe.each(SETTINGS)("under %s", (list, selection) => {
  const conventions = list.split(",");

  it("code with that definition passes, to its last digits, and the protocol's does not", async () => {
    const code = codeWith(conventions);
    const report = await check(code, { ...selection, conventions });
    expect(report.ok, formatReport(report)).toBe(true);
    expect(report.totals.passed).toBeGreaterThan(report.totals.skipped / 2);
    for (const { op, passed } of report.ops) expect(passed, op).toBeGreaterThan(0);
    expect(formatReport(report)).toMatch(/^PASS: .*; under --convention \S+$/m);
    const exported = loadFixtures({ ...selection, conventions }).filter(({ expected }) => expected);
    const verdicts = (subject) =>
      exported.map((fixture) => {
        try {
          return judge(fixture, { output: subject[fixture.op](fixture.input) }).status;
        } catch {
          return "failed";
        }
      });
    expect(new Set(verdicts(code))).toEqual(new Set(["passed"]));
    const share = (subject) =>
      verdicts(subject).filter((status) => status === "failed").length / exported.length;
    expect(
      share(distorted(code, (value) => value * (selection === FITS ? 1.01 : 1 + 1e-7))),
    ).toBeGreaterThan(0.7);
    expect(share(LIBRARY)).toBeGreaterThan(0);
  });
});

it.each([
  ["divisor-all-cells", "not-centred", core("sample-autocovariance", "yule-walker")],
  ["divisor-all-cells", "divisor-less-order", core("yule-walker")],
  ["matern-sqrt-2nu", "variance-as-deviation", core("covariance")],
  ["no-aliasing", "two-pi-factor", core("spectral-density")],
  ["variance-profiled", "constant-dropped", LIKELIHOODS],
])("under %s, the bug %s is named", async (convention, bug, selection) => {
  expect(
    named(await check(codeWith([convention, bug]), { ...selection, conventions: [convention] })),
  ).toEqual([bug]);
});

it("maximum likelihood is recognised in any units", async () => {
  const selection = {
    ...later("reml/*-units-1e8", "reml/*-units-1e-8", "reml/minus-0.5-*-whole"),
    edition: 2,
  };
  const fits = loadFixtures({ ...selection, conventions: ["ml-for-reml"] });
  const reml = ({ y }) => fits.find(({ input }) => String(input.y) === String(y)).expected;
  const { diagnoses } = await check({ reml }, selection);
  expect(diagnoses).toMatchObject([{ id: "ml-for-reml", cases: fits.map(({ id }) => id) }]);
});

it("a failing report gives the flag, beside those in force", async () => {
  const { advice } = await check(textbook("divisor-all-cells", "phi-sign"), {
    ...core("sample-autocovariance"),
    conventions: ["phi-sign"],
  });
  expect(advice).toEqual([
    expect.stringContaining("run with --convention phi-sign,divisor-all-cells."),
  ]);
});

it("a case that a convention cannot answer is skipped and counted, and nothing else is", async () => {
  const options = { ids: ["kronecker-solve/*", "lse/mean-*"], conventions: ["start-rows-dropped"] };
  const { ops } = await check(LIBRARY, options);
  expect(ops).toMatchObject([
    { passed: 0, failed: 0, skipped: loadFixtures({ ops: ["kronecker-solve"] }).length },
    { skipped: 0 },
  ]);
  expect((await check(LIBRARY, { ...options, ids: ["kronecker-solve/*"] })).problems).toEqual([
    "nothing was tested: every case was skipped",
  ]);
});

it("a changed meaning holds for refusals, large cases, fits, fields and generated cases", async () => {
  const conventions = ["phi-sign", "innovation-variance"];
  const share = (phi) =>
    1 /
    LIBRARY["ar-precision"]({ axis: { kind: "ar", phi, variance: 1 }, n: phi.length + 1 })
      .matrix.at(-1)
      .at(-1);
  const minus = (phi) => phi.map((value) => -value);
  const own = (input) =>
    JSON.parse(JSON.stringify(input), (_, part) =>
      part?.kind === "ar"
        ? { ...part, phi: minus(part.phi), variance: part.variance / share(minus(part.phi)) }
        : part,
    );
  const code = {
    ...Object.fromEntries(
      ["pbe", "ar-precision", "simulate"].map((op) => [op, (input) => LIBRARY[op](own(input))]),
    ),
    reml(input) {
      const { phi1, phi2, variance } = LIBRARY.reml(input);
      return {
        phi1: minus(phi1),
        phi2: minus(phi2),
        variance: variance * share(phi1) * share(phi2),
      };
    },
  };
  for (const selection of [
    later(
      "ar-precision/refuses-*",
      "pbe/ar2-by-ar2-129x5",
      "reml/order-1-0-*",
      "simulate/ar1-by-ar1-*",
    ),
    { ops: ["ar-precision"], random: 5, seed: 1 },
  ]) {
    const report = await check(code, { ...selection, conventions });
    expect(report.totals.passed, formatReport(report)).toBe(report.cases.length);
  }
});

it.each([
  [
    ["axes-swapped"],
    'there is no convention "axes-swapped"; the conventions are innovation-variance,',
  ],
  [["matern-sqrt-2nu", "matern-plain-range"], "a Matérn has one range"],
  ["phi-sign", "must be an array"],
])("refuses %j", (conventions, message) =>
  expect(check(LIBRARY, { conventions })).rejects.toThrow(message),
);
