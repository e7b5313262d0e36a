// The operators of the language, on normal forms. Each refuses shapes that do not fit.

import { NONE, ONE, countOf, fixedSize, isScalar, sizeSum } from "../language/sizes.js";
import type { Shape, Size } from "../language/sizes.js";
import { Undecided, attempt } from "../limits.js";
import { Divisors } from "./divisors.js";
import * as entries from "./entries.js";
import type { Entries } from "./entries.js";
import type { Atom, Letter, Rational, SumOf, Word, Words } from "./forms.js";
import { selector, transposedWord } from "./letters.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import { logarithm, power } from "./powers.js";
import { Products } from "./products.js";
import * as rational from "./rational.js";
import { Rewriting } from "./rewriting.js";
import { Substitution } from "./substitution.js";
import { Sums } from "./sums.js";
import { isRational, isWords, isZero, shapeOf, toLinear } from "./values.js";
import type { Value } from "./values.js";
import * as words from "./words.js";

/** Up to here, a matrix that holds only scalars in their places is held by its entries. */
const MOST_ENTRIES = 144;

/** What the operations need from the case that they serve. */
export interface Surroundings {
  context(): Context;
  valueOfSize(name: string): Rational;
  /** An inverse that has been checked. */
  inverse(a: Words): Value;
  /** The search may now prove something about this atom or letter, or that this scalar is not 0. */
  met(made: Atom | Letter): void;
  needsNonzero(r: Rational): void;
}

const isEntries = (value: Value): value is Entries => !isRational(value) && !isWords(value);

export class Operations {
  readonly rewriting = new Rewriting();
  readonly products = new Products(this.rewriting, (word) => this.traceOfWord(word));
  readonly sums: Sums = new Sums(this);
  readonly substitution: Substitution = new Substitution(this);
  readonly divisors = new Divisors(() => this.surroundings.context());
  private divisorsVersion = 0;

  constructor(private readonly surroundings: Surroundings) {}

  simplest(value: Value): Value {
    if (isRational(value)) return value;
    if (!isWords(value)) return value.length * value[0].length === 1 ? value[0][0] : value;
    if (isScalar(value)) return this.traceOfWords(value);
    const [rows, cols] = [value.rows, value.cols].map((size) => countOf(size) ?? Infinity);
    if (rows * cols > MOST_ENTRIES) return value;
    const letters = [...value.terms.values()].flatMap(({ word }) => word.letters);
    if (letters.length === 0 || letters.some(({ kind }) => kind !== "select")) return value;
    const { products } = this;
    const unit = (total: Size, k: number): Words =>
      words.ofWord(selector(total, fixedSize(k), ONE));
    return entries.tabulate(rows, cols, (i, j) =>
      this.traceOfWords(
        products.multiply(
          products.transpose(unit(value.rows, i)),
          products.multiply(value, unit(value.cols, j)),
        ),
      ),
    );
  }

  asWords(value: Value): Words {
    if (isRational(value)) return words.ofWord(words.wordOf([], ONE), value);
    return isWords(value) ? value : this.placed(value);
  }

  /** The value under all equalities proved so far. */
  normal(value: Value): Value {
    const { substitution } = this;
    if (isRational(value)) return substitution.scalar(value);
    return isWords(value)
      ? this.simplest(substitution.words(value))
      : value.map((row) => row.map((entry) => substitution.scalar(entry)));
  }

  isEqual(a: Value, b: Value): boolean {
    return isZero(this.normal(this.subtract(a, b)));
  }

  word(word: Word): Value {
    return this.simplest(this.products.reduce(word));
  }

  identity(size: Size): Value {
    return this.simplest(words.identity(size));
  }

  selector(total: Size, offset: Size, size: Size): Value {
    return this.word(selector(total, offset, size));
  }

  named(name: string, { rows, cols }: Shape, args: readonly Linear[], isSymmetric: boolean): Words {
    const key = `${name}(${args.map(linear.linearKey).join()})`;
    const [transposedKey, variables] = [
      isSymmetric ? key : `${key}'`,
      args.flatMap(linear.variablesIn),
    ];
    return this.products.reduce(
      words.wordOf(
        [{ kind: "named", key, transposedKey, variables, rows, cols, name, args }],
        rows,
      ),
    );
  }

