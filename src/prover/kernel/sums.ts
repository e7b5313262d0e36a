// Values of functions, powers and sums at symbolic indices.
//
// A sum from a to b is F(b) - F(a - 1), where F(x) is the sum from 1 to x, continued below 0 by
// F(x) - F(x - 1) = the term at x. Each F is an atom, once its summand has been shifted or reflected
// to a standard place and any constant in x has been written out as terms. So sums that differ by
// splitting a range or by renumbering get one normal form.

import { fraction } from "mathjs";
import { Exhausted, Undecided } from "../limits.js";
import * as linear from "./linear.js";
import type { Linear } from "./linear.js";
import * as polynomial from "./polynomial.js";
import type { Atom, Monomial } from "./polynomial.js";
import * as rational from "./rational.js";
import type { Divisors, Rational } from "./rational.js";

type Value = Extract<Atom, { kind: "value" }>;

let made = 0;
/** A variable that nothing else uses. No name in a file holds a #. */
export const freshVariable = (): string => `#${++made}`;

export function valueAt(
  { name, isEven, isPositive }: Pick<Value, "name" | "isEven" | "isPositive">,
  given: readonly Linear[],
): Atom {
  const args = given.map((form) =>
    isEven && ([...form.values()].at(-1) ?? 0) < 0 ? linear.times(form, -1) : form,
  );
  const key = `${name}(${args.map(linear.linearKey).join()})`;
  return {
    kind: "value",
    key,
    variables: args.flatMap(linear.variablesIn),
    name,
    args,
    isEven,
    isPositive,
  };
}

