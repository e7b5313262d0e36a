// Sums, substitution and the operations each call on the other two. This is what the first two see.

import type { Shape } from "../language/sizes.js";
import type { Divisors } from "./divisors.js";
import type { Atom, Letter, Rational, Words } from "./forms.js";
import type { Linear } from "./linear.js";
import type { Products } from "./products.js";
import type { Rewriting } from "./rewriting.js";
import type { Value } from "./values.js";

/** A value for the index of a sum. */
export interface Change {
  readonly index: string;
  readonly value: Linear;
}

export interface Hub {
  readonly divisors: Divisors;
  readonly products: Products;
  readonly rewriting: Rewriting;
  readonly sums: { overWords(a: Words, index: string, first: Linear, last: Linear): Words };
  readonly substitution: {
    scalar(r: Rational, change?: Change): Rational;
    words(a: Words, change?: Change): Words;
  };
  settled(atom: Atom): Rational;
  settledLetter(letter: Letter): Words;
  named(name: string, shape: Shape, args: readonly Linear[], isSymmetric: boolean): Words;
  traceOfWords(a: Words): Rational;
  determinantOfWords(a: Words): Rational;
  inverse(a: Value): Value;
  simplest(value: Value): Value;
  asWords(value: Value): Words;
}
