// Laws, and slips that look like laws, are filled with random expressions. Whatever the kernel accepts
// must hold for the witness at exact instances, and each counterexample must be one for the witness too.
import fc from "fast-check";
import * as math from "mathjs";
import { expect, test } from "vitest";
import { runs } from "../support/settings.js";
import { objection, resultOf, rowsOf } from "./support.js";
import { evaluate } from "./witness.js";

const DECLARATIONS = `
size m, n
integer h, l
scalar s, r
function f(k), gamma(k)
matrix A(m, m), B(m, m), S(m, m), C(n, n), X(m, n), Y(m, n), u(m, 1)
assume invertible(A)
assume invertible(C)
assume symmetric(S)
assume even(gamma)
assume s != 0
assume s != 1
`;

/** What may stand for each {sort}. The first choices hold no further sort. */
const GRAMMAR = {
  mm: [
    ["A", "B", "S", "inv(A)", "I(m)"],
    ["{mm}'", "{mm} * {mm}", "{mm} - {mm}", "{x} * {mm}", "{mn} * {mn}'", "u * u'", "{mm}^2"],
  ],
  nn: [
    ["C", "inv(C)", "I(n)"],
    ["{nn}'", "{mn}' * {mn}", "{nn} + {nn}", "{nn} / s"],
  ],
  mn: [
    ["X", "Y"],
    ["{mm} * {mn}", "{mn} * {nn}", "{mn} + {mn}"],
  ],
  unit: [
    ["A", "A'", "inv(A)"],
    ["{unit} * {unit}", "s * {unit}"],
  ],
  x: [
    ["s", "r", "2", "1 / s"],
    ["{x} + {x}", "{x} * {x}", "{x} / (1 - s)", "u' * {mm} * u", "det({mm})"],
  ],
  i: [
    ["h", "l", "m", "0", "2"],
    ["{i} + 1", "{i} - {i}", "-{i}"],
  ],
  // A term of a sum over @.
  t: [
    ["f(@)", "gamma(@ - h)", "gamma(l - @)", "f(@ + l)", "@", "s^@", "cosq(@)", "r"],
    ["{t} * {t}", "{t} - {t}", "@ < {i} ? {t} : {t}", "@ == h ? {t} : 0"],
  ],
};

// $sort1 is one expression wherever it stands. In $t1[j + 1], the index is j + 1.
const MATRICES = [
  `($mm1 * $mn1)' == $mn1' * $mm1'
   $mm1 * ($mn1 + $mn2) * $nn1 == $mm1 * $mn1 * $nn1 + $mm1 * ($mn2 * $nn1)
   kron($mm1, $nn1) * kron($mn1, $mn2') == kron($mm1 * $mn1, $nn1 * $mn2')
   kron($mn1, $mm1 + $mm2)' == kron($mn1', $mm1') + kron($mn1', $mm2')
   kron(kron($mn1, u), $nn1) == kron($mn1, kron(u, $nn1))
   inv($unit1 * $unit2) == inv($unit2) * inv($unit1)
   inv(kron($unit1, C))' == kron(inv($unit1'), inv(C'))
   u' * $mm1 * u * $mn1 == $mn1 * (u' * $mm1' * u)
   trace($mm1 * $mn1 * $mn2') == trace($mn1' * $mm1' * $mn2)
   vec($mm1 * $mn1 * $nn1) == kron($nn1', $mm1) * vec($mn1)
   det(kron($unit1, C)) == det($unit1)^n * det(C)^m`,
  `$mm1 * $mm2 == $mm2 * $mm1
   $mm1' == $mm1
   kron($mm1, $nn1) == kron($nn1, $mm1)
   kron($mm1, $mm2)' == kron($mm2', $mm1')
   kron($mm1, $nn1) * kron($nn2, $mm2) == kron($mm1, $nn1) * kron($mm2, $nn2)
   inv($unit1 * $unit2) == inv($unit1) * inv($unit2)
   det($mm1 + $mm2) == det($mm1) + det($mm2)
   det($x1 * $mm1) == $x1 * det($mm1)
   trace($mm1 * $mm2) == trace($mm1) * trace($mm2)
   vec($mm1 * $mn1 * $nn1) == kron($nn1, $mm1) * vec($mn1)
   det($mn1 * $mn2') == det($mn2' * $mn1)`,
];
const SUMS = [
  `sum(j, 1, n + 1, $t1[j]) == sum(j, 1, n, $t1[j]) + $t1[n + 1]
   sum(j, 1, n, $t1[j]) == sum(k, 0, n - 1, $t1[k + 1])
   sum(j, 1, n, $t1[j] * f(j)) == sum(k, 1, n, $t1[n + 1 - k] * f(n + 1 - k))
   sum(j, 1, m + n, $t1[j]) == sum(j, 1, m, $t1[j]) + sum(j, m + 1, m + n, $t1[j])
   sum(j, $i1, $i2, $x1 * $t1[j]) == $x1 * sum(k, $i1, $i2, $t1[k])
   gamma($i1) * s^($i1 + $i2) == gamma(-$i1) * s^$i1 * s^$i2`,
  `sum(j, 1, n, $t1[j]) == sum(j, 0, n - 1, $t1[j])
   sum(j, 1, n, $t1[j]) == sum(j, 1, n, $t1[n - j])
   sum(j, $i1, $i2 + 1, $t1[j]) == sum(j, $i1, $i2, $t1[j]) + $t1[$i2 + 1]
   sum(j, 1, n, j == $i1 ? $t1[j] : 0) == $t1[$i1]
   sum(j, 1, n, $t1[j] * $t2[j]) == sum(j, 1, n, $t1[j]) * sum(j, 1, n, $t2[j])
   sum(j, 1, n, sum(k, 1, j, $t1[j] * $t2[k])) == sum(j, 1, n, sum(k, 1, j, $t1[k] * $t2[j]))
   f($i1) == f(-$i1)`,
];

