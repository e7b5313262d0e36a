// The search for a proof. It acts only through the kernel's rules, and so needs no trust.

import {
  isRational,
  isZero,
  partOf,
  splitsOf,
  transposedWord,
  valueKey,
  wordKey,
} from "../kernel/index.js";
import type {
  Algebra,
  Atom,
  Context,
  Fact,
  Guide,
  GuideMaker,
  Letter,
  Origin,
  Rational,
  Rules,
  Value,
  Word,
  Words,
} from "../kernel/index.js";
import { isOne, isSquare } from "../language/sizes.js";
import type { Assumptions, Statement } from "../language/syntax.js";
import { Undecided, withinShare } from "../limits.js";
import { instancesAt } from "./citations.js";
import { Determinants } from "./determinants.js";
import { Equalities } from "./equalities.js";
import { Inverses } from "./inverses.js";
import { Kit, firstOf, tried } from "./kit.js";
import { Signs } from "./signs.js";
import { exchange, exchangesAsWritten, pushedInward, sumsIn } from "./sums.js";

const [MOST_EXCHANGES, MOST_ROUNDS] = [16, 4];
const EXCHANGE_STEPS = 100_000;

export class Search implements Guide {
  readonly kit: Kit;
  readonly equalities: Equalities;
  readonly determinants: Determinants = new Determinants(this);
  readonly signs: Signs = new Signs(this);
  private readonly inverses = new Inverses(this);
  private readonly general: readonly Statement[];
  private readonly seen = new Set<string>();
  private hasStarted = false;
  private hasEqualMatrices = false;
  private isCiting = false;

  constructor(
    rules: Rules,
    algebra: Algebra,
    private readonly assumptions: Assumptions,
  ) {
    this.kit = new Kit(rules, algebra);
    this.equalities = new Equalities(this.kit);
    this.general = assumptions.statements.filter(({ parameters }) => parameters.length > 0);
  }

  private start(): void {
    if (this.hasStarted) return;
    this.hasStarted = true;
    for (const { name } of this.assumptions.properties) this.signs.declare(name, []);
  }

  saw(value: Value, origin: Origin): void {
    this.start();
    this.kit.remember(value, origin);
  }

  met(made: Atom | Letter): void {
    if (made.kind === "det") return this.determinants.met(made);
    if (this.seen.has(made.key)) return;
    this.seen.add(made.key);
    if (made.kind === "trace") this.relateTrace(made.word);
    const fact = made.kind === "sum" && tried(() => pushedInward(this.kit, made));
    if (fact) tried(() => this.equalities.learn(fact, made.key));
  }

  /** Equates a trace with those of its rotations and its transpose. */
  private relateTrace(word: Word): void {
    const { algebra, rules } = this.kit;
    const learn = (facts: () => Fact[]): void =>
      void tried(() => facts().forEach((fact) => this.equalities.learn(fact)));
    const { letters } = word;
    const split =
      letters.length === 1 && splitsOf(letters[0]).find((parts) => parts.every(isSquare));
    if (split)
      learn(() => [rules.traceOfKronecker(algebra.word(split[0]), algebra.word(split[1]))]);
    const turned = transposedWord(word);
    const isSettled =
      isOne(word.rows) &&
      !this.equalities.leads.some((lead) => wordKey(turned).includes(wordKey(lead)));
    for (let k = 1; k <= letters.length && !isSettled; k++)
      learn(() =>
        rules.traceOfProduct(algebra.word(partOf(word, 0, k)), algebra.word(partOf(word, k))),
      );
  }

  assumed(fact: Fact): void {
    this.start();
    if (fact.relation !== "==") return this.signs.assume(fact);
    this.hasEqualMatrices ||= !isRational(fact.value);
    this.equalities.assume(fact);
    // Q' Q = I gives (det Q)^2 = 1, and so an inverse of Q.
    const { algebra, rules } = this.kit;
    for (const lead of this.equalities.leads) {
      const [head, tail] = [partOf(lead, 0, 1), partOf(lead, 1)];
      if (![head, tail].every(isSquare) || tail.letters.length === 0) continue;
      tried(() =>
        this.equalities.learn(rules.detOfProduct(algebra.word(head), algebra.word(tail))),
      );
    }
  }

