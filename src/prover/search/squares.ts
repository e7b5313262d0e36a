// Certificates by sums of squares. The terms of a matrix suggest squares K M K' and
// (K ± L) M (K ± L)', with M semidefinite, and a linear program looks for a sum of those that equals it.

import type { Fraction } from "mathjs";
import { fraction } from "../fractions.js";
import {
  isRational,
  isZero,
  linear,
  monomialKey,
  partOf,
  shapeOf,
  transposedWord,
  valueKey,
  wordKey,
} from "../kernel/index.js";
import type { Context, Fact, Monomial, Rational, SumOf, Value, Word } from "../kernel/index.js";
import { ONE, isOne, isSameSize, isSameShape } from "../language/sizes.js";
import type { Parts } from "./parts.js";
import { UNIT, distinct, firstOf, ofFraction, pairsOf, tried } from "./kit.js";
import type { Kit } from "./kit.js";
import { nonnegativeCombination } from "./simplex.js";
import type { Vector } from "./simplex.js";

const [MOST_TERMS, MOST_SIDES, MOST_MIDDLES, DEEPEST] = [60, 10, 10, 3];

/** `weight` K M K' stands in the goal, or in an inverse there. */
interface Square {
  readonly side: Value;
  readonly middle: Fact;
  readonly weight: Fraction;
}

function wholeRoot(value: bigint): bigint | undefined {
  const root = value < 2n ** 52n ? BigInt(Math.round(Math.sqrt(Number(value)))) : 0n;
  return root * root === value ? root : undefined;
}

/** 1, and the t that makes (K - t L)^2 hold K^2 and L^2 in the ratio of their weights. */
function ratiosOf(a: Square, b: Square): Fraction[] {
  const { n, d } = b.weight.div(a.weight);
  const [top, bottom] = [n, d].map(wholeRoot);
  return top && bottom && top !== bottom ? [fraction(1), fraction(top, bottom)] : [fraction(1)];
}

export class Squares {
  private readonly kit: Kit;

  constructor(
    private readonly search: Parts,
    private readonly context: Context,
    /** The sign of a part, found without a certificate. */
    private readonly signOf: (value: Value) => Fact | undefined,
  ) {
    this.kit = search.kit;
  }

  /** The monomial as root^2 times a rest whose sign is known. */
  private rooted(monomial: Monomial): { root: Rational; rest: Fact } | undefined {
    const root = this.kit.monomial(monomial.map(([atom, count]) => [atom, Math.floor(count / 2)]));
    const rest = this.signOf(this.kit.monomial(monomial.map(([atom, count]) => [atom, count & 1])));
    return rest && { root, rest };
  }

  /** The squares in coefficient * outer word outer'. An inverse J of M is opened as J M J. */
  private ofTerm(outer: Value, word: Word, coefficient: Rational, depth: number): Square[] {
    const { kit } = this;
    const { algebra, rules } = kit;
    const { length } = word.letters;
    const mirror = transposedWord(word).letters;
    let half = 0;
    while (2 * half + 2 <= length && word.letters[half].key === mirror[half].key) half++;
    const side = kit.product(outer, algebra.word(partOf(word, 0, half)));
    const centre = partOf(word, half, length - half);
    const [letter] = centre.letters;
    if (centre.letters.length === 1 && letter.kind === "inverse" && depth < DEEPEST) {
      const inner = kit.product(side, kit.letter(letter));
      return kit
        .termsOf(algebra.normal(letter.matrix))
        .flatMap((term) =>
          this.ofTerm(
            inner,
            term.word,
            kit.product(coefficient, term.coefficient) as Rational,
            depth + 1,
          ),
        );
    }
    // Where the centre has no sign of its own, an assumed difference may still serve as the middle.
    const middle = this.signOf(algebra.word(centre)) ?? kit.positiveUnit(centre.rows);
    return [...coefficient.numerator.values()].flatMap(({ monomial, coefficient: weight }) => {
      const own = this.rooted(monomial);
      return own
        ? {
            side: algebra.scale(own.root, side),
            middle: rules.kronecker(own.rest, middle),
            weight: weight.abs(),
          }
        : [];
    });
  }

