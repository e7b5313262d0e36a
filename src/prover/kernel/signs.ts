// Whether an expression is plainly positive or not negative: for a matrix, positive semidefinite.

import { hasProperty } from "../language/syntax.js";
import type { Expression } from "../language/syntax.js";
import { Undecided } from "../limits.js";
import { bound } from "./interpreter.js";
import type { Interpreter, Place } from "./interpreter.js";
import * as linear from "./linear.js";
import { IMAGINARY } from "./polynomial.js";
import type { Monomial, Polynomial } from "./polynomial.js";
import * as rational from "./rational.js";
import type { Rational } from "./rational.js";
import * as values from "./values.js";

export const [UNKNOWN, NONNEGATIVE, POSITIVE] = [0, 1, 2];

/** A sum is positive if none of its terms is negative and one is positive. */
const ofTotal = (signs: readonly number[]): number =>
  signs.includes(UNKNOWN) ? UNKNOWN : Math.max(NONNEGATIVE, ...signs);

const factorsOf = (node: Expression): Expression[] =>
  node.kind === "operation" && node.operator === "*" ? node.args.flatMap(factorsOf) : [node];

export class Signs {
  /** The scalars that assumptions put on one side of 0. */
  readonly known: { value: Rational; sign: number }[] = [];

  constructor(private readonly interpreter: Interpreter) {}

  private assumed(value: Rational, { context }: Place): number {
    const form = rational.asLinear(value);
    const ofRange = form
      ? [0, -1].filter((step) => linear.implies(context, linear.plus(form, step))).length
      : UNKNOWN;
    return Math.max(
      ofRange,
      ...this.known
        .filter((each) => rational.isZero(rational.subtract(each.value, value)))
        .map(({ sign }) => sign),
    );
  }

  private ofFactor([atom, exponent]: Monomial[number], place: Place): number {
    // Cosines are held through i, so an atom that holds it may not be real.
    if (atom.key.includes(IMAGINARY.key)) return UNKNOWN;
    const own =
      atom.kind === "value" && atom.isPositive
        ? POSITIVE
        : this.assumed(rational.ofAtom(atom), place);
    return Math.max(own, exponent % 2 === 0 ? NONNEGATIVE : UNKNOWN);
  }

  private ofPolynomial(p: Polynomial, place: Place): number {
    const terms = [...p.values()].map(({ monomial, coefficient }) =>
      Math.min(
        coefficient.s > 0n ? POSITIVE : UNKNOWN,
        ...monomial.map((factor) => this.ofFactor(factor, place)),
      ),
    );
    return Math.max(ofTotal(terms), this.assumed(rational.whole(p), place));
  }

  private ofValue(node: Expression, place: Place): number {
    const value = this.interpreter.value(node, place);
    if (!values.isRational(value)) return values.isZero(value) ? NONNEGATIVE : UNKNOWN;
    return Math.max(
      this.assumed(value, place),
      Math.min(...[value.numerator, ...value.poles].map((p) => this.ofPolynomial(p, place))),
    );
  }

  /** Scalars multiply their signs, and K M K' has the sign of M. */
  private ofProduct(factors: readonly Expression[], place: Place): number {
    const isScalar = (node: Expression): boolean =>
      values.isRational(this.interpreter.value(node, place));
    const scalars = factors.filter(isScalar).map((node) => this.of(node, place));
    const matrices = factors.filter((node) => !isScalar(node));
    if (matrices.length === 0) return Math.min(POSITIVE, ...scalars);
    const { operations } = this.interpreter;
    const all = matrices.map((node) => this.interpreter.value(node, place));
    const product = (part: readonly values.Value[]): values.Value =>
      part.reduce((a, b) => operations.multiply(a, b));
    let sign = all.length === 1 ? this.of(matrices[0], place) : UNKNOWN;
    const half = all.length >> 1;
    if (half > 0 && all.every((value, k) => k === 0 || values.fits(all[k - 1], value))) {
      const [left, right] = [
        operations.transpose(product(all.slice(0, half))),
        product(all.slice(-half)),
      ];
      if (values.isEqual(left, right))
        sign = all.length % 2 ? this.of(matrices[half], place) : NONNEGATIVE;
    }
    return Math.min(NONNEGATIVE, sign, ...scalars);
  }

  private ofStructure(node: Expression, place: Place): number {
    const { interpreter } = this;
    const { theory, assumptions } = interpreter.setting;
    const of = (part: Expression): number => this.of(part, place);
    if (node.kind === "identity") return NONNEGATIVE;
    if (node.kind === "if") return of(node.args[interpreter.holds(node.condition, place) ? 0 : 1]);
    if (node.kind === "sum") {
      const [first, last] = [node.first, node.last].map((end) =>
        values.toLinear(interpreter.value(end, place)),
      );
      try {
        return Math.min(
          NONNEGATIVE,
          this.of(node.body, interpreter.inside(node, place, first, last)),
        );
      } catch (error) {
        throw error instanceof linear.Split
          ? new Undecided("a sum of terms that are not negative must have one form throughout")
          : error;
      }
    }
    if (node.kind === "call" && !place.locals.has(node.name)) {
      const meaning = theory.names.get(node.name);
      if (meaning?.kind === "fact")
        return { ">": POSITIVE, "!=": UNKNOWN, ">=": NONNEGATIVE, "==": NONNEGATIVE }[
          meaning.statement.comparison.relation
        ];
      if (
        meaning?.kind === "matrix" &&
        hasProperty(assumptions, node.name, "semidefinite", "positive")
      )
        return NONNEGATIVE;
      if (meaning?.kind === "let")
        return this.of(meaning.body, {
          ...place,
          locals: bound(
            meaning.parameters,
            node.args.map((arg) => interpreter.value(arg, place)),
          ),
        });
    }
    if (node.kind !== "operation") return UNKNOWN;
    const [a, b] = node.args;
    // prettier-ignore
    switch (node.operator) {
      case "+": return ofTotal([of(a), of(b)]);
      case "-": return values.isZero(interpreter.value(b, place)) ? of(a) : UNKNOWN;
      case "*": return this.ofProduct(factorsOf(node), place);
      case "/": return of(b) === UNKNOWN ? UNKNOWN : of(a);
      case "inv": case "'": return of(a);
      case "^": {
        if (!values.isRational(interpreter.value(a, place)) || b.kind !== "number") return UNKNOWN;
        return b.value % 2n === 0n ? Math.max(NONNEGATIVE, of(a)) : of(a);
      }
      default: return UNKNOWN;
    }
  }

  /** The expression has a value at `place`, for that is found first. */
  of(node: Expression, place: Place): number {
    return Math.max(this.ofValue(node, place), this.ofStructure(node, place));
  }
}
