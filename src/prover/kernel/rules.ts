// The trusted rules. A `Fact` can be made here and nowhere else, and a claim is proved only by
// `require` on such a fact. The search, in ../search, chooses which rules to apply: a fault there
// can lose a proof, and cannot make one.
//
// Given
//    1  cite              an assumption, an earlier claim, or the claim itself at a smaller argument
//    2  declared          what `assume positive(A)` and its like say of a name
//    3  whole             a linear inequality that follows from the ranges
// Equalities
//    4  associative       (A B) C = A (B C)
//    5  multiple          Z = 0 gives A Z B = 0
//    6  transposed        Z = 0 gives Z' = 0
//    7  inverse           det A != 0 gives a J with A J = J A = I
//    8  traceOfProduct    trace(A B) = trace(B A) = trace(B' A')
//    9  traceOfKronecker  trace(A ⊗ B) = trace A trace B
//   10  detOfProduct      det(A B) = det A det B
//   11  detOfKronecker    det(A ⊗ B) = (det A)^n (det B)^m, for A of size m and B of size n
//   12  sylvester         det(I + U W) = det(I + W U)
//   13  telescope         the sum of G(k) - G(k - 1) from 1 to n is G(n) - G(0)
//   14  linearInSum       products, trace, vec and ⊗ pass through a sum
//   15  gram              trace(K K') = 0 gives K = 0
// Order: >= 0 is positive semidefinite, and > 0 positive definite
//   16  plain             c I >= 0 for a number c >= 0, and > 0 for c > 0
//   17  add               sums keep their sign
//   18  kronecker         and so do Kronecker products, which include products with a scalar
//   19  congruence        M >= 0 gives K M K' >= 0; it is > 0 if M is and some K Z is invertible
//   20  definite          M >= 0 and det M != 0 give M > 0
//   21  determinant       det M has the sign of M
//   22  power             a power of a scalar has its sign
//   23  sum               a sum over an index has the sign of its terms
//   24  symmetric         M >= 0 gives M' = M
//
// Beneath them lie the normal forms, which decide when two values are the same.
//    linear.ts                   whole numbers: inequalities may be added and rounded
//    polynomial.ts, rational.ts  the real numbers are a field
//    divisors.ts                 a product is not 0 exactly if no factor is
//    powers.ts                   the laws of whole powers, cos(pi k / 2), and log(a b) = log a + log b
//    sums.ts                     a sum is linear, and may be split, shifted and reflected
//    entries.ts                  at a numeric size, the entrywise definitions and the cofactor formulas
//    words.ts, letters.ts        products are bilinear, (A B)' = B' A', and ⊗ is bilinear and associative
//    products.ts                 the mixed product, vec(B U A') = (A ⊗ B) vec U, vec(U)' vec W = trace(U' W),
//                                and the product of block matrices
//    operations.ts               trace is linear, trace I(n) = n, det I = 1, and det A' = det A
//    rewriting.ts, substitution.ts   equals may be put for equals
//    interpreter.ts, decide.ts   the meaning of an expression, proof by cases, and induction

import type { Fraction } from "mathjs";
import { NONE, isAtMost, isSquare } from "../language/sizes.js";
import type { Size } from "../language/sizes.js";
import type { Relation, Statement } from "../language/syntax.js";
import { Undecided } from "../limits.js";
import type { Monomial, Rational, Word, Words } from "./forms.js";
import { transposedWord } from "./letters.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import type { Operations } from "./operations.js";
import * as polynomial from "./polynomial.js";
import * as rational from "./rational.js";
import { isRational, shapeOf, valueKey } from "./values.js";
import type { Value } from "./values.js";
import * as words from "./words.js";

/** `value` stands in this relation to 0, at all whole values of its variables that meet `context`. */
export interface Fact {
  readonly relation: Relation;
  readonly value: Value;
  readonly context: Context;
}

/** What the rules take from the case in hand. */
export interface Premises {
  context(): Context;
  /** Left less right, if the statement may be cited there. */
  instance(statement: Statement, args: readonly Linear[], context: Context): Value;
  declared(name: string, args: readonly Linear[]): (readonly [Relation, Value])[];
  /** Whether it is the value of an expression, and so real even if it is held through i. */
  isOfExpression(value: Value): boolean;
}

