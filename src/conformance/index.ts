// The public API of lattice-pbe/conformance. It needs Node.

export { check, loadFixtures } from "./released.js";
export type {
  CaseResult,
  FixtureCase,
  Implementation,
  Inputs,
  Op,
  Outputs,
  Report,
} from "./released.js";
export type { Selection } from "./cases/fixtures.js";
export type { CheckOptions } from "./options.js";
export type { Diagnosis, Failure } from "./reports/report.js";
export { formatReport } from "./reports/text.js";

// These have the ops and models of every edition, and so a later release may add to them.
export type {
  Inputs as AnyInputs,
  Op as AnyOp,
  Outputs as AnyOutputs,
} from "../oracle/operations.js";
export type { Implementation as AnyImplementation } from "./adapters/functions.js";
export type { FixtureCase as AnyFixtureCase } from "./cases/case.js";
export type { Report as AnyReport } from "./reports/report.js";
