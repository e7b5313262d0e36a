import { test } from "vitest";
import { bearsOn, showsFalse } from "../spec/claims/record.js";
import { times } from "../spec/support/models.js";
import { kroneckerSolve } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { grid } from "../src/testing/arbitraries.js";
import { axisMatrix, gridOf } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("kronecker");
bearsOn("kronecker", "false twins, and ties to the library");

proof.proves("kronecker", "the inverse and det, by the kernel's rewriting with those laws");
proof.proves("lemma1", "the product form", ["productForm"]);

proof.hasFalseTwins({
  onGrid: ["G * inv(V2)'", "G * inv(V2)"],
  determinant: ["det(V1)^n", "det(V1)^m"],
  inverse: ["kron(inv(V1), inv(V2))", "kron(inv(V2), inv(V1))"],
  productForm: ["inv(V1) * r1", "inv(V1)' * r1"],
  formsFactor: ["(u2' * V2 * r2)", "(r2' * V2 * u2)"],
});

test("the factored inverse is false with sigma_1^2 twice, as printed", () => {
  showsFalse("slips", "one example of each");
  proof.with("(s1 * s2)", "(s1 * s1)").expectFalse("factored");
});

test("kroneckerSolve is the product form", () =>
  atPoints(arPoint(2), arPoint(1), grid(3, 1), grid(2, 1), (down, across, r1, r2) => {
    const value = proof.at({
      V1: axisMatrix(down.axis, 3).to2DArray(),
      V2: axisMatrix(across.axis, 2).to2DArray(),
      r1,
      r2,
    });
    const { values } = kroneckerSolve(
      times(down.axis, across.axis),
      gridOf(3, 2, (i, j) => r1[i][0] * r2[j][0]),
    );
    expectClose(
      values,
      value("kron(inv(V1) * r1, inv(V2) * r2)"),
      down.condition * across.condition,
    );
  }));
