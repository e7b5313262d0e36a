// Builds a normal form again from its parts: with a value put for the index of a sum, or, with no
// change, under the equalities that have been proved since it was made.

import { ONE } from "../language/sizes.js";
import type { Atom, Letter, Monomial, Rational, SumOf, Word, Words } from "./forms.js";
import { turned } from "./letters.js";
import * as linear from "./linear.js";
import type { Linear } from "./linear.js";
import type { Change, Hub } from "./hub.js";
import * as polynomial from "./polynomial.js";
import { logarithm, power, productOfVariables } from "./powers.js";
import * as rational from "./rational.js";
import { valueAt } from "./sums.js";
import * as words from "./words.js";

const put = (form: Linear, change?: Change): Linear =>
  change ? linear.replaced(form, change.index, change.value) : form;

export class Substitution {
  private images = { version: 0, atoms: new Map<string, Rational | null>() };

  constructor(private readonly operations: Hub) {}

  /** The term of a sum in normal form, at a fresh index. A scalar is 1 x 1 here. */
  opened(sum: SumOf, isRenewed = false): { term: Words; index: string } {
    const index = linear.freshIndex();
    const word = "word" in sum ? sum.word : words.wordOf([], ONE);
    const stored = words.ofWord(word, rational.ofMonomial(sum.body));
    const term = isRenewed ? this.words(stored) : stored;
    return {
      term: this.words(term, { index: sum.index, value: linear.variableForm(index) }),
      index,
    };
  }

  private resummed(sum: SumOf, change?: Change): Words {
    const { term, index } = this.opened(sum, !change);
    const [first, last] = [linear.constantForm(1), put(sum.last, change)];
    return this.operations.sums.overWords(
      change ? this.words(term, change) : term,
      index,
      first,
      last,
    );
  }

  /** Whether a later equality bears on the term of a sum. To build it again regardless would be slow. */
  private isOutdated(sum: SumOf): boolean {
    return (
      sum.body.some(([atom]) => this.imageOf(atom)) ||
      ("word" in sum &&
        words.wordsKey(this.word(sum.word)) !== words.wordsKey(words.ofWord(sum.word)))
    );
  }

  private rebuilt(atom: Atom, change?: Change): Rational {
    const { operations } = this;
    const { divisors } = operations;
    switch (atom.kind) {
      case "imaginary":
        return rational.ofAtom(atom);
      case "integer":
        return rational.ofLinear(put(linear.variableForm(atom.key), change));
      case "value":
        return rational.ofAtom(
          valueAt(
            atom,
            atom.args.map((form) => put(form, change)),
          ),
        );
      case "power": {
        if (change)
          return power(rational.whole(atom.base), rational.ofLinear(change.value), divisors);
        const base = this.equalTo(rational.whole(atom.base));
        return rational.isZero(base)
          ? rational.ofAtom(atom)
          : power(base, productOfVariables(atom.exponent), divisors);
      }
      case "log":
        return logarithm(this.nonzero(rational.whole(atom.base), change), divisors);
      case "trace":
        return operations.traceOfWords(this.word(atom.word, change));
      case "det":
        return operations.determinantOfWords(this.words(atom.matrix, change));
      case "sum":
        if (!change && !this.isOutdated(atom)) return rational.ofAtom(atom);
        return operations.traceOfWords(this.resummed(atom, change));
    }
  }

  /** What the atom becomes, or null if it stays. */
  private imageOf(atom: Atom, change?: Change): Rational | null {
    if (change && !atom.variables.includes(change.index)) return null;
    if (change && (atom.kind === "value" || atom.kind === "integer"))
      return this.rebuilt(atom, change);
    const { version, atoms: values } = this.operations.rewriting;
    if (this.images.version !== version) this.images = { version, atoms: new Map() };
    const { atoms } = this.images;
    const key = change
      ? `${atom.key} at ${change.index} = ${linear.linearKey(change.value)}`
      : atom.key;
    let image = atoms.get(key);
    if (image === undefined) {
      // Equalities may lead back to the atom itself, which is then left as it is.
      if (!change) atoms.set(key, null);
      const value = change ? undefined : values.get(atom.key);
      image = value ? this.scalar(value) : this.rebuilt(atom, change);
      if (rational.rationalKey(image) === rational.rationalKey(rational.ofAtom(atom))) image = null;
      // A value that was built again may have met an equality of its own.
      else if (!change && !value) image = this.scalar(image);
      atoms.set(key, image);
    }
    return image;
  }

