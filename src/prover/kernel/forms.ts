// The normal forms. They hold each other: a scalar may be the trace of a word, and a word has a scalar coefficient.

import type { Fraction } from "mathjs";
import type { Shape, Size } from "../language/sizes.js";
import type { Linear } from "./linear.js";

export type Atom = {
  /** Atoms with one key have one value. */
  readonly key: string;
  /** The whole-number variables that it depends on. */
  readonly variables: readonly string[];
} & (
  | { readonly kind: "integer" | "imaginary" }
  | {
      readonly kind: "value";
      readonly name: string;
      readonly args: readonly Linear[];
      readonly isEven: boolean;
      readonly isPositive: boolean;
    }
  /** base to the product of these variables. The base is not 0, or else none of them is negative. */
  | { readonly kind: "power"; readonly base: Polynomial; readonly exponent: readonly string[] }
  /** log |base|, for a base that is not 0. */
  | { readonly kind: "log"; readonly base: Polynomial }
  /** A 1 x 1 word, such as u' A v, is its own trace. */
  | { readonly kind: "trace"; readonly word: Word }
  | { readonly kind: "det"; readonly matrix: Words }
  /** The sum of `body` for `index` from 1 to `last`. */
  | { readonly kind: "sum"; readonly body: Monomial; readonly index: string; readonly last: Linear }
);

/** In order of the atoms' keys. Only an atom that is known not to be 0 has a negative exponent. */
export type Monomial = readonly (readonly [Atom, number])[];

export interface Term {
  readonly monomial: Monomial;
  readonly coefficient: Fraction;
}

/** By `monomialKey`, with no coefficient of 0. */
export type Polynomial = ReadonlyMap<string, Term>;

/** numerator / (product of poles). No pole is 0, so the quotient is 0 exactly when its numerator is. */
export interface Rational {
  readonly numerator: Polynomial;
  readonly poles: readonly Polynomial[];
}

export type Letter = Shape & {
  /** Letters with one key are one matrix. */
  readonly key: string;
  readonly transposedKey: string;
  /** The whole-number variables that it depends on. */
  readonly variables: readonly string[];
  /** It is the transpose of what its other fields describe. */
  readonly isTurned?: boolean;
} & (
    | { readonly kind: "named"; readonly name: string; readonly args: readonly Linear[] }
    | { readonly kind: "inverse"; readonly matrix: Words }
    | { readonly kind: "kron"; readonly parts: readonly Word[] }
    | { readonly kind: "vec"; readonly word: Word }
    /** The columns of the identity that follow the first `offset`. */
    | { readonly kind: "select"; readonly offset: Size }
    /** The sum of `body` times `word`, for `index` from 1 to `last`. */
    | {
        readonly kind: "sum";
        readonly body: Monomial;
        readonly word: Word;
        readonly index: string;
        readonly last: Linear;
      }
  );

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

export type SumOf = Extract<Atom | Letter, { kind: "sum" }>;
