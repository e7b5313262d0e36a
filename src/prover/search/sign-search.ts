// The sign of one value: from how it was written, from its terms, from its blocks, or by a certificate.

import {
  asLinear,
  contentOf,
  isRational,
  isWords,
  isZero,
  linear,
  ofAtom,
  partOf,
  productOfVariables,
  shapeOf,
  splitsOf,
  transposedWord,
  whole,
} from "../kernel/index.js";
import type {
  Atom,
  Context,
  Fact,
  Letter,
  Linear,
  Origin,
  Rational,
  SumOf,
  Term,
  Value,
  Word,
} from "../kernel/index.js";
import { ONE, isOne, isSquare, isSameShape } from "../language/sizes.js";
import { spend } from "../limits.js";
import { eliminated, exchanged, partitionOf } from "./blocks.js";
import type { Partition } from "./blocks.js";
import { commonEnd } from "./factors.js";
import type { Parts } from "./parts.js";
import { firstOf, tried } from "./kit.js";
import type { Kit } from "./kit.js";
import { Squares } from "./squares.js";

type Found = Fact | undefined;

export class SignSearch {
  private readonly kit: Kit;
  private readonly found = [new WeakMap<Value, Found>(), new WeakMap<Value, Found>()];

  constructor(
    private readonly search: Parts,
    private readonly context: Context,
    /** Whether a certificate may be sought. */
    private readonly isDeep: boolean,
  ) {
    this.kit = search.kit;
  }

  of(value: Value, isStrict: boolean): Found {
    const known = this.found[+isStrict];
    if (known.has(value)) return known.get(value);
    spend();
    known.set(value, undefined);
    const origin = this.kit.originOf(value);
    const normal = this.kit.algebra.normal(value);
    const ways = [
      () => isZero(normal) && this.kit.nought(value),
      () => this.assumed(normal, isStrict),
      () => origin && this.ofOrigin(value, origin, isStrict),
      () => this.ofTerms(normal, isStrict),
      () => this.ofBlocks(normal, isStrict),
      () => this.isDeep && this.byCertificate(normal, isStrict),
    ];
    const fact = isSquare(shapeOf(value))
      ? firstOf(ways.map((way) => () => this.atLeast(way(), isStrict)))
      : undefined;
    known.set(value, fact);
    return fact;
  }

  private atLeast(fact: Found | false, isStrict: boolean): Found {
    if (!fact || fact.relation === "!=") return undefined;
    return !isStrict || fact.relation === ">" ? fact : this.kit.rules.definite(fact);
  }

  private known(value: Value): Fact[] {
    const all = [...this.search.signs.known, ...this.search.instancesAt(value, this.context)];
    return all.filter(({ relation }) => relation.startsWith(">"));
  }

  private assumed(value: Value, isStrict: boolean): Found {
    const { algebra, rules } = this.kit;
    const form = isRational(value) && asLinear(value);
    const ofRange =
      form &&
      firstOf(
        [[], this.context].map(
          (context) => () => this.atLeast(rules.whole(form, context), isStrict),
        ),
      );
    const isSame = (fact: Fact): boolean =>
      isSameShape(shapeOf(fact.value), shapeOf(value)) && algebra.isEqual(fact.value, value);
    return (
      ofRange ||
      firstOf(this.known(value).map((fact) => () => isSame(fact) && this.atLeast(fact, isStrict)))
    );
  }

  /** All are at least 0, and one is above it if that is asked. */
  private ofSum(parts: readonly ((isStrict: boolean) => Found)[], isStrict: boolean): Found {
    const facts: Fact[] = [];
    for (const part of parts) {
      const fact = part(false);
      if (!fact) return undefined;
      facts.push(fact);
    }
    for (
      let k = 0;
      isStrict && k < facts.length && facts.every(({ relation }) => relation !== ">");
      k++
    )
      facts[k] = tried(() => parts[k](true)) ?? facts[k];
    return facts.reduce((a, b) => this.kit.rules.add(a, b));
  }

  private ofProduct(parts: readonly (() => Found)[]): Found {
    let product: Found = this.kit.positiveUnit(ONE);
    for (const part of parts) {
      const fact = part();
      if (!fact) return undefined;
      product = this.kit.rules.kronecker(product, fact);
    }
    return product;
  }

