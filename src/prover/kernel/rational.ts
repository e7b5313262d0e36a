// Quotients of polynomials. Nothing is divided by unless it is known not to be 0.

import { fraction } from "mathjs";
import { Undecided } from "../limits.js";
import { implies, linear, negation, plus } from "./linear.js";
import type { Context, Linear } from "./linear.js";
import * as polynomial from "./polynomial.js";
import type { Atom, Monomial, Polynomial } from "./polynomial.js";

/** numerator / (product of poles). No pole is 0, so the quotient is 0 exactly when its numerator is. */
export interface Rational {
  readonly numerator: Polynomial;
  readonly poles: readonly Polynomial[];
}

export const whole = (numerator: Polynomial): Rational => ({ numerator, poles: [] });
export const number = (value: bigint | number, divisor = 1): Rational =>
  whole(polynomial.constant(fraction(BigInt(value), BigInt(divisor))));
export const ofMonomial = (monomial: Monomial): Rational => whole(polynomial.ofMonomial(monomial));
export const ofAtom = (atom: Atom): Rational => ofMonomial([[atom, 1]]);
export const isZero = (r: Rational): boolean => r.numerator.size === 0;
export const atomsIn = (r: Rational): Atom[] =>
  [r.numerator, ...r.poles].flatMap(polynomial.atomsOf);
export const rationalKey = (r: Rational): string =>
  [r.numerator, ...r.poles].map(polynomial.polynomialKey).join(" / ");

/** The difference of two multisets. */
function without(poles: readonly Polynomial[], others: readonly Polynomial[]): Polynomial[] {
  const rest = [...poles];
  for (const pole of others) if (rest.includes(pole)) rest.splice(rest.indexOf(pole), 1);
  return rest;
}

export function add(r: Rational, s: Rational): Rational {
  const [onlyR, onlyS] = [without(r.poles, s.poles), without(s.poles, r.poles)];
  const numerator = polynomial.add(
    onlyS.reduce(polynomial.multiply, r.numerator),
    onlyR.reduce(polynomial.multiply, s.numerator),
  );
  return { numerator, poles: numerator.size === 0 ? [] : [...r.poles, ...onlyS] };
}

export function multiply(r: Rational, s: Rational): Rational {
  const numerator = polynomial.multiply(r.numerator, s.numerator);
  return { numerator, poles: numerator.size === 0 ? [] : [...r.poles, ...s.poles] };
}

export const negate = (r: Rational): Rational => multiply(number(-1), r);
export const subtract = (r: Rational, s: Rational): Rational => add(r, negate(s));

/** Terms with the same poles are added first, which keeps the numerators small. */
export function total(terms: readonly Rational[]): Rational {
  const groups: { poles: readonly Polynomial[]; parts: Polynomial[] }[] = [];
  for (const { numerator, poles } of terms) {
    const group = groups.find(
      (each) => each.poles.length === poles.length && without(each.poles, poles).length === 0,
    );
    if (group) group.parts.push(numerator);
    else groups.push({ poles, parts: [numerator] });
  }
  return groups
    .map(({ poles, parts }) => ({
      poles,
      numerator: polynomial.collect(parts.flatMap((p) => [...p.values()])),
    }))
    .reduce(add, number(0));
}

export function ofLinear(form: Linear): Rational {
  return total(
    [...form].map(([key, value]) =>
      key
        ? multiply(number(value), ofAtom({ kind: "integer", key, variables: [key] }))
        : number(value),
    ),
  );
}

/** The same value as a linear form with whole coefficients, if it is one. */
export function asLinear({ numerator, poles }: Rational): Linear | undefined {
  const terms = [...numerator.values()];
  const isLinear = terms.every(
    ({ monomial, coefficient }) =>
      coefficient.d === 1n &&
      monomial.length <= 1 &&
      monomial.every(([atom, exponent]) => atom.kind === "integer" && exponent === 1),
  );
  return isLinear && poles.length === 0
    ? linear(
        terms.map(({ monomial, coefficient }) => [
          monomial[0]?.[0].key ?? "",
          coefficient.valueOf(),
        ]),
      )
    : undefined;
}

/** What is known not to be 0: by assumption, or as a whole number that the claim's range keeps from 0. */
export class Divisors {
  private readonly atoms = new Set<string>();
  private readonly factors: Polynomial[] = [];

  constructor(private readonly context: () => Context) {}

  /** Writes p as a monomial, times known factors, times the rest. */
  private factored(p: Polynomial): { content: Monomial; factors: Polynomial[]; rest: Polynomial } {
    if (p.size === 0) throw new Undecided("it divides by 0");
    const content = polynomial.contentOf(p);
    let rest = polynomial.multiply(p, polynomial.ofMonomial(polynomial.reciprocalOf(content)));
    const factors: Polynomial[] = [];
    for (const factor of this.factors) {
      for (let quotient; (quotient = polynomial.divide(rest, factor)); rest = quotient)
        factors.push(factor);
    }
    return { content, factors, rest };
  }

  /** If a product is not 0, none of its factors is. */
  assume(r: Rational): void {
    const { content, rest } = this.factored(r.numerator);
    for (const [{ key }] of content) this.atoms.add(key);
    if (rest.size === 1 || polynomial.atomsOf(rest).some(polynomial.isImaginary)) return;
    // The new factor may divide earlier ones, whose other parts are then factors too.
    const parts = this.factors.flatMap((factor) => polynomial.divide(factor, rest) ?? []);
    this.factors.push(rest, ...parts.filter((part) => part.size > 1));
  }

  private isNonzeroInteger(p: Polynomial): boolean {
    const form = asLinear(whole(p));
    return (
      form !== undefined &&
      [plus(form, -1), negation(form)].some((side) => implies(this.context(), side))
    );
  }

  isNonzero(atom: Atom): boolean {
    const isPositive = atom.kind === "value" && atom.isPositive;
    return (
      isPositive ||
      atom.kind === "power" ||
      atom.kind === "imaginary" ||
      this.atoms.has(atom.key) ||
      this.isNonzeroInteger(polynomial.ofMonomial([[atom, 1]]))
    );
  }

  reciprocal(r: Rational): Rational {
    if (polynomial.atomsOf(r.numerator).includes(polynomial.IMAGINARY)) {
      // 1 / z is c / (z c) for any c with z c not 0, and the conjugate makes that real.
      const terms = [...r.numerator.values()].map((term) =>
        term.monomial.some(([atom]) => atom === polynomial.IMAGINARY)
          ? { ...term, coefficient: term.coefficient.neg() }
          : term,
      );
      const conjugate = whole(polynomial.collect(terms));
      return multiply(conjugate, this.reciprocal(multiply(r, conjugate)));
    }
    const { content, factors, rest } = this.factored(r.numerator);
    const scale = polynomial.constantValue(rest);
    if (
      !content.every(([atom, exponent]) => exponent < 0 || this.isNonzero(atom)) ||
      (!scale && !this.isNonzeroInteger(rest))
    ) {
      throw new Undecided("it divides by something that no assumption keeps from 0");
    }
    if (!scale) this.factors.push(rest);
    const poles = scale ? factors : [...factors, rest];
    const front = polynomial.ofMonomial(polynomial.reciprocalOf(content), scale?.inverse());
    return {
      numerator: without(r.poles, poles).reduce(polynomial.multiply, front),
      poles: without(poles, r.poles),
    };
  }

  power(base: Rational, exponent: number): Rational {
    if (exponent < 0) return this.power(this.reciprocal(base), -exponent);
    let result = number(1);
    for (let k = 0; k < exponent; k++) result = multiply(result, base);
    return result;
  }
}