  /** The sum of E B F' over the blocks B, with the selectors E and F of their rows and columns. */
  private placed(rows: readonly (readonly Value[])[]): Words {
    const { products } = this;
    const [lefts, rights] = [
      rows.map(([first]) => shapeOf(first).rows),
      rows[0].map((each) => shapeOf(each).cols),
    ].map((sizes) =>
      sizes.map((size, k) => selector(sizeSum(sizes), sizeSum([NONE, ...sizes.slice(0, k)]), size)),
    );
    return rows
      .flatMap((row, i) =>
        row.map((block, j) =>
          products.multiply(
            products.multiply(words.ofWord(lefts[i]), this.asWords(block)),
            words.ofWord(transposedWord(rights[j])),
          ),
        ),
      )
      .reduce(words.add);
  }

  blocks(rows: readonly (readonly Value[])[]): Value {
    const isPlain = rows.every((row) => row.length === rows[0].length && row.every(isRational));
    return this.simplest(isPlain ? (rows as Entries) : this.placed(rows));
  }

  scale(r: Rational, a: Value): Value {
    return isRational(a)
      ? rational.multiply(r, a)
      : isWords(a)
        ? words.scale(r, a)
        : entries.scale(r, a);
  }

  add(a: Value, b: Value): Value {
    if (isRational(a) && isRational(b)) return rational.add(a, b);
    for (const side of ["rows", "cols"] as const)
      words.requireSameSize(shapeOf(a)[side], shapeOf(b)[side]);
    return isEntries(a) && isEntries(b)
      ? entries.add(a, b)
      : this.simplest(words.add(this.asWords(a), this.asWords(b)));
  }

  subtract(a: Value, b: Value): Value {
    return this.add(a, this.scale(rational.number(-1), b));
  }

  multiply(a: Value, b: Value): Value {
    if (isRational(a)) return this.scale(a, b);
    if (isRational(b)) return this.scale(b, a);
    words.requireSameSize(shapeOf(a).cols, shapeOf(b).rows);
    return this.simplest(
      isEntries(a) && isEntries(b)
        ? entries.multiply(a, b)
        : this.products.multiply(this.asWords(a), this.asWords(b)),
    );
  }

  kronecker(a: Value, b: Value): Value {
    if (isRational(a) || isRational(b)) return this.multiply(a, b);
    if (isWords(a)) return this.simplest(this.products.kronecker(a, this.asWords(b)));
    return isWords(b)
      ? this.blocks(a.map((row) => row.map((entry) => this.scale(entry, b))))
      : entries.kronecker(a, b);
  }

  transpose(a: Value): Value {
    return isRational(a) ? a : isWords(a) ? this.products.transpose(a) : entries.transpose(a);
  }

  vec(a: Value): Value {
    return isEntries(a)
      ? entries.transpose(a).flatMap((column) => column.map((entry) => [entry]))
      : this.simplest(this.products.vec(this.asWords(a)));
  }

  /** A new atom, once the search has seen it. */
  settled(atom: Atom): Rational {
    this.surroundings.met(atom);
    const value = this.rewriting.atoms.get(atom.key);
    return value ? this.substitution.scalar(value) : rational.ofAtom(atom);
  }

  settledLetter(letter: Letter): Words {
    this.surroundings.met(letter);
    return this.products.reduce(words.wordOf([letter], letter.rows));
  }

  valueOfSize({ terms }: Size): Rational {
    return rational.total(
      terms.map(({ factor, names }) =>
        names
          .map((name) => this.surroundings.valueOfSize(name))
          .reduce(rational.multiply, rational.number(factor)),
      ),
    );
  }

  /** The trace is linear and the same for a transpose, and that of I(n) is n. */
  private traceOfWord(word: Word): Rational {
    if (word.letters.length === 0) return this.valueOfSize(word.rows);
    const [key] = [word, transposedWord(word)].map(words.wordKey).sort();
    return this.settled({
      kind: "trace",
      key: `trace{${key}}`,
      variables: words.variablesOf(word),
      word,
    });
  }

  traceOfWords(a: Words): Rational {
    return rational.total(
      [...a.terms].map(([key, { word, coefficient }]) =>
        key === "" && isScalar(word)
          ? coefficient
          : rational.multiply(coefficient, this.traceOfWord(word)),
      ),
    );
  }

  private square(a: Value): Value {
    words.requireSameSize(shapeOf(a).rows, shapeOf(a).cols);
    return this.normal(a);
  }

  trace(value: Value): Rational {
    const a = this.square(value);
    return isEntries(a)
      ? rational.total(a.map((row, k) => row[k]))
      : this.traceOfWords(this.asWords(a));
  }

