// What every part of the search works with.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import {
  atomsIn,
  constant,
  isRational,
  isWords,
  linear,
  number,
  ofAtom,
  shapeOf,
  valueKey,
  whole,
} from "../kernel/index.js";
import type {
  Algebra,
  Atom,
  Fact,
  Letter,
  Monomial,
  Origin,
  Product,
  Rational,
  Rules,
  Value,
} from "../kernel/index.js";
import type { Size } from "../language/sizes.js";
import { attempt } from "../limits.js";

export const UNIT = number(1);

export const ofFraction = (value: Fraction): Rational => whole(constant(value));

/** The result of `work`, unless a rule does not apply, or would need the claim split into cases. */
export function tried<T>(work: () => T): T | undefined {
  try {
    return attempt(work);
  } catch (error) {
    if (error instanceof linear.Split) return undefined;
    throw error;
  }
}

/** The first result that one of the ways gives. */
export function firstOf<T>(ways: Iterable<() => T | undefined | false>): T | undefined {
  for (const way of ways) {
    const result = tried(way);
    if (result) return result;
  }
  return undefined;
}

export const distinct = <T>(all: readonly T[], keyOf: (each: T) => string): T[] => [
  ...new Map(all.map((each) => [keyOf(each), each])).values(),
];

export const pairsOf = <T>(all: readonly T[]): [T, T][] =>
  all.flatMap((a, k) => all.slice(k + 1).map((b): [T, T] => [a, b]));

export class Kit {
  private readonly origins = new WeakMap<Value, Origin>();
  /** Every sum over an index, as it was written. */
  readonly sums: Extract<Origin, { operator: "sum" }>[] = [];
  private readonly products = new Map<string, Origin>();

  constructor(
    readonly rules: Rules,
    readonly algebra: Algebra,
  ) {}

  remember(value: Value, origin: Origin): void {
    if (origin.operator === "sum") this.sums.push(origin);
    if ("args" in origin && (origin.args as readonly unknown[]).includes(value)) return;
    if (!this.origins.has(value) || origin.operator === "fact") this.origins.set(value, origin);
    if (
      (origin.operator === "*" || origin.operator === "kron") &&
      isWords(value) &&
      value.terms.size > 1
    )
      this.products.set(valueKey(value), origin);
  }

  originOf(value: Value): Origin | undefined {
    return this.origins.get(value);
  }

  /** The product that gave an equal sum of words, if one did. */
  productBehind(value: Value): Origin | undefined {
    return this.products.get(valueKey(value));
  }

  termsOf(value: Value): Product[] {
    return [...this.algebra.asWords(value).terms.values()];
  }

  /** The atoms in the coefficients or the entries. */
  atomsOf(value: Value): Atom[] {
    const scalars = isWords(value)
      ? this.termsOf(value).map(({ coefficient }) => coefficient)
      : [value].flat(2);
    return distinct(scalars.flatMap(atomsIn), ({ key }) => key);
  }

  lettersOf(value: Value): Letter[] {
    const letters = isWords(value) ? this.termsOf(value).flatMap(({ word }) => word.letters) : [];
    return distinct(letters, ({ key }) => key);
  }

  product(...factors: Value[]): Value {
    return factors.reduce((a, b) => this.algebra.multiply(a, b), UNIT);
  }

  total(terms: readonly Value[]): Value {
    return terms.reduce((a, b) => this.algebra.add(a, b));
  }

  negative(value: Value): Value {
    return this.algebra.scale(number(-1), value);
  }

  letter(letter: Letter): Value {
    return this.algebra.word({ letters: [letter], rows: letter.rows, cols: letter.cols });
  }

  /** The matrix whose inverse the letter is. */
  inverted({ matrix, isTurned }: Extract<Letter, { kind: "inverse" }>): Value {
    return isTurned ? this.algebra.transpose(matrix) : matrix;
  }

  /** Of its longest word. */
  lengthOf(value: Value): number {
    return Math.max(0, ...this.termsOf(value).map(({ word }) => word.letters.length));
  }

  term({ word, coefficient }: Product): Value {
    return this.algebra.scale(coefficient, this.algebra.word(word));
  }

  monomial(factors: Monomial): Rational {
    const powers = factors.map(([atom, exponent]) =>
      this.algebra.power(ofAtom(atom), number(exponent)),
    );
    return this.product(...powers) as Rational;
  }

  /** The identity with as many rows. */
  unitFor(value: Value): Value {
    return isRational(value) ? UNIT : this.algebra.identity(shapeOf(value).rows);
  }

  /** I > 0 */
  positiveUnit(size: Size): Fact {
    return this.rules.plain(fraction(1), size);
  }

  /** 0 = 0, in the shape of `value`. */
  nought(value: Value): Fact {
    return this.rules.associative(UNIT, UNIT, value);
  }
}
