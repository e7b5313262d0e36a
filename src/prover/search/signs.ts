// What is known to be positive or not 0, and the questions that the rest of the search asks of it.

import { contentOf, isRational, isZero, valueKey, whole } from "../kernel/index.js";
import type { Fact, Linear, Rational, Value } from "../kernel/index.js";
import { withinShare } from "../limits.js";
import { eliminated, exchanged, partitionOf } from "./blocks.js";
import type { Parts } from "./parts.js";
import { firstOf, tried } from "./kit.js";
import { SignSearch } from "./sign-search.js";

/** For finding out whether a divisor happens to have a sign. */
const DEFINITE_STEPS = 150_000;

export class Signs {
  /** From the assumptions. */
  readonly known: Fact[] = [];
  private readonly declared = new Set<string>();
  /** The questions in hand, none of which may be asked again on the way to its answer. */
  private readonly open = new Set<string>();

  constructor(private readonly search: Parts) {}

  /** A positive matrix is invertible. */
  allow(fact: Fact): true {
    const { rules } = this.search.kit;
    rules.allowDivision(isRational(fact.value) ? fact : rules.determinant(fact));
    return true;
  }

  declare(name: string, args: readonly Linear[]): void {
    const key = JSON.stringify([name, args.map((form) => [...form])]);
    if (this.declared.has(key)) return;
    this.declared.add(key);
    for (const fact of this.search.kit.rules.declared(name, args)) {
      if (fact.relation !== ">=") tried(() => this.allow(fact));
      if (fact.relation !== "!=" && args.length === 0) this.known.push(fact);
    }
  }

  /** An assumed inequality. Of a block matrix, the diagonal blocks and their Schur complements follow. */
  assume(fact: Fact): void {
    const { kit, equalities } = this.search;
    const { algebra, rules } = kit;
    if (fact.relation !== "!=" && !isRational(fact.value))
      equalities.learnByBlocks(rules.symmetric(fact));
    if (fact.relation !== ">=") this.allow(fact);
    if (fact.relation === "!=") return this.assumeDefinite(fact.value);
    this.known.push(fact);
    const partition = this.known.length < 40 && partitionOf(kit, algebra.normal(fact.value));
    if (!partition) return;
    for (const e of partition.selectors)
      this.assume(rules.congruence(algebra.transpose(e), fact, e));
    for (const each of [partition, exchanged(partition)]) {
      const [e, f] = each.selectors.map((selector) => algebra.transpose(selector));
      tried(() => {
        if (!algebra.isNonzero(algebra.determinant(each.blocks[0][0]))) return;
        const side = algebra.subtract(f, kit.product(eliminated(kit, each).multiplier, e));
        this.assume(rules.congruence(side, fact, each.selectors[1]));
      });
    }
  }

  /** A Gram matrix of blocks that is invertible has invertible corners. */
  private assumeDefinite(determinant: Value): void {
    const { kit } = this.search;
    for (const atom of kit.atomsOf(determinant)) {
      const fact =
        atom.kind === "det" && partitionOf(kit, atom.matrix) && this.of(atom.matrix, true);
      if (fact) this.assume(fact);
    }
  }

  /** The fact that `value` is at least 0, or above it. A certificate is sought only if its form does not show that. */
  of(value: Value, isStrict: boolean): Fact | undefined {
    const key = `${isStrict} ${valueKey(value)}`;
    if (this.open.has(key)) return undefined;
    this.open.add(key);
    try {
      return firstOf(
        [false, true].map(
          (isDeep) => () => new SignSearch(this.search, [], isDeep).of(value, isStrict),
        ),
      );
    } finally {
      this.open.delete(key);
    }
  }

  private isDefinite(value: Value): boolean {
    const ways = [value, this.search.kit.negative(value)].map((each) => () => {
      const fact = withinShare(DEFINITE_STEPS, () => this.of(each, true));
      return fact && this.allow(fact);
    });
    return firstOf(ways) ?? false;
  }

  isNonzero(r: Rational): boolean {
    const { kit } = this.search;
    const { algebra } = kit;
    if (algebra.isNonzero(r) || isZero(algebra.normal(r))) return algebra.isNonzero(r);
    for (const fact of this.search.instancesAt(r, []))
      if (fact.relation === "!=") tried(() => this.allow(fact));
    if (algebra.isNonzero(r) || (this.isDefinite(r) && algebra.isNonzero(r))) return true;
    const { numerator } = algebra.normal(r) as Rational;
    const content = contentOf(numerator).filter(([, count]) => count > 0);
    for (const [atom] of content) {
      const factor = atom.kind === "power" ? whole(atom.base) : kit.monomial([[atom, 1]]);
      if (!algebra.isNonzero(factor)) this.isDefinite(factor);
    }
    return algebra.isNonzero(r);
  }

  isInvertible(a: Value): boolean {
    const { algebra } = this.search.kit;
    const isKnown = (): boolean => algebra.isNonzero(algebra.determinant(a));
    return isKnown() || (this.isDefinite(a) && isKnown()) || this.isNonzero(algebra.determinant(a));
  }
}
