// Facts about sums: the exchange of two, and taking a trace, vec or product out of one.

import { isRational, linear, partOf, splitsOf, termsBy, transposedWord } from "../kernel/index.js";
import type {
  Fact,
  Letter,
  Linear,
  LinearStep,
  Origin,
  SumOf,
  Value,
  Word,
} from "../kernel/index.js";
import { isOne } from "../language/sizes.js";
import { UNIT } from "./kit.js";
import type { Kit } from "./kit.js";

const FIRST = linear.constantForm(1);

/** The sums in a value, with those that stand in other sums. */
export function sumsIn(kit: Kit, value: Value): SumOf[] {
  const withInner = (sum: SumOf): SumOf[] => [
    sum,
    ...sum.body.flatMap(([atom]) => (atom.kind === "sum" ? withInner(atom) : [])),
  ];
  return [...kit.atomsOf(value), ...kit.lettersOf(value)].flatMap((each) =>
    each.kind === "sum" ? withInner(each) : [],
  );
}

/** The term of an outer sum, with that of an inner sum in the inner sum's place. */
function doubleTerm(
  kit: Kit,
  outer: Value,
  j: string,
): { body: Value; k: string; last: Linear } | undefined {
  const { algebra } = kit;
  const [{ word, coefficient }, ...others] = kit.termsOf(outer);
  const inner = [...kit.atomsOf(coefficient), ...word.letters].find(
    (each): each is SumOf => each.kind === "sum" && each.variables.includes(j),
  );
  if (!inner || others.length > 0) return undefined;
  const { term, index } = algebra.open(inner);
  const at = word.letters.indexOf(inner as Letter);
  if (at >= 0) {
    const [left, right] = [partOf(word, 0, at), partOf(word, at + 1)].map((part) =>
      algebra.word(part),
    );
    return { body: kit.product(coefficient, left, term, right), k: index, last: inner.last };
  }
  const [{ body, multiplier }, ...more] = termsBy(coefficient, ({ key }) => key === inner.key);
  if (more.length > 0 || body[0][1] !== 1) return undefined;
  return { body: kit.product(multiplier, term, algebra.word(word)), k: index, last: inner.last };
}

/** The double sum up to n in the other order is a G(n) whose steps are the outer sum's terms. */
export function exchange(kit: Kit, sum: SumOf): Fact | undefined {
  const { algebra, rules } = kit;
  const { term, index: j } = algebra.open(sum);
  const double = doubleTerm(kit, term, j);
  const slope = double && linear.coefficientOf(double.last, j);
  if (!double || Math.abs(slope as number) > 1) return undefined;
  const { body, k } = double;
  const [index, c] = [linear.freshIndex(), linear.without(double.last, j)];
  const [n, own] = [index, k].map(linear.variableForm);
  const part = (from: Linear, to: Linear, first: Linear, last: Linear): Value =>
    algebra.sum(algebra.sum(body, j, first, last), k, from, to);
  const { plus, minus } = linear;
  const parts =
    slope === 0
      ? [part(FIRST, c, FIRST, n)]
      : slope === 1
        ? [part(FIRST, c, FIRST, n), part(plus(c, 1), plus(c, n), minus(own, c), n)]
        : [
            part(FIRST, plus(minus(c, n), -1), FIRST, n),
            part(minus(c, n), plus(c, -1), FIRST, minus(c, own)),
          ];
  return rules.telescope(kit.total(parts), index, sum.last);
}

type WrittenSum = Extract<Origin, { operator: "sum" }>;

/** The sums in a value as it was written, each with the product that it stands in. */
function writtenSums(
  kit: Kit,
  value: Value,
  around = (inner: Value): Value => inner,
): [WrittenSum, typeof around][] {
  const origin = kit.originOf(value);
  if (origin?.operator === "sum") return [[origin, around]];
  if (origin?.operator === "+" || origin?.operator === "-")
    return origin.args.flatMap((part) => writtenSums(kit, part, around));
  if (origin?.operator !== "*") return [];
  const [a, b] = origin.args;
  return [
    ...writtenSums(kit, a, (inner) => around(kit.product(inner, b))),
    ...writtenSums(kit, b, (inner) => around(kit.product(a, inner))),
  ];
}

