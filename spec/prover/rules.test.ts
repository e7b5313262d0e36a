// A search gone mad applies the kernel's operations and rules to whatever it holds. Every normal form
// must still be the matrix that it stands for, and every fact must be true, in exact arithmetic.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fraction } from "../../src/prover/fractions.js";
import { compares } from "../../src/prover/instances/enclosures.js";
import * as exact from "../../src/prover/instances/exact.js";
import { requireProof } from "../../src/prover/kernel/decide.js";
import { linear, number, shapeOf, valueKey } from "../../src/prover/kernel/index.js";
import { Rules } from "../../src/prover/kernel/rules.js";
import { Undecided, withinLimits } from "../../src/prover/limits.js";
import { readChecked } from "../../src/prover/prove.js";
import { Search } from "../../src/prover/search/guide.js";
import { Draws } from "../../src/prover/trials/draws.js";
import { DEPTH, SEED } from "../support/settings.js";
import { meaningAt } from "./meaning.js";

const SEEDS = `A | B | S | P | C | U | Z | u | x | s | t | h | I(m) | I(n) | I(2) | inv(A) | inv(P + S) | [A, U; U', C]
  | [u; x] | [U, u] | [s, 1; t, 2] | [1; s] | kron(A, C) | kron(u, A) | kron(x', U) | vec(U) | vec(A) | u * x' | t^2
  | log(2 * t) | t^h | M(h) | sum(k, 1, n, f(k) * M(k)) | sum(k, 0, n, f(k + h) * k) | sum(k, 1, m, u' * M(k) * u)`;
