// The value of an expression at one instance, straight from the definitions.

import { fraction } from "mathjs";
import { Sorts, WHOLE } from "../language/sorts.js";
import { difference } from "../language/syntax.js";
import type {
  Comparison,
  Condition,
  Expression,
  Meaning,
  Operator,
  Size,
  Sum,
  Theory,
} from "../language/syntax.js";
import { spend } from "../limits.js";
import * as exact from "./exact.js";
import type { Exact } from "./exact.js";

/** The value of a declared name, at these arguments if it takes any. A scalar is 1 x 1. */
export type Instance = (name: string, args: readonly number[]) => Exact;

export type Locals = ReadonlyMap<string, Exact>;

export const ofInteger = (value: number | bigint): Exact => [[fraction(BigInt(value))]];

function toInteger([[value]]: Exact): number {
  if (!Number.isSafeInteger(value.valueOf())) spend(Infinity);
  return value.valueOf();
}

const OPERATIONS: Record<Operator, (a: Exact, b: Exact) => Exact> = {
  "+": exact.add,
  "-": (a, b) => exact.add(a, exact.scale(fraction(-1), b)),
  neg: (a) => exact.scale(fraction(-1), a),
  "*": exact.multiply,
  "/": (a, b) => exact.multiply(a, exact.inverse(b)),
  "^": (a, b) => exact.power(a, toInteger(b)),
  "'": exact.transpose,
  kron: exact.kronecker,
  inv: exact.inverse,
  det: (a) => [[exact.eliminate(a).determinant]],
  cosq: (a) => ofInteger([1, 0, -1, 0][Math.abs(toInteger(a)) % 4]),
};

export class Evaluator {
  private readonly known = new Map<string, Exact>();

  constructor(
    private readonly theory: Theory,
    private readonly instance: Instance,
  ) {}

  size({ factor, names }: Size): number {
    return names.reduce((product, name) => product * toInteger(this.instance(name, [])), factor);
  }

  value(node: Expression, locals: Locals): Exact {
    spend();
    const value = (part: Expression): Exact => this.value(part, locals);
    switch (node.kind) {
      case "number":
        return ofInteger(node.value);
      case "operation": {
        const [a, b] = node.args.map(value);
        return OPERATIONS[node.operator](a, b);
      }
      case "identity":
        return exact.identity(this.size(node.size));
      case "entries":
        return node.rows.map((row) => row.map((entry) => value(entry)[0][0]));
      case "if":
        return value(node.args[this.holds(node.condition, locals) ? 0 : 1]);
      case "sum":
        return this.sum(node, locals);
      default:
        return locals.get(node.name) ?? this.call(node.name, node.args.map(value));
    }
  }

  holds(condition: Condition, locals: Locals): boolean {
    if (condition.kind === "comparison") return this.compares(condition, locals);
    return condition.parts[condition.kind === "and" ? "every" : "some"]((part) =>
      this.holds(part, locals),
    );
  }

  private compares(comparison: Comparison, locals: Locals): boolean {
    const gap = this.value(difference(comparison), locals);
    const { relation } = comparison;
    if (relation === "==" || relation === "!=") return exact.isZero(gap) === (relation === "==");
    return exact.isSemidefinite(gap) && (relation === ">=" || !exact.isZero(gap));
  }

  private sum(node: Sum, locals: Locals): Exact {
    const [first, last] = [node.first, node.last].map((end) => toInteger(this.value(end, locals)));
    let total: Exact | undefined;
    for (let k = first; k <= last; k++) {
      const term = this.value(node.body, new Map([...locals, [node.index, ofInteger(k)]]));
      total = total ? exact.add(total, term) : term;
    }
    if (total) return total;
    // An empty sum has only its shape. That of a local matrix is not at hand, so then it has no value here.
    if ([...locals.values()].some((each) => each.flat().length > 1)) throw new exact.NoValue();
    const { rows, cols } = new Sorts(this.theory.names).of(
      node,
      new Map([...locals.keys()].map((name) => [name, WHOLE])),
    );
    return exact.tabulate(this.size(rows), this.size(cols), () => exact.ZERO);
  }

  call(name: string, args: readonly Exact[]): Exact {
    const meaning = this.theory.names.get(name) as Meaning;
    if (!("body" in meaning)) return this.instance(name, args.map(toInteger));
    const key = `${name}${JSON.stringify(args.map((arg) => arg.map((row) => row.map((entry) => entry.toFraction()))))}`;
    const value =
      this.known.get(key) ??
      this.value(meaning.body, new Map(meaning.parameters.map((each, k) => [each, args[k]])));
    this.known.set(key, value);
    return value;
  }
}
