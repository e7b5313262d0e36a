// The value of an expression at one instance, straight from the definitions.

import { fraction } from "../fractions.js";
import type { Size } from "../language/sizes.js";
import { difference } from "../language/syntax.js";
import type {
  Body,
  Condition,
  Expression,
  Meaning,
  Operator,
  Sum,
  Theory,
} from "../language/syntax.js";
import { Exhausted, spend } from "../limits.js";
import * as enclosures from "./enclosures.js";
import { rearranged } from "./enclosures.js";
import type { Enclosure } from "./enclosures.js";
import * as exact from "./exact.js";
import type { Exact } from "./exact.js";

/** The value of a declared name, at these arguments if it takes any. A scalar is 1 x 1. */
export type Lookup = (name: string, args: readonly number[]) => Exact;

export type Locals = ReadonlyMap<string, Enclosure>;

export function toInteger([[value]]: Exact): number {
  if (!Number.isSafeInteger(value.valueOf())) throw new Exhausted("an index is too large");
  return value.valueOf();
}

export const wholeLocals = (names: readonly string[], point: readonly number[]): Locals =>
  new Map(names.map((name, k) => [name, exact.ofInteger(point[k])]));

const add = (a: Enclosure, b: Enclosure): Enclosure => rearranged(exact.add(a, b), a, b);
const negative = (a: Enclosure): Enclosure => rearranged(exact.scale(fraction(-1), a), a);
const multiply = (a: Enclosure, b: Enclosure): Enclosure =>
  enclosures.product(exact.multiply(a, b), a, b);

function power(a: Enclosure, exponent: number): Enclosure {
  if (exponent < 0) return power(enclosures.inverse(a), -exponent);
  if (exponent < 2) return exponent === 0 ? exact.identity(a.length) : a;
  const half = power(a, Math.floor(exponent / 2));
  return exponent % 2 === 0 ? multiply(half, half) : multiply(multiply(half, half), a);
}

const OPERATIONS: Record<Operator, (a: Enclosure, b: Enclosure) => Enclosure> = {
  "+": add,
  "-": (a, b) => add(a, negative(b)),
  neg: negative,
  "*": multiply,
  "/": (a, b) => multiply(a, enclosures.inverse(b)),
  "^": (a, b) => power(a, toInteger(b)),
  "'": (a) => rearranged(exact.transpose(a), a),
  kron: (a, b) => enclosures.product(exact.kronecker(a, b), a, b),
  vec: (a) => rearranged(exact.vec(a), a),
  trace: (a) => rearranged(exact.trace(a), ...a.map(() => a)),
  inv: enclosures.inverse,
  det: enclosures.determinant,
  log: enclosures.logarithm,
  cosq: (a) => exact.ofInteger([1, 0, -1, 0][Math.abs(toInteger(a)) % 4]),
};

export class Evaluator {
  private readonly known = new Map<Body, Map<string, Enclosure>>();

  constructor(
    private readonly theory: Theory,
    readonly lookup: Lookup,
  ) {}

  size({ terms }: Size): number {
    const times = (product: number, name: string): number =>
      product * toInteger(this.lookup(name, []));
    return terms.reduce((sum, { factor, names }) => sum + names.reduce(times, factor), 0);
  }

  value(node: Expression, locals: Locals): Enclosure {
    spend();
    const value = (part: Expression): Enclosure => this.value(part, locals);
    switch (node.kind) {
      case "number":
        return exact.ofInteger(node.value);
      case "operation": {
        const [a, b] = node.args.map(value);
        return OPERATIONS[node.operator](a, b);
      }
      case "identity":
        return exact.identity(this.size(node.size));
      case "zero":
        return exact.tabulate(
          this.size(node.shape.rows),
          this.size(node.shape.cols),
          () => exact.ZERO,
        );
      case "blocks": {
        const rows = node.rows.map((row) => row.map(value));
        return rearranged(exact.blocks(rows), ...rows.flat());
      }
      case "if":
        return value(node.args[this.holds(node.condition, locals) ? 0 : 1]);
      case "sum":
        return this.sum(node, locals);
      case "let":
        return this.apply(node.meaning, node.args.map(value));
      default: {
        const meaning = this.theory.names.get(node.name) as Meaning;
        const local = locals.get(node.name);
        if (local) return local;
        const args = node.args.map(value);
        return "body" in meaning
          ? this.apply(meaning, args)
          : this.lookup(node.name, args.map(toInteger));
      }
    }
  }

  /** It is `undefined` if logarithms leave the two sides too close to tell. */
  holds(condition: Condition, locals: Locals): boolean | undefined {
    if (condition.kind === "comparison")
      return enclosures.compares(this.value(difference(condition), locals), condition.relation);
    return condition.parts[condition.kind === "and" ? "every" : "some"]((part) =>
      this.holds(part, locals),
    );
  }

  private sum(node: Sum, locals: Locals): Enclosure {
    const [first, last] = [node.first, node.last].map((end) => toInteger(this.value(end, locals)));
    let total: Enclosure | undefined;
    for (let k = first; k <= last; k++) {
      const term = this.value(node.body, new Map([...locals, [node.index, exact.ofInteger(k)]]));
      total = total ? add(total, term) : term;
    }
    return total ?? this.value({ kind: "zero", shape: node.shape }, locals);
  }

  private apply(meaning: Body, args: readonly Enclosure[]): Enclosure {
    const known = this.known.get(meaning) ?? new Map<string, Enclosure>();
    this.known.set(meaning, known);
    const key = JSON.stringify(
      args.map((arg) =>
        [[enclosures.radiusOf(arg)], ...arg].map((row) => row.map((entry) => entry.toFraction())),
      ),
    );
    const value =
      known.get(key) ??
      this.value(meaning.body, new Map(meaning.parameters.map((each, k) => [each, args[k]])));
    known.set(key, value);
    return value;
  }
}
