// Whether an instance meets every assumption. Only an instance that passes here can refute a claim,
// or show that the assumptions of a proof do not contradict each other.

import { requireProof } from "../kernel/decide.js";
import type { GuideMaker } from "../kernel/guide.js";
import { fixedSize } from "../language/sizes.js";
import { compared, hasProperty, numeral, operation } from "../language/syntax.js";
import type {
  Assumptions,
  Body,
  Claim,
  Condition,
  Expression,
  Property,
  Statement,
  Theory,
} from "../language/syntax.js";
import { attempt } from "../limits.js";
import type { Enclosure } from "./enclosures.js";
import { Evaluator, toInteger, wholeLocals } from "./evaluate.js";
import * as exact from "./exact.js";
import type { Exact } from "./exact.js";
import { cellKey, choice, literal, tailAt } from "./instance.js";
import type { Instance } from "./instance.js";
import { pointsOf } from "./ranges.js";

/** A range with more points is not walked through: the kernel proves the assumption instead. */
export const MOST_POINTS = 2000;

export interface Counterexample extends Instance {
  readonly left: Enclosure;
  readonly right: Enclosure;
}

const PROPERTIES: Record<Property, (value: Exact) => boolean> = {
  symmetric: exact.isSymmetric,
  semidefinite: (a) => exact.isSemidefinite(a),
  positive: (a) => exact.isSemidefinite(a, true),
  invertible: (a) => exact.eliminate(a).inverse !== undefined,
  // Its value at -h is looked up at h.
  even: () => true,
};

export const hasProperties = ({ properties }: Assumptions, name: string, value: Exact): boolean =>
  properties.every((each) => each.name !== name || PROPERTIES[each.property](value));

export class Check {
  private readonly evaluator: Evaluator;

  constructor(
    private readonly theory: Theory,
    private readonly claim: Claim,
    private readonly instance: Instance,
    private readonly guideFor: GuideMaker,
  ) {
    this.evaluator = new Evaluator(theory, (name, given) => {
      const args = this.isEven(name) ? given.map(Math.abs) : given;
      const [cell, tail] = [instance.cells.get(cellKey(name, args)), instance.tails.get(name)];
      if (!cell && !tail) throw new exact.NoValue();
      return (
        cell?.value ??
        this.evaluator.value(tailAt(tail as NonNullable<typeof tail>, args.map(numeral)), new Map())
      );
    });
  }

  private isEven(name: string): boolean {
    return hasProperty(this.claim.assumptions, name, "even");
  }

  private get locals(): Map<string, Exact> {
    const { cells } = this.instance;
    return new Map(
      this.claim.parameters.map((name) => [name, (cells.get(name) as { value: Exact }).value]),
    );
  }

  /** Whether the value is of the kind that the name was declared to have. */
  private suits(name: string, value: Exact): boolean {
    const { assumptions, parameters } = this.claim;
    const meaning = parameters.includes(name)
      ? ({ kind: "integer" } as const)
      : this.theory.names.get(name);
    if (meaning?.kind === "size" || meaning?.kind === "integer")
      return (
        exact.isScalar(value) &&
        value[0][0].d === 1n &&
        (meaning.kind === "integer" || value[0][0].gt(0))
      );
    const sides =
      meaning?.kind === "matrix" ? [meaning.shape.rows, meaning.shape.cols] : [1, 1].map(fixedSize);
    const [rows, cols] = sides.map((size) => this.evaluator.size(size));
    return (
      value.length === rows &&
      value.every(({ length }) => length === cols) &&
      hasProperties(assumptions, name, value)
    );
  }