  private ofOrigin(value: Value, origin: Origin, isStrict: boolean): Found {
    const { algebra, rules } = this.kit;
    if (origin.operator === "fact")
      return rules.cite(origin.statement, origin.args, origin.context);
    if (origin.operator === "sum")
      return this.overIndex(origin, origin.first, origin.last, origin.context, isStrict);
    const [a, b] = origin.args;
    const of = (part: Value): Found => this.of(part, isStrict);
    // prettier-ignore
    switch (origin.operator) {
      case "+": return this.ofSum([a, b].map((part) => (strict) => this.of(part, strict)), isStrict);
      case "-": return isZero(algebra.normal(b)) ? of(a) : this.ofKroneckers(a, b, isStrict);
      case "'": return of(a);
      case "*": return this.ofChains(this.chainsOf(value), isStrict);
      case "kron": return this.ofProduct([() => of(a), () => of(b)]);
      case "inv": return this.ofInverse(value, a, isStrict);
      case "^": return this.ofPower(a, b as Rational, isStrict);
      case "trace": return this.ofTrace(this.kit.unitFor(a), a, isStrict);
      case "det": { const fact = of(a); return fact && rules.determinant(fact); }
      default: return undefined;
    }
  }

  /** A ⊗ C - B ⊗ D is (A - B) ⊗ C + B ⊗ (C - D), and also (A - B) ⊗ D + A ⊗ (C - D). */
  private ofKroneckers(first: Value, second: Value, isStrict: boolean): Found {
    const { algebra } = this.kit;
    const [upper, lower] = [first, second].map((each) => this.kit.originOf(each));
    if (upper?.operator !== "kron" || lower?.operator !== "kron") return undefined;
    const [[a, c], [b, d]] = [upper.args, lower.args];
    const [left, right] = [algebra.subtract(a, b), algebra.subtract(c, d)];
    const ofPair = (pair: Value[], strict: boolean): Found =>
      this.ofProduct(pair.map((each) => () => this.of(each, strict)));
    const ofPairs = (...pairs: Value[][]): Found => {
      const kept = pairs.filter((pair) => !pair.some((each) => isZero(algebra.normal(each))));
      const parts = kept.map((pair) => (strict: boolean) => ofPair(pair, strict));
      return parts.length > 0 ? this.ofSum(parts, isStrict) : undefined;
    };
    return firstOf([() => ofPairs([left, c], [b, right]), () => ofPairs([left, d], [a, right])]);
  }

  private overIndex(
    { term, index }: { term: Value; index: string },
    first: Linear,
    last: Linear,
    context: Context,
    isStrict: boolean,
  ): Found {
    const k = linear.variableForm(index);
    const inner = new SignSearch(
      this.search,
      [...context, ...linear.between(k, first, last)],
      this.isDeep,
    );
    const fact = inner.of(term, isStrict);
    return fact && this.kit.rules.sum(fact, index, first, last, context);
  }

  /** J is J M J'. */
  private ofInverse(inverse: Value, matrix: Value, isStrict: boolean): Found {
    const fact = this.of(matrix, isStrict);
    return fact && this.kit.rules.congruence(inverse, fact, matrix);
  }

  /** trace(P Q) is vec(I)' kron(P, Q) vec(I), for a symmetric P. */
  private ofTrace(p: Value, q: Value, isStrict: boolean): Found {
    const { algebra, rules } = this.kit;
    const fact = this.ofProduct([p, q].map((each) => () => this.of(each, isStrict)));
    const column = algebra.vec(this.kit.unitFor(p));
    return fact && rules.congruence(algebra.transpose(column), fact, column);
  }

  private ofPower(base: Value, exponent: Rational, isStrict: boolean): Found {
    const { algebra, rules } = this.kit;
    const form = asLinear(exponent);
    const count =
      form && linear.variablesIn(form).length === 0 ? linear.coefficientOf(form, "") : undefined;
    if (count !== undefined && count % 2 === 0) {
      const chain = Array<Value>(Math.abs(count)).fill(count < 0 ? algebra.inverse(base) : base);
      const even =
        count === 0 ? this.kit.positiveUnit(shapeOf(base).rows) : this.ofChain(chain, isStrict);
      if (even) return even;
    }
    const fact = isRational(base) && this.of(base, isStrict);
    return fact ? rules.power(fact, exponent) : undefined;
  }

