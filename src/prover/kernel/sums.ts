// Values of functions, powers and sums at symbolic indices.
//
// A sum from a to b is F(b) - F(a - 1), where F(x) is the sum from 1 to x, continued below 0 by
// F(x) - F(x - 1) = the term at x. Each F is an atom, once its summand has been shifted or reflected
// to a standard place and any constant in x has been written out as terms. So sums that differ by
// splitting a range or by renumbering get one normal form.

import { Undecided, attempt, spend } from "../limits.js";
import type { Atom, Monomial, Rational, Word, Words } from "./forms.js";
import { transposedWord } from "./letters.js";
import * as linear from "./linear.js";
import type { Linear } from "./linear.js";
import type { Hub } from "./hub.js";
import * as polynomial from "./polynomial.js";
import * as rational from "./rational.js";
import * as words from "./words.js";

type Value = Extract<Atom, { kind: "value" }>;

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
function termsIn(r: Rational, index: string): { body: Monomial; multiplier: Rational }[] {
  const depends = ({ variables }: Atom): boolean => variables.includes(index);
  if (r.poles.flatMap(polynomial.atomsOf).some(depends))
    throw new Undecided("it divides by a sum of terms that depend on an index");
  return rational.termsBy(r, depends);
}

const indicesIn = ({ letters }: Word): Linear[] =>
  letters.flatMap((letter) => (letter.kind === "named" ? letter.args : []));

/** The arguments of the functions in a monomial, but for those that hold an inner sum's index. */
function argumentsIn(monomial: Monomial): Linear[] {
  return monomial.flatMap(([atom]) => {
    if (atom.kind === "sum") return argumentsIn(atom.body).filter((form) => !form.has(atom.index));
    if (atom.kind === "trace") return indicesIn(atom.word);
    if (atom.kind !== "value") return [];
    return atom.isEven ? atom.args.flatMap((form) => [form, linear.times(form, -1)]) : atom.args;
  });
}

const variablesOf = (body: Monomial): string[] => body.flatMap(([atom]) => atom.variables);