  /** The statement with the instance's values written into it. Names that it leaves open stay as they are. */
  private written({ range, comparison, ...rest }: Statement): Claim {
    const { cells, tails } = this.instance;
    const bodies = new Map<Body, Body>();
    const ofCondition = <T extends Condition>(node: T, locals: readonly string[]): T =>
      node.kind === "comparison"
        ? { ...node, left: of(node.left, locals), right: of(node.right, locals) }
        : { ...node, parts: node.parts.map((part) => ofCondition(part, locals)) };
    const ofCall = (name: string, given: readonly Expression[]): Expression => {
      const args = given.map((k) =>
        this.isEven(name) ? choice([compared(k, ">=", numeral(0))], k, operation("neg", k)) : k,
      );
      const tail = tails.get(name);
      return [...cells.values()]
        .filter((cell) => cell.name === name)
        .reduce<Expression>(
          (otherwise, cell) =>
            choice(
              args.map((k, at) => compared(k, "==", numeral(cell.args[at]))),
              literal(cell.value),
              otherwise,
            ),
          tail ? tailAt(tail, args) : { kind: "call", name, args },
        );
    };
    const of = (node: Expression, locals: readonly string[]): Expression => {
      const part = (each: Expression): Expression => of(each, locals);
      if (node.kind === "blocks") return { ...node, rows: node.rows.map((row) => row.map(part)) };
      if (node.kind === "sum")
        return {
          ...node,
          first: part(node.first),
          last: part(node.last),
          body: of(node.body, [...locals, node.index]),
        };
      if (!("args" in node)) return node;
      const args = node.args.map(part);
      if (node.kind === "call") return locals.includes(node.name) ? node : ofCall(node.name, args);
      if (node.kind === "if")
        return { ...node, args, condition: ofCondition(node.condition, locals) };
      if (node.kind !== "let") return { ...node, args };
      const { parameters, body } = node.meaning;
      if (!bodies.has(node.meaning))
        bodies.set(node.meaning, { parameters, body: of(body, parameters) });
      return { ...node, args, meaning: bodies.get(node.meaning) as Body };
    };
    const sizes = [...cells.values()]
      .filter(
        ({ name }) =>
          this.theory.names.get(name)?.kind === "size" && !this.claim.parameters.includes(name),
      )
      .map(({ name, value }) => [name, fixedSize(toInteger(value))] as const);
    return {
      ...rest,
      range: ofCondition(range, rest.parameters),
      comparison: ofCondition(comparison, rest.parameters),
      assumptions: {
        properties: this.claim.assumptions.properties,
        statements: [],
        sizes: new Map(sizes),
      },
    };
  }

  private meets(statement: Statement): boolean {
    const { evaluator, theory, guideFor } = this;
    const { points, isWhole } = pointsOf(evaluator, statement, MOST_POINTS);
    if (isWhole)
      return points.every((point) =>
        evaluator.holds(statement.comparison, wholeLocals(statement.parameters, point)),
      );
    return (
      attempt(
        () => (
          requireProof(theory, this.written(statement), new Set(), { isEntrywise: true, guideFor }),
          true
        ),
      ) ?? false
    );
  }

  /** Names that have no value here are in no assumption but a property, which some value has. Throws `NoValue`. */
  isWitness(): boolean {
    const { claim, instance } = this;
    const isKept = (name: string): boolean =>
      hasProperty(claim.assumptions, name, "positive", "semidefinite", "invertible");
    return (
      [...instance.cells].every(
        ([key, { name, args, value }]) => key === cellKey(name, args) && this.suits(name, value),
      ) &&
      [...instance.tails].every(
        ([name, { value, growth }]) =>
          this.suits(name, value) && (growth.isPositive || !isKept(name)),
      ) &&
      claim.assumptions.statements.every((statement) => this.meets(statement)) &&
      this.evaluator.holds(claim.range, this.locals) === true
    );
  }

  /** Throws `NoValue`. */
  counterexample(): Counterexample | undefined {
    const { evaluator, claim } = this;
    if (!this.isWitness() || evaluator.holds(claim.comparison, this.locals) !== false)
      return undefined;
    const [left, right] = [claim.comparison.left, claim.comparison.right].map((side) =>
      evaluator.value(side, this.locals),
    );
    return { cells: this.instance.cells, tails: this.instance.tails, left, right };
  }
}
