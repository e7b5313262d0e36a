// The three kinds of normal form: scalars, matrices by their entries, and matrices as words.

import { SCALAR, fixedSize } from "../language/sizes.js";
import type { Shape } from "../language/sizes.js";
import { Undecided } from "../limits.js";
import type { Entries } from "./entries.js";
import type { Rational, Words } from "./forms.js";
import type { Linear } from "./linear.js";
import * as rational from "./rational.js";
import { wordsKey } from "./words.js";

/** A 1 x 1 matrix is always held as a scalar. */
export type Value = Rational | Entries | Words;

export const isRational = (value: Value): value is Rational => "numerator" in value;
export const isWords = (value: Value): value is Words => "terms" in value;

export const shapeOf = (value: Value): Shape =>
  isRational(value)
    ? SCALAR
    : isWords(value)
      ? value
      : { rows: fixedSize(value.length), cols: fixedSize(value[0].length) };

export const isZero = (value: Value): boolean =>
  isRational(value)
    ? rational.isZero(value)
    : isWords(value)
      ? value.terms.size === 0
      : value.flat().every(rational.isZero);

export const valueKey = (value: Value): string =>
  isRational(value)
    ? rational.rationalKey(value)
    : isWords(value)
      ? wordsKey(value)
      : value.map((row) => row.map(rational.rationalKey).join()).join(";");

export function toLinear(value: Value): Linear {
  const form = rational.asLinear(value as Rational);
  if (!form)
    throw new Undecided("an index, an exponent or a condition is not linear, or is too large");
  return form;
}
