import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { predictionCoefficients } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { range } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("lemma1");
bearsOn("lemma1", "false twins, and ties to the library");

proof.proves("lemma1", "every size", ["recursion", "unitVector"]);

proof.hasFalseTwins({
  recursion: ["p(l) + u(l + 1)", "p(l) + u(l)"],
  unitVector: ["-N < m <= 0", "-N <= m <= 0"],
  sizeOfFailure: ["== phi2 * (1 -", "== phi1 * (1 -"],
});

test("predictionCoefficients follows the recursion", () =>
  atPoints(arPoint(4), count(1, 6), count(1, 5), ({ axis, condition }, N, m) => {
    const [u, p] = [predictionCoefficients(axis, N + 1, m), predictionCoefficients(axis, N, 1)];
    const value = proof.at({ u: (l) => u[l - 1], p: (l) => p[l - 1] });
    expectClose(
      predictionCoefficients(axis, N, m + 1),
      range(N).map((l) => value(`next(${l + 1})`)),
      condition,
      1,
    );
  }));
