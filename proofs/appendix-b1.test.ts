import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { predictionCoefficients } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { range } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("appendix-b1");
bearsOn("b1", "false twins, and ties to the library");

proof.proves("b1", "every order, N and l >= 0");

proof.hasFalseTwins({
  axis: ["pi(s + l - N, N + 1 - j)", "pi(s + l - N, j)"],
  lattice: ["(kron(Pi1, Pi2) * y)", "(kron(Pi1, Pi2)' * y)"],
});

test("predictionCoefficients leaves no residual", () =>
  atPoints(arPoint(3), count(1, 6), count(1, 4), ({ axis, gamma, condition }, N, m) => {
    const pi = predictionCoefficients(axis, N, m);
    const value = proof.at({ N, gamma, pi: (_, i) => pi[i - 1] });
    expectClose(
      range(N).map((row) => value(`residual(${m}, ${row + 1})`)),
      range(N).fill(0),
      condition,
      axis.variance,
    );
  }));