/** The index of a sum in normal form is $1 if no other sum lies within it, and then $2, and so on. */
function standardIndex(key: string, free: readonly string[]): string {
  const inner = [...key.matchAll(/sum\{\$(\d+)/g)].map(([, depth]) => Number(depth));
  const index = `$${1 + Math.max(0, ...inner)}`;
  if (free.includes(index)) throw new Undecided("two sums would share an index");
  return index;
}

/** F(end) is F(last) and `sign` times the terms at `places`, where `last` has no constant. */
function pastConstant(end: Linear): { last: Linear; sign: Rational; places: Linear[] } {
  const [last, offset] = [linear.without(end, ""), linear.coefficientOf(end, "")];
  const places: Linear[] = [];
  for (let k = Math.min(offset, 0) + 1; k <= Math.max(offset, 0); k++) {
    spend();
    places.push(linear.plus(last, k));
  }
  return { last, sign: rational.number(Math.sign(offset)), places };
}

export class Sums {
  constructor(private readonly operations: Hub) {}

  private at(r: Rational, index: string, value: Linear): Rational {
    return this.operations.substitution.scalar(r, { index, value });
  }

  /** F(last) - F(first - 1), which is the sum of `r` from `first` to `last` if last >= first - 1. */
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
    const factor = rational.isZero(gap)
      ? rational.multiply(rational.ofLinear(j), rational.number(1, degree + 1))
      : attempt(() => rational.multiply(ratio, this.operations.divisors.reciprocal(gap)));
    if (!factor) return undefined;
    const g = (x: Linear): Rational => this.at(rational.multiply(factor, summand), index, x);
    const rest = rational.subtract(summand, rational.subtract(g(j), g(linear.plus(j, -1))));
    return rational.add(
      rational.subtract(g(last), g(linear.plus(first, -1))),
      this.over(rest, index, first, last),
    );
  }

  /** Of the renumberings that make some function's argument the index itself, the first in a fixed order. */
  private symbolic(body: Monomial, index: string, first: Linear, last: Linear): Rational {
    const standard = standardIndex(polynomial.monomialKey(body), [
      ...variablesOf(body),
      ...[first, last].flatMap(linear.variablesIn),
    ]);
    const values = body.filter(([{ kind }]) => kind !== "integer" && kind !== "power");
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
          this.upTo(each, standard, end),
        );
        return rational.multiply(multiplier, rational.subtract(upper, lower));
      }),
    );
  }

  private upTo(body: Monomial, index: string, end: Linear): Rational {
    const { last, sign, places } = pastConstant(end);
    const terms = places.map((place) => this.at(rational.ofMonomial(body), index, place));
    const rest = rational.multiply(sign, rational.total(terms));
    if (last.size === 0) return rest;
    const key = `sum{${index} to ${linear.linearKey(last)}: ${polynomial.monomialKey(body)}}`;
    const variables = [...variablesOf(body), ...linear.variablesIn(last)].filter(
      (name) => name !== index,
    );
    return rational.add(
      rest,
      this.operations.settled({ kind: "sum", key, variables, body, index, last }),
    );
  }

  /** The same for a matrix. The letters at either end that are free of the index stay outside. */
  overWords(a: Words, index: string, first: Linear, last: Linear): Words {
    const { products } = this.operations;
    const parts = [...a.terms.values()].flatMap(({ word, coefficient }) => {
      const depends = word.letters.map(({ variables }) => variables.includes(index));
      const [from, to] = [depends.indexOf(true), depends.lastIndexOf(true) + 1];
      if (from < 0) return words.ofWord(word, this.over(coefficient, index, first, last));
      const [left, right] = [words.partOf(word, 0, from), words.partOf(word, to)];
      return termsIn(coefficient, index).map(({ body, multiplier }) => {
        const term = words.ofWord(words.partOf(word, from, to), rational.ofMonomial(body));
        const sum = this.symbolicWords(term, index, first, last);
        return products.multiply(
          products.multiply(words.ofWord(left, multiplier), sum),
          words.ofWord(right),
        );
      });
    });
    return parts.reduce(words.add, words.collect(a, []));
  }

  private symbolicWords(term: Words, index: string, first: Linear, last: Linear): Words {
    const { substitution } = this.operations;
    const standard = standardIndex(words.wordsKey(term), [
      ...words.variablesIn(term),
      ...[first, last].flatMap(linear.variablesIn),
    ]);
    const [{ word }] = term.terms.values();
    const [place] = indicesIn(word)
      .filter((form) => form.get(index) === 1)
      .sort((a, b) => linear.coefficientOf(a, "") - linear.coefficientOf(b, ""));
    const shift = place ? linear.without(place, index) : linear.constantForm(0);
    const value = linear.minus(linear.variableForm(standard), shift);
    const moved = substitution.words(term, { index, value });
    const [upper, lower] = [last, linear.plus(first, -1)].map((end) => {
      const { last: bare, sign, places } = pastConstant(linear.plus(end, shift));
      return places
        .map((each) =>
          words.scale(sign, substitution.words(moved, { index: standard, value: each })),
        )
        .reduce(words.add, this.lettersUpTo(moved, standard, bare));
    });
    return words.subtract(upper, lower);
  }

  private lettersUpTo(a: Words, index: string, last: Linear): Words {
    const letters = [...(last.size > 0 ? a.terms.values() : [])].flatMap(({ word, coefficient }) =>
      termsIn(coefficient, index).map(({ body, multiplier }) => {
        const [key, transposedKey] = [word, transposedWord(word)].map(
          (each) =>
            `sum{${index} to ${linear.linearKey(last)}: ${polynomial.monomialKey(body)} ` +
            `[${each.rows.text}: ${words.wordKey(each)}]}`,
        );
        const variables = [
          ...variablesOf(body),
          ...words.variablesOf(word),
          ...linear.variablesIn(last),
        ].filter((name) => name !== index);
        const { rows, cols } = word;
        const letter = {
          kind: "sum",
          key,
          transposedKey,
          variables,
          rows,
          cols,
          body,
          word,
          index,
          last,
        } as const;
        return words.scale(multiplier, this.operations.settledLetter(letter));
      }),
    );
    return letters.reduce(words.add, words.collect(a, []));
  }
}
