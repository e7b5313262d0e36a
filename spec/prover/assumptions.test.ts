// Verdicts under generated assumptions. Each unknown here is small enough for a plain loop, in doubles
// that hold only halves and whole numbers, to look for values that meet the assumptions.
import fc from "fast-check";
import { expect, test } from "vitest";
import { runs } from "../support/settings.js";
import { resultOf } from "./support.js";

const RELATIONS = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};
const small = fc.integer({ min: -2, max: 3 });

/** Ranges lie near `base`, which may be far from 0. */
function statements(base) {
  const term = (text, at) => ({ text, at });
  const number = small.map((c) => term(`${c}`, () => c));
  const plain = fc.oneof(
    fc.constantFrom(
      term("a", (v) => v.a),
      term("2 * a + h", (v) => 2 * v.a + v.h),
      term("a * a", (v) => v.a * v.a),
    ),
    fc.constantFrom(
      term("h", (v) => v.h),
      term(`n - ${base}`, (v) => v.n - base),
    ),
    small.map((c) => term(`f(${base + c})`, (v) => v.f(base + c))),
  );
  const indexed = fc.constantFrom(
    term("f(k)", (v, k) => v.f(k)),
    term("f(k + 1) - f(k)", (v, k) => v.f(k + 1) - v.f(k)),
  );
  const range = fc.tuple(small, small, fc.nat(3)).map(([low, high, kind]) => {
    const [from, to] = [base + low, base + high + 2];
    return [
      term(`${from} <= k <= ${to}`, (v, k) => from <= k && k <= to),
      term(`k >= ${from}`, (v, k) => k >= from),
      term(`${from} <= k, k <= n`, (v, k) => from <= k && k <= v.n),
      term(`k < ${from} or k == ${to}`, (v, k) => k < from || k === to),
    ][kind];
  });
  const compared = (left) =>
    fc
      .tuple(left, fc.constantFrom(...Object.keys(RELATIONS)), fc.oneof(number, number, plain))
      .map(([a, relation, b]) =>
        term(`${a.text} ${relation} ${b.text}`, (v, k) =>
          RELATIONS[relation](a.at(v, k), b.at(v, k)),
        ),
      );
  const window = Array.from({ length: 61 }, (_, k) => base - 30 + k);
  const general = fc
    .tuple(compared(indexed), range)
    .map(([own, where]) =>
      term(`@(k): ${own.text} for ${where.text}`, (v) =>
        window.every((k) => !where.at(v, k) || own.at(v, k)),
      ),
    );
  return fc.record({
    base: fc.constant(base),
    assumptions: fc.array(fc.oneof(compared(plain), general), { minLength: 1, maxLength: 3 }),
    claim: compared(plain),
  });
}

function* worlds(base) {
  const shapes = [
    () => 0,
    (k) => k - base,
    (k) => base - k,
    (k) => +(k === base),
    (k) => -(k >= base + 1),
    (k) => 2 * (k & 1),
  ];
  for (const a of [-2.5, -1, -0.5, 0, 0.5, 1, 2, 3.5])
    for (const h of [-3, -1, 0, 1, 2, 4])
      for (const n of [1, base + 1, base + 2, base + 4])
        for (const shape of shapes)
          for (const c of [-3, -1, 0, 1, 2, 4]) yield { a, h, n, f: (k) => c + shape(k) };
}

/** A counterexample whose numbers are not exact as doubles is set aside. */
function worldOf({ cells, tails }) {
  const number = (value) => (
    fc.pre((value[0][0].d & (value[0][0].d - 1n)) === 0n && value[0][0].d < 1024n),
    value[0][0].valueOf()
  );
  const of = (key) => (cells.has(key) ? number(cells.get(key).value) : NaN);
  const tail = tails.get("f");
  const growth = (k) =>
    ({
      "": 1,
      k,
      "(1 + k^2)": 1 + k * k,
      "(-1)^k": (-1) ** k,
      "(k == 0 ? 1 : 0)": +(k === 0),
      "(k == l ? 1 : 0)": 1,
    })[tail.growth.text] ?? fc.pre(false);
  return {
    a: of("a"),
    h: of("h"),
    n: of("n"),
    f: (k) => (cells.has(`f(${k})`) || !tail ? of(`f(${k})`) : number(tail.value) * growth(k)),
  };
}

test("no verdict is wrong under generated assumptions", () => {
  const seen = { proved: 0, refuted: 0, undecided: 0, contradictory: 0, endless: 0, far: 0 };
  const property = fc.property(
    fc.noBias(fc.constantFrom(0, 2000).chain(statements)),
    ({ base, assumptions, claim }) => {
      const header = `scalar a\ninteger h\nsize n\nfunction f(k)\n${assumptions.map(({ text }, k) => `assume ${text.replace("@", `a${k}`)}\n`).join("")}`;
      const meets = (world) => assumptions.every(({ at }) => at(world));
      const models = [...worlds(base)].filter(meets);
      const { verdict, counterexample } = resultOf(`${header}claim ${claim.text}`);
      seen[verdict]++;
      if (verdict === "proved")
        expect(
          models.filter((world) => !claim.at(world)),
          header + claim.text,
        ).toEqual([]);
      if (verdict === "refuted") {
        const world = worldOf(counterexample);
        expect([meets(world), claim.at(world)], header + claim.text).toEqual([true, false]);
        seen.endless += counterexample.tails.size;
        seen.far += +(base > 0 && assumptions.some(({ text }) => text.includes("@")));
      }
      // Whatever the assumptions, this is refuted by any witness of them, and never proved.
      const absurd = resultOf(`${header}claim 1 == 2`);
      expect(absurd.verdict, header).not.toBe("proved");
      if (absurd.verdict === "refuted")
        expect(meets(worldOf(absurd.counterexample)), header).toBe(true);
      else seen[models.length > 0 ? "undecided" : "contradictory"]++;
    },
  );
  fc.assert(property, runs(30));
  expect(
    Math.min(seen.proved, seen.contradictory, seen.endless, seen.far),
    JSON.stringify(seen),
  ).toBeGreaterThan(0);
  expect(seen.refuted).toBeGreaterThan(3 * seen.undecided);
});
