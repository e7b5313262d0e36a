// Matrices of symbolic size: sums of words, which are products of letters that do not commute.

import { isSameSize, isScalar, sizeProduct, sizeText } from "../language/syntax.js";
import type { Shape, Size } from "../language/syntax.js";
import { spend } from "../limits.js";
import type { Linear } from "./linear.js";
import * as rational from "./rational.js";
import type { Rational } from "./rational.js";

export interface Letter extends Shape {
  /** Letters with one key are one matrix. */
  readonly key: string;
  readonly transposedKey: string;
  /** The whole-number variables that it depends on. */
  readonly variables: readonly string[];
  /** For a Kronecker product: its factors. */
  readonly parts?: readonly Word[];
  /** For a member of a family: its keys, were its index another. */
  readonly member?: { readonly index: Linear; keysAt(index: string): [string, string] };
}

/** With no letters, it is the identity. */
export interface Word extends Shape {
  readonly letters: readonly Letter[];
}

export interface Product {
  readonly word: Word;
  readonly coefficient: Rational;
}

export interface Words extends Shape {
  /** By `wordKey`, with no coefficient of 0. */
  readonly terms: ReadonlyMap<string, Product>;
}

export const wordKey = ({ letters }: Word): string => letters.map(({ key }) => key).join("·");

export const wordOf = (letters: readonly Letter[], size: Size): Word => ({
  letters,
  rows: letters[0]?.rows ?? size,
  cols: letters.at(-1)?.cols ?? size,
});

export function collect({ rows, cols }: Shape, products: Iterable<Product>): Words {
  const terms = new Map<string, Product>();
  for (const { word, coefficient } of products) {
    spend(1 + word.letters.length);
    const key = wordKey(word);
    const total = rational.add(terms.get(key)?.coefficient ?? rational.number(0), coefficient);
    if (rational.isZero(total)) terms.delete(key);
    else terms.set(key, { word, coefficient: total });
  }
  return { rows, cols, terms };
}

export const ofWord = (word: Word, coefficient = rational.number(1)): Words =>
  collect(word, [{ word, coefficient }]);
export const identity = (size: Size): Words => ofWord(wordOf([], size));
export const add = (a: Words, b: Words): Words =>
  collect(a, [...a.terms.values(), ...b.terms.values()]);
export const scale = (r: Rational, a: Words): Words =>
  collect(
    a,
    [...a.terms.values()].map(({ word, coefficient }) => ({
      word,
      coefficient: rational.multiply(r, coefficient),
    })),
  );
export const subtract = (a: Words, b: Words): Words => add(a, scale(rational.number(-1), b));
export const wordsKey = (a: Words): string =>
  [...a.terms]
    .map(([key, { coefficient }]) => `(${rational.rationalKey(coefficient)}) ${key}`)
    .sort()
    .join(" + ");

/** The linear extension of a map of words. */
export function extend(a: Words, shape: Shape, image: (word: Word) => Words): Words {
  return collect(
    shape,
    [...a.terms.values()].flatMap(({ word, coefficient }) => [
      ...scale(coefficient, image(word)).terms.values(),
    ]),
  );
}

export function transposedWord({ letters, rows, cols }: Word): Word {
  const turned = letters.map((letter): Letter => {
    const { key, transposedKey, parts, member } = letter;
    const flipped = member && {
      index: member.index,
      keysAt: (index: string) => member.keysAt(index).reverse() as [string, string],
    };
    return {
      ...letter,
      rows: letter.cols,
      cols: letter.rows,
      key: transposedKey,
      transposedKey: key,
      parts: parts?.map(transposedWord),
      member: flipped,
    };
  });
  return { letters: turned.reverse(), rows: cols, cols: rows };
}

/** Neighbouring identities have the key of one. */
function kroneckerKey(parts: readonly Word[]): string {
  const keys: (string | Size)[] = [];
  for (const part of parts) {
    const last = keys.at(-1);
    if (part.letters.length > 0) keys.push(wordKey(part));
    else if (typeof last === "object") keys[keys.length - 1] = sizeProduct([last, part.rows]);
    else keys.push(part.rows);
  }
  return `kron{${keys.map((key) => (typeof key === "string" ? key : `I(${sizeText(key)})`)).join()}}`;
}

/** The Kronecker product of words, as a word of one letter or none. */
export function kroneckerWord(factors: readonly Word[]): Word {
  const parts = factors
    .filter((word) => !isScalar(word) || word.letters.length > 0)
    .flatMap((word) => (word.letters.length === 1 && word.letters[0].parts) || [word]);
  const [rows, cols] = [
    sizeProduct(parts.map((part) => part.rows)),
    sizeProduct(parts.map((part) => part.cols)),
  ];
  if (parts.every(({ letters }) => letters.length === 0)) return wordOf([], rows);
  if (parts.length === 1) return parts[0];
  const variables = parts.flatMap(({ letters }) => letters.flatMap((letter) => letter.variables));
  return wordOf(
    [
      {
        rows,
        cols,
        parts,
        variables,
        key: kroneckerKey(parts),
        transposedKey: kroneckerKey(parts.map(transposedWord)),
      },
    ],
    rows,
  );
}

export function kronecker(a: Words, b: Words): Words {
  const shape = { rows: sizeProduct([a.rows, b.rows]), cols: sizeProduct([a.cols, b.cols]) };
  return extend(a, shape, (left) =>
    extend(b, shape, (right) => ofWord(kroneckerWord([left, right]))),
  );
}

/** Two Kronecker products as (A, B) and (C, D), where A C and B D exist. */
export function aligned(left: Letter, right: Letter): [Word, Word, Word, Word] | undefined {
  const [lefts, rights] = [left.parts ?? [], right.parts ?? []];
  for (let i = 1; i < lefts.length; i++) {
    for (let j = 1; j < rights.length; j++) {
      const [a, c] = [kroneckerWord(lefts.slice(0, i)), kroneckerWord(rights.slice(0, j))];
      if (isSameSize(a.cols, c.rows))
        return [a, kroneckerWord(lefts.slice(i)), c, kroneckerWord(rights.slice(j))];
    }
  }
  return undefined;
}
