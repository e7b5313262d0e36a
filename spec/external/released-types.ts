// A program as it was written before edition 2. It must compile for ever, and so must the part after it.
import { covariance, logLikelihood, predict } from "../../dist/index.js";
import type { AnyModel, Model, Sum } from "../../dist/index.js";
import { check, formatReport, loadFixtures } from "../../dist/conformance/index.js";
import type {
  AnyImplementation,
  AnyOp,
  AnyReport,
  CaseResult,
  CheckOptions,
  FixtureCase,
  Implementation,
  Inputs,
  Op,
  Outputs,
  Report,
  Selection,
} from "../../dist/conformance/index.js";
import type { FitSummary } from "../../dist/fit/index.js";
import { laws, model } from "../../dist/testing/index.js";

function termCount(each: Model): number {
  switch (each.kind) {
    case "separable":
    case "matern":
    case "ma":
      return 1;
    case "sum":
      return each.terms.map(termCount).length;
  }
}

// prettier-ignore
const COST: Record<Op, number> = {
  covariance: 1, "spectral-density": 1, "ar-precision": 1, "kronecker-solve": 1, "prediction-coefficients": 1,
  "sample-autocovariance": 1, "yule-walker": 1, lse: 1, glse: 1, pbe: 1, "feasible-pbe": 1, "exact-covariance": 1,
  "asymptotic-covariance": 1, "standard-errors": 1, "log-likelihood": 1, reml: 1, simulate: 1,
};

const glse = (input: Inputs["glse"]): Outputs["glse"] => ({ beta: [termCount(input.model)] });
const mine: Implementation = {
  glse,
  covariance: (input) => ({ values: [termCount(input.model)] }),
};
const options: CheckOptions = { suite: "standard" };
const selection: Selection = { ops: ["lse"] };
const report: Report = await check(mine, options);
const cases: readonly CaseResult[] = (
  await check({ glse: (input) => ({ beta: [termCount(input.model)] }) }, { suite: "core" })
).cases;
const fixtures: FixtureCase[] = loadFixtures(selection);
const viaReturnType: ReturnType<typeof loadFixtures> = fixtures;
const sum: Sum = { kind: "sum", terms: [] };

// prettier-ignore
declare const stored: Pick<
  FitSummary,
  | "version" | "formula" | "method" | "standardErrors" | "level" | "rows" | "cols" | "observed" | "axes" | "input"
  | "coefficients" | "aliased" | "wald" | "sequentialWald" | "order" | "orderChosenBy" | "phi1" | "phi2" | "variance"
  | "divisor" | "logLikelihood" | "lse" | "whiteness" | "warnings"
>;
export const summary: FitSummary = stored;

export const released = [
  formatReport(report),
  [...report.ops, ...cases, ...viaReturnType].map(({ op }) => COST[op]),
  (Object.keys(mine) as (keyof Implementation)[]).map((op) => COST[op]),
  (Object.keys(COST) as (keyof Outputs)[]).map((op) => COST[op]),
  covariance(sum, []),
  model.map(termCount),
  laws({
    glse: (_y, _x, each) => [termCount(each)],
    asymptoticCovariance: (problem) => [[termCount(problem.model)]],
  }),
];

const turned: AnyModel = { kind: "anisotropic-matern", nu: 1, rho: [2, 1], angle: 0, variance: 1 };
const later: AnyImplementation = {
  predict: ({ y, x, model: each, cells, noise }) => predict(y, x, each, cells, { noise }),
};
const laterOptions: CheckOptions = { edition: 2, conventions: ["phi-sign"] };
const laterReport: AnyReport = await check(later, { suite: "standard", edition: 2 });
const ops: AnyOp[] = loadFixtures({ edition: 2 }).flatMap(({ op }) => (op === "predict" ? op : []));

export const added = [
  logLikelihood([[1]], [], { kind: "sum", terms: [turned, sum] }),
  formatReport(laterReport),
  await check(mine, laterOptions),
  await check({ predict: ({ cells }) => ({ mean: cells, variance: [] }) }, { edition: 2 }),
  ops,
];