  /** A product as it was written: its scalar factors, each a chain of matrices or alone, and last its matrices. */
  private chainsOf(value: Value): Value[][] {
    const origin = this.kit.originOf(value);
    if (origin?.operator !== "*") return isRational(value) ? [[value], []] : [[value]];
    const [left, right] = origin.args.map((part) => this.chainsOf(part));
    const chain = [...(left.pop() as Value[]), ...(right.pop() as Value[])];
    return [...left, ...right, chain, ...(isRational(value) && chain.length > 0 ? [[]] : [])];
  }

  private ofChains(chains: readonly Value[][], isStrict: boolean): Found {
    const { kit } = this;
    const rest = chains.filter(({ length }) => length > 0);
    const parts: (() => Found)[] = [];
    for (let chain; (chain = rest.shift());) {
      const [own, value] = [chain, chain.length === 1 ? chain[0] : kit.product(...chain)];
      const twin = rest.findIndex((other) => {
        const each = kit.product(...other);
        return isRational(value) && isRational(each) && kit.algebra.isEqual(value, each);
      });
      if (twin >= 0) rest.splice(twin, 1);
      parts.push(() => this.ofChain(twin >= 0 ? [value, value] : own, isStrict));
    }
    return this.ofProduct(parts);
  }

  /** A product K M K', where K and K' may each be several factors. */
  private ofChain(chain: readonly Value[], isStrict: boolean): Found {
    const { kit } = this;
    if (chain.length === 1) return this.of(chain[0], isStrict);
    const half = chain.length >> 1;
    const cuts = [
      [1, 1],
      [half, half],
      [1, 2],
      [2, 1],
      [2, 2],
      [1, 3],
      [3, 1],
    ].filter(([i, j]) => i + j <= chain.length);
    const ways = cuts.map(([i, j]) => () => {
      const [side, mirror] = [chain.slice(0, i), chain.slice(-j)].map((part) =>
        part.length > 1 ? kit.product(...part) : part[0],
      );
      if (!kit.algebra.isEqual(kit.algebra.transpose(side), mirror)) return undefined;
      const inner = chain.slice(i, -j);
      const middle =
        inner.length === 0
          ? kit.positiveUnit(shapeOf(side).cols)
          : (this.ofChain(inner, isStrict) ??
            (inner.length > 1 ? this.assumed(kit.product(...inner), isStrict) : undefined));
      return middle && this.congruence(side, middle, isStrict);
    });
    return firstOf(ways);
  }

  /** K M K' is definite if K has full rank, as any invertible product that starts with K shows. */
  private congruence(side: Value, middle: Fact, isStrict: boolean): Found {
    const { kit } = this;
    const { algebra, rules } = kit;
    if (!isStrict) return rules.congruence(side, middle);
    const invertibles = [...this.search.determinants.seen.values()]
      .flatMap(({ matrix }) => (matrix.terms.size === 1 ? kit.termsOf(matrix) : []))
      .flatMap(({ word }) => [word, transposedWord(word)]);
    const { length } = kit.termsOf(side)[0]?.word.letters ?? [];
    const tails = [...invertibles, ...this.search.equalities.leads].map(
      (word) => () => algebra.word(partOf(word, length)),
    );
    const ways = [() => algebra.transpose(side), () => kit.unitFor(side), ...tails];
    if (isRational(side)) this.search.signs.isNonzero(side);
    return firstOf(ways.map((z) => () => this.atLeast(rules.congruence(side, middle, z()), true)));
  }

  private ofTerms(value: Value, isStrict: boolean): Found {
    const { kit } = this;
    if (isZero(value)) return undefined;
    if (isRational(value)) return this.ofScalar(value, isStrict);
    if (!isWords(value)) return undefined;
    const parts = kit.termsOf(value).map(
      ({ word, coefficient }) =>
        (strict: boolean) =>
          this.ofProduct([() => this.of(coefficient, strict), () => this.ofWord(word, strict)]),
    );
    return this.ofSum(parts, isStrict);
  }

