// Which side of an equality is the simpler. Rewriting goes from the greater to the less.

import { wordKey } from "../kernel/index.js";
import type { Atom, Letter, Monomial, Product, Word, Words } from "../kernel/index.js";
import { isOne } from "../language/sizes.js";

export type Rank = readonly (number | string)[];

export function compareRanks(a: Rank, b: Rank): number {
  const k = a.findIndex((part, at) => part !== b[at]);
  return k < 0 ? a.length - b.length : b[k] === undefined || a[k] > b[k] ? 1 : -1;
}

/** The greatest first. */
export const descending = <T>(all: readonly T[], rankOf: (each: T) => Rank): T[] =>
  all
    .map((each) => [each, rankOf(each)] as const)
    .sort(([, a], [, b]) => compareRanks(b, a))
    .map(([each]) => each);

const KINDS: Atom["kind"][] = [
  "imaginary",
  "integer",
  "power",
  "value",
  "log",
  "trace",
  "det",
  "sum",
];

export class Order {
  /** Of the names that an assumption defines, so that each outweighs its definition. */
  private readonly raised = new Map<string, number>();

  private ofLetter(letter: Letter): number {
    if (letter.kind === "inverse") return 1 + this.heaviest(letter.matrix);
    if (letter.kind === "kron")
      return letter.parts.reduce((sum, part) => sum + this.weight(part), 1);
    if (letter.kind === "vec" || letter.kind === "sum") return 1 + this.weight(letter.word);
    return this.raised.get(letter.key) ?? 1;
  }

  weight({ letters }: Word): number {
    return letters.reduce((sum, letter) => sum + this.ofLetter(letter), 0);
  }

  heaviest({ terms }: Words): number {
    return Math.max(0, ...[...terms.values()].map(({ word }) => this.weight(word)));
  }

  raise({ key, transposedKey }: Letter, above: Words): void {
    const weight = 1 + this.heaviest(above);
    this.raised.set(key, weight).set(transposedKey, weight);
  }

  lead({ terms }: Words): Product {
    return descending([...terms.values()], ({ word }) => [
      this.weight(word),
      ...word.letters.map(({ key }) => key),
    ])[0];
  }

  ofAtom(atom: Atom): Rank {
    const kind = KINDS.indexOf(atom.kind);
    return atom.kind === "trace"
      ? [kind, isOne(atom.word.rows) ? 0 : 1, this.weight(atom.word), wordKey(atom.word)]
      : [kind, atom.key.length, atom.key];
  }

  /** By degree, and then by the greatest atoms. */
  ofMonomial(monomial: Monomial): Rank {
    const degree = monomial.reduce((sum, [, exponent]) => sum + exponent, 0);
    return [degree, ...monomial.toReversed().flatMap(([{ key }, exponent]) => [key, exponent])];
  }
}
