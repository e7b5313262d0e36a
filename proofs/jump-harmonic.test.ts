/**
 * Claim       For x = u + v cos(pi t1 / 2) cos(pi t2 / 2) the measure jumps by u^2 / (u^2 + v^2 / 4)
 *             at the origin, and shares the rest equally among (±pi / 2, ±pi / 2). The paper's
 *             harmonic trend so has jumps of 1/4, and its polynomial plus harmonic 4/5 and 1/20.
 * Hypotheses  u^2 + v^2 / 4 is not 0.
 * Scope       Every lag, in symbolic u and v. The limit is exact.
 *
 * x has period 4 on each axis, so the sum C(h) of x(t + h) x(t) over any 4 x 4 block depends only on
 * h modulo 4: sixteen cases. With q = floor((N - max |h|) / 4), a(h) is q^2 blocks and a border of
 * O(q) bounded terms, or q^2 C(h) + q r with r bounded. So a(h) / a(0) differs from C(h) / C(0) by
 * 1 / q times a bounded amount. C(h) / C(0) is the transform of the jumps claimed, in which the sines
 * of each ± pair cancel, and a measure is fixed by its transform.
 */
import fc from "fast-check";
import { expect, it } from "vitest";
import { regressionMeasure } from "../src/index.js";
import { given } from "../src/prover/decide.js";
import { proves, refutes } from "./support/claims.js";
import { range, sum } from "./support/notation.js";
import * as tie from "./support/tie.js";

/** cos(pi k / 2) */
const cos = (k) => `(${[1, 0, -1, 0][((k % 4) + 4) % 4]})`;
const x = (t1, t2) => `(u + v * ${cos(t1)} * ${cos(t2)})`;
const block = (h1, h2) => sum(1, 4, (i) => sum(1, 4, (j) => `${x(i + h1, j + h2)} * ${x(i, j)}`));
const corners = (h1, h2) => `(${[h1 + h2, h1 - h2, h2 - h1, -h1 - h2].map(cos).join(" + ")})`;

const JUMPS = `total = u^2 + v^2 / 4
               total != 0
               origin = u^2 / total
               corner = v^2 / 16 / total`;
const theory = given(JUMPS);

it("proves the transform at the sixteen lags", () => {
  for (const h1 of range(0, 3)) {
    for (const h2 of range(0, 3)) {
      proves(theory, `${block(h1, h2)} / ${block(0, 0)} == origin + corner * ${corners(h1, h2)}`);
    }
  }
});

it("proves that the border vanishes in the limit", () => {
  proves(
    given("q != 0 \n C0 != 0 \n q * C0 + r0 != 0"),
    "(q^2 * C + q * r) / (q^2 * C0 + q * r0) - C / C0 == (r - r0 * C / C0) / (q * C0 + r0)",
  );
});

it("proves 1/4, and 4/5 with 1/20", () => {
  proves(given("u = 0 \n v = 1", JUMPS), "[origin, corner] == [0, 1 / 4]");
  proves(given("u = 1 \n v = 1", JUMPS), "[origin, corner] == [4 / 5, 1 / 20]");
});

it("refutes the twins: halves for the two terms, and all the harmonic mass on one pair", () => {
  const mixed = given("u = 1 \n v = 1");
  refutes(mixed, `${block(1, 0)} / ${block(0, 0)} == 1 / 2 + ${corners(1, 0)} / 8`);
  refutes(theory, `${block(1, 1)} / ${block(0, 0)} == origin + 4 * corner * ${cos(1 + 1)}`);
});

it("is what regressionMeasure computes", () => {
  const exact = tie.exactValue(theory, "[origin, corner]");
  const quarter = Math.PI / 2;
  tie.atPoints(fc.record({ u: tie.sixteenths(0, 2), v: tie.positive }), ({ u, v }) => {
    const trend = [{ coefficient: u }, { coefficient: v, frequency: [quarter, quarter] }];
    const atoms = regressionMeasure([trend]);
    const massAt = (a, b) =>
      atoms.find(({ lambda }) => `${lambda}` === `${[a, b]}`)?.mass[0][0] ?? 0;
    const found = [-quarter, quarter].flatMap((a) => [massAt(a, -quarter), massAt(a, quarter)]);
    const [origin, corner] = exact({ u, v }).flat();
    expect(atoms).toHaveLength(u === 0 ? 4 : 5);
    tie.agrees([massAt(0, 0), ...found], [origin, corner, corner, corner, corner], 1);
  });
});
