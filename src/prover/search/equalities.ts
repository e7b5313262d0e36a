// Turns equalities into rewritings, and derives more where two of them overlap (Knuth and Bendix).

import {
  atomsIn,
  contentOf,
  divide,
  isRational,
  isWords,
  isZero,
  partOf,
  shapeOf,
  termsBy,
  valueKey,
  whole,
  wordKey,
} from "../kernel/index.js";
import type {
  Atom,
  Fact,
  Letter,
  Monomial,
  Rational,
  Value,
  Withdrawal,
  Word,
  Words,
} from "../kernel/index.js";
import { ONE, fixedSize } from "../language/sizes.js";
import { selectorsOf } from "./blocks.js";
import { UNIT, tried } from "./kit.js";
import type { Kit } from "./kit.js";
import { Order, descending } from "./order.js";

/** One round of completion stops after so many overlaps, or so many new rewritings. */
const [MOST_OVERLAPS, MOST_DERIVED] = [600, 80];
const MOST_MONOMIAL_RULES = 24;

interface Rule<Lead> {
  readonly lead: Lead;
  readonly fact: Fact;
  readonly withdraw: Withdrawal;
}

interface Overlap {
  readonly rules: readonly Rule<Word>[];
  readonly parts: readonly [Word, Word, Word];
  readonly weight: number;
}

const placeOf = (part: Word, { letters }: Word): number =>
  letters.findIndex((_, at) => part.letters.every(({ key }, k) => key === letters[at + k]?.key));

