// Writes each determinant in terms of simpler ones, so that equal determinants meet in one form.

import { isWords, isZero, ofAtom, shapeOf, valueKey } from "../kernel/index.js";
import type { Atom, Fact, Letter, Value, Words } from "../kernel/index.js";
import { isSquare } from "../language/sizes.js";
import { eliminated, exchanged, mirrorOf, partitionOf, shearOf } from "./blocks.js";
import type { Partition } from "./blocks.js";
import { commonEnd, factorsOf, lowRankOf } from "./factors.js";
import type { Parts } from "./parts.js";
import { UNIT, firstOf, tried } from "./kit.js";
import { descending } from "./order.js";

type Determinant = Extract<Atom, { kind: "det" }>;

/** A matrix whose determinant gives that of the one before, by `link`. */
interface Form {
  readonly matrix: Words;
  readonly before?: Form;
  readonly link?: () => Fact;
}

const MOST_FORMS = 40;

/** The inverse of a sum or of a product. Forms without one are preferred. */
const isCompound = (letter: Letter): boolean =>
  letter.kind === "inverse" &&
  [...letter.matrix.terms.values()].flatMap(({ word }) => word.letters).length +
    letter.matrix.terms.size >
    2;

export class Determinants {
  readonly seen = new Map<string, Determinant>();
  /** While set, a determinant is only noted: the caller is about to give its value. */
  private noting?: { key?: string };

  constructor(private readonly search: Parts) {}

  met(atom: Determinant): void {
    const isNew = !this.seen.has(atom.key);
    this.seen.set(atom.key, atom);
    if (this.noting) this.noting.key = atom.key;
    else if (isNew) this.simplify(atom);
  }

  /** Again, since more matrices may be known to be invertible by now. */
  revisit(): void {
    const { algebra } = this.search.kit;
    for (const atom of [...this.seen.values()])
      if (valueKey(algebra.normal(ofAtom(atom))) === valueKey(ofAtom(atom))) this.simplify(atom);
  }

  /** Learns a fact that gives the determinant of `matrix`. */
  private give(matrix: Value, fact: () => Fact): true {
    const noting: { key?: string } = (this.noting = {});
    try {
      this.search.kit.algebra.determinant(matrix);
    } finally {
      this.noting = undefined;
    }
    this.search.equalities.learn(fact(), noting.key);
    return true;
  }

  private simplify({ matrix }: Determinant): void {
    const { kit, signs } = this.search;
    const { rules } = kit;
    const factors = tried(() => factorsOf(kit, matrix));
    const partition = tried(() => partitionOf(kit, matrix));
    const [letter, ...others] = kit.termsOf(matrix).flatMap(({ word }) => word.letters);
    const isLetter = matrix.terms.size === 1 && others.length === 0 && !factors;
    if (isLetter && letter.kind === "named") signs.declare(letter.name, letter.args);
    const ways = [
      () =>
        factors &&
        this.give(matrix, () =>
          rules[factors.product === "multiply" ? "detOfProduct" : "detOfKronecker"](
            factors.left,
            factors.right,
          ),
        ),
      () =>
        isLetter &&
        letter.kind === "inverse" &&
        this.give(matrix, () => rules.detOfProduct(matrix, kit.inverted(letter))),
      // Both Schur complements are taken, which also relates them to each other.
      () =>
        partition &&
        [partition, exchanged(partition)]
          .map((each) => tried(() => this.byBlocks(matrix, each)))
          .some(Boolean),
      () => partition && this.byShear(matrix, partition),
      () => partition && this.byMirror(matrix, partition),
      () => this.byLowRank(matrix),
      () => matrix.terms.size > 1 && this.byLeastForm(matrix),
    ];
    firstOf(ways);
  }

  /** [A, U; W, D] is [I, 0; W A^-1, I] [I, 0; 0, S] [I, U; 0, I] [A, 0; 0, I], and each of those is I + E F. */
  private byBlocks(matrix: Words, partition: Partition): true {
    const { kit, equalities } = this.search;
    const { algebra, rules } = kit;
    const {
      selectors: [e, f],
      blocks: [[a, u]],
    } = partition;
    const { multiplier, complement } = eliminated(kit, partition);
    const less = (block: Value): Value => algebra.subtract(block, kit.unitFor(block));
    const steps = [
      [e, less(a), e],
      [e, u, f],
      [f, less(complement), f],
      [f, multiplier, e],
    ].filter(([, block]) => !isZero(block));
    let product = kit.unitFor(matrix);
    for (const [left, block, right] of steps) {
      const [row, before] = [kit.product(block, algebra.transpose(right)), product];
      const factor = algebra.add(kit.unitFor(matrix), kit.product(left, row));
      this.give(factor, () => rules.sylvester(left, row));
      product = kit.product(factor, before);
      this.give(product, () => rules.detOfProduct(factor, before));
    }
    if (!algebra.isEqual(product, matrix))
      equalities.complete(() => algebra.isEqual(product, matrix));
    return true;
  }

  private byShear(matrix: Words, partition: Partition): boolean {
    const { kit } = this.search;
    const [e, f] = shearOf(kit, partition) ?? [];
    if (!e || !f) return false;
    const shear = kit.algebra.add(kit.unitFor(matrix), kit.product(e, f));
    return this.give(matrix, () => kit.rules.detOfProduct(shear, matrix));
  }