function expression(sort, depth, choose) {
  const text = choose(GRAMMAR[sort][depth > 0 ? choose([0, 1]) : 0]);
  return `(${text.replace(/\{(\w+)\}/g, (_, part) => expression(part, depth - 1, choose))})`;
}

function filled(template, choose) {
  const chosen = {};
  const fill = (text) =>
    text.replace(/\$([a-z]+)\d(?:\[([^\]]*)\])?/g, (all, sort, index) =>
      (chosen[all.split("[")[0]] ??= expression(sort, 2, choose)).replaceAll(
        "@",
        `(${index && fill(index)})`,
      ),
    );
  return fill(template);
}

const SHAPES = { A: "mm", B: "mm", S: "mm", C: "nn", X: "mn", Y: "mn", u: "m1" };
const keyOf = (name, args) =>
  args.length ? `${name}(${name === "gamma" ? Math.abs(args[0]) : args[0]})` : name;

/** An instance that meets the assumptions: A and C have a dominant diagonal. */
function instance(m, n, choose) {
  const small = () => choose([1, -1, 2, -2, 0, 3]);
  const values = { m: [[m]], n: [[n]], s: [[choose([2, -1, 3, -2])]] };
  for (const [name, shape] of Object.entries(SHAPES)) {
    const [rows, cols] = [...shape].map((side) => ({ m, n, 1: 1 })[side]);
    const lift = "AC".includes(name) ? 10 : 0;
    values[name] = Array.from({ length: rows }, (_, i) =>
      Array.from({ length: cols }, (__, j) => small() + (i === j ? lift : 0)),
    );
  }
  values.S = math.add(values.S, math.transpose(values.S));
  return (name, args) =>
    (values[keyOf(name, args)] ??= [[small()]]).map((row) =>
      row.map((entry) => math.fraction(entry)),
    );
}

test.each([
  ["matrices", ...MATRICES],
  ["sums", ...SUMS],
])("the prover is sound on %s", (_, laws, slips) => {
  const seen = { laws: 0, provedLaws: 0, slips: 0, refutedSlips: 0 };
  const property = fc.property(fc.noBias(fc.gen()), (draw) => {
    const choose = (options) => options[draw(fc.nat, options.length - 1)];
    const isLaw = choose([true, false]);
    const claim = filled(choose(rowsOf(isLaw ? laws : slips)), choose);
    const text = `${DECLARATIONS}claim ${claim}`;
    seen[isLaw ? "laws" : "slips"]++;
    if (!objection(text)) {
      seen.provedLaws += +isLaw;
      for (const [m, n] of [
        [1, 2],
        [2, 1],
        [2, 3],
        [3, 2],
      ])
        expect(evaluate(claim, instance(m, n, choose)), claim).toBe(true);
      return;
    }
    const { counterexample } = resultOf(text);
    if (!counterexample) return;
    seen.refutedSlips++;
    const valueOf = (name, args) => counterexample.cells.get(keyOf(name, args))?.value;
    expect(isLaw || evaluate(claim, valueOf), claim).toBe(false);
    for (const nonzero of ["det(A)", "det(C)", "s", "s - 1"])
      expect(evaluate(`${nonzero} == 0`, valueOf)).toBe(false);
    if (valueOf("S", [])) expect(evaluate("S == S'", valueOf)).toBe(true);
  });
  fc.assert(property, runs(120));
  // A prover that decided nothing would be sound too.
  expect(seen.provedLaws / seen.laws).toBeGreaterThan(0.75);
  expect(seen.refutedSlips / seen.slips).toBeGreaterThan(0.4);
});