/** Ends a rewriting, and gives its equality back. */
export type Withdrawal = () => Fact;

/** One step of a linear map: the trace, vec, or a product with a matrix on each side. */
export type LinearStep = "trace" | "vec" | readonly ["multiply" | "kronecker", Value, Value];

const SIGNS: Relation[] = ["==", ">=", ">"];
const IMAGINARY = polynomial.IMAGINARY.key;

function demand(holds: boolean): void {
  if (!holds) throw new Undecided("a rule of the kernel does not apply");
}

export class Rules {
  private readonly facts = new WeakSet<Fact>();
  private readonly inverses = new Map<string, Word>();

  constructor(
    private readonly on: Operations,
    private readonly premises: Premises,
  ) {}

  private fact(relation: Relation, value: Value, ...contexts: Context[]): Fact {
    const fact = Object.freeze({ relation, value, context: [...new Set(contexts.flat())] });
    this.facts.add(fact);
    return fact;
  }

  private equation(left: Value, right: Value): Fact {
    return this.fact("==", this.on.subtract(left, right));
  }

  private given(fact: Fact, ...relations: Relation[]): Fact {
    demand(this.facts.has(fact) && relations.includes(fact.relation));
    return fact;
  }

  private follows(forms: Context, context: Context = []): boolean {
    const known = [...this.premises.context(), ...context];
    return forms.every((form) => known.includes(form) || linear.implies(known, form));
  }

  private isReal(value: Value): boolean {
    return this.premises.isOfExpression(value) || !valueKey(value).includes(IMAGINARY);
  }

  cite(statement: Statement, args: readonly Linear[], context: Context): Fact {
    demand(args.length === statement.parameters.length);
    const value = this.premises.instance(statement, args, context);
    return this.fact(statement.comparison.relation, value, context);
  }

  declared(name: string, args: readonly Linear[]): Fact[] {
    return this.premises.declared(name, args).map((known) => this.fact(...known));
  }

  whole(form: Linear, context: Context): Fact {
    demand(this.follows([form], context));
    const relation = this.follows([linear.plus(form, -1)], context) ? ">" : ">=";
    return this.fact(relation, rational.ofLinear(form), context);
  }

  associative(a: Value, b: Value, c: Value): Fact {
    const { on } = this;
    return this.equation(on.multiply(on.multiply(a, b), c), on.multiply(a, on.multiply(b, c)));
  }

  multiple(a: Value, zero: Fact, b: Value): Fact {
    const { value, context } = this.given(zero, "==");
    return this.fact("==", this.on.multiply(this.on.multiply(a, value), b), context);
  }

  transposed(zero: Fact): Fact {
    return this.fact("==", this.on.transpose(this.given(zero, "==").value), zero.context);
  }

  inverse(matrix: Words): { value: Value; right: Fact; left: Fact } {
    const { on, inverses } = this;
    demand(on.isNonzero(on.determinant(matrix)));
    const [own, turned] = [matrix, on.products.transpose(matrix)].map(words.wordsKey);
    let word = inverses.get(own);
    if (!word) {
      const key = `inv{${inverses.size}${own.includes(IMAGINARY) ? IMAGINARY : ""}}`;
      const transposedKey =
        own === turned || on.isEqual(matrix, on.transpose(matrix)) ? key : `${key}'`;
      const { rows, cols } = matrix;
      const variables = words.variablesIn(matrix);
      word = words.wordOf(
        [{ kind: "inverse", key, transposedKey, variables, rows, cols, matrix }],
        rows,
      );
      inverses.set(turned, transposedWord(word)).set(own, word);
    }
    const [value, unit] = [words.ofWord(word), on.identity(matrix.rows)];
    const [right, left] = [on.multiply(matrix, value), on.multiply(value, matrix)];
    return { value, right: this.equation(right, unit), left: this.equation(left, unit) };
  }

  traceOfProduct(a: Value, b: Value): Fact[] {
    const { on } = this;
    words.requireSameSize(shapeOf(a).cols, shapeOf(b).rows);
    words.requireSameSize(shapeOf(a).rows, shapeOf(b).cols);
    const others = [on.multiply(b, a), on.multiply(on.transpose(b), on.transpose(a))];
    return others.map((other) => this.equation(on.trace(on.multiply(a, b)), on.trace(other)));
  }