  private ofWord({ letters, rows }: Word, isStrict: boolean): Found {
    if (letters.length === 0) return this.kit.positiveUnit(rows);
    if (letters.length === 1) return this.ofLetter(letters[0], isStrict);
    return this.ofChain(
      letters.map((letter) => this.kit.letter(letter)),
      isStrict,
    );
  }

  private declared(name: string, args: readonly Linear[], isStrict: boolean): Found {
    return firstOf(
      this.kit.rules.declared(name, args).map((fact) => () => this.atLeast(fact, isStrict)),
    );
  }

  private ofSumOf(sum: SumOf, isStrict: boolean): Found {
    return this.overIndex(
      this.kit.algebra.open(sum),
      linear.constantForm(1),
      sum.last,
      this.context,
      isStrict,
    );
  }

  private ofLetter(letter: Letter, isStrict: boolean): Found {
    const { kit } = this;
    if (letter.kind === "named") return this.declared(letter.name, letter.args, isStrict);
    if (letter.kind === "inverse")
      return this.ofInverse(kit.letter(letter), letter.matrix, isStrict);
    if (letter.kind === "sum") return this.ofSumOf(letter, isStrict);
    const ofSplit = (split: readonly Word[]): Found =>
      this.ofProduct(split.map((part) => () => this.of(kit.algebra.word(part), isStrict)));
    return firstOf(splitsOf(letter).map((split) => () => ofSplit(split)));
  }

  private ofScalar({ numerator, poles }: Rational, isStrict: boolean): Found {
    const { kit } = this;
    if (poles.length === 0)
      return this.ofSum(
        [...numerator.values()].map((term) => (strict) => this.ofMonomial(term, strict)),
        isStrict,
      );
    let top: Value = whole(numerator);
    const below = poles.map((pole) => () => {
      const own = this.of(whole(pole), true);
      const fact = own ?? this.of(kit.negative(whole(pole)), true);
      if (!own) top = kit.negative(top);
      return fact && kit.rules.congruence(kit.algebra.inverse(fact.value), fact, fact.value);
    });
    return this.ofProduct([...below, () => this.of(top, isStrict)]);
  }

  private ofMonomial({ monomial, coefficient }: Term, isStrict: boolean): Found {
    const { kit } = this;
    const parts = monomial.map(([atom, count]) => () => {
      const value = ofAtom(atom);
      const middle =
        count & 1
          ? (this.assumed(value, isStrict) ?? this.ofAtom(atom, isStrict))
          : kit.positiveUnit(ONE);
      return (
        middle &&
        (count === 1
          ? middle
          : this.congruence(kit.monomial([[atom, count >> 1]]), middle, isStrict))
      );
    });
    return coefficient.s < 0n
      ? undefined
      : this.ofProduct([() => kit.rules.plain(coefficient, ONE), ...parts]);
  }

  private ofAtom(atom: Atom, isStrict: boolean): Found {
    const { kit } = this;
    const { algebra } = kit;
    if (atom.kind === "value") return this.declared(atom.name, atom.args, isStrict);
    if (atom.kind === "sum") return this.ofSumOf(atom, isStrict);
    if (atom.kind === "det") return this.ofDeterminant(atom, isStrict);
    if (atom.kind === "power")
      return this.ofPower(whole(atom.base), productOfVariables(atom.exponent), isStrict);
    if (atom.kind !== "trace") return undefined;
    const { word } = atom;
    if (isOne(word.rows))
      return word.letters.length > 1
        ? this.ofWord(word, isStrict)
        : this.ofLetter(word.letters[0], isStrict);
    const stretch = (from: number, to?: number): Value => algebra.word(partOf(word, from, to));
    const ways = word.letters.flatMap((_, from) =>
      word.letters.slice(from).map((__, k) => () => {
        const to = from + k + 1;
        return this.ofTrace(
          stretch(from, to),
          kit.product(stretch(to), stretch(0, from)),
          isStrict,
        );
      }),
    );
    return firstOf(ways);
  }

