// The proved equalities by which normal forms are simplified. Only rules.ts adds to them.

import { spend } from "../limits.js";
import type { Letter, Monomial, Rational, Word, Words } from "./forms.js";

/** Wherever `lead` stands in a word, `replacement` may. */
export interface WordRule {
  readonly lead: Word;
  readonly replacement: Words;
}

export interface ScalarRule {
  readonly lead: Monomial;
  readonly replacement: Rational;
}

export class Rewriting {
  /** Counts the changes, each of which may outdate a normal form. */
  version = 0;
  /** Normal forms under the present rules for words, by `wordKey`. */
  reduced = new Map<string, Words>();
  /** The values of single atoms, by their keys. */
  readonly atoms = new Map<string, Rational>();
  readonly monomials = new Set<ScalarRule>();
  private readonly byFirstLetter = new Map<string, WordRule[]>();

  ruleAt(letters: readonly Letter[], at: number): WordRule | undefined {
    const rules = this.byFirstLetter.get(letters[at].key) ?? [];
    spend(rules.length >> 2);
    return rules.find(({ lead }) =>
      lead.letters.every(({ key }, k) => key === letters[at + k]?.key),
    );
  }

  /** Adds the rule, or takes it out. */
  setWordRule(rule: WordRule, isInForce: boolean): void {
    const [{ key }] = rule.lead.letters;
    const others = (this.byFirstLetter.get(key) ?? []).filter((each) => each !== rule);
    this.byFirstLetter.set(key, isInForce ? [...others, rule] : others);
    this.reduced = new Map();
    this.version++;
  }

  /** The value of a single atom is never taken out. */
  setScalarRule(rule: ScalarRule, isInForce: boolean): void {
    const [[{ key }, exponent], ...others] = rule.lead;
    if (exponent === 1 && others.length === 0) this.atoms.set(key, rule.replacement);
    else this.monomials[isInForce ? "add" : "delete"](rule);
    this.version++;
  }
}