  /** In a scalar, a trace may be the square: trace(K M K') is vec(K')' kron(I, M) vec(K'). */
  private ofScalar({ numerator }: Rational): Square[] {
    const { kit } = this;
    const { algebra, rules } = kit;
    return [...numerator.values()].flatMap(({ monomial, coefficient }) =>
      monomial.flatMap(([atom, count]) => {
        if (atom.kind !== "trace" || count < 1) return [];
        const others = monomial.filter(([each]) => each.kind !== "trace");
        const factor = algebra.scale(ofFraction(coefficient), kit.monomial(others)) as Rational;
        if (isOne(atom.word.rows)) return this.ofTerm(UNIT, atom.word, factor, 0);
        const turns = atom.word.letters.flatMap((_, k) =>
          kit.termsOf(
            kit.product(algebra.word(partOf(atom.word, k)), algebra.word(partOf(atom.word, 0, k))),
          ),
        );
        return turns
          .flatMap(({ word }) =>
            [word, transposedWord(word)].flatMap((each) => this.ofTerm(UNIT, each, factor, 0)),
          )
          .map(({ side, middle, weight }) => ({
            side: algebra.transpose(algebra.vec(algebra.transpose(side))),
            middle: rules.kronecker(kit.positiveUnit(shapeOf(side).rows), middle),
            weight,
          }));
      }),
    );
  }

  /** Squares of sides and of their sums and differences. For scalars, also the Cauchy-Schwarz determinants. */
  private facts(middle: Fact, squares: readonly Square[], close: (fact: Fact) => Fact): Fact[] {
    const { algebra, rules } = this.kit;
    const square = (side: Value): Fact =>
      close(rules.congruence(side, middle, algebra.transpose(side)));
    const weak = (side: Value): Fact => close(rules.congruence(side, middle));
    const ways = [
      ...squares.map(
        ({ side }) =>
          () =>
            middle.relation === ">" ? square(side) : weak(side),
      ),
      ...pairsOf(squares).flatMap(([a, b]) => [
        ...ratiosOf(a, b).flatMap((ratio) =>
          [ratio, ratio.neg()].map(
            (t) => () => weak(algebra.add(a.side, algebra.scale(ofFraction(t), b.side))),
          ),
        ),
        () =>
          isOne(shapeOf(a.side).rows) &&
          rules.determinant(weak(algebra.blocks([[a.side], [b.side]]))),
      ]),
    ];
    return ways.flatMap((way) => tried(way) || []);
  }

  private grouped(
    squares: readonly Square[],
    middles: readonly Fact[],
    close = (fact: Fact): Fact => fact,
  ): Fact[] {
    const sides = distinct(squares, ({ side }) => valueKey(side));
    const all = distinct([...squares.map(({ middle }) => middle), ...middles], ({ value }) =>
      valueKey(value),
    );
    return all.slice(0, MOST_MIDDLES).flatMap((middle) => {
      const { rows } = shapeOf(middle.value);
      const isOwn = (each: Square): boolean =>
        valueKey(each.middle.value) === valueKey(middle.value);
      const fitting = distinct(
        [...squares.filter(isOwn), ...sides, ...squares.filter(isOwn)],
        ({ side }) => valueKey(side),
      ).filter(({ side }) => isSameSize(shapeOf(side).cols, rows));
      return this.facts(middle, fitting.slice(0, MOST_SIDES), close);
    });
  }

  /** The same under each sum of the goal, with 1 among the sides. */
  private underSums(goal: Rational): Fact[] {
    const { kit, context } = this;
    const sums = kit
      .atomsOf(goal)
      .filter((atom): atom is SumOf & typeof atom => atom.kind === "sum");
    return distinct(sums, ({ last }) => linear.linearKey(last)).flatMap(({ last }) => {
      const index = linear.freshIndex();
      const squares = sums.flatMap((sum) => {
        const { term, index: own } = kit.algebra.open(sum);
        const moved = kit.algebra.at(term, own, linear.variableForm(index));
        return kit
          .termsOf(moved)
          .flatMap(({ word, coefficient }) => this.ofTerm(UNIT, word, coefficient, 0));
      });
      const one = { side: UNIT, middle: kit.positiveUnit(ONE), weight: fraction(1) };
      return this.grouped([...squares, one], [], (fact) =>
        kit.rules.sum(fact, index, linear.constantForm(1), last, context),
      );
    });
  }

