// Products of words in normal form, by the laws of Kronecker products, vec and blocks.

import {
  NONE,
  ONE,
  isAtMost,
  isOne,
  isSameSize,
  sizeDifference,
  sizeProduct,
  sizeSum,
} from "../language/sizes.js";
import type { Size } from "../language/sizes.js";
import { spend } from "../limits.js";
import type { Letter, Rational, Word, Words } from "./forms.js";
import {
  asOuterProduct,
  kroneckerWord,
  selector,
  splitsOf,
  transposedWord,
  turned,
  vecWord,
} from "./letters.js";
import type { Rewriting } from "./rewriting.js";
import * as words from "./words.js";
import { ofWord, partOf, wordOf } from "./words.js";

type Selector = Extract<Letter, { kind: "select" }>;

const alone = (letter: Letter): Word => wordOf([letter], ONE);

/** E F, E' F and E E', for selectors E and F. */
function ofSelectors(left: Selector, right: Selector): Words | undefined {
  if (!left.isTurned && !right.isTurned)
    return ofWord(selector(left.rows, sizeSum([left.offset, right.offset]), right.cols));
  if (left.isTurned && !right.isTurned) {
    const [leftEnd, rightEnd] = [
      sizeSum([left.offset, left.rows]),
      sizeSum([right.offset, right.cols]),
    ];
    if (isAtMost(leftEnd, right.offset) || isAtMost(rightEnd, left.offset))
      return words.collect({ rows: left.rows, cols: right.cols }, []);
    if (isAtMost(left.offset, right.offset) && isAtMost(rightEnd, leftEnd))
      return ofWord(selector(left.rows, sizeDifference(right.offset, left.offset), right.cols));
  }
  if (left.isTurned || left.key !== right.transposedKey || isSameSize(left.offset, NONE))
    return undefined;
  // A stretch of the identity's diagonal is the difference of two stretches from its corner.
  const upTo = (end: Size): Words => {
    const head = selector(left.rows, NONE, end);
    return ofWord(wordOf([...head.letters, ...transposedWord(head).letters], left.rows));
  };
  return words.subtract(upTo(sizeSum([left.offset, left.cols])), upTo(left.offset));
}

/** kron(E, I(size)) is a selector too. */
const widened = ({ rows, offset, cols }: Selector, size: Size): Words =>
  ofWord(
    selector(
      ...([rows, offset, cols].map((each) => sizeProduct([each, size])) as [Size, Size, Size]),
    ),
  );

const leadingSelector = ({ letters: [first] }: Word): Selector | undefined =>
  first?.kind === "select" && !first.isTurned ? first : undefined;

export class Products {
  constructor(
    private readonly rewriting: Rewriting,
    private readonly traceOf: (word: Word) => Rational,
  ) {}

  /** A word in normal form. A stretch of it that is 1 x 1 becomes a scalar. */
  reduce(word: Word): Words {
    if (word.letters.length === 0) return ofWord(word);
    const [key, known] = [words.wordKey(word), this.rewriting.reduced];
    const result = known.get(key) ?? this.reduceAnew(word);
    known.set(key, result);
    return result;
  }

  private reduceAnew(word: Word): Words {
    const { letters, rows } = word;
    spend(letters.length);
    const spliced = (from: number, to: number, middle: Words): Words =>
      words.extend(middle, word, (inner) =>
        this.reduce(
          wordOf([...letters.slice(0, from), ...inner.letters, ...letters.slice(to)], rows),
        ),
      );
    for (let k = 0; k < letters.length; k++) {
      const rule = this.rewriting.ruleAt(letters, k);
      if (rule) return spliced(k, k + rule.lead.letters.length, rule.replacement);
      const joined = k > 0 && this.joined(letters[k - 1], letters[k]);
      if (joined) return spliced(k - 1, k + 1, joined);
    }
    const from = letters.findIndex((letter) => isOne(letter.rows));
    const to = 1 + letters.findIndex((letter, k) => k >= from && isOne(letter.cols));
    if (from < 0 || to === 0) return ofWord(word);
    return spliced(from, to, ofWord(wordOf([], ONE), this.traceOf(partOf(word, from, to))));
  }

