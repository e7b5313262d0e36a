// Quotients of polynomials. Nothing is divided by unless it is known not to be 0.

import { fraction } from "../fractions.js";
import type { Atom, Monomial, Polynomial, Rational, Term } from "./forms.js";
import { linear } from "./linear.js";
import type { Linear } from "./linear.js";
import * as polynomial from "./polynomial.js";

export const whole = (numerator: Polynomial): Rational => ({ numerator, poles: [] });
export const number = (value: bigint | number, divisor = 1): Rational =>
  whole(polynomial.constant(fraction(value, divisor)));
export const ofMonomial = (monomial: Monomial): Rational => whole(polynomial.ofMonomial(monomial));
export const ofAtom = (atom: Atom): Rational => ofMonomial([[atom, 1]]);
export const isZero = (r: Rational): boolean => r.numerator.size === 0;
export const atomsIn = (r: Rational): Atom[] =>
  [r.numerator, ...r.poles].flatMap(polynomial.atomsOf);
export const rationalKey = (r: Rational): string =>
  [r.numerator, ...r.poles].map(polynomial.polynomialKey).join(" / ");

/** The difference of two multisets. */
export function without(poles: readonly Polynomial[], others: readonly Polynomial[]): Polynomial[] {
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
      Number.isSafeInteger(Number(coefficient.n)) &&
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

/** The terms of `r`, each as its factors that `isChosen` picks and a multiplier with the rest and the poles. */
export function termsBy(
  r: Rational,
  isChosen: (atom: Atom) => boolean,
): { body: Monomial; multiplier: Rational }[] {
  const groups = new Map<string, { body: Monomial; terms: Term[] }>();
  for (const { monomial, coefficient } of r.numerator.values()) {
    const body = monomial.filter(([atom]) => isChosen(atom));
    const rest = monomial.filter((factor) => !body.includes(factor));
    const key = polynomial.monomialKey(body);
    if (!groups.has(key)) groups.set(key, { body, terms: [] });
    groups.get(key)?.terms.push({ monomial: rest, coefficient });
  }
  return [...groups.values()].map(({ body, terms }) => ({
    body,
    multiplier: { numerator: polynomial.collect(terms), poles: r.poles },
  }));
}
