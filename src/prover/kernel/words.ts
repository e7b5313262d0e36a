// Matrices of symbolic size: sums of words, which are products of letters that do not commute.

import { isSameSize } from "../language/sizes.js";
import type { Shape, Size } from "../language/sizes.js";
import { Undecided, spend } from "../limits.js";
import type { Letter, Product, Rational, Word, Words } from "./forms.js";
import * as rational from "./rational.js";

export const wordKey = ({ letters }: Word): string => letters.map(({ key }) => key).join("·");
export const variablesOf = ({ letters }: Word): string[] =>
  letters.flatMap(({ variables }) => variables);

export const wordOf = (letters: readonly Letter[], size: Size): Word => ({
  letters,
  rows: letters[0]?.rows ?? size,
  cols: letters.at(-1)?.cols ?? size,
});

/** The letters from `from` up to `to`. */
export const partOf = ({ letters, rows }: Word, from: number, to = letters.length): Word =>
  wordOf(letters.slice(from, to), letters[from - 1]?.cols ?? rows);

export function requireSameSize(a: Size, b: Size): void {
  if (!isSameSize(a, b)) throw new Undecided(`the sides ${a.text} and ${b.text} do not fit`);
}

export function collect({ rows, cols }: Shape, products: Iterable<Product>): Words {
  const terms = new Map<string, Product>();
  for (const { word, coefficient } of products) {
    spend(1 + word.letters.length);
    requireSameSize(word.rows, rows);
    requireSameSize(word.cols, cols);
    const key = wordKey(word);
    const known = terms.get(key)?.coefficient;
    const total = known ? rational.add(known, coefficient) : coefficient;
    if (rational.isZero(total)) terms.delete(key);
    else terms.set(key, { word, coefficient: total });
  }
  return { rows, cols, terms };
}

const UNIT = rational.number(1);

export const ofWord = (word: Word, coefficient = UNIT): Words =>
  collect(word, [{ word, coefficient }]);
export const identity = (size: Size): Words => ofWord(wordOf([], size));
export const add = (a: Words, b: Words): Words =>
  collect(a, [...a.terms.values(), ...b.terms.values()]);

const scaled = (r: Rational, a: Words): Product[] =>
  [...a.terms.values()].map(({ word, coefficient }) => ({
    word,
    coefficient:
      r === UNIT ? coefficient : coefficient === UNIT ? r : rational.multiply(r, coefficient),
  }));

export const scale = (r: Rational, a: Words): Words => collect(a, scaled(r, a));
export const subtract = (a: Words, b: Words): Words => add(a, scale(rational.number(-1), b));

/** Matrices with one key are equal. */
export const wordsKey = (a: Words): string =>
  `${a.rows.text}: ${[...a.terms]
    .map(([key, { coefficient }]) => `(${rational.rationalKey(coefficient)}) ${key}`)
    .sort()
    .join(" + ")}`;

export const variablesIn = (a: Words): string[] =>
  [...a.terms.values()].flatMap(({ word, coefficient }) => [
    ...variablesOf(word),
    ...rational.atomsIn(coefficient).flatMap(({ variables }) => variables),
  ]);

/** The linear extension of a map of words. */
export function extend(a: Words, shape: Shape, image: (word: Word) => Words): Words {
  return collect(
    shape,
    [...a.terms.values()].flatMap(({ word, coefficient }) => scaled(coefficient, image(word))),
  );
}
