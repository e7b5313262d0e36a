import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { test } from "vitest";
import { bearsOn } from "../spec/claims/record.js";
import { ar, times } from "../spec/support/models.js";
import { asymptoticCovariance, spectralDensity } from "../src/index.js";
import { expectClose } from "../src/testing/accuracy.js";
import { measure } from "../src/testing/arbitraries.js";
import { conditionOf, totalMass } from "../src/testing/dense.js";
import { arPoint, atPoints } from "./support/points.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("theorem4");
bearsOn("reductions", "false twins, and ties to the library");

proof.proves("reductions", "every p and number of jumps, with real masses", [
  "theorem1",
  "theorem2",
]);
proof.proves("gaussMarkov", "in the limit, with real masses", ["pbeIsNoBetter", "lseIsNoBetter"]);
proof.proves("kantorovich", "every p and number of jumps, with real masses", ["kantorovich"]);

proof.hasFalseTwins({
  theorem1: ["(c * f(k))^2", "(c * f(k))"],
  theorem2: ["M(k))) == lse", "M(k))) == glse"],
  pbeIsNoBetter: ["pbe >= glse", "pbe >= lse"],
  lseIsNoBetter: ["lse >= glse", "lse >= pbe"],
  kantorovich: ["(4 * low * high)", "(4 * low * high + high^2)"],
});

test("asymptoticCovariance is each of the three limits", () =>
  atPoints(measure, arPoint(2), arPoint(1), (atoms, first, second) => {
    const [model, working] = [times(first.axis, ar([0.5])), times(ar([-0.25]), second.axis)];
    const [f, g] = [model, working].map((each) =>
      spectralDensity(
        each,
        atoms.map(({ lambda }) => lambda),
      ),
    );
    const spread = (values) => Math.max(...values) / Math.min(...values);
    const condition = conditionOf(totalMass(atoms)) ** 2 * spread(f) * spread(g) ** 2;
    fc.pre(condition < 1e9);
    const value = proof.at({
      J: atoms.length,
      M: (k) => atoms[k - 1].mass,
      f: (k) => f[k - 1],
      g: (k) => g[k - 1],
    });
    for (const estimator of ["lse", "glse", "pbe"]) {
      expectClose(
        asymptoticCovariance({ estimator, atoms, model, working }),
        Matrix.mul(value(estimator), (2 * Math.PI) ** 2),
        condition,
      );
    }
  }));
