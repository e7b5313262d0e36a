// Products, inverses and determinants of words, under the assumptions that some are invertible.

import { ONE, isSameSize } from "../language/syntax.js";
import { Exhausted, Undecided, spend } from "../limits.js";
import * as rational from "./rational.js";
import type { Divisors, Rational } from "./rational.js";
import * as words from "./words.js";
import type { Letter, Product, Word, Words } from "./words.js";

/** Wherever these letters stand in a word, `replacement` may. */
interface Rule {
  readonly letters: readonly Letter[];
  readonly replacement: Words;
}

/** How many rules may be derived from overlaps of others. */
const MOST_DERIVED = 60;

const isSameWord = (a: readonly Letter[], b: readonly Letter[]): boolean =>
  a.length === b.length && a.every(({ key }, k) => key === b[k].key);

/** An atom for a scalar made of matrices, which has the same value for their transposes. */
function opaque(
  name: string,
  keys: readonly string[],
  letters: readonly Letter[],
  more: readonly string[] = [],
): Rational {
  return rational.ofAtom({
    kind: "opaque",
    key: `${name}{${keys.toSorted()[0]}}`,
    variables: [...more, ...letters.flatMap(({ variables }) => variables)],
  });
}

/** A square word, cut wherever both sides are square. */
function squareFactors({ letters, rows }: Word): Word[] {
  const ends = letters.flatMap(({ cols }, k) => (isSameSize(cols, rows) ? [k + 1] : []));
  return ends.map((end, k) => words.wordOf(letters.slice(ends[k - 1] ?? 0, end), rows));
}

/** The factors of a Kronecker product of square words. */
function squareParts({ letters }: Word): readonly Word[] | undefined {
  const parts = letters.length === 1 ? letters[0].parts : undefined;
  return parts?.every(({ rows, cols }) => isSameSize(rows, cols)) ? parts : undefined;
}

export class Algebra {
  private readonly rules: Rule[] = [];
  private readonly inverses: { matrix: Words; inverse: Words }[] = [];

  constructor(private readonly divisors: Divisors) {}

  /** A word in normal form. A stretch of it that is 1 x 1 becomes a scalar. */
  reduce(word: Word): Words {
    const { letters, rows } = word;
    spend(1 + letters.length * (1 + this.rules.length));
    const spliced = (from: number, to: number, middle: Words): Words =>
      words.extend(middle, word, (inner) =>
        this.reduce(
          words.wordOf([...letters.slice(0, from), ...inner.letters, ...letters.slice(to)], rows),
        ),
      );
    for (let k = 0; k < letters.length; k++) {
      const rule = this.rules.find((each) =>
        isSameWord(each.letters, letters.slice(k, k + each.letters.length)),
      );
      if (rule) return spliced(k, k + rule.letters.length, rule.replacement);
      const mixed = k > 0 && words.aligned(letters[k - 1], letters[k]);
      if (mixed) {
        const [a, b, c, d] = mixed.map((each) => words.ofWord(each));
        return spliced(k - 1, k + 1, words.kronecker(this.multiply(a, c), this.multiply(b, d)));
      }
    }
    const from = letters.findIndex((letter) => isSameSize(letter.rows, ONE));
    const to = 1 + letters.findIndex((letter, k) => k >= from && isSameSize(letter.cols, ONE));
    if (from < 0 || to === 0) return words.ofWord(word);
    const stretch = words.wordOf(letters.slice(from, to), ONE);
    const value = opaque(
      "scalar",
      [stretch, words.transposedWord(stretch)].map(words.wordKey),
      stretch.letters,
    );
    return spliced(from, to, words.scale(value, words.identity(ONE)));
  }

  multiply(a: Words, b: Words): Words {
    const shape = { rows: a.rows, cols: b.cols };
    return words.extend(a, shape, (left) =>
      words.extend(b, shape, (right) =>
        this.reduce(words.wordOf([...left.letters, ...right.letters], a.rows)),
      ),
    );
  }

  transpose(a: Words): Words {
    return words.extend(a, { rows: a.cols, cols: a.rows }, (word) =>
      this.reduce(words.transposedWord(word)),
    );
  }

  /** Makes a rule of a matrix that is 0, by solving for its longest word. */
  private addRule(zero: Words): boolean {
    const order = ({ word }: Product): string =>
      `${word.letters.length}`.padStart(9) + words.wordKey(word);
    const [lead] = [...zero.terms.values()].sort((a, b) => (order(a) < order(b) ? 1 : -1));
    const factor =
      lead?.word.letters.length > 0 &&
      this.attempt(() => this.divisors.reciprocal(lead.coefficient));
    if (!factor) return false;
    this.rules.push({
      letters: lead.word.letters,
      replacement: words.subtract(words.ofWord(lead.word), words.scale(factor, zero)),
    });
    return true;
  }