  /** det is 0 at 0, 1 at I, and the same for a transpose. */
  determinantOfWords(matrix: Words): Rational {
    const plain = this.simplest(matrix);
    if (!isWords(plain)) return isRational(plain) ? plain : entries.determinant(plain);
    if (isZero(matrix)) return rational.number(0);
    if (isZero(words.subtract(matrix, words.identity(matrix.rows)))) return rational.number(1);
    const [key] = [matrix, this.products.transpose(matrix)].map(words.wordsKey).sort();
    return this.settled({
      kind: "det",
      key: `det{${key}}`,
      variables: words.variablesIn(matrix),
      matrix,
    });
  }

  determinant(value: Value): Rational {
    const a = this.square(value);
    return isEntries(a) ? entries.determinant(a) : this.determinantOfWords(this.asWords(a));
  }

  isNonzero(r: Rational): boolean {
    const { divisors, rewriting, substitution } = this;
    if (divisors.isNonzero(r)) return true;
    if (this.divisorsVersion !== rewriting.version) {
      this.divisorsVersion = rewriting.version;
      for (const known of divisors.known) attempt(() => substitution.nonzero(known));
    }
    if (!divisors.isNonzero(substitution.scalar(r))) return false;
    divisors.assume(r);
    return true;
  }

  /** Its normal form, after the search has had a chance to show that it is not 0. */
  private asDivisor(r: Rational): Rational {
    if (!this.isNonzero(r)) this.surroundings.needsNonzero(r);
    return this.isNonzero(r) ? this.substitution.nonzero(r) : this.substitution.scalar(r);
  }

  reciprocal(r: Rational): Rational {
    return this.divisors.reciprocal(this.asDivisor(r));
  }

  inverse(a: Value): Value {
    words.requireSameSize(shapeOf(a).rows, shapeOf(a).cols);
    if (isRational(a)) return this.reciprocal(a);
    return isWords(a)
      ? this.surroundings.inverse(a)
      : entries.scale(this.reciprocal(entries.determinant(a)), entries.adjugate(a));
  }

  power(base: Value, exponent: Rational): Value {
    const count = rational.asLinear(exponent);
    const isFixed = count !== undefined && linear.variablesIn(count).length === 0;
    const fixed = isFixed ? linear.coefficientOf(count, "") : -1;
    if (isRational(base))
      return power(fixed < 0 ? this.asDivisor(base) : base, exponent, this.divisors);
    if (linear.variablesIn(toLinear(exponent)).length > 0)
      throw new Undecided("a matrix has a symbolic power");
    const step = fixed < 0 ? this.inverse(base) : base;
    let result: Value = isWords(base) ? words.identity(base.rows) : entries.identity(base.length);
    for (let k = 0; k < Math.abs(fixed); k++) result = this.multiply(result, step);
    return result;
  }

  /** log |r| */
  logarithm(r: Rational): Rational {
    if (!this.isNonzero(r))
      throw new Undecided("it takes the logarithm of something that may be 0");
    // Earlier logarithms may split further, by the factors that are known now.
    this.rewriting.version++;
    return logarithm(this.substitution.nonzero(r), this.divisors);
  }

  /** `a` with `value` for the index of a sum. */
  at(a: Value, index: string, value: Linear): Value {
    if (!linear.isIndex(index)) throw new Undecided(`${index} is not the index of a sum`);
    const change = { index, value };
    return isEntries(a)
      ? a.map((row) => row.map((entry) => this.substitution.scalar(entry, change)))
      : this.simplest(this.substitution.words(this.asWords(a), change));
  }

  /** The term of a sum in normal form, at a fresh index that runs from 1 to `sum.last`. */
  open(sum: SumOf): { term: Value; index: string } {
    const { term, index } = this.substitution.opened(sum);
    const value = this.simplest(term);
    return { term: "isTurned" in sum && sum.isTurned ? this.transpose(value) : value, index };
  }

  /** The sum of `a` for `index` from `first` to `last`, continued to last < first - 1 as in sums.ts. */
  sum(a: Value, index: string, first: Linear, last: Linear): Value {
    if (!linear.isIndex(index) || first.has(index) || last.has(index))
      throw new Undecided(`${index} cannot be the index of this sum`);
    const over = (r: Rational): Rational => this.sums.over(r, index, first, last);
    if (isWords(a)) return this.simplest(this.sums.overWords(a, index, first, last));
    return isRational(a) ? over(a) : a.map((row) => row.map(over));
  }
}
