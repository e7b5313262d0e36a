// The public API of lattice-pbe/conformance. It needs Node.

export type { Inputs, Op, Outputs } from "../oracle/operations.js";
export type { Implementation } from "./adapters/functions.js";
export { check } from "./check.js";
export type { CheckOptions } from "./options.js";
export type { FixtureCase } from "./cases/case.js";
export { loadFixtures, type Selection } from "./cases/fixtures.js";
export type { CaseResult, Diagnosis, Failure, Report } from "./reports/report.js";
export { formatReport } from "./reports/text.js";
