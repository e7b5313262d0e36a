// The letters that are built from sizes or from other words, and the transposes of all letters.

import {
  NONE,
  ONE,
  isAtMost,
  isOne,
  isSameSize,
  isSize,
  sizeProduct,
  sizeSum,
} from "../language/sizes.js";
import type { Size } from "../language/sizes.js";
import { Undecided } from "../limits.js";
import type { Letter, Word } from "./forms.js";
import { partOf, variablesOf, wordKey, wordOf } from "./words.js";

export function turned(letter: Letter): Letter {
  if (letter.kind === "kron") return kroneckerLetter(letter.parts.map(transposedWord));
  const { rows, cols, key, transposedKey, isTurned } = letter;
  return {
    ...letter,
    rows: cols,
    cols: rows,
    key: transposedKey,
    transposedKey: key,
    isTurned: !isTurned,
  };
}

export const transposedWord = ({ letters, rows, cols }: Word): Word => ({
  letters: letters.map(turned).reverse(),
  rows: cols,
  cols: rows,
});

/** The `size` columns of I(total) that follow the first `offset`. A block B in place is E B F'. */
export function selector(total: Size, offset: Size, size: Size): Word {
  if (
    ![offset, size].every(isSize) ||
    isSameSize(size, NONE) ||
    !isAtMost(sizeSum([offset, size]), total)
  )
    throw new Undecided("a block lies outside its matrix");
  if (isSameSize(size, total)) return wordOf([], total);
  const key = `select{${total.text}, ${offset.text}, ${size.text}}`;
  return wordOf(
    [
      {
        kind: "select",
        key,
        transposedKey: `${key}'`,
        variables: [],
        rows: total,
        cols: size,
        offset,
      },
    ],
    total,
  );
}

export function vecWord(word: Word): Word {
  const [key, rows] = [
    `vec{${word.rows.text}: ${wordKey(word)}}`,
    sizeProduct([word.rows, word.cols]),
  ];
  return wordOf(
    [
      {
        kind: "vec",
        key,
        transposedKey: `${key}'`,
        variables: variablesOf(word),
        rows,
        cols: ONE,
        word,
      },
    ],
    rows,
  );
}

/** A word that passes through the size 1, as a column and a row. Either may be the number 1. */
export function asOuterProduct(word: Word): [column: Word, row: Word] | undefined {
  const at = isOne(word.rows) ? 0 : 1 + word.letters.findIndex(({ cols }) => isOne(cols));
  return at > 0 || isOne(word.rows) ? [partOf(word, 0, at), partOf(word, at)] : undefined;
}

const isColumn = ({ cols }: Word): boolean => isOne(cols);
const isRow = ({ rows }: Word): boolean => isOne(rows);

/** kron(x, y') is x y', and so is kron(y', x). Among neighbouring vectors the columns go first. */
function ordered(parts: readonly Word[]): Word[] {
  const [done, waiting]: Word[][] = [[], []];
  for (const part of parts) {
    if (isRow(part)) waiting.push(part);
    else done.push(...(isColumn(part) ? [] : waiting.splice(0)), part);
  }
  return [...done, ...waiting];
}

/** Neighbouring identities have the key of one. */
function kroneckerKey(parts: readonly Word[]): string {
  const keys: (string | Size)[] = [];
  for (const part of ordered(parts)) {
    const last = keys.at(-1);
    if (part.letters.length > 0) keys.push(wordKey(part));
    else if (typeof last === "object") keys[keys.length - 1] = sizeProduct([last, part.rows]);
    else keys.push(part.rows);
  }
  return `kron{${keys.map((key) => (typeof key === "string" ? key : `I{${key.text}}`)).join()}}`;
}

const kroneckerLetter = (parts: readonly Word[]): Letter => ({
  kind: "kron",
  parts: ordered(parts),
  rows: sizeProduct(parts.map(({ rows }) => rows)),
  cols: sizeProduct(parts.map(({ cols }) => cols)),
  variables: parts.flatMap(variablesOf),
  key: kroneckerKey(parts),
  transposedKey: kroneckerKey(parts.map(transposedWord)),
});

/** The Kronecker product of words: one letter, none, or a column and a row. */
export function kroneckerWord(factors: readonly Word[]): Word {
  const parts = factors
    .flatMap((word) => asOuterProduct(word) ?? [word])
    .filter((word) => !isRow(word) || !isColumn(word))
    .flatMap((word) => {
      const [first, ...others] = word.letters;
      return first?.kind === "kron" && others.length === 0 ? first.parts : [word];
    });
  const rows = sizeProduct(parts.map((part) => part.rows));
  if (parts.every(({ letters }) => letters.length === 0)) return wordOf([], rows);
  if (parts.length === 1) return parts[0];
  const sides = [isColumn, isRow].map((test) => parts.filter(test));
  if (sides.flat().length === parts.length && sides.every(({ length }) => length > 0))
    return wordOf(
      sides.flatMap((side) => kroneckerWord(side).letters),
      rows,
    );
  return wordOf([kroneckerLetter(parts)], rows);
}

/** The ways to write a letter as a Kronecker product of two words. */
export function splitsOf(letter: Letter): [Word, Word][] {
  if (letter.kind !== "kron") return [];
  const { parts } = letter;
  return parts
    .slice(1)
    .map((_, k) => [kroneckerWord(parts.slice(0, k + 1)), kroneckerWord(parts.slice(k + 1))]);
}
