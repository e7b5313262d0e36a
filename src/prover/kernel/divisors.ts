// What is known not to be 0: by assumption, or as a whole number that the claim's range keeps from 0.

import { Undecided } from "../limits.js";
import type { Atom, Monomial, Polynomial, Rational } from "./forms.js";
import { implies, negation, plus, variableForm } from "./linear.js";
import type { Context } from "./linear.js";
import * as polynomial from "./polynomial.js";
import * as rational from "./rational.js";

interface Factored {
  readonly content: Monomial;
  readonly factors: Polynomial[];
  readonly rest: Polynomial;
}

const hasImaginary = (p: Polynomial): boolean =>
  polynomial.atomsOf(p).includes(polynomial.IMAGINARY);

/** `r` with -i in the place of i. */
function conjugate({ numerator }: Rational): Rational {
  const terms = [...numerator.values()].map((term) =>
    term.monomial.some(([atom]) => atom === polynomial.IMAGINARY)
      ? { ...term, coefficient: term.coefficient.neg() }
      : term,
  );
  return rational.whole(polynomial.collect(terms));
}

export class Divisors {
  private readonly atoms = new Map<string, Atom>();
  private readonly factors: Polynomial[] = [];

  constructor(readonly context: () => Context) {}

  get known(): Rational[] {
    return [...[...this.atoms.values()].map(rational.ofAtom), ...this.factors.map(rational.whole)];
  }

  /** Writes p as a monomial, times known factors, times the rest. */
  factored(p: Polynomial, isFinest = false): Factored {
    if (p.size === 0) throw new Undecided("it divides by 0");
    const content = polynomial.contentOf(p);
    let rest = polynomial.multiply(p, polynomial.ofMonomial(polynomial.reciprocalOf(content)));
    const factors: Polynomial[] = [];
    for (const factor of isFinest
      ? this.factors.toSorted((a, b) => a.size - b.size)
      : this.factors) {
      for (let quotient; (quotient = polynomial.divide(rest, factor)); rest = quotient)
        factors.push(factor);
    }
    return { content, factors, rest };
  }

  /** If a product is not 0, none of its factors is. */
  assume(r: Rational): void {
    const { content, rest } = this.factored(r.numerator);
    for (const [atom] of content) {
      this.atoms.set(atom.key, atom);
      if (atom.kind === "power" && atom.exponent.every((name) => this.isAtLeast(name, 1)))
        this.assume(rational.whole(atom.base));
    }
    if (rest.size === 1 || polynomial.atomsOf(rest).some(polynomial.isImaginary)) return;
    // The new factor may divide earlier ones, whose other parts are then factors too.
    const parts = this.factors.flatMap((factor) => polynomial.divide(factor, rest) ?? []);
    this.factors.push(rest, ...parts.filter((part) => part.size > 1));
  }

  isAtLeast(name: string, least: number): boolean {
    return implies(this.context(), plus(variableForm(name), -least));
  }

  private isNonzeroInteger(p: Polynomial): boolean {
    const form = rational.asLinear(rational.whole(p));
    return (
      form !== undefined &&
      [plus(form, -1), negation(form)].some((side) => implies(this.context(), side))
    );
  }

  private isNonzeroAtom(atom: Atom): boolean {
    return (
      atom.kind === "imaginary" ||
      (atom.kind === "value" && atom.isPositive) ||
      this.atoms.has(atom.key) ||
      (atom.kind === "power" && this.isNonzero(rational.whole(atom.base))) ||
      this.isNonzeroInteger(polynomial.ofMonomial([[atom, 1]]))
    );
  }

  private hasNonzeroParts({ content, rest }: Factored): boolean {
    return (
      content.every(([atom, exponent]) => exponent < 0 || this.isNonzeroAtom(atom)) &&
      (rest.size === 1 ||
        this.isNonzeroInteger(rest) ||
        (!polynomial.atomsOf(rest).some(polynomial.isImaginary) &&
          this.factors.some((factor) => polynomial.divide(factor, rest))))
    );
  }

  isNonzero(r: Rational): boolean {
    const real = hasImaginary(r.numerator) ? rational.multiply(r, conjugate(r)) : r;
    return !rational.isZero(real) && this.hasNonzeroParts(this.factored(real.numerator));
  }

  reciprocal(r: Rational): Rational {
    // 1 / z is c / (z c) for any c with z c not 0, and the conjugate makes that real.
    if (hasImaginary(r.numerator))
      return rational.multiply(conjugate(r), this.reciprocal(rational.multiply(r, conjugate(r))));
    const parts = this.factored(r.numerator);
    if (!this.hasNonzeroParts(parts))
      throw new Undecided("it divides by something that no assumption keeps from 0");
    const { content, factors, rest } = parts;
    const scale = polynomial.constantValue(rest);
    if (!scale) this.factors.push(rest);
    const poles = scale ? factors : [...factors, rest];
    const front = polynomial.ofMonomial(polynomial.reciprocalOf(content), scale?.inverse());
    return {
      numerator: rational.without(r.poles, poles).reduce(polynomial.multiply, front),
      poles: rational.without(poles, r.poles),
    };
  }

  power(base: Rational, exponent: number): Rational {
    if (exponent < 0) return this.power(this.reciprocal(base), -exponent);
    let result = rational.number(1);
    for (let k = 0; k < exponent; k++) result = rational.multiply(result, base);
    return result;
  }
}
