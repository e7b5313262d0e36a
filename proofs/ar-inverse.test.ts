import { describe, test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { arPrecision } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { count } from "../src/testing/arbitraries.js";
import { gridOf } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("ar-inverse");
bearsOn("arInverse", "false twins, and ties to the library");

describe.each([1, 2, 3, 4])("at order %d", (order) => {
  const atOrder = proof.with("let P = 4", `let P = ${order}`);
  atOrder.proves("arInverse", "by entries: P to 4, N >= 2P");

  test("arPrecision is Q / sigma^2", () =>
    atPoints(arPoint(order), count(2 * order, 10), ({ axis, a, s, condition }, N) => {
      const value = atOrder.at({ N, a });
      expectClose(
        arPrecision(axis, N),
        gridOf(N, N, (i, j) => value(`Q(${i + 1}, ${j + 1})`)[0][0] / s),
        condition,
      );
    }));
});

proof.with("let P = 4", "let P = 2").hasFalseTwins({
  below: ["k <= i - 1 and", "k <= i and"],
  above: ["k <= N - j ?", "k < N - j ?"],
});
