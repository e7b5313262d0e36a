// The witness here is mathjs's own evaluator in fractions, which shares only the parser with the kernel.
import fc from "fast-check";
import * as math from "mathjs";
import { describe, expect, it } from "vitest";
import { runs } from "../support/settings.js";
import { proves, refutes } from "../../proofs/support/claims.js";
import { given } from "../../src/prover/decide.js";
import * as polynomial from "../../src/prover/polynomial.js";

const witness = math.create(
  { ...math.evaluateDependencies, ...operators() },
  { number: "Fraction" },
);

function operators() {
  const names = ["add", "subtract", "multiply", "divide", "pow", "unaryMinus", "kron", "det"];
  return Object.assign({}, ...[...names, "ctranspose"].map((name) => math[`${name}Dependencies`]));
}

const HYPOTHESES = "x != 1 \n x * y != -2";
const leaf = fc.constantFrom("x", "y", "xy", "0", "1", "2", "3");
const divisor = fc.constantFrom("3", "(1 - x)", "(2 * x * y + 4)", "((x - 1)^2 * (x * y + 2))");

function expressions(depth) {
  if (depth === 0) return leaf;
  const part = expressions(depth - 1);
  return fc.oneof(
    fc.tuple(part, fc.constantFrom("+", "-", "*"), part).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(part, fc.constantFrom("+", "-"), part).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(part, divisor).map(([a, b]) => `(${a} / ${b})`),
    fc.tuple(part, divisor).map(([a, b]) => `(-${a} * ${b}^-1)`),
    fc.tuple(part, fc.nat(2)).map(([a, k]) => `(${a}^${k})`),
  );
}

const expression = expressions(3);
const small = expressions(1);
const value = fc
  .tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 1, max: 9 }))
  .map(([n, d]) => math.fraction(n, d));
const allowed = ({ x, y }) => !x.equals(1) && !x.mul(y).equals(-2);
const point = fc.record({ x: value, y: value, xy: value }).filter(allowed);
const text = (values) => [values].flat(2).map((entry) => math.fraction(entry).toFraction());
const evaluate = (source, at) => {
  const result = witness.evaluate(source, { ...at });
  return text(math.isMatrix(result) ? result.toArray() : result);
};
const matrixOf = (rows, cols) => {
  const row = fc.array(small, { minLength: cols, maxLength: cols }).map((cells) => `[${cells}]`);
  return fc.array(row, { minLength: rows, maxLength: rows }).map((all) => `[${all}]`);
};

describe("the normal form", () => {
  it("has the value of its expression", () => {
    fc.assert(
      fc.property(expression, point, (source, at) => {
        expect(text(given(HYPOTHESES).evaluator(source)(at))).toEqual(evaluate(source, at));
      }),
    );
  });

  it("has the value of a matrix expression", () => {
    fc.assert(
      fc.property(matrixOf(2, 3), matrixOf(3, 2), point, (a, b, at) => {
        for (const source of [`${a} * ${b}`, `(${a})' - x * ${b}`, `kron(${a}, ${b})`]) {
          expect(text(given(HYPOTHESES).evaluator(source)(at))).toEqual(evaluate(source, at));
        }
      }),
      runs(10),
    );
  });

  it("divides exactly what was multiplied, and nothing else", () => {
    const term = fc.tuple(value, fc.array(fc.constantFrom("a", "ab", "b"), { maxLength: 3 }));
    const polynomials = fc
      .array(term, { minLength: 1, maxLength: 4 })
      .map((terms) =>
        terms
          .map(([c, names]) =>
            names.map(polynomial.variable).reduce(polynomial.multiply, polynomial.constant(c)),
          )
          .reduce(polynomial.add),
      );
    fc.assert(
      fc.property(polynomials, polynomials, (p, q) => {
        fc.pre(polynomial.constantValue(q) === undefined);
        const product = polynomial.multiply(p, q);
        expect(polynomial.add(polynomial.divide(product, q), polynomial.negate(p)).size).toBe(0);
        const beside = polynomial.add(product, polynomial.constant(math.fraction(1)));
        expect(polynomial.divide(beside, q)).toBeUndefined();
      }),
    );
  });
});

