// Finds the inverse of a matrix: by a formula if there is one, and otherwise as a new letter.

import { isWords, isZero, number, valueKey, wordKey } from "../kernel/index.js";
import type { Fact, Value, Words } from "../kernel/index.js";
import { Undecided } from "../limits.js";
import { eliminated, exchanged, mirrorOf, partitionOf, shearOf } from "./blocks.js";
import type { Partition } from "./blocks.js";
import { factorsOf, lowRankOf } from "./factors.js";
import type { Parts } from "./parts.js";
import { UNIT, firstOf } from "./kit.js";

interface Inverse {
  readonly value: Value;
  readonly evidence: Fact;
}

export class Inverses {
  private readonly known = new Map<string, Value>();

  constructor(private readonly search: Parts) {}

  of(given: Words): Inverse {
    const { kit, signs } = this.search;
    const { algebra } = kit;
    const a = algebra.normal(given);
    const confirmed = (value?: Value): Inverse | undefined => {
      if (!value) return undefined;
      const evidence = this.search.vanishing(
        algebra.subtract(kit.product(given, value), kit.unitFor(a)),
      );
      this.known.set(valueKey(a), value);
      return { value, evidence };
    };
    const found = firstOf([
      () => confirmed(isWords(a) ? this.known.get(valueKey(a)) : algebra.inverse(a)),
      () => isWords(a) && confirmed(this.byQuadratic(a)),
      () =>
        isWords(a) &&
        signs.isInvertible(given) &&
        firstOf(this.formulas(a).map((formula) => () => confirmed(formula()))),
    ]);
    if (!found)
      throw new Undecided("it inverts a matrix that is not assumed to be invertible, or positive");
    return found;
  }

  private formulas(a: Words): (() => Value | undefined)[] {
    const { kit } = this.search;
    const partition = partitionOf(kit, a);
    return [
      () => this.ofLetter(a),
      () => this.byFactors(a),
      ...(partition ? [partition, exchanged(partition)] : []).map(
        (each) => () => this.byBlocks(each),
      ),
      () => partition && this.byShear(a, partition),
      () => partition && this.byMirror(a, partition),
      () => this.byLowRank(a),
      () => this.byScaling(a),
      () => this.adjoined(a),
    ];
  }

  /** If A^2 = t A - d I, as for I + s P with a projection P, the inverse is (t I - A) / d. */
  private byQuadratic(a: Words): Value | undefined {
    const { kit } = this.search;
    const { algebra } = kit;
    if (a.terms.size !== 2 || !a.terms.has("")) return undefined;
    const [{ coefficient: constant }, term] = kit
      .termsOf(a)
      .sort((x, y) => x.word.letters.length - y.word.letters.length);
    const square = algebra.asWords(kit.product(algebra.word(term.word), algebra.word(term.word)));
    const own = square.terms.get(wordKey(term.word))?.coefficient ?? number(0);
    const trace = algebra.add(algebra.add(constant, constant), kit.product(term.coefficient, own));
    const adjugate = algebra.subtract(kit.product(trace, kit.unitFor(a)), a);
    const [product, ...others] = kit.termsOf(kit.product(a, adjugate));
    const isScalar = product?.word.letters.length === 0 && others.length === 0;
    return isScalar ? algebra.scale(algebra.reciprocal(product.coefficient), adjugate) : undefined;
  }

  private ofLetter(a: Words): Value | undefined {
    const { kit } = this.search;
    const [{ word, coefficient }, ...others] = kit.termsOf(a);
    if (others.length > 0 || word.letters.length > 1 || !kit.algebra.isEqual(coefficient, UNIT))
      return undefined;
    const [letter] = word.letters;
    if (letter?.kind !== "inverse") return letter ? undefined : a;
    return kit.inverted(letter);
  }

  private byFactors(a: Words): Value | undefined {
    const { algebra } = this.search.kit;
    const factors = factorsOf(this.search.kit, a);
    if (!factors) return undefined;
    const [left, right] = [factors.left, factors.right].map((each) => algebra.inverse(each));
    return factors.product === "multiply"
      ? algebra.multiply(right, left)
      : algebra.kronecker(left, right);
  }

  /** E A^-1 E' + (F - E A^-1 U) S^-1 (F' - W A^-1 E'), with the Schur complement S. */
  private byBlocks(partition: Partition): Value {
    const { kit } = this.search;
    const { algebra } = kit;
    const {
      selectors: [e, f],
      blocks: [[a, u]],
    } = partition;
    const { multiplier, complement } = eliminated(kit, partition);
    const corner = kit.product(e, algebra.inverse(a));
    const left = algebra.subtract(f, kit.product(corner, u));
    const right = algebra.subtract(
      algebra.transpose(f),
      kit.product(multiplier, algebra.transpose(e)),
    );
    return algebra.add(
      kit.product(corner, algebra.transpose(e)),
      kit.product(left, algebra.inverse(complement), right),
    );
  }

  private byShear(a: Words, partition: Partition): Value | undefined {
    const { kit } = this.search;
    const parts = shearOf(kit, partition);
    const shear = parts && kit.algebra.add(kit.unitFor(a), kit.product(...parts));
    return shear && kit.product(kit.algebra.inverse(kit.product(shear, a)), shear);
  }

  private byMirror(a: Words, partition: Partition): Value | undefined {
    const { kit } = this.search;
    const [left, right] = mirrorOf(kit, partition) ?? [];
    return (
      left && right && kit.product(right, kit.algebra.inverse(kit.product(left, a, right)), left)
    );
  }

  /** Sherman, Morrison and Woodbury. */
  private byLowRank(a: Words): Value | undefined {
    const { kit } = this.search;
    const { algebra } = kit;
    const parts = lowRankOf(kit, a);
    if (!parts) return undefined;
    const base = algebra.inverse(parts.base);
    const [u, w] = [kit.product(base, parts.u), kit.product(parts.w, base)];
    const inner = kit.product(parts.w, u);
    return algebra.subtract(
      base,
      kit.product(u, algebra.inverse(algebra.add(kit.unitFor(inner), inner)), w),
    );
  }

  /** Multiples of one matrix share a letter. */
  private byScaling(a: Words): Value | undefined {
    const { algebra } = this.search.kit;
    const { coefficient } = this.search.equalities.order.lead(a);
    if (algebra.isEqual(coefficient, UNIT) || !algebra.isNonzero(coefficient)) return undefined;
    const factor = algebra.reciprocal(coefficient);
    return algebra.scale(factor, algebra.inverse(algebra.scale(factor, a)));
  }

  private adjoined(a: Words): Value | undefined {
    const { kit, equalities } = this.search;
    if (isZero(a)) return undefined;
    const { value, right, left } = kit.rules.inverse(a);
    for (const fact of [right, left, kit.rules.transposed(right), kit.rules.transposed(left)])
      equalities.learnByBlocks(fact);
    return value;
  }
}