  private attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (error instanceof Undecided && !(error instanceof Exhausted)) return undefined;
      throw error;
    }
  }

  /** A product of square matrices is invertible only if each is, and so is a Kronecker product. */
  assumeInvertible(a: Words): void {
    const [only, ...others] = a.terms.values();
    if (!only) throw new Undecided("a matrix of zeros is assumed to be invertible");
    if (others.length > 0) return this.adjoinInverse(a);
    this.divisors.assume(only.coefficient);
    for (const factor of squareFactors(only.word)) {
      const parts = squareParts(factor);
      if (parts) for (const part of parts) this.assumeInvertible(words.ofWord(part));
      else this.adjoinInverse(words.ofWord(factor));
    }
  }

  /** A new letter J with J a = a J = I, and likewise for the transposes. */
  private adjoinInverse(a: Words): void {
    if (this.attempt(() => this.inverse(a))) return;
    const turned = this.transpose(a);
    const isSymmetric = words.subtract(a, turned).terms.size === 0;
    const key = `inv{${this.inverses.length}}`;
    const letter = words.wordOf(
      [
        {
          key,
          transposedKey: isSymmetric ? key : `${key}'`,
          rows: a.rows,
          cols: a.rows,
          variables: [],
        },
      ],
      a.rows,
    );
    const pairs = [
      [a, words.ofWord(letter)],
      [turned, words.ofWord(words.transposedWord(letter))],
    ];
    for (const [matrix, inverse] of pairs.slice(0, isSymmetric ? 1 : 2)) {
      this.inverses.push({ matrix, inverse }, { matrix: inverse, inverse: matrix });
      for (const [left, right] of [
        [matrix, inverse],
        [inverse, matrix],
      ]) {
        this.addRule(words.subtract(this.multiply(left, right), words.identity(a.rows)));
      }
    }
    this.divisors.assume(this.determinant(a));
  }

  /** The known inverse of a multiple of `a`, scaled. */
  private lookUp(a: Words): Words | undefined {
    const [[key, { coefficient }]] = a.terms;
    for (const { matrix, inverse } of this.inverses) {
      const own = matrix.terms.get(key)?.coefficient;
      if (
        !own ||
        words.subtract(words.scale(own, a), words.scale(coefficient, matrix)).terms.size > 0
      )
        continue;
      const isSame = words.subtract(a, matrix).terms.size === 0;
      return isSame
        ? inverse
        : words.scale(rational.multiply(own, this.divisors.reciprocal(coefficient)), inverse);
    }
    return undefined;
  }

  inverse(a: Words): Words {
    const [only, ...others] = a.terms.values();
    const known = only && this.lookUp(a);
    if (known) return known;
    const factors = only && others.length === 0 ? squareFactors(only.word) : undefined;
    const parts = factors?.length === 1 && squareParts(factors[0]);
    if (!factors || (factors.length === 1 && !parts))
      throw new Undecided("it inverts a matrix that is not assumed to be invertible");
    const invert = (word: Word): Words => this.inverse(words.ofWord(word));
    const unit = words.identity(a.rows);
    const guess = parts
      ? parts.map(invert).reduce(words.kronecker)
      : factors.map(invert).reduce((right, left) => this.multiply(left, right), unit);
    // No law of the inverse of a Kronecker product is assumed: the guess is multiplied out.
    if (
      parts &&
      words.subtract(this.multiply(guess, words.ofWord(only.word)), unit).terms.size > 0
    ) {
      throw new Undecided("the inverse of a Kronecker product could not be confirmed");
    }
    return words.scale(this.divisors.reciprocal(only.coefficient), guess);
  }

  /** det is multiplicative, and the same for a transpose. Nothing else about it is known. */
  determinant(a: Words): Rational {
    const products = [...a.terms.values()];
    const [only] = products;
    if (!only) return rational.number(0);
    const isBare =
      products.length === 1 &&
      rational.isZero(rational.subtract(only.coefficient, rational.number(1)));
    const factors = isBare ? squareFactors(only.word) : [only.word];
    if (factors.length !== 1)
      return factors
        .map((word) => this.determinant(words.ofWord(word)))
        .reduce(rational.multiply, rational.number(1));
    const inverted =
      isBare &&
      words.wordKey(only.word).startsWith("inv{") &&
      only.word.letters.length === 1 &&
      this.lookUp(a);
    if (inverted) return this.divisors.reciprocal(this.determinant(inverted));
    const indices = products.flatMap(({ coefficient }) =>
      rational.atomsIn(coefficient).flatMap(({ variables }) => variables),
    );
    const name = `det ${JSON.stringify(a.rows)}`;
    return opaque(
      name,
      [a, this.transpose(a)].map(words.wordsKey),
      products.flatMap(({ word }) => word.letters),
      indices,
    );
  }

  /** Where two rules overlap in a word, its two reductions are equal: that may be a further rule. */
  deriveRules(isEnough: () => boolean): void {
    const most = this.rules.length + MOST_DERIVED;
    for (let i = 0; i < Math.min(this.rules.length, most); i++) {
      for (const [first, second] of this.rules.slice(0, i + 1).flatMap((other) => [
        [this.rules[i], other],
        [other, this.rules[i]],
      ])) {
        for (
          let shared = 1;
          shared < Math.min(first.letters.length, second.letters.length);
          shared++
        ) {
          if (
            this.rules.length >= most ||
            !isSameWord(first.letters.slice(-shared), second.letters.slice(0, shared))
          )
            continue;
          const [head, tail] = [first.letters.slice(0, -shared), second.letters.slice(shared)].map(
            (part) => words.ofWord(words.wordOf(part, ONE)),
          );
          if (
            this.addRule(
              words.subtract(
                this.multiply(first.replacement, tail),
                this.multiply(head, second.replacement),
              ),
            ) &&
            isEnough()
          )
            return;
        }
      }
    }
  }
}