/** The same for a rectangle as it was written. Its normal form may have lost that shape, by renumbering. */
export function exchangesAsWritten(kit: Kit, outer: WrittenSum): Fact[] {
  const { algebra, rules } = kit;
  return writtenSums(kit, outer.term).flatMap(([inner, around]) => {
    if (inner.first.has(outer.index) || inner.last.has(outer.index)) return [];
    const index = linear.freshIndex();
    const upTo = algebra.sum(around(inner.term), outer.index, FIRST, linear.variableForm(index));
    const g = algebra.sum(upTo, inner.index, inner.first, inner.last);
    return [outer.last, linear.plus(outer.first, -1)].map((end) => rules.telescope(g, index, end));
  });
}

type Pulled = [steps: LinearStep[], term: Value];

/** The sum of kron(M(k), A) or of vec(M(k)) is that function of the sum of M(k). */
function outOfLetter(
  kit: Kit,
  { letters }: Word,
  depends: (word: Word) => boolean,
): Pulled | undefined {
  const { algebra } = kit;
  const [letter, ...others] = letters;
  if (others.length > 0) return undefined;
  if (letter.kind === "vec" && !letter.isTurned) return [["vec"], algebra.word(letter.word)];
  for (const split of splitsOf(letter)) {
    const [left, right] = split.map((part) => algebra.word(part));
    if (!depends(split[0])) return [[["kronecker", left, UNIT]], right];
    if (!depends(split[1])) return [[["kronecker", UNIT, right]], left];
  }
  return undefined;
}

/** A ring of letters, cut into the shortest stretch that holds the index and is not 1 x 1, and the rest. */
function outOfTrace(kit: Kit, ring: readonly Letter[], index: string): Pulled | undefined {
  const cuts = ring.flatMap((first, at) => {
    const letters = [...ring.slice(at), ...ring.slice(0, at)];
    const length = 1 + letters.findLastIndex(({ variables }) => variables.includes(index));
    return isOne(first.rows) && isOne(letters[length - 1].cols) ? [] : { letters, length };
  });
  const [cut] = cuts.sort((a, b) => a.length - b.length);
  if (!cut) return undefined;
  const [core, rest] = [cut.letters.slice(0, cut.length), cut.letters.slice(cut.length)].map(
    (part) => kit.product(...part.map((letter) => kit.letter(letter))),
  );
  return [[["multiply", UNIT, rest], "trace"], core];
}

/** The fact that moves a sum inside the trace, vec or product that its term is. */
export function pushedInward(kit: Kit, sum: SumOf): Fact | undefined {
  const { algebra, rules } = kit;
  const isPlain = sum.body.every(([{ kind }]) => kind !== "trace");
  if (
    isPlain &&
    !("word" in sum && sum.word.letters.some(({ kind }) => kind === "kron" || kind === "vec"))
  )
    return undefined;
  const { term, index } = algebra.open(sum);
  const depends = ({ letters }: Word): boolean =>
    letters.some(({ variables }) => variables.includes(index));
  const [{ word, coefficient }, ...others] = kit.termsOf(term);
  const [{ body, multiplier }, ...more] = termsBy(coefficient, ({ kind }) => kind === "trace");
  if (others.length + more.length > 0) return undefined;
  // Each trace is turned so that the index stands at its start.
  const traces = body.flatMap(([atom, count]) => {
    const own = (atom as { word: Word }).word;
    return Array<Word>(Math.max(count, 3 * -count)).fill(
      depends(partOf(own, 0, 1)) ? own : transposedWord(own),
    );
  });
  const [first, second] = traces;
  let pulled: Pulled | undefined;
  if (traces.length === 0) pulled = outOfLetter(kit, word, depends);
  else if (isRational(term) && traces.length === 1) pulled = outOfTrace(kit, first.letters, index);
  else if (!traces.every(({ rows }) => isOne(rows))) return undefined;
  else if (isRational(term) && traces.length === 2)
    pulled = outOfTrace(kit, [...transposedWord(first).letters, ...second.letters], index);
  else if (traces.length === 1 && isOne(word.cols)) {
    // x (y' c) is (x y') c.
    const [head, tail] = [partOf(first, 0, 1), partOf(first, 1)];
    if (!depends(tail))
      pulled = [
        [["multiply", UNIT, algebra.word(tail)]],
        kit.product(algebra.word(word), algebra.word(head)),
      ];
  }
  return (
    pulled && rules.linearInSum(pulled[0], algebra.scale(multiplier, pulled[1]), index, sum.last)
  );
}
