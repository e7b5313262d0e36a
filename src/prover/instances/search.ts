// Tries a claim at exact instances that meet its assumptions, the small ones first.

import { fraction } from "mathjs";
import type { Fraction } from "mathjs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { hasProperty } from "../language/syntax.js";
import type { Assumptions, Claim, Meaning, Statement, Theory } from "../language/syntax.js";
import { Exhausted } from "../limits.js";
import { Evaluator, ofInteger } from "./evaluate.js";
import type { Locals } from "./evaluate.js";
import * as exact from "./exact.js";
import type { Exact } from "./exact.js";

const MOST_ATTEMPTS = 1500;
/** An assumption with parameters is checked for all values within this reach, and must end inside it. */
const REACH = 40;

/** Values by name, such as "A" or "gamma(2)", at which the claim's sides are `left` and `right`. */
export interface Counterexample {
  readonly values: ReadonlyMap<string, Exact>;
  readonly left: Exact;
  readonly right: Exact;
}

type Draw = (least: number, most: number) => number;

/** An instance whose values are drawn as they are asked for. They spread wider at each attempt. */
class RandomInstance {
  readonly values = new Map<string, Exact>();
  readonly evaluator: Evaluator;

  constructor(
    private readonly theory: Theory,
    private readonly assumptions: Assumptions,
    private readonly draw: Draw,
    private readonly attempt: number,
  ) {
    this.evaluator = new Evaluator(theory, (name, args) => this.valueOf(name, args));
  }

  /** From 0. */
  private magnitude(): number {
    return this.draw(0, Math.min(this.attempt, 1) + Math.floor(Math.sqrt(this.attempt) / 2.5));
  }

  integer(): Exact {
    return ofInteger(this.magnitude() * (this.draw(0, 3) === 0 ? -1 : 1));
  }

  private real(): Fraction {
    const reach = this.attempt < 8 ? 3 : 3 * 10 ** Math.max(0, this.draw(-4, 4));
    return fraction(
      this.draw(-reach, reach),
      this.attempt < 8 ? 1 : this.draw(1, this.draw(0, 4) === 0 ? 10 * reach : 4),
    );
  }

  private fresh(name: string): Exact {
    const meaning = this.theory.names.get(name) as Meaning;
    const has = (...any: Parameters<typeof hasProperty>[2][]): boolean =>
      hasProperty(this.assumptions, name, ...any);
    if (meaning.kind === "size") return ofInteger(1 + this.magnitude());
    if (meaning.kind === "integer") return this.integer();
    if (meaning.kind !== "matrix")
      return [[has("positive") ? this.real().abs().add(fraction(1, 4)) : this.real()]];
    const [rows, cols] = [meaning.shape.rows, meaning.shape.cols].map((size) =>
      this.evaluator.size(size),
    );
    const any = exact.tabulate(rows, cols, () => fraction(this.draw(-3, 3)));
    if (!has("semidefinite", "positive"))
      return has("symmetric") ? exact.add(any, exact.transpose(any)) : any;
    return exact.add(
      exact.multiply(any, exact.transpose(any)),
      exact.scale(fraction(has("positive") ? 1 : 0), exact.identity(rows)),
    );
  }

  private valueOf(name: string, given: readonly number[]): Exact {
    const args = hasProperty(this.assumptions, name, "even") ? given.map(Math.abs) : given;
    const key = args.length > 0 ? `${name}(${args.join(", ")})` : name;
    const value = this.values.get(key) ?? this.fresh(name);
    this.values.set(key, value);
    return value;
  }

  private meets(statement: Statement, locals: Locals = new Map()): boolean {
    const { parameters, range, comparison } = statement;
    const name = parameters[locals.size];
    if (name === undefined) {
      if (!this.evaluator.holds(range, locals)) return true;
      return (
        [...locals.values()].every(([[value]]) => value.abs().lt(REACH)) &&
        this.evaluator.holds(comparison, locals)
      );
    }
    for (let k = -REACH; k <= REACH; k++) {
      if (!this.meets(statement, new Map([...locals, [name, ofInteger(k)]]))) return false;
    }
    return true;
  }

  meetsAssumptions(): boolean {
    const { statements, invertible } = this.assumptions;
    return (
      statements.every((each) => this.meets(each)) &&
      invertible.every((node) => exact.eliminate(this.evaluator.value(node, new Map())).inverse)
    );
  }
}

export interface Search {
  /** The instances that met the assumptions, and at which the claim held. */
  readonly held: number;
  readonly counterexample?: Counterexample;
  /** Whether a limit ended the search. */
  readonly wasCut?: boolean;
}

/** Stops at a counterexample, or once the claim has held at `enough` instances. */
export function search(theory: Theory, claim: Claim, enough: number, seed = 1): Search {
  const generator = xoroshiro128plus(seed);
  const draw: Draw = (least, most) => uniformInt(generator, least, most);
  const { parameters, range, comparison } = claim;
  let held = 0;
  for (let attempt = 0; attempt < MOST_ATTEMPTS && held < enough; attempt++) {
    const instance = new RandomInstance(theory, claim.assumptions, draw, attempt);
    const { evaluator } = instance;
    const locals = new Map(parameters.map((name) => [name, instance.integer()]));
    try {
      if (!evaluator.holds(range, locals) || !instance.meetsAssumptions()) continue;
      if (evaluator.holds(comparison, locals)) held++;
      else {
        const [left, right] = [comparison.left, comparison.right].map((side) =>
          evaluator.value(side, locals),
        );
        const order = [...theory.names.keys()];
        const place = (key: string): number => order.indexOf(key.split("(")[0]);
        const values = new Map([
          ...[...instance.values].sort(([a], [b]) => place(a) - place(b)),
          ...locals,
        ]);
        return { held, counterexample: { values, left, right } };
      }
    } catch (error) {
      if (error instanceof Exhausted || error instanceof RangeError) return { held, wasCut: true };
      if (!(error instanceof exact.NoValue)) throw error;
    }
  }
  return { held };
}