describe("the decision", () => {
  it("proves the laws of a field", () => {
    fc.assert(
      fc.property(small, expressions(2), small, divisor, (a, b, c, d) => {
        const theory = given(HYPOTHESES, `a = ${a} \n b = ${b} \n c = ${c} \n d = ${d}`);
        proves(theory, "a * (b + c) == c * a + b * a");
        proves(theory, "(a - b) - c == a - (c + b)");
        proves(theory, "(a + b)^2 == a^2 + 2 * a * b + b^2");
        proves(theory, "a / d + b == (a + b * d) / d");
        proves(theory, "a / (1 / d) == a * d");
      }),
    );
  });

  it("agrees with the witness: equal values if proved, and a true counterexample if not", () => {
    fc.assert(
      fc.property(expression, expression, point, (left, right, at) => {
        const verdict = given(HYPOTHESES).decide(`${left} == ${right}`);
        if (verdict === "proved")
          return void expect(evaluate(left, at)).toEqual(evaluate(right, at));
        const where = { ...at, ...verdict.point };
        expect(allowed(where)).toBe(true);
        expect(evaluate(left, where)).toEqual(text(verdict.left));
        expect(evaluate(right, where)).toEqual(text(verdict.right));
        expect(text(verdict.left)).not.toEqual(text(verdict.right));
      }),
    );
  });

  it("sees a difference far below the precision of a double", () => {
    fc.assert(
      fc.property(expression, (source) => {
        refutes(given(HYPOTHESES), `${source} == ${source} + x / 10^40`);
      }),
    );
    refutes(given(), "9007199254740993 == 9007199254740992");
  });

  it("is not fooled by a claim that holds at the first points it tries", () => {
    const verdict = given("5 * x != 1").decide("(2 * x - 1) * (3 * x - 1) * (4 * x - 1) == 0");
    expect(text(verdict.point.x)).toEqual(["1/6"]);
  });

  it("names the entry at which two matrices differ", () => {
    expect(given().decide("[a, b; c, d] == [a, b; b, d]").entry).toEqual([1, 0]);
  });

  it("knows determinants and inverses", () => {
    const theory = given("A = [a, b, c; d, e, f; g, h, i] \n det(A) != 0");
    proves(theory, "det(A) == a*e*i + b*f*g + c*d*h - c*e*g - b*d*i - a*f*h");
    proves(theory, "inv(A) * A == [1, 0, 0; 0, 1, 0; 0, 0, 1]");
    refutes(theory, "inv(A) == inv(A')");
  });

  it("keeps a function's parameters to itself", () => {
    proves(given("f(y) = x + y \n g(x) = f(x^2)"), "g(3) == x + 9");
  });

  it("makes the helpers fail on the wrong verdict", () => {
    expect(() => proves(given(), "x^2 == x")).toThrow(
      "at x = 1/2: entry (0, 0) is 1/4 on the left",
    );
    expect(() => refutes(given(), "x == x")).toThrow("was proved");
  });
});

describe("the kernel refuses", () => {
  it.each([
    ["", "x / x == 1", "no hypothesis"],
    ["x != 1", "1 / (x^2 - 1) == 0", "no hypothesis"],
    ["", "inv([a, b; c, d]) == 0", "no hypothesis"],
    ["", "1 / (x - x) == 0", "zero for all values"],
    ["x != x", "0 == 1", "zero for all values"],
    ["", "0.5 == 1 / 2", "not an exact expression"],
    ["", "1.00000000000000001 == 1", "not an exact expression"],
    ["", "x^(1 / 2) == x", "must be an integer"],
    ["", "x^n == x", "must be an integer"],
    ["n != 0", "x^(1 / n) == x", "must be an integer"],
    ["", "sqrt(x) == x", "no operation sqrt"],
    ["", "[1, 2] == [1, 2, 0]", "shapes differ"],
    ["", "[1, 2] * [1, 2] == 5", "cannot multiply"],
    ["", "det([1, 2]) == 0", "not square"],
    ["", "1 / [1, 2] == 0", "not a scalar"],
    ["", "[[1, 2], [3]] == 0", "not an exact expression"],
    ["", "x < x + 1", "expected left == right"],
    ["x == 1", "x == 1", "expected left != right"],
    ["x != 0 \n x = 0", "x == 0", "already has a meaning"],
    ["f = 1 \n f(x) = x", "f == 1", "already has a meaning"],
    ["f(x) = x", "f(1, 2) == 1", "wrong count"],
    ["f(x) = x", "f == 1", "is a function"],
  ])("given %j, %s", (statements, equation, message) => {
    expect(() => given(statements).decide(equation)).toThrow(message);
  });

  it("a point that leaves a variable out", () => {
    expect(() => given().evaluator("x + y")({ x: math.fraction(1) })).toThrow("no value for y");
  });
});