  traceOfKronecker(a: Value, b: Value): Fact {
    const { on } = this;
    return this.equation(on.trace(on.kronecker(a, b)), on.multiply(on.trace(a), on.trace(b)));
  }

  detOfProduct(a: Value, b: Value): Fact {
    const { on } = this;
    words.requireSameSize(shapeOf(a).cols, shapeOf(b).rows);
    return this.equation(
      on.determinant(on.multiply(a, b)),
      on.multiply(on.determinant(a), on.determinant(b)),
    );
  }

  detOfKronecker(a: Value, b: Value): Fact {
    const { on } = this;
    const raised = (own: Value, other: Value): Value =>
      on.power(on.determinant(own), on.valueOfSize(shapeOf(other).rows));
    return this.equation(
      on.determinant(on.kronecker(a, b)),
      on.multiply(raised(a, b), raised(b, a)),
    );
  }

  sylvester(u: Value, w: Value): Fact {
    const { on } = this;
    const side = (a: Value, b: Value): Value => {
      words.requireSameSize(shapeOf(a).cols, shapeOf(b).rows);
      return on.determinant(on.add(on.identity(shapeOf(a).rows), on.multiply(a, b)));
    };
    return this.equation(side(u, w), side(w, u));
  }

  telescope(g: Value, index: string, last: Linear): Fact {
    const { on } = this;
    const step = on.subtract(g, on.at(g, index, linear.plus(linear.variableForm(index), -1)));
    return this.equation(
      on.sum(step, index, linear.constantForm(1), last),
      on.subtract(on.at(g, index, last), on.at(g, index, linear.constantForm(0))),
    );
  }

  linearInSum(steps: readonly LinearStep[], term: Value, index: string, last: Linear): Fact {
    const { on } = this;
    const apply = (a: Value, step: LinearStep): Value => {
      if (typeof step === "string") return on[step](a);
      const [product, left, right] = step;
      demand([left, right].every((side) => !words.variablesIn(on.asWords(side)).includes(index)));
      return on[product](on[product](left, a), right);
    };
    const sum = (a: Value): Value => on.sum(a, index, linear.constantForm(1), last);
    return this.equation(sum(steps.reduce(apply, term)), steps.reduce(apply, sum(term)));
  }

  gram(k: Value): Fact {
    const { on } = this;
    demand(
      this.isReal(k) && on.isEqual(on.trace(on.multiply(k, on.transpose(k))), rational.number(0)),
    );
    return this.fact("==", k);
  }

  plain(c: Fraction, size: Size): Fact {
    demand(c.s > 0n && isAtMost(NONE, size) && size.terms.length > 0);
    const value = this.on.scale(rational.whole(polynomial.constant(c)), this.on.identity(size));
    return this.fact(c.n === 0n ? "==" : ">", value);
  }

  add(a: Fact, b: Fact): Fact {
    const signs = [a, b].map((each) => SIGNS.indexOf(this.given(each, ...SIGNS).relation));
    return this.fact(
      SIGNS[Math.max(...signs)],
      this.on.add(a.value, b.value),
      a.context,
      b.context,
    );
  }

  kronecker(a: Fact, b: Fact): Fact {
    const signs = [a, b].map((each) => SIGNS.indexOf(this.given(each, ...SIGNS).relation));
    return this.fact(
      SIGNS[Math.min(...signs)],
      this.on.kronecker(a.value, b.value),
      a.context,
      b.context,
    );
  }

  congruence(k: Value, middle: Fact, z?: Value): Fact {
    const { on } = this;
    const { relation, value, context } = this.given(middle, ...SIGNS);
    demand(this.isReal(k) && isSquare(shapeOf(value)));
    // A scalar K stands for K I.
    if (!isRational(k)) words.requireSameSize(shapeOf(k).cols, shapeOf(value).rows);
    if (z) words.requireSameSize(shapeOf(k).cols, shapeOf(z).rows);
    const isStrict =
      relation === ">" && z !== undefined && on.isNonzero(on.determinant(on.multiply(k, z)));
    return this.fact(
      isStrict ? ">" : ">=",
      on.multiply(on.multiply(k, value), on.transpose(k)),
      context,
    );
  }

