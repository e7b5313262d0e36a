// Family 5, Section 3: D Var(beta) D converges to the limits of Theorems 2 and 4.

import { describe } from "vitest";
import { statement } from "../../src/testing/laws/law.js";
import { converges, sides } from "./convergence.js";
import { obeys } from "./harness.js";
import { model, trends, working } from "./problems.js";
import { ANISOTROPIC, DESIGNS, MODELS, WORKING } from "./regions.js";

describe("Theorem 2", () =>
  obeys(
    "theorem2",
    statement(
      "the LSE's D Var D tends to (2 pi)^2 R^-1 (int f dM) R^-1",
      { model, trends, sides },
      (draw) => converges({ estimator: "lse" }, draw),
    ),
    { ...MODELS, ...ANISOTROPIC, ...DESIGNS },
    { runs: 200 },
  ));

describe("Theorem 4", () =>
  obeys(
    "theorem4",
    statement(
      "the PBE's D Var D tends to (2 pi)^2 (int dM/g)^-1 (int f/g^2 dM) (int dM/g)^-1",
      { model, working, trends, sides },
      (draw) => converges({ estimator: "pbe", working: draw.working }, draw),
    ),
    { ...MODELS, ...WORKING, ...DESIGNS },
    { runs: 200 },
  ));