  /** The new form of a scalar, which is not 0 if the old one was known not to be. */
  private equalTo(r: Rational): Rational {
    return this.operations.divisors.isNonzero(r) ? this.nonzero(r) : this.scalar(r);
  }

  /** What is known not to be 0 is so at every value of an index. */
  nonzero(r: Rational, change?: Change): Rational {
    const image = this.scalar(r, change);
    if (image !== r) this.operations.divisors.assume(image);
    return image;
  }

  scalar(r: Rational, change?: Change): Rational {
    const { divisors, rewriting } = this.operations;
    if (!change && rewriting.version === 0) return r;
    const images = new Map<string, Rational>();
    for (const atom of rational.atomsIn(r)) {
      const image = images.get(atom.key) ?? this.imageOf(atom, change);
      if (image) images.set(atom.key, image);
    }
    if (images.size === 0) return change ? r : this.withoutLeads(r);
    const ofFactor = ([atom, exponent]: Monomial[number]): Rational => {
      const image = images.get(atom.key) as Rational;
      if (exponent < 0) divisors.assume(image);
      return divisors.power(image, exponent);
    };
    const moved = r.poles.filter((pole) =>
      polynomial.atomsOf(pole).some(({ key }) => images.has(key)),
    );
    const top = { numerator: r.numerator, poles: rational.without(r.poles, moved) };
    const terms = rational
      .termsBy(top, ({ key }) => images.has(key))
      .map(({ body, multiplier }) => body.map(ofFactor).reduce(rational.multiply, multiplier));
    const result = moved
      .map((pole) => divisors.reciprocal(this.nonzero(rational.whole(pole), change)))
      .reduce(rational.multiply, rational.total(terms));
    return change ? result : this.withoutLeads(result);
  }

  /** Applies the equalities whose leads are products of atoms. */
  private withoutLeads(r: Rational): Rational {
    for (const { lead, replacement } of this.operations.rewriting.monomials) {
      const terms = [...r.numerator.values()];
      const cofactors = terms.map(({ monomial }) => polynomial.cofactorOf(monomial, lead));
      if (!cofactors.some(Boolean)) continue;
      const parts = terms.map(({ monomial, coefficient }, k) => {
        const own = {
          numerator: polynomial.ofMonomial(cofactors[k] ?? monomial, coefficient),
          poles: r.poles,
        };
        return cofactors[k] ? rational.multiply(own, replacement) : own;
      });
      return this.scalar(rational.total(parts));
    }
    return r;
  }

  /** What the letter becomes, or null if it stays. */
  private letter(letter: Letter, change?: Change): Words | null {
    const { operations } = this;
    const { products } = operations;
    if (change && !letter.variables.includes(change.index)) return null;
    if (letter.isTurned) {
      const image = this.letter(turned(letter), change);
      return image && products.transpose(image);
    }
    switch (letter.kind) {
      case "select":
        return null;
      case "named":
        return change
          ? operations.named(
              letter.name,
              letter,
              letter.args.map((form) => put(form, change)),
              letter.key === letter.transposedKey,
            )
          : null;
      case "inverse":
        return change
          ? operations.asWords(
              operations.inverse(operations.simplest(this.words(letter.matrix, change))),
            )
          : null;
      case "kron":
        return letter.parts
          .map((part) => this.word(part, change))
          .reduce((a, b) => products.kronecker(a, b));
      case "vec":
        return products.vec(this.word(letter.word, change));
      case "sum":
        return change || this.isOutdated(letter) ? this.resummed(letter, change) : null;
    }
  }

  private word(word: Word, change?: Change): Words {
    const { products } = this.operations;
    const images = word.letters.map((letter) => this.letter(letter, change));
    if (!images.some(Boolean)) return products.reduce(word);
    return images
      .map((image, k) => image ?? words.ofWord(words.partOf(word, k, k + 1)))
      .reduce((a, b) => products.multiply(a, b));
  }

  words(a: Words, change?: Change): Words {
    if (!change && this.operations.rewriting.version === 0) return a;
    const coefficients = (b: Words, each?: Change): Words =>
      words.collect(
        b,
        [...b.terms.values()].map(({ word, coefficient }) => ({
          word,
          coefficient: this.scalar(coefficient, each),
        })),
      );
    const image = words.extend(change ? coefficients(a, change) : a, a, (word) =>
      this.word(word, change),
    );
    return change ? image : coefficients(image);
  }
}