const THEORY = readChecked(`size m, n
integer h
scalar s, t
function f(k)
family M(m, m)
matrix A(m, m), B(m, m), S(m, m), P(m, m), C(n, n), U(m, n), Z(m, n), u(m, 1), x(n, 1)
assume invertible(A)
assume semidefinite(S)
assume positive(P)
assume positive(t)
assume A * A' >= 0
assume semidefinite(M)
assume up(k): f(k) >= k for k >= 1
assume trace(Z * Z') == 0
assume s + 2 * t == 1
let first(a, b) = a
claim 0 == ${SEEDS.split("|")
  .map((text) => `first(0, (${text.trim()})')`)
  .join(" + ")}`);

const INDEX = "#0";
const SHAPES = {
  A: "mm",
  B: "mm",
  S: "mm",
  P: "mm",
  M: "mm",
  C: "nn",
  U: "mn",
  Z: "mn",
  u: "m1",
  x: "n1",
};

function instance(draws, m, n, h, index) {
  const values = { t: [[fraction(3, 2)]], s: [[fraction(-2)]] };
  const fresh = (name, [k]) => {
    if (name === "f") return exact.ofInteger(k >= 1 ? k + draws.between(0, 2) : -9);
    const [rows, cols] = [...SHAPES[name]].map((side) => ({ m, n, 1: 1 })[side]);
    const any = exact.tabulate(rows, cols, (i, j) =>
      fraction(name === "Z" ? 0 : draws.between(-2, 2) + (name === "A" && i === j ? 7 : 0)),
    );
    const thin = any.map((row) => row.slice(1));
    if (name === "P") return Draws.semidefinite(any, true);
    return "SM".includes(name)
      ? m > 1
        ? exact.multiply(thin, exact.transpose(thin))
        : exact.ofInteger(0)
      : any;
  };
  return meaningAt(
    { m, n, h, [INDEX]: index },
    (name, args) => (values[`${name}${args}`] ??= fresh(name, args)),
  );
}

const OPERATIONS = {
  add: exact.add,
  multiply: exact.multiply,
  kronecker: exact.kronecker,
  transpose: exact.transpose,
  vec: exact.vec,
  trace: exact.trace,
  inverse: exact.inverse,
  determinant: (a) => [[exact.eliminate(a).determinant]],
  normal: (a) => a,
};

/** The kinds of each rule's arguments. */
const RULES = {
  cite: "statement indices context",
  declared: "name someIndices",
  whole: "form context",
  associative: "value value value",
  multiple: "value zero value",
  transposed: "fact",
  inverse: "words",
  traceOfProduct: "value value",
  traceOfKronecker: "value value",
  detOfProduct: "value value",
  detOfKronecker: "value value",
  sylvester: "value value",
  telescope: "term index form",
  linearInSum: "steps term index form",
  gram: "perhapsZero",
  plain: "number size",
  add: "fact fact",
  kronecker: "fact fact",
  congruence: "value fact value",
  definite: "fact",
  determinant: "fact",
  power: "fact exponent",
  sum: "fact index form form context",
  symmetric: "fact",
};
const USES = { allowDivision: "fact", rewriteWord: "zero word", rewriteScalar: "zero monomial" };

function rampage(seed, applied) {
  const draws = new Draws(seed);
  const instances = [
    [2, 3, -1, 2],
    [3, 2, 2, -1],
    [1, 2, 0, 1],
    [2, 1, 3, 3],
  ].map((wholes) => instance(draws, ...wholes));
  const [values, facts] = [[], []];
  const isSmall = (value) =>
    valueKey(value).length < 400 &&
    Object.values(shapeOf(value)).every((side) => !side.text || side.text.length < 6);
  const formOf = (name) =>
    linear.plus(
      linear.times(linear.variableForm(name), draws.oneOf([1, 1, 1, -1])),
      draws.between(-1, 1),
    );

  function run(rules, algebra) {
    const k = linear.variableForm(INDEX);
    for (const name of ["M", "f"]) {
      const [{ value }] =
        name === "M"
          ? rules.declared(name, [k])
          : [rules.cite(THEORY.names.get("up").statement, [k], [linear.plus(k, -1)])];
      values.push(value, value);
    }
    const pick = {
      value: () => draws.oneOf(values),
      term: () => draws.oneOf(values.filter((value) => valueKey(value).includes(INDEX))),
      perhapsZero: () =>
        draws.oneOf(
          draws.between(0, 1) ? values : values.filter((value) => valueKey(value).includes("Z(")),
        ),
      words: () => algebra.asWords(pick.value()),
      word: () =>
        draws.oneOf([...algebra.asWords(pick.last.value).terms.values(), { word: { letters: [] } }])
          .word,
      monomial: () =>
        draws.oneOf([...(pick.last.value.numerator?.values() ?? []), { monomial: [] }]).monomial,
      fact: () => draws.oneOf(facts),
      zero: () =>
        (pick.last = draws.oneOf(
          draws.between(0, 3) ? facts.filter(({ relation }) => relation === "==") : facts,
        )),
      statement: () => draws.oneOf(THEORY.assumptions.statements),
      name: () => draws.oneOf([...THEORY.names.keys()].slice(0, 16)),
      form: () =>
        draws.between(0, 3) ? formOf(draws.oneOf(["m", "n", "h", INDEX])) : linear.constantForm(1),
      indices: () => [pick.form()],
      someIndices: () => (draws.between(0, 1) ? [] : [pick.form()]),
      context: () => (draws.between(0, 1) ? [] : [formOf(draws.oneOf(["h", INDEX]))]),
      index: () => draws.oneOf([INDEX, INDEX, INDEX, "n"]),
      number: () => fraction(draws.between(-1, 2)),
      size: () => shapeOf(pick.value()).rows,
      exponent: () =>
        draws.oneOf(
          [number(draws.between(-2, 3)), pick.value().numerator ? pick.value() : number(1)].filter(
            (each) => each.numerator,
          ),
        ),
      steps: () => [
        draws.oneOf([
          "trace",
          "vec",
          ...["multiply", "kronecker"].map((product) => [
            product,
            ...[0, 1].map(() => draws.oneOf([() => number(1), pick.value, pick.term])()),
          ]),
        ]),
      ],
    };
    const isAt = (meaning, context) => context.every((form) => meaning.whole(form) >= 0);
    const defined = (value, meaning, what) => {
      const found = exact.defined(() => meaning.value(value));
      expect(found !== undefined || valueKey(value).includes("%i"), `${what} has no value`).toBe(
        true,
      );
      return found;
    };
    const operate = () => {
      const [name, twin] = draws.oneOf(Object.entries(OPERATIONS));
      const args = Array.from({ length: twin.length }, pick.value);
      const result = algebra[name](...args);
      for (const meaning of instances) {
        const [got, ...parts] = [result, ...args].map((each) => defined(each, meaning, name));
        if (got && parts.every(Boolean))
          expect(
            `${got.map((row) => row.map((entry) => entry.toFraction()))}`,
            `${name} of ${args.map(valueKey).join(" and ")}`,
          ).toBe(`${twin(...parts).map((row) => row.map((entry) => entry.toFraction()))}`);
      }
      if (isSmall(result)) values.push(result);
      return name;
    };
    const apply = (table) => {
      const [name, kinds] = draws.oneOf(Object.entries(table));
      const result = rules[name](...kinds.split(" ").map((kind) => pick[kind]()));
      const made =
        table === USES ? [] : name === "inverse" ? [result.left, result.right] : [result].flat();
      for (const fact of made) {
        for (const meaning of instances.filter((each) => isAt(each, fact.context))) {
          const gap = defined(fact.value, meaning, name);
          if (gap)
            expect(
              compares(gap, fact.relation),
              `${name}: ${valueKey(fact.value)} ${fact.relation} 0`,
            ).toBe(true);
        }
        if (isSmall(fact.value) && (valueKey(fact.value).length > 9 || draws.between(0, 3) === 0))
          facts.push(fact);
      }
      return made.length > 0 || table === USES ? `rule ${name}` : undefined;
    };
    for (let step = 0; step < 700; step++) {
      try {
        const name = withinLimits(
          draws.oneOf([
            operate,
            () => apply(RULES),
            () => apply(RULES),
            () => apply(step > 400 ? USES : RULES),
          ]),
          500,
          20_000,
        );
        applied[name] = (applied[name] ?? 0) + 1;
      } catch (error) {
        if (!(error instanceof Undecided || error instanceof linear.Split)) throw error;
      }
    }
  }

  const guideFor = (rules, algebra, assumptions) => {
    const search = new Search(rules, algebra, assumptions);
    return Object.assign(Object.create(search), {
      saw: (value, origin) => (
        search.saw(value, origin),
        values.push(
          ...[value, ...(origin.args ?? [])].filter((each) => !valueKey(each).includes("#")),
        )
      ),
      met: (made) => search.met(made),
      assumed: (fact) => (search.assumed(fact), facts.push(fact)),
      prove: (relation, gap) => (
        relation === "==" && run(rules, algebra),
        search.prove(relation, gap)
      ),
    });
  };
  requireProof(THEORY, THEORY.claims[0], new Set(), { isEntrywise: false, guideFor });
}

test("every operation and every rule agrees with exact matrices", () => {
  const applied = {};
  for (let round = 0; round < 6 * DEPTH; round++) rampage((SEED + round) % 2 ** 31, applied);
  const names = [
    ...Object.keys(OPERATIONS),
    ...Object.keys({ ...RULES, ...USES }).map((name) => `rule ${name}`),
  ];
  expect(names.filter((name) => !applied[name])).toEqual([]);
});

test("the list at the head of rules.ts names every rule, and these tests apply them all", () => {
  const listed = [
    ...readFileSync("src/prover/kernel/rules.ts", "utf8").matchAll(/^\/\/ +\d+ {2}(\w+) /gm),
  ].map(([, name]) => name);
  const helpers = [
    "constructor",
    "fact",
    "equation",
    "given",
    "follows",
    "isReal",
    "isGeneral",
    "general",
    "require",
  ];
  expect(listed).toEqual(Object.keys(RULES));
  expect(Object.getOwnPropertyNames(Rules.prototype).sort()).toEqual(
    [...listed, ...Object.keys(USES), ...helpers].sort(),
  );
});

test.each([
  ["makes up a fact", "A == B", (rules, gap) => ({ relation: "==", value: gap, context: [] })],
  ["proves something else", "A == B", (rules, gap) => rules.associative(gap, gap, gap)],
  ["proves less", "n > 1", (rules) => rules.whole(linear.plus(linear.variableForm("n"), -1), [])],
  [
    "takes an inequality for an equality",
    "n == 1",
    (rules) => rules.whole(linear.plus(linear.variableForm("n"), -1), []),
  ],
  [
    "keeps a hypothesis",
    "h >= 0",
    (rules) => rules.whole(linear.variableForm("h"), [linear.variableForm("h")]),
  ],
  ["cites the claim itself", "A == B", (rules, gap, claim) => rules.cite(claim, [], [])],
  [
    "squares i",
    "-1 >= 0",
    (rules, gap, claim, i) => rules.congruence(i, rules.plain(fraction(1), shapeOf(gap).rows)),
  ],
])("a search that %s proves nothing", (_, text, cheat) => {
  const theory = readChecked(`size n\ninteger h\nmatrix A(n, n), B(n, n)\nclaim ${text}`);
  const [claim] = theory.claims;
  const i = {
    numerator: new Map([
      [
        "%i^1",
        {
          monomial: [[{ kind: "imaginary", key: "%i", variables: [] }, 1]],
          coefficient: fraction(1),
        },
      ],
    ]),
    poles: [],
  };
  const guideFor = (rules) => ({
    saw() {},
    met() {},
    ready() {},
    prove: (relation, gap) => cheat(rules, gap, claim, i),
  });
  expect(() => requireProof(theory, claim, new Set(), { isEntrywise: false, guideFor })).toThrow(
    Undecided,
  );
});

test("a search that offers a wrong inverse proves nothing", () => {
  const theory = readChecked("size n\nmatrix A(n, n)\nclaim inv(A) == A");
  const guideFor = (rules) => ({
    saw() {},
    ready() {},
    inverse: (a) => ({ value: a, evidence: rules.associative(a, a, a) }),
    prove: (relation, gap) => rules.associative(gap, gap, gap),
  });
  expect(() =>
    requireProof(theory, theory.claims[0], new Set(), { isEntrywise: false, guideFor }),
  ).toThrow(Undecided);
});