function mentions(matrix: Words, letter: Letter): boolean {
  const inverses = [...matrix.terms.values()].flatMap(({ word }) => word.letters);
  return (
    valueKey(matrix).includes(letter.key.replace(/'$/, "")) ||
    inverses.some((each) => each.kind === "inverse" && mentions(each.matrix, letter))
  );
}

export class Equalities {
  readonly order = new Order();
  private readonly words = new Set<Rule<Word>>();
  private readonly monomials = new Set<Rule<Monomial>>();
  private overlaps: Overlap[] = [];
  /** The weight of the heaviest equality that was given. Completion need not end, and stays near it. */
  private heaviest = 0;
  /** Those whose greatest term has a coefficient that may be 0. */
  private readonly unsolved: Fact[] = [];

  constructor(private readonly kit: Kit) {}

  get leads(): Word[] {
    return [...this.words].map(({ lead }) => lead);
  }

  /** An assumed equality. If it gives one matrix in terms of others, that one is replaced. */
  assume(fact: Fact): void {
    const { algebra, rules } = this.kit;
    const value = algebra.normal(fact.value);
    for (const term of isWords(value) ? this.kit.termsOf(value) : []) {
      const [letter, ...others] = term.word.letters;
      if (letter?.kind !== "named" || others.length > 0 || !algebra.isNonzero(term.coefficient))
        continue;
      const rest = algebra.asWords(algebra.subtract(value, this.kit.term(term)));
      if (mentions(rest, letter)) continue;
      this.order.raise(letter, rest);
      break;
    }
    for (const each of [fact, rules.transposed(fact)]) this.learnByBlocks(each);
  }

  /** The equality, and first that of each of its blocks. */
  learnByBlocks(fact: Fact): void {
    const { algebra, rules } = this.kit;
    const value = algebra.normal(fact.value);
    if (isWords(value)) this.heaviest = Math.max(this.heaviest, this.order.heaviest(value));
    const isDefinition =
      isWords(value) && !isZero(value) && this.order.lead(value).word.letters.length === 1;
    if (isWords(value) && !isDefinition) {
      const [lefts, rights] = [
        selectorsOf(this.kit, value, "rows"),
        selectorsOf(this.kit, value, "cols"),
      ];
      for (const left of lefts ?? [])
        this.learnByBlocks(rules.multiple(algebra.transpose(left), fact, UNIT));
      for (const right of lefts ? [] : (rights ?? []))
        this.learnByBlocks(rules.multiple(UNIT, fact, right));
    }
    this.learn(fact);
  }

  /** Whether it said anything new. `atomKey` names the atom to solve for, where that can be done. */
  learn(fact: Fact, atomKey?: string): boolean {
    const { algebra, rules } = this.kit;
    const value = algebra.normal(fact.value);
    if (isZero(value) || !rules.isGeneral(fact)) return false;
    if (isWords(value)) return this.learnWords(fact, value);
    if (isRational(value)) return this.learnScalar(fact, value, atomKey);
    const { rows, cols } = shapeOf(value);
    value.forEach((row, i) =>
      row.forEach((_, j) => {
        const [left, right] = [
          algebra.selector(rows, fixedSize(i), ONE),
          algebra.selector(cols, fixedSize(j), ONE),
        ];
        this.learn(rules.multiple(algebra.transpose(left), fact, right));
      }),
    );
    return true;
  }

  private learnWords(fact: Fact, value: Words): boolean {
    const { word: lead, coefficient } = this.order.lead(value);
    if (lead.letters.length === 0 || !this.kit.algebra.isNonzero(coefficient)) {
      this.unsolved.push(fact);
      return false;
    }
    const rule = { lead, fact, withdraw: this.kit.rules.rewriteWord(fact, lead) };
    const outdated = [...this.words].filter((other) => placeOf(lead, other.lead) >= 0);
    for (const other of outdated) this.words.delete(other);
    this.words.add(rule);
    for (const other of this.words) {
      this.addOverlaps(rule, other);
      if (other !== rule) this.addOverlaps(other, rule);
    }
    for (const each of outdated.map(({ withdraw }) => withdraw())) this.learn(each);
    return true;
  }

  private addOverlaps(first: Rule<Word>, second: Rule<Word>): void {
    const [left, right] = [first.lead, second.lead];
    for (let shared = 1; shared < Math.min(left.letters.length, right.letters.length); shared++) {
      const at = left.letters.length - shared;
      const parts = [partOf(left, 0, at), partOf(left, at), partOf(right, shared)] as const;
      if (wordKey(parts[1]) !== wordKey(partOf(right, 0, shared))) continue;
      this.overlaps.push({
        rules: [first, second],
        parts,
        weight: this.order.weight(left) + this.order.weight(parts[2]),
      });
    }
  }

  /** Resolves overlaps, the lightest first, until none is left or `isEnough`. */
  complete(isEnough: () => boolean): void {
    const { algebra, rules } = this.kit;
    for (let seen = 0, derived = 0; seen < MOST_OVERLAPS && derived < MOST_DERIVED; seen++) {
      this.overlaps = this.overlaps.filter((each) =>
        each.rules.every((rule) => this.words.has(rule)),
      );
      if (this.overlaps.length === 0) return;
      const next = this.overlaps.reduce((best, each) => (each.weight < best.weight ? each : best));
      if (next.weight > 3 * this.heaviest + 6) return;
      this.overlaps.splice(this.overlaps.indexOf(next), 1);
      const [a, b, c] = next.parts.map((part) => algebra.word(part));
      if (!tried(() => this.learn(rules.associative(a, b, c)))) continue;
      derived++;
      if (isEnough()) return;
    }
  }

  /** Whether the scalar is atom * factor + rest, with a factor that is not 0 and no other trace of the atom. */
  private isSolvable(value: Rational, atom: Atom): boolean {
    const parts = termsBy(whole(value.numerator), ({ key }) => key === atom.key);
    const own = parts.filter(({ body }) => body.length > 0);
    return (
      atom.kind !== "integer" &&
      atom.kind !== "imaginary" &&
      own.length === 1 &&
      own[0].body[0][1] === 1 &&
      this.kit.algebra.isNonzero(own[0].multiplier)
    );
  }

  private learnScalar(given: Fact, own: Rational, atomKey?: string): boolean {
    const { algebra, rules } = this.kit;
    const divisor = contentOf(own.numerator).filter(
      ([atom, count]) => count < 0 || algebra.isNonzero(this.kit.monomial([[atom, 1]])),
    );
    const fact = rules.multiple(
      this.kit.monomial(divisor.map(([atom, count]) => [atom, -count])),
      given,
      UNIT,
    );
    const value = algebra.normal(fact.value) as Rational;
    const atoms = this.kit.atomsOf(whole(value.numerator));
    if (atoms.length === 0) return false;
    const atom = descending(atoms, (each) => [
      each.key === atomKey ? 1 : 0,
      ...this.order.ofAtom(each),
    ]).find(
      (each) =>
        this.isSolvable(value, each) &&
        !atoms.some((other) => other !== each && this.holds(other, each)),
    );
    if (atom) {
      const outdated = [...this.monomials].filter((rule) =>
        this.kit.atomsOf(rule.fact.value).some(({ key }) => key === atom.key),
      );
      rules.rewriteScalar(fact, [[atom, 1]]);
      for (const rule of outdated) this.monomials.delete(rule);
      for (const each of outdated.map(({ withdraw }) => withdraw())) this.learn(each);
      return true;
    }
    return this.learnMonomial(fact, value);
  }

  private holds(outer: Atom, inner: Atom): boolean {
    return "base" in outer
      ? atomsIn(whole(outer.base)).some(({ key }) => key === inner.key)
      : outer.key.includes(` ${inner.key}^`);
  }

  private learnMonomial(fact: Fact, { numerator }: Rational): boolean {
    const { rules } = this.kit;
    const [{ monomial: lead }] = descending([...numerator.values()], ({ monomial }) =>
      this.order.ofMonomial(monomial),
    );
    const isLoneAtom = lead.length === 1 && lead[0][1] === 1;
    if (
      isLoneAtom ||
      lead.some(([, count]) => count < 0) ||
      this.monomials.size >= MOST_MONOMIAL_RULES
    )
      return false;
    const others = [...this.monomials];
    this.monomials.add({ lead, fact, withdraw: rules.rewriteScalar(fact, lead) });
    // Buchberger's overlaps: the least common multiple of two leads is rewritten by the older.
    for (const other of others) {
      const lacking = other.lead.flatMap(([atom, count]): Monomial => {
        const own = lead.find(([{ key }]) => key === atom.key)?.[1] ?? 0;
        return count > own ? [[atom, count - own]] : [];
      });
      if (other.lead.some(([{ key }]) => lead.some(([atom]) => atom.key === key)))
        this.learn(rules.multiple(this.kit.monomial(lacking), fact, UNIT));
    }
    return true;
  }

  /** The fact that `gap` is 0, if it is a combination of the equalities that could not be solved. */
  byDivision(gap: Value): Fact | undefined {
    const { algebra, rules } = this.kit;
    let sum = this.kit.nought(gap);
    for (let step = 0; step < 50; step++) {
      const rest = algebra.normal(algebra.subtract(gap, sum.value));
      if (isZero(rest)) return sum;
      const { word, coefficient } = this.order.lead(algebra.asWords(rest));
      const [multiple] = this.unsolved.flatMap((fact) => {
        const value = algebra.asWords(algebra.normal(fact.value));
        const lead = isZero(value) ? undefined : this.order.lead(value);
        const at = lead && lead.word.letters.length > 0 ? placeOf(lead.word, word) : -1;
        const quotient =
          lead && at >= 0 && divide(coefficient.numerator, lead.coefficient.numerator);
        if (!quotient) return [];
        const left = algebra.scale(
          { numerator: quotient, poles: coefficient.poles },
          algebra.word(partOf(word, 0, at)),
        );
        return rules.multiple(
          left,
          fact,
          algebra.word(partOf(word, at + lead.word.letters.length)),
        );
      });
      if (!multiple) break;
      sum = rules.add(sum, multiple);
    }
    return undefined;
  }
}
