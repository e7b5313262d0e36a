// Symbolic powers and logarithms. Both take their argument apart into factors.

import { fraction } from "../fractions.js";
import { Undecided } from "../limits.js";
import type { Divisors } from "./divisors.js";
import type { Atom, Monomial, Polynomial, Rational } from "./forms.js";
import { isIndex } from "./linear.js";
import * as polynomial from "./polynomial.js";
import * as rational from "./rational.js";

type Factor = readonly [base: Polynomial, count: number];

const LARGEST_TRIAL = 1000n;
const I = polynomial.ofMonomial([[polynomial.IMAGINARY, 1]]);

function primesOf(whole: bigint, count: number): Factor[] {
  const found: bigint[] = [];
  for (let trial = 2n; trial <= LARGEST_TRIAL && whole > 1n; trial++)
    for (; whole % trial === 0n; whole /= trial) found.push(trial);
  if (whole > 1n) found.push(whole);
  return found.map((prime) => [polynomial.constant(fraction(prime)), count]);
}

/** Bases whose powers multiply to `r`: whole numbers, atoms, and sums with a leading coefficient of 1. */
function factorsOf(r: Rational, divisors: Divisors): Factor[] {
  return [r.numerator, ...r.poles].flatMap((p, place) => {
    const sign = place === 0 ? 1 : -1;
    const { content, factors, rest } = divisors.factored(p, true);
    const leads = [rest, ...factors].map((each) => polynomial.leadingTerm(each).coefficient);
    const { s, n, d } = leads.reduce((a, b) => a.mul(b));
    return [
      ...content.map(([atom, count]): Factor => [polynomial.ofMonomial([[atom, 1]]), sign * count]),
      ...[rest, ...factors].flatMap((each, k): Factor[] =>
        each.size > 1
          ? [[polynomial.multiply(each, polynomial.constant(leads[k].inverse())), sign]]
          : [],
      ),
      ...primesOf(n, sign),
      ...primesOf(d, -sign),
      ...(s < 0n ? [[I, 2] as const] : []),
    ];
  });
}

const loneAtom = (base: Polynomial): Atom | undefined =>
  base.size === 1 ? polynomial.atomsOf(base)[0] : undefined;

const variablesOf = (p: Polynomial): string[] =>
  polynomial.atomsOf(p).flatMap(({ variables }) => variables);

export const productOfVariables = (names: readonly string[]): Rational =>
  rational.ofMonomial(names.map((key) => [{ kind: "integer", key, variables: [key] }, 1]));

function powerAtom(base: Polynomial, names: readonly string[]): Atom {
  const atom = loneAtom(base);
  if (atom?.kind === "power") return powerAtom(atom.base, [...names, ...atom.exponent]);
  if (variablesOf(base).some(isIndex) || (names.length > 1 && names.some(isIndex)))
    throw new Undecided(
      "a sum's index may stand in a symbolic power only as a term of its exponent",
    );
  const exponent = names.toSorted();
  const key = `${atom?.key ?? `(${polynomial.polynomialKey(base)})`}**${exponent.join("*")}`;
  return { kind: "power", key, variables: [...exponent, ...variablesOf(base)], base, exponent };
}

/** The laws of powers hold for a base that is not 0, and for any base where no exponent is negative. */
export function power(base: Rational, exponent: Rational, divisors: Divisors): Rational {
  const terms = [...exponent.numerator.values()].map(({ monomial, coefficient }) => {
    const isWhole =
      exponent.poles.length === 0 &&
      coefficient.d === 1n &&
      monomial.every(([{ kind }, count]) => kind === "integer" && count > 0 && count < 100);
    if (!isWhole || !Number.isSafeInteger(Number(coefficient.n)))
      throw new Undecided("an exponent is too large, or is not a whole number");
    const names = monomial.flatMap(([{ key }, count]) => Array<string>(count).fill(key));
    return { names, count: Number(coefficient.s * coefficient.n) };
  });
  const symbolic = terms.filter(({ names }) => names.length > 0);
  const fixed = terms.find(({ names }) => names.length === 0)?.count ?? 0;
  if (symbolic.length === 0) return divisors.power(base, fixed);
  const isPlain = terms.every(
    ({ names, count }) => count > 0 && names.every((name) => divisors.isAtLeast(name, 0)),
  );
  if (!divisors.isNonzero(base) && (!isPlain || rational.isZero(base)))
    throw new Undecided(
      "a symbolic power needs a base that is not 0, or an exponent with no negative term",
    );
  const factors: Monomial = factorsOf(base, divisors).flatMap(([each, times]) =>
    symbolic.map(({ names, count }) => [powerAtom(each, names), times * count] as const),
  );
  return rational.multiply(divisors.power(base, fixed), rational.ofMonomial(factors));
}

/** cos(pi k / 2) is (i^k + i^-k) / 2. */
export function quarterCosine(k: Rational, divisors: Divisors): Rational {
  const waves = [k, rational.negate(k)].map((turns) => power(rational.whole(I), turns, divisors));
  return rational.multiply(rational.number(1, 2), rational.total(waves));
}

/** log |r| for an r that is not 0, as the sum of its factors' logarithms. */
export function logarithm(r: Rational, divisors: Divisors): Rational {
  const terms = factorsOf(r, divisors).map(([base, count]) => {
    const atom = loneAtom(base);
    if (atom?.kind === "power" && !divisors.isNonzero(rational.whole(atom.base)))
      throw new Undecided("it takes the logarithm of a power whose base may be 0");
    const own =
      atom?.kind === "imaginary"
        ? rational.number(0)
        : atom?.kind === "power"
          ? rational.multiply(
              productOfVariables(atom.exponent),
              logarithm(rational.whole(atom.base), divisors),
            )
          : rational.ofAtom({
              kind: "log",
              key: `log{${polynomial.polynomialKey(base)}}`,
              variables: variablesOf(base),
              base,
            });
    return rational.multiply(rational.number(count), own);
  });
  return rational.total(terms);
}