  private byMirror(matrix: Words, partition: Partition): boolean {
    const { kit } = this.search;
    const { rules } = kit;
    const [left, right] = mirrorOf(kit, partition) ?? [];
    if (!left || !right) return false;
    const half = kit.product(matrix, right);
    this.give(half, () => rules.detOfProduct(left, half));
    return this.give(matrix, () => rules.detOfProduct(matrix, right));
  }

  /** det(T + U W) = det T det(I + W T^-1 U) */
  private byLowRank(matrix: Words): boolean {
    const { kit } = this.search;
    const { algebra, rules } = kit;
    const parts = lowRankOf(kit, matrix);
    if (!parts) return false;
    const u = kit.product(algebra.inverse(parts.base), parts.u);
    const update = algebra.add(kit.unitFor(matrix), kit.product(u, parts.w));
    this.give(update, () => rules.sylvester(u, parts.w));
    return this.give(matrix, () => rules.detOfProduct(parts.base, update));
  }

  /** I + W U for each way to write the matrix as I + U W, with U or W one letter. */
  rotations(matrix: Value): { matrix: Value; u: Value; w: Value }[] {
    const { kit } = this.search;
    const rest = kit.algebra.subtract(matrix, kit.unitFor(matrix));
    if (!isWords(rest) || isZero(rest)) return [];
    return [true, false].flatMap((isLeft) => {
      const [u, w] = commonEnd(kit, rest, isLeft, false) ?? [];
      return u && w ? { matrix: kit.algebra.add(kit.unitFor(w), kit.product(w, u)), u, w } : [];
    });
  }

  private *neighbours(before: Form): Generator<[Value, () => Fact]> {
    const { kit, equalities } = this.search;
    const { algebra, rules } = kit;
    const { matrix } = before;
    const terms = kit.termsOf(matrix);
    for (const term of terms) {
      const { word, coefficient } = term;
      const isSimple = word.letters.every(
        (each) => isSquare(each) && !isCompound(each) && each.kind !== "select",
      );
      if (!isSimple || !algebra.isNonzero(coefficient)) continue;
      if (!word.letters.every((each) => algebra.isNonzero(algebra.determinant(kit.letter(each)))))
        continue;
      const pivot = kit.term(term);
      const next = kit.product(algebra.inverse(pivot), matrix);
      yield [
        next,
        () =>
          word.letters.length > 0
            ? rules.detOfProduct(pivot, next)
            : rules.detOfKronecker(coefficient, next),
      ];
    }
    for (const { matrix: next, u, w } of this.rotations(matrix))
      yield [next, () => rules.sylvester(u, w)];
    for (const letter of kit.lettersOf(matrix).filter(isCompound)) {
      if (!terms.some(({ word }) => word.letters[0]?.key === letter.key)) continue;
      const cleared = kit.inverted(letter as Extract<Letter, { kind: "inverse" }>);
      yield [kit.product(cleared, matrix), () => rules.detOfProduct(cleared, matrix)];
    }
    const { word, coefficient } = equalities.order.lead(matrix);
    const first =
      word.letters.length > 2 && isSquare(word.letters[0]) && kit.letter(word.letters[0]);
    if (first && algebra.isNonzero(algebra.determinant(first))) {
      // A similar matrix, P^-1 M P.
      const half = kit.product(algebra.inverse(first), matrix);
      const next = kit.product(half, first);
      const link = (): Fact => (
        this.give(half, () => rules.detOfProduct(half, first)),
        rules.detOfProduct(first, half)
      );
      if (kit.lengthOf(next) < kit.lengthOf(matrix)) yield [next, link];
    }
    if (!algebra.isNonzero(coefficient)) return;
    const monic = algebra.scale(algebra.reciprocal(coefficient), matrix);
    yield [monic, () => rules.detOfKronecker(coefficient, monic)];
  }

  /** Looks through the forms that pivots, rotations and scalings reach, and takes the least. */
  private byLeastForm(start: Words): true {
    const { kit, equalities } = this.search;
    const { algebra } = kit;
    const keyOf = (matrix: Value): string =>
      [matrix, algebra.transpose(matrix)].map(valueKey).sort()[0];
    const isOne = (value?: Value): number => (value && algebra.isEqual(value, UNIT) ? 0 : 1);
    const rankOf = ({ matrix }: Form): (number | string)[] => {
      const letters = kit.termsOf(matrix).flatMap(({ word }) => word.letters);
      const isScaled =
        isOne(matrix.terms.get("")?.coefficient) &&
        1 + isOne(equalities.order.lead(matrix).coefficient);
      return [
        letters.filter(isCompound).length,
        matrix.terms.size > 1 ? 1 : 0,
        isScaled,
        letters.length,
        keyOf(matrix),
      ];
    };
    const forms = new Map<string, Form>([[keyOf(start), { matrix: start }]]);
    for (const before of forms.values()) {
      if (forms.size > MOST_FORMS || before.matrix.terms.size === 1) continue;
      for (const [next, link] of this.neighbours(before)) {
        const matrix = algebra.normal(next);
        if (
          isWords(matrix) &&
          !isZero(matrix) &&
          isSquare(shapeOf(matrix)) &&
          !forms.has(keyOf(matrix))
        )
          forms.set(keyOf(matrix), { matrix, before, link });
      }
    }
    const least = descending([...forms.values()], rankOf).at(-1) as Form;
    for (let form = least; form.before && form.link; form = form.before)
      this.give(form.before.matrix, form.link);
    return true;
  }
}