  private pool(goal: Value, known: readonly Fact[]): Fact[] {
    const { kit } = this;
    const { algebra, rules } = kit;
    const { rows } = shapeOf(goal);
    const squares = [
      ...(isRational(goal) ? this.ofScalar(goal) : []),
      ...kit
        .termsOf(goal)
        .flatMap(({ word, coefficient }) => this.ofTerm(UNIT, word, coefficient, 0)),
      { side: kit.unitFor(goal), middle: kit.positiveUnit(rows), weight: fraction(1) },
    ];
    const own = known.filter(({ value }) => isSameShape(shapeOf(value), shapeOf(goal)));
    const products = isRational(goal)
      ? pairsOf(own.slice(0, 12)).map(([a, b]) => rules.kronecker(a, b))
      : [];
    // A projection G is G N G' for N = I, or for the inverse of a covariance in it.
    const middles = distinct(
      squares.map(({ middle }) => middle),
      ({ value }) => valueKey(value),
    );
    const projections = middles.flatMap((middle) => {
      if (isRational(goal) || !isSameSize(shapeOf(middle.value).rows, rows)) return [];
      const sides = [
        () => goal,
        () => middle.relation === ">" && kit.product(goal, algebra.inverse(middle.value)),
      ];
      return sides.flatMap((way) => {
        const side = tried(way);
        return (side && tried(() => rules.congruence(side, middle))) || [];
      });
    });
    const sums = isRational(goal) ? this.underSums(goal) : [];
    // Lagrange's identity: for a column u, this is 2 (u'u I - u u').
    const lagranges = squares.flatMap(({ side }) => {
      if (isRational(goal) || !isOne(shapeOf(side).cols)) return [];
      const [row, unit] = [algebra.transpose(side), kit.unitFor(goal)];
      const wedge = algebra.subtract(algebra.kronecker(row, unit), algebra.kronecker(unit, row));
      return rules.congruence(wedge, kit.positiveUnit(shapeOf(wedge).cols));
    });
    const traced = kit
      .atomsOf(isRational(goal) ? goal : UNIT)
      .flatMap((atom) =>
        atom.kind === "trace" && !isOne(atom.word.rows)
          ? distinct(atom.word.letters, (letter) => letter.rows.text).flatMap((letter) =>
              known.map((fact) => rules.kronecker(kit.positiveUnit(letter.rows), fact)),
            )
          : [],
      );
    return [
      ...own,
      ...products,
      ...projections,
      ...sums,
      ...lagranges,
      ...this.grouped(squares, [...known, ...traced]),
    ];
  }

  private vectorOf(value: Value): Vector | undefined {
    const terms = this.kit.termsOf(this.kit.algebra.normal(value));
    if (terms.some(({ coefficient }) => coefficient.poles.length > 0)) return undefined;
    return new Map(
      terms.flatMap(({ word, coefficient: { numerator } }) =>
        [...numerator.values()].map(
          ({ monomial, coefficient }) =>
            [`${wordKey(word)} ${monomialKey(monomial)}`, coefficient] as const,
        ),
      ),
    );
  }

  certificate(value: Value, isStrict: boolean, known: readonly Fact[]): Fact | undefined {
    const { kit } = this;
    const { algebra, rules } = kit;
    this.search.equalities.complete(() => false);
    const goal = algebra.normal(value);
    const size = this.vectorOf(goal)?.size;
    if (size === undefined || size > MOST_TERMS) return undefined;
    const pool = this.pool(goal, known).flatMap((fact) => {
      const vector = isSameShape(shapeOf(fact.value), shapeOf(goal)) && this.vectorOf(fact.value);
      return vector && vector.size > 0 ? { fact, vector } : [];
    });
    const scaled = (weight: Fraction, fact: Fact): Fact =>
      rules.kronecker(rules.plain(weight, ONE), fact);
    const after = (start: Fact): Fact | undefined => {
      const rest = algebra.normal(algebra.subtract(goal, start.value));
      const weights = isZero(rest)
        ? []
        : nonnegativeCombination(
            pool.map(({ vector }) => vector),
            this.vectorOf(rest) as Vector,
          );
      return (
        weights &&
        [...weights].reduce(
          (sum, [k, weight]) => rules.add(sum, scaled(weight, pool[k].fact)),
          start,
        )
      );
    };
    const weak = after(kit.nought(goal));
    if (!weak || !isStrict || weak.relation === ">") return weak;
    const strict = pool.filter(({ fact }) => fact.relation === ">").slice(0, MOST_MIDDLES);
    return (
      firstOf(
        strict.map(
          ({ fact }) =>
            () =>
              after(scaled(fraction(1, 2 ** 40), fact)),
        ),
      ) ?? weak
    );
  }
}