/** Each term of `r`, as its factors that depend on `index` and its multiplier that does not. */
export function termsIn(r: Rational, index: string): { body: Monomial; multiplier: Rational }[] {
  if (r.poles.flatMap(polynomial.atomsOf).some(({ variables }) => variables.includes(index))) {
    throw new Undecided("it divides by a sum of terms that depend on an index");
  }
  const groups = new Map<string, { body: Monomial; terms: polynomial.Term[] }>();
  for (const { monomial, coefficient } of r.numerator.values()) {
    const body = monomial.filter(([atom]) => atom.variables.includes(index));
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

/** The arguments of the functions in a monomial, but for those that hold an inner sum's index. */
function argumentsIn(monomial: Monomial): Linear[] {
  return monomial.flatMap(([atom]) => {
    if (atom.kind === "sum") return argumentsIn(atom.body).filter((form) => !form.has(atom.index));
    if (atom.kind !== "value") return [];
    return atom.isEven ? atom.args.flatMap((form) => [form, linear.times(form, -1)]) : atom.args;
  });
}

export class Sums {
  /** Sums with a value put for a variable: that renumbers them again, which is slow. */
  private readonly substituted = new Map<string, Rational>();

  constructor(private readonly divisors: Divisors) {}

  /** A symbolic exponent needs a base of one term that is not 0, so that the laws of powers hold. */
  power(base: Rational, exponent: Linear): Rational {
    const fixed = this.divisors.power(base, linear.coefficientOf(exponent, ""));
    if (linear.variablesIn(exponent).length === 0) return fixed;
    const [term, ...others] = base.numerator.values();
    const isPlain = ([atom]: Monomial[number]): boolean =>
      atom.variables.length === 0 && this.divisors.isNonzero(atom);
    if (!term || others.length + base.poles.length > 0 || !term.monomial.every(isPlain)) {
      throw new Undecided(
        "a symbolic power needs a base that is a product of numbers and of scalars assumed not to be 0",
      );
    }
    const { coefficient, monomial } = term;
    const bases = [
      ...monomial.map(
        ([atom, count]) => [atom.key, polynomial.ofMonomial([[atom, 1]]), count] as const,
      ),
      [
        polynomial.IMAGINARY.key,
        polynomial.ofMonomial([[polynomial.IMAGINARY, 1]]),
        coefficient.s < 0n ? 2 : 0,
      ] as const,
      ...[coefficient.n, coefficient.d].map(
        (part, k) =>
          [`${part}`, polynomial.constant(fraction(part)), part === 1n ? 0 : 1 - 2 * k] as const,
      ),
    ];
    const factors = linear
      .variablesIn(exponent)
      .flatMap((name) =>
        bases.map(([key, each, count]): Monomial[number] => [
          { kind: "power", key: `${key}**${name}`, variables: [name], base: each },
          count * linear.coefficientOf(exponent, name),
        ]),
      );
    return rational.multiply(fixed, rational.ofMonomial(factors));
  }

  /** cos(pi k / 2) is (i^k + i^-k) / 2. */
  quarterCosine(k: Linear): Rational {
    const waves = [1, -1].map((sign) =>
      this.power(rational.ofAtom(polynomial.IMAGINARY), linear.times(k, sign)),
    );
    return rational.multiply(rational.number(1, 2), rational.total(waves));
  }

  private atomAt(atom: Atom, index: string, value: Linear): Rational {
    switch (atom.kind) {
      case "integer":
        return rational.ofLinear(value);
      case "value":
        return rational.ofAtom(
          valueAt(
            atom,
            atom.args.map((form) => linear.replaced(form, index, value)),
          ),
        );
      case "power":
        return this.power(rational.whole(atom.base), value);
      case "sum": {
        const key = `${atom.key} at ${index} = ${linear.linearKey(value)}`;
        const known = this.substituted.get(key);
        if (known) return known;
        const own = freshVariable();
        const body = this.at(
          this.at(rational.ofMonomial(atom.body), atom.index, linear.variableForm(own)),
          index,
          value,
        );
        const result = this.over(
          body,
          own,
          linear.constantForm(1),
          linear.replaced(atom.last, index, value),
        );
        this.substituted.set(key, result);
        return result;
      }
      default:
        throw new Undecided("an index stands inside a determinant or a product of matrices");
    }
  }

  /** `r` with `value` in the place of `index`. */
  at(r: Rational, index: string, value: Linear): Rational {
    return rational.total(
      termsIn(r, index).map(({ body, multiplier }) =>
        body
          .map(([atom, exponent]) => this.divisors.power(this.atomAt(atom, index, value), exponent))
          .reduce(rational.multiply, multiplier),
      ),
    );
  }

  /** The sum of `r` for `index` from `first` to `last`, where last >= first - 1. */
  over(r: Rational, index: string, first: Linear, last: Linear): Rational {
    return rational.total(
      termsIn(r, index).map(({ body, multiplier }) =>
        rational.multiply(
          multiplier,
          this.closed(body, index, first, last) ?? this.symbolic(body, index, first, last),
        ),
      ),
    );
  }

  /**
   * For j^k r^j. Any G splits the summand into G(j) - G(j - 1), which telescopes, and a rest. So the
   * choice of G needs no trust: it only makes the rest's degree lower.
   */
  private closed(body: Monomial, index: string, first: Linear, last: Linear): Rational | undefined {
    if (!body.every(([{ kind }]) => kind === "integer" || kind === "power")) return undefined;
    const [j, summand] = [linear.variableForm(index), rational.ofMonomial(body)];
    const ratio = this.at(
      rational.ofMonomial(body.filter(([{ kind }]) => kind === "power")),
      index,
      linear.constantForm(1),
    );
    const gap = rational.subtract(ratio, rational.number(1));
    const degree = body.find(([{ kind }]) => kind === "integer")?.[1] ?? 0;
    let factor = rational.multiply(rational.ofLinear(j), rational.number(1, degree + 1));
    try {
      if (!rational.isZero(gap)) factor = rational.multiply(ratio, this.divisors.reciprocal(gap));
    } catch (error) {
      if (error instanceof Exhausted) throw error;
      return undefined;
    }
    const g = (x: Linear): Rational => this.at(rational.multiply(factor, summand), index, x);
    const rest = rational.subtract(summand, rational.subtract(g(j), g(linear.plus(j, -1))));
    return rational.add(
      rational.subtract(g(last), g(linear.plus(first, -1))),
      this.over(rest, index, first, last),
    );
  }

  /** Of the renumberings that make some function's argument the index itself, the first in a fixed order. */
  private symbolic(body: Monomial, index: string, first: Linear, last: Linear): Rational {
    const depth = 1 + Math.max(0, ...body.map(([atom]) => (atom.kind === "sum" ? atom.depth : 0)));
    const standard = `$${depth}`;
    const values = body.filter(([{ kind }]) => kind === "value" || kind === "sum");
    // The new index is `place`: the old one, or its negative, plus something free of it.
    const places = argumentsIn(values).filter((form) => linear.solvedFor(form, index));
    const renumbered = (part: Monomial, place: Linear): Rational =>
      this.at(
        rational.ofMonomial(part),
        index,
        linear.solvedFor(linear.minus(place, linear.variableForm(standard)), index) as Linear,
      );
    const keys = places.map((place) => rational.rationalKey(renumbered(values, place)));
    const place = places[keys.indexOf(keys.toSorted()[0])] ?? linear.variableForm(index);
    const ends = [first, last].map((end) => linear.replaced(place, index, end));
    const [low, high] = linear.coefficientOf(place, index) > 0 ? ends : ends.reverse();
    return rational.total(
      termsIn(renumbered(body, place), standard).map(({ body: each, multiplier }) => {
        const [upper, lower] = [high, linear.plus(low, -1)].map((end) =>
          this.upTo(each, standard, end, depth),
        );
        return rational.multiply(multiplier, rational.subtract(upper, lower));
      }),
    );
  }

  /** F(end), as the atom F(end less its constant) and the terms between. */
  private upTo(body: Monomial, index: string, end: Linear, depth: number): Rational {
    const [last, offset] = [linear.without(end, ""), linear.coefficientOf(end, "")];
    const between: Rational[] = [];
    for (let k = Math.min(offset, 0) + 1; k <= Math.max(offset, 0); k++)
      between.push(this.at(rational.ofMonomial(body), index, linear.plus(last, k)));
    const rest = rational.multiply(rational.number(Math.sign(offset)), rational.total(between));
    if (last.size === 0) return rest;
    const key = `sum{${index} to ${linear.linearKey(last)}: ${polynomial.monomialKey(body)}}`;
    const variables = [
      ...body.flatMap(([atom]) => atom.variables),
      ...linear.variablesIn(last),
    ].filter((name) => name !== index);
    return rational.add(
      rest,
      rational.ofAtom({ kind: "sum", key, variables, body, index, last, depth }),
    );
  }
}
