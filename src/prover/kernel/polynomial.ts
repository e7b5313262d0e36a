// Polynomials over the rationals in normal form, whose variables are atoms that the kernel does not
// look into. A polynomial with no terms is 0 whatever the atoms stand for.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import { counted, spend } from "../limits.js";
import type { Atom, Monomial, Polynomial, Term } from "./forms.js";

export const IMAGINARY: Atom = { kind: "imaginary", key: "%i", variables: [] };
export const isImaginary = ({ key }: Atom): boolean => key.startsWith("%i");

export const monomialKey = (monomial: Monomial): string =>
  monomial.map(([{ key }, exponent]) => `${key}^${exponent}`).join(" ");

export function collect(terms: Iterable<Term>): Polynomial {
  const sum = new Map<string, Term>();
  for (const { monomial, coefficient } of terms) {
    const key = monomialKey(monomial);
    const total = counted(sum.get(key)?.coefficient.add(coefficient) ?? coefficient);
    if (total.n === 0n) sum.delete(key);
    else sum.set(key, { monomial, coefficient: total });
  }
  return sum;
}

/** The term with these factors. i^2 is -1, and (i^k)^4 is 1. */
function termOf(factors: Monomial, coefficient: Fraction): Term {
  const merged = new Map<string, readonly [Atom, number]>();
  for (const [atom, exponent] of factors)
    merged.set(atom.key, [atom, exponent + (merged.get(atom.key)?.[1] ?? 0)]);
  const monomial: [Atom, number][] = [];
  for (const [atom, total] of merged.values()) {
    if (!Number.isSafeInteger(total)) spend(Infinity);
    let exponent = isImaginary(atom) ? ((total % 4) + 4) % 4 : total;
    if (atom.kind === "imaginary" && exponent >= 2)
      [exponent, coefficient] = [exponent - 2, coefficient.neg()];
    if (exponent !== 0) monomial.push([atom, exponent]);
  }
  return { monomial: monomial.sort(([a], [b]) => (a.key < b.key ? -1 : 1)), coefficient };
}

export const ofMonomial = (factors: Monomial, coefficient = fraction(1)): Polynomial =>
  collect([termOf(factors, coefficient)]);
export const constant = (value: Fraction): Polynomial => ofMonomial([], value);
export const reciprocalOf = (monomial: Monomial): Monomial =>
  monomial.map(([atom, exponent]) => [atom, -exponent]);
export const atomsOf = (p: Polynomial): Atom[] =>
  [...p.values()].flatMap(({ monomial }) => monomial.map(([atom]) => atom));
export const polynomialKey = (p: Polynomial): string =>
  [...p]
    .map(([key, { coefficient }]) => `${coefficient.toFraction()} ${key}`)
    .sort()
    .join(" + ");

/** The value of a polynomial that has no atom, and otherwise `undefined`. */
export const constantValue = (p: Polynomial): Fraction | undefined =>
  p.size === 0 ? fraction(0) : p.size === 1 ? p.get("")?.coefficient : undefined;

export const add = (p: Polynomial, q: Polynomial): Polynomial =>
  collect([...p.values(), ...q.values()]);

export function multiply(p: Polynomial, q: Polynomial): Polynomial {
  spend(p.size * q.size);
  return collect(
    [...p.values()].flatMap((a) =>
      [...q.values()].map((b) =>
        termOf([...a.monomial, ...b.monomial], a.coefficient.mul(b.coefficient)),
      ),
    ),
  );
}

/** The monomial that leaves each atom a least exponent of 0 when it is divided out. */
export function contentOf(p: Polynomial): Monomial {
  const atoms = new Map(atomsOf(p).map((atom) => [atom.key, atom]));
  const least = (key: string): number =>
    [...p.values()].reduce(
      (low, { monomial }) => Math.min(low, monomial.find(([atom]) => atom.key === key)?.[1] ?? 0),
      Infinity,
    );
  return [...atoms]
    .map(([key, atom]) => [atom, least(key)] as const)
    .filter(([, exponent]) => exponent !== 0);
}

/** The first in lexicographic order, which multiplication preserves. */
export function leadingTerm(p: Polynomial): Term {
  spend(p.size);
  return [...p.values()].reduce((best, term) => {
    const [first] = termOf(
      [...term.monomial, ...reciprocalOf(best.monomial)],
      term.coefficient,
    ).monomial;
    return first?.[1] > 0 ? term : best;
  });
}

/** The q with m = q * divisor, unless an atom of the divisor would have a negative exponent in it. */
export function cofactorOf(m: Monomial, divisor: Monomial): Monomial | undefined {
  const divides = divisor.every(([{ key }, least]) =>
    m.some(([atom, exponent]) => atom.key === key && exponent >= least),
  );
  return divides ? termOf([...m, ...reciprocalOf(divisor)], fraction(1)).monomial : undefined;
}

/** The q with p = q * divisor, if it is found. Each step keeps p = q * divisor + rest. */
export function divide(p: Polynomial, divisor: Polynomial): Polynomial | undefined {
  const lead = leadingTerm(divisor);
  let quotient = collect([]);
  for (let rest = p; rest.size > 0;) {
    const top = leadingTerm(rest);
    const { monomial, coefficient } = termOf(
      [...top.monomial, ...reciprocalOf(lead.monomial)],
      top.coefficient.div(lead.coefficient),
    );
    if (monomial.some(([, exponent]) => exponent < 0)) return undefined;
    quotient = add(quotient, ofMonomial(monomial, coefficient));
    rest = add(rest, multiply(ofMonomial(monomial, coefficient.neg()), divisor));
  }
  return quotient;
}