  definite(fact: Fact): Fact {
    const { value, context } = this.given(fact, ">=");
    demand(this.on.isNonzero(this.on.determinant(value)));
    return this.fact(">", value, context);
  }

  determinant(fact: Fact): Fact {
    const { relation, value, context } = this.given(fact, ">=", ">");
    return this.fact(relation, this.on.determinant(value), context);
  }

  power(fact: Fact, exponent: Rational): Fact {
    const { relation, value, context } = this.given(fact, ">=", ">");
    demand(isRational(value));
    return this.fact(relation, this.on.power(value, exponent), context);
  }

  sum(fact: Fact, index: string, first: Linear, last: Linear, outside: Context): Fact {
    const { relation, value, context } = this.given(fact, ...SIGNS);
    const [k, span] = [linear.variableForm(index), linear.minus(last, first)];
    demand(
      outside.every((form) => !form.has(index)) && this.follows([linear.plus(span, 1)], outside),
    );
    demand(this.follows(context, [...outside, ...linear.between(k, first, last)]));
    const isLost = relation === ">" && !this.follows([span], outside);
    return this.fact(isLost ? ">=" : relation, this.on.sum(value, index, first, last), outside);
  }

  symmetric(fact: Fact): Fact {
    const { value, context } = this.given(fact, ">=", ">");
    return this.fact("==", this.on.subtract(value, this.on.transpose(value)), context);
  }

  // The uses of a fact. Each needs one that holds throughout the case.

  isGeneral({ context }: Fact): boolean {
    return this.follows(context);
  }

  private general(fact: Fact, ...relations: Relation[]): Value {
    demand(this.isGeneral(this.given(fact, ...relations)));
    return this.on.normal(fact.value);
  }

  /** Throws unless the fact says that `value` stands in this relation to 0. */
  require(fact: Fact, relation: "==" | ">=" | ">", value: Value): void {
    this.general(fact, ...(relation === ">=" ? SIGNS : [relation]));
    demand(this.on.isEqual(fact.value, value));
  }

  /** From now on a scalar may be divided by. */
  allowDivision(fact: Fact): void {
    const value = this.general(fact, "!=", ">");
    demand(isRational(value));
    this.on.divisors.assume(value as Rational);
  }

  /** Solves a matrix that is 0 for one of its words, which is replaced from now on. */
  rewriteWord(fact: Fact, lead: Word): Withdrawal {
    const { on } = this;
    const zero = on.asWords(this.general(fact, "=="));
    const own = zero.terms.get(words.wordKey(lead));
    if (!own || own.word.letters.length === 0 || !on.isNonzero(own.coefficient))
      throw new Undecided("an equality cannot be solved for that word");
    const rest = words.subtract(words.ofWord(own.word, own.coefficient), zero);
    const rule = { lead: own.word, replacement: words.scale(on.reciprocal(own.coefficient), rest) };
    on.rewriting.setWordRule(rule, true);
    return () => (on.rewriting.setWordRule(rule, false), this.fact("==", zero));
  }

  /** Writes a scalar that is 0 as lead * factor + rest, and replaces the lead from now on. */
  rewriteScalar(fact: Fact, lead: Monomial): Withdrawal {
    const { on } = this;
    const zero = this.general(fact, "==");
    demand(isRational(zero) && lead.length > 0 && lead.every(([, exponent]) => exponent > 0));
    const { numerator } = zero as Rational;
    const quotients = [...numerator.values()].flatMap(({ monomial, coefficient }) => {
      const cofactor = polynomial.cofactorOf(monomial, lead);
      return cofactor ? { monomial: cofactor, coefficient } : [];
    });
    const [factor, product] = [
      rational.whole(polynomial.collect(quotients)),
      rational.ofMonomial(lead),
    ];
    demand(on.isNonzero(factor));
    const rest = rational.subtract(rational.multiply(product, factor), rational.whole(numerator));
    const replacement = rational.multiply(rest, on.reciprocal(factor));
    if (on.divisors.isNonzero(replacement)) on.divisors.assume(product);
    const rule = { lead, replacement };
    on.rewriting.setScalarRule(rule, true);
    return () => (on.rewriting.setScalarRule(rule, false), this.fact("==", zero));
  }
}