  /** The product of two neighbours, if a law gives it, or gives its transpose. */
  private joined(left: Letter, right: Letter): Words | undefined {
    if ([left, right].every(({ kind }) => kind !== "kron" && kind !== "vec" && kind !== "select"))
      return undefined;
    const direct = this.law(left, right);
    const mirrored = direct ? undefined : this.law(turned(right), turned(left));
    return mirrored ? this.transpose(mirrored) : direct;
  }

  private law(left: Letter, right: Letter): Words | undefined {
    if (left.kind === "select" && right.kind === "select") return ofSelectors(left, right);
    if (isOne(left.cols)) return undefined;
    const times = (...all: Word[]): Words =>
      all.map((word) => ofWord(word)).reduce((a, b) => this.multiply(a, b));
    if (
      left.kind === "vec" &&
      right.kind === "vec" &&
      isSameSize(left.word.rows, right.word.rows)
    ) {
      // vec(U)' vec(W) = trace(U' W)
      return words.extend(
        times(transposedWord(left.word), right.word),
        { rows: ONE, cols: ONE },
        (word) => ofWord(wordOf([], ONE), this.traceOf(word)),
      );
    }
    for (const [a, b] of splitsOf(left)) {
      // kron(A, B) kron(C, D) = kron(A C, B D)
      for (const [c, d] of splitsOf(right))
        if (isSameSize(a.cols, c.rows)) return this.kronecker(times(a, c), times(b, d));
      // kron(A, B) vec(U) = vec(B U A')
      if (right.kind === "vec" && isSameSize(b.cols, right.word.rows))
        return this.vec(times(b, right.word, transposedWord(a)));
    }
    if (right.kind === "kron" || right.kind === "select") return undefined;
    // C is kron(1, C), and kron(C, 1).
    for (const [a, b] of splitsOf(left)) {
      if (isOne(a.cols)) return this.kronecker(times(a), times(b, alone(right)));
      if (isOne(b.cols)) return this.kronecker(times(a, alone(right)), times(b));
    }
    return undefined;
  }

  multiply(a: Words, b: Words): Words {
    words.requireSameSize(a.cols, b.rows);
    const shape = { rows: a.rows, cols: b.cols };
    return words.extend(a, shape, (left) =>
      words.extend(b, shape, (right) =>
        this.reduce(wordOf([...left.letters, ...right.letters], a.rows)),
      ),
    );
  }

  transpose(a: Words): Words {
    return words.extend(a, { rows: a.cols, cols: a.rows }, (word) =>
      this.reduce(transposedWord(word)),
    );
  }

  kronecker(a: Words, b: Words): Words {
    const shape = { rows: sizeProduct([a.rows, b.rows]), cols: sizeProduct([a.cols, b.cols]) };
    return words.extend(a, shape, (left) =>
      words.extend(b, shape, (right) => this.kroneckerOfWords(left, right)),
    );
  }

  /** The blocks of the left factor stay blocks. */
  private kroneckerOfWords(left: Word, right: Word): Words {
    const [first, last] = [left, transposedWord(left)].map(leadingSelector);
    if (first)
      return this.multiply(
        widened(first, right.rows),
        this.kroneckerOfWords(partOf(left, 1), right),
      );
    if (!last) return this.reduce(kroneckerWord([left, right]));
    const rest = this.kroneckerOfWords(partOf(left, 0, left.letters.length - 1), right);
    return this.multiply(rest, this.transpose(widened(last, right.cols)));
  }

  /** vec(x y') = kron(y, x), and blocks that stood side by side are stacked. */
  vec(a: Words): Words {
    return words.extend(a, { rows: sizeProduct([a.rows, a.cols]), cols: ONE }, (word) => {
      const [outer, last] = [asOuterProduct(word), leadingSelector(transposedWord(word))];
      if (outer) return this.kroneckerOfWords(transposedWord(outer[1]), outer[0]);
      if (!last) return this.reduce(vecWord(word));
      return this.multiply(
        widened(last, word.rows),
        this.vec(ofWord(partOf(word, 0, word.letters.length - 1))),
      );
    });
  }
}
