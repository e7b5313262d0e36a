// The operators of the language, on scalars and on both kinds of matrix.

import { WHOLE } from "../language/sorts.js";
import type { Sort } from "../language/sorts.js";
import { isSameSize, isScalar, shapeText } from "../language/syntax.js";
import { Undecided } from "../limits.js";
import { Algebra } from "./algebra.js";
import * as entries from "./entries.js";
import type { Entries } from "./entries.js";
import * as linear from "./linear.js";
import type { Linear } from "./linear.js";
import { monomialKey } from "./polynomial.js";
import * as rational from "./rational.js";
import type { Divisors, Rational } from "./rational.js";
import { Sums, termsIn } from "./sums.js";
import * as words from "./words.js";
import type { Words } from "./words.js";

/** A 1 x 1 matrix is always held as a scalar. */
export type Value = Rational | Entries | Words;

export const isRational = (value: Value): value is Rational => "numerator" in value;
const isWords = (value: Value): value is Words => "terms" in value;

export function simplest(value: Value): Value {
  if (isWords(value))
    return isScalar(value) ? (value.terms.get("")?.coefficient ?? rational.number(0)) : value;
  return !isRational(value) && value.length === 1 && value[0].length === 1 ? value[0][0] : value;
}

/** Every scalar passes for a whole number here, since the file's sorts have been checked. */
export function sortOf(value: Value): Sort {
  if (isRational(value)) return WHOLE;
  const [rows, cols] = isWords(value)
    ? [value.rows, value.cols]
    : [value, value[0]].map(({ length }) => ({ factor: length, names: [] }));
  return { rows, cols, isWhole: false };
}

export function isZero(value: Value): boolean {
  return isRational(value)
    ? rational.isZero(value)
    : isWords(value)
      ? value.terms.size === 0
      : value.flat().every(rational.isZero);
}

export function toLinear(value: Value): Linear {
  const form = rational.asLinear(value as Rational);
  if (!form) throw new Undecided("an index, an exponent or a condition is not linear");
  return form;
}

function either(
  a: Value,
  b: Value,
  ofWords: (a: Words, b: Words) => Words,
  ofEntries: (a: Entries, b: Entries) => Entries,
): Value {
  if (isWords(a) !== isWords(b))
    throw new Undecided("it combines written-out entries with a matrix of symbolic size");
  return simplest(isWords(a) ? ofWords(a, b as Words) : ofEntries(a as Entries, b as Entries));
}

export function scale(r: Rational, a: Value): Value {
  return isRational(a)
    ? rational.multiply(r, a)
    : isWords(a)
      ? words.scale(r, a)
      : entries.scale(r, a);
}

export const add = (a: Value, b: Value): Value =>
  isRational(a) ? rational.add(a, b as Rational) : either(a, b, words.add, entries.add);
export const negate = (a: Value): Value => scale(rational.number(-1), a);
export const subtract = (a: Value, b: Value): Value => add(a, negate(b));

export const isEqual = (a: Value, b: Value): boolean =>
  shapeText(sortOf(a)) === shapeText(sortOf(b)) && isZero(subtract(a, b));

/** Whether a b is a plain product of matrices. */
export const fits = (a: Value, b: Value): boolean => isSameSize(sortOf(a).cols, sortOf(b).rows);

export class Operations {
  readonly sums: Sums;
  readonly algebra: Algebra;

  constructor(readonly divisors: Divisors) {
    this.sums = new Sums(divisors);
    this.algebra = new Algebra(divisors);
  }

  multiply(a: Value, b: Value): Value {
    if (isRational(a)) return scale(a, b);
    return isRational(b)
      ? scale(b, a)
      : either(a, b, (left, right) => this.algebra.multiply(left, right), entries.multiply);
  }

  kronecker(a: Value, b: Value): Value {
    return isRational(a) || isRational(b)
      ? this.multiply(a, b)
      : either(a, b, words.kronecker, entries.kronecker);
  }

  transpose(a: Value): Value {
    return isRational(a) ? a : isWords(a) ? this.algebra.transpose(a) : entries.transpose(a);
  }

  determinant(a: Value): Rational {
    return isRational(a) ? a : isWords(a) ? this.algebra.determinant(a) : entries.determinant(a);
  }

  inverse(a: Value): Value {
    return isRational(a)
      ? this.divisors.reciprocal(a)
      : isWords(a)
        ? this.algebra.inverse(a)
        : entries.inverse(a, this.divisors);
  }

  assumeInvertible(a: Value): void {
    if (isWords(a)) this.algebra.assumeInvertible(a);
    else this.divisors.assume(this.determinant(a));
  }

  power(base: Value, exponent: Linear): Value {
    if (isRational(base)) return this.sums.power(base, exponent);
    if (linear.variablesIn(exponent).length > 0)
      throw new Undecided("a matrix has a symbolic power");
    const count = linear.coefficientOf(exponent, "");
    const step = count < 0 ? this.inverse(base) : base;
    let result: Value = isWords(base) ? words.identity(base.rows) : entries.identity(base.length);
    for (let k = 0; k < Math.abs(count); k++) result = this.multiply(result, step);
    return result;
  }

  /** Whether `a` is 0, after deriving more rules for the inverses if need be. */
  vanishes(a: Value): boolean {
    const isNowZero = (): boolean =>
      isZero(isWords(a) ? words.extend(a, a, (word) => this.algebra.reduce(word)) : a);
    if (isWords(a) && !isZero(a)) this.algebra.deriveRules(isNowZero);
    return isNowZero();
  }

  /** The sum of `a` for `index` from `first` to `last`. The sum of c(k) M(k) becomes a letter. */
  sum(a: Value, index: string, first: Linear, last: Linear): Value {
    const over = (r: Rational): Rational => this.sums.over(r, index, first, last);
    if (!isWords(a)) return isRational(a) ? over(a) : a.map((row) => row.map(over));
    const products = [...a.terms.values()].flatMap(({ word, coefficient }) => {
      const [letter, ...others] = word.letters.filter(({ variables }) => variables.includes(index));
      if (!letter) return [{ word, coefficient: over(coefficient) }];
      const { member } = letter;
      if (
        others.length > 0 ||
        !member ||
        linear.minus(member.index, linear.variableForm(index)).size > 0
      ) {
        throw new Undecided(
          "a sum of matrices must hold one member of a family, at the sum's own index",
        );
      }
      return termsIn(this.sums.at(coefficient, index, linear.variableForm("$")), "$").flatMap(
        ({ body, multiplier }) => {
          const range = [first, last].map(linear.linearKey).join(" to ");
          const [key, transposedKey] = member
            .keysAt("$")
            .map((each) => `sum{${range}: ${monomialKey(body)} ${each}}`);
          const variables = [
            ...body.flatMap(([atom]) => atom.variables),
            ...[first, last].flatMap(linear.variablesIn),
          ].filter((name) => name !== "$");
          const summed = { rows: letter.rows, cols: letter.cols, key, transposedKey, variables };
          const letters = word.letters.map((each) => (each === letter ? summed : each));
          return [
            ...words.scale(multiplier, this.algebra.reduce({ ...word, letters })).terms.values(),
          ];
        },
      );
    });
    return words.collect(a, products);
  }
}