  ready(): void {
    this.start();
    this.determinants.revisit();
  }

  needsNonzero(r: Rational): void {
    this.start();
    this.signs.isNonzero(r);
  }

  inverse(a: Words): ReturnType<Guide["inverse"]> {
    this.start();
    return this.inverses.of(a);
  }

  instancesAt(value: Value, context: Context): Fact[] {
    if (this.general.length === 0 || this.isCiting) return [];
    this.isCiting = true;
    try {
      return instancesAt(this.kit, this.general, value, context);
    } finally {
      this.isCiting = false;
    }
  }

  /** A X = A Y gives X = Y once the inverse of A is among the letters. */
  private adjoinInverses(): void {
    const { kit } = this;
    const matrices = [
      ...this.equalities.leads.flatMap(({ letters }) =>
        letters.filter(isSquare).map((each) => kit.letter(each)),
      ),
      ...[...this.determinants.seen.values()].map(({ matrix }) => matrix),
    ];
    for (const matrix of matrices)
      tried(
        () => kit.algebra.isNonzero(kit.algebra.determinant(matrix)) && kit.algebra.inverse(matrix),
      );
  }

  private exchangeSums(gap: () => Value): void {
    const waiting = new Map(sumsIn(this.kit, gap()).map((sum) => [sum.key, sum]));
    if (waiting.size > 2 * MOST_EXCHANGES) return;
    for (const sum of waiting.size > 0 ? this.kit.sums.slice(-MOST_EXCHANGES) : [])
      tried(() => exchangesAsWritten(this.kit, sum).forEach((fact) => this.equalities.learn(fact)));
    if (isZero(gap())) return;
    let count = 0;
    for (const sum of waiting.values()) {
      const fact = tried(() => exchange(this.kit, sum));
      if (!fact) continue;
      for (const other of sumsIn(this.kit, fact.value)) waiting.set(other.key, other);
      tried(() => this.equalities.learn(fact));
      if (++count === MOST_EXCHANGES || isZero(gap())) return;
    }
  }

  /** The fact that `given` is 0. Each step is taken only if those before it were not enough. */
  vanishing(given: Value): Fact {
    const { kit, equalities } = this;
    const { algebra, rules } = kit;
    const gap = (): Value => algebra.normal(given);
    const complete = (): void => equalities.complete(() => isZero(gap()));
    const cite = (): void => {
      for (const fact of this.instancesAt(gap(), []))
        if (fact.relation === "==" && !isZero(gap())) tried(() => equalities.assume(fact));
    };
    const revisit = (): void => {
      this.determinants.revisit();
      for (const atom of kit.atomsOf(gap())) if (atom.kind === "trace") this.relateTrace(atom.word);
    };
    const steps = [
      ...Array<() => void>(MOST_ROUNDS).fill(cite),
      complete,
      () => this.hasEqualMatrices && (this.adjoinInverses(), complete()),
      revisit,
      () => withinShare(EXCHANGE_STEPS, () => this.exchangeSums(gap)),
    ];
    for (const step of steps)
      if (isZero(gap())) return kit.nought(given);
      else step();
    const isShort = kit.termsOf(gap()).every(({ coefficient }) => coefficient.numerator.size < 10);
    const fact = firstOf([
      () => equalities.byDivision(gap()),
      () => isShort && rules.gram(gap()),
      () => isShort && rules.transposed(rules.gram(algebra.transpose(gap()))),
    ]);
    if (!fact) throw new Undecided("the two sides have different normal forms");
    return fact;
  }

  prove(relation: "==" | ">=" | ">", gap: Value, hint?: Value): Fact {
    if (relation === "==") return this.vanishing(gap);
    const { algebra, rules } = this.kit;
    const fact = this.signs.of(hint ?? gap, relation === ">");
    if (!fact)
      throw new Undecided(
        'no certificate was found: write the difference of the sides after "as", in squares and terms whose sign is known',
      );
    return valueKey(gap) === valueKey(fact.value)
      ? fact
      : rules.add(fact, this.vanishing(algebra.subtract(gap, fact.value)));
  }
}

export const guideFor: GuideMaker = (...all) => new Search(...all);