  /** det(I + P Q) has the sign of det P det(P^-1 + Q), for a positive P. */
  private ofDeterminant(atom: Extract<Atom, { kind: "det" }>, isStrict: boolean): Found {
    const { kit } = this;
    const { algebra, rules } = kit;
    const plain = new SignSearch(this.search, this.context, false);
    const determinant = (matrix: Value, strict: boolean) => (): Found => {
      const fact = (matrix === atom.matrix ? this : plain).of(matrix, strict);
      return fact && rules.determinant(fact);
    };
    const forms: Value[] = [atom.matrix];
    for (let k = 0; k < forms.length && forms.length < 12; k++)
      forms.push(
        ...this.search.determinants
          .rotations(forms[k])
          .slice(0, 1)
          .map(({ matrix }) => matrix),
      );
    const ways = forms.flatMap((matrix) => [
      determinant(matrix, isStrict),
      () => {
        const rest = algebra.subtract(matrix, kit.unitFor(matrix));
        const [p] = (isWords(rest) && commonEnd(kit, rest, true, false)) || [];
        if (!p || !plain.of(p, true)) return undefined;
        return this.ofProduct([
          determinant(p, true),
          determinant(kit.product(algebra.inverse(p), matrix), isStrict),
        ]);
      },
    ]);
    return firstOf(
      ways.map((way) => () => {
        const fact = way();
        return fact && algebra.isEqual(fact.value, ofAtom(atom)) && fact;
      }),
    );
  }

  /** [A, W'; W, D] is K A K' + F S F', with K = E + F W A^-1 and the Schur complement S. */
  private ofBlocks(value: Value, isStrict: boolean): Found {
    const { kit } = this;
    const { algebra, rules } = kit;
    const byCorner = (partition: Partition): Found => {
      const {
        selectors: [e, f],
        blocks: [[a, u], [w]],
      } = partition;
      const corner = algebra.isEqual(algebra.transpose(u), w) && this.of(a, isStrict || !isZero(w));
      if (!corner) return undefined;
      const { multiplier, complement } = eliminated(kit, partition);
      const rest = this.of(complement, isStrict);
      if (!rest) return undefined;
      if (isStrict) for (const each of [corner, rest]) this.search.signs.allow(each);
      return rules.add(
        rules.congruence(algebra.add(e, kit.product(f, multiplier)), corner),
        rules.congruence(f, rest),
      );
    };
    const partition = partitionOf(kit, value);
    return (
      partition && firstOf([partition, exchanged(partition)].map((each) => () => byCorner(each)))
    );
  }

  /** On the value itself, and then with its divisors cleared and its common factor taken out. */
  private byCertificate(value: Value, isStrict: boolean): Found {
    const { kit, context } = this;
    const { algebra } = kit;
    if (isZero(value)) return undefined;
    const plain = new SignSearch(this.search, context, false);
    const squares = new Squares(
      this.search,
      context,
      (part) => plain.of(part, true) ?? plain.of(part, false),
    );
    const certified = (goal: Value): Found =>
      this.atLeast(squares.certificate(goal, isStrict, this.known(goal)), isStrict);
    const factored = (): Found => {
      const coefficients = kit.termsOf(value).map(({ coefficient }) => coefficient);
      const poles = coefficients.reduce((most, each) =>
        each.poles.length > most.poles.length ? each : most,
      ).poles;
      const content = contentOf(new Map(coefficients.flatMap(({ numerator }) => [...numerator])));
      const common = kit.monomial(
        content.filter(([atom, count]) => count % 2 === 0 || plain.of(ofAtom(atom), true)),
      );
      if (poles.length + content.length === 0 || !algebra.isNonzero(common)) return undefined;
      const factor = kit.product(common, ...poles.map((pole) => algebra.inverse(whole(pole))));
      const ways = [factor, kit.negative(factor)].map(
        (each) => () =>
          this.ofProduct([
            () => plain.of(each, true),
            () => certified(kit.product(algebra.inverse(each), value)),
          ]),
      );
      return firstOf(ways);
    };
    return firstOf([() => certified(value), factored]);
  }
}
