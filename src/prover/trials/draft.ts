// An instance whose values are drawn as they are asked for, and may be changed.

import { fraction } from "../fractions.js";
import { hasProperties } from "../instances/check.js";
import { Evaluator, wholeLocals } from "../instances/evaluate.js";
import * as exact from "../instances/exact.js";
import type { Exact } from "../instances/exact.js";
import { GROWTHS, cellKey, tailAt } from "../instances/instance.js";
import type { Cell, Instance, Tail } from "../instances/instance.js";
import { hasProperty, numeral } from "../language/syntax.js";
import type { Claim, Meaning, Property, Statement, Theory } from "../language/syntax.js";
import { Draws } from "./draws.js";

/** A cell, or the tail of a function. */
export interface Unknown {
  readonly name: string;
  readonly isWhole: boolean;
  value(): Exact;
  /** Each of these two returns a function that undoes it. */
  set(value: Exact): () => void;
  redraw(): () => void;
}

export class Draft implements Instance {
  readonly cells = new Map<string, Cell>();
  readonly tails = new Map<string, Tail>();

  constructor(
    private readonly theory: Theory,
    private readonly claim: Claim,
    private readonly draws: Draws,
  ) {}

  has(name: string, ...any: Property[]): boolean {
    return hasProperty(this.claim.assumptions, name, ...any);
  }

  private meaningOf(name: string): Meaning {
    return this.claim.parameters.includes(name)
      ? { kind: "integer" }
      : (this.theory.names.get(name) as Meaning);
  }

  private isWhole(name: string): boolean {
    return ["size", "integer"].includes(this.meaningOf(name).kind);
  }

  admits(name: string, value: Exact): boolean {
    return this.meaningOf(name).kind === "size"
      ? value[0][0].gt(0)
      : hasProperties(this.claim.assumptions, name, value);
  }

  /** An evaluator that notes the keys of the unknowns it reads. The `endless` functions are given tails. */
  reader(read = new Set<string>(), endless?: ReadonlySet<string>): Evaluator {
    const evaluator: Evaluator = new Evaluator(this.theory, (name, given) => {
      const args = this.has(name, "even") ? given.map(Math.abs) : given;
      const key = cellKey(name, args);
      const sized = args.length === 0 && this.claim.assumptions.sizes.get(name);
      if (sized) this.cells.set(key, { name, args, value: exact.ofInteger(evaluator.size(sized)) });
      else if (!this.cells.has(key)) {
        if (endless?.has(name) && !this.tails.has(name)) this.tails.set(name, this.freshTail(name));
        const tail = this.tails.get(name);
        const own = tail && evaluator.value(tailAt(tail, args.map(numeral)), new Map());
        if (own && endless) return (read.add(`${name}(*)`), own);
        const isKept = own && (this.draws.attempt % 2 === 0 || this.draws.between(0, 1) === 0);
        this.cells.set(key, { name, args, value: isKept ? own : this.fresh(name, false) });
      }
      if (!sized) read.add(key);
      return (this.cells.get(key) as Cell).value;
    });
    return evaluator;
  }

  /** The functions whose arguments change from one of these points to the next. */
  movingNames({ comparison, parameters }: Statement, points: readonly number[][]): Set<string> {
    const scratch = new Draft(this.theory, this.claim, this.draws);
    for (const [key, cell] of this.cells) scratch.cells.set(key, cell);
    const reads = points.map((point) => {
      const read = new Set<string>();
      exact.defined(() => scratch.reader(read).holds(comparison, wholeLocals(parameters, point)));
      return read;
    });
    const moving = reads.flatMap((read) =>
      [...read].filter((key) => reads.some((other) => !other.has(key))),
    );
    return new Set(moving.flatMap((key) => (key.includes("(") ? key.split("(")[0] : [])));
  }

  private freshTail(name: string): Tail {
    const isSigned = this.has(name, "positive", "semidefinite", "invertible");
    const growths = GROWTHS.filter(({ isPositive }) => isPositive || !isSigned);
    return {
      value: this.fresh(name, true),
      growth: this.draws.between(0, 1) ? growths[0] : this.draws.oneOf(growths),
    };
  }

  private fresh(name: string, isSpecial: boolean): Exact {
    const { draws } = this;
    const meaning = this.meaningOf(name);
    if (meaning.kind === "size") return exact.ofInteger(1 + draws.magnitude());
    if (meaning.kind === "integer") return exact.ofInteger(draws.integer());
    if (meaning.kind !== "matrix") {
      const real =
        isSpecial && draws.between(0, 1) ? fraction(draws.between(-2, 4), 2) : draws.real();
      return [[this.has(name, "positive") && real.lte(0) ? real.abs().add(fraction(1, 4)) : real]];
    }
    const [rows, cols] = [meaning.shape.rows, meaning.shape.cols].map((size) =>
      this.reader().size(size),
    );
    let value = draws.matrix(
      rows,
      cols,
      isSpecial || (draws.attempt > 20 && draws.between(0, 5) === 0),
    );
    if (this.has(name, "positive", "semidefinite"))
      value = Draws.semidefinite(value, this.has(name, "positive"));
    else if (this.has(name, "symmetric")) value = Draws.symmetric(value);
    while (this.has(name, "invertible") && !exact.eliminate(value).inverse)
      value = exact.add(value, exact.identity(rows));
    const isShrunk = !isSpecial && draws.attempt > 10 && draws.between(0, 2) === 0;
    return isShrunk ? exact.scale(fraction(1, draws.oneOf([2, 10, 100])), value) : value;
  }

  unknown(key: string): Unknown {
    const name = key.split("(")[0];
    const over = <T extends { value: Exact }>(
      table: Map<string, T>,
      at: string,
      fresh: () => Partial<T>,
    ): Unknown => {
      const change = (fields: Partial<T>): (() => void) => {
        const before = table.get(at) as T;
        table.set(at, { ...before, ...fields });
        return () => void table.set(at, before);
      };
      return {
        name,
        isWhole: this.isWhole(name),
        value: () => (table.get(at) as T).value,
        set: (value) => change({ value } as Partial<T>),
        redraw: () => change(fresh()),
      };
    };
    return key.endsWith("(*)")
      ? over(this.tails, name, () => this.freshTail(name))
      : over(this.cells, key, () => ({ value: this.fresh(name, this.draws.between(0, 2) > 0) }));
  }

  /** After a size or an integer has changed, nothing else is sure to fit. */
  keepOnlyWholeNumbers(): void {
    for (const [key, { name }] of this.cells)
      if (!this.isWhole(name) || this.claim.assumptions.sizes.has(name)) this.cells.delete(key);
    this.tails.clear();
  }
}
