// Brings an expression to its normal form, in one case of a claim.

import { countOf, namedSize, resolved } from "../language/sizes.js";
import type { Shape, Size } from "../language/sizes.js";
import { difference, hasProperty } from "../language/syntax.js";
import type {
  Assumptions,
  Body,
  Condition,
  Definition,
  Expression,
  Meaning,
  Operator,
  Property,
  Relation,
  Statement,
  Sum,
  Theory,
} from "../language/syntax.js";
import { Undecided, attempt, spend } from "../limits.js";
import * as entries from "./entries.js";
import type { Rational, Words } from "./forms.js";
import type { Guide, GuideMaker, Origin } from "./guide.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import { Operations } from "./operations.js";
import { quarterCosine } from "./powers.js";
import * as rational from "./rational.js";
import { Rules } from "./rules.js";
import { valueAt } from "./sums.js";
import * as values from "./values.js";
import type { Value } from "./values.js";
import * as words from "./words.js";

/** A sum with at most this many terms is written out. */
const MOST_WRITTEN_OUT = 64;

/** Where an expression stands: its local names, and what is known of the whole numbers there. */
export interface Place {
  readonly locals: ReadonlyMap<string, Value>;
  readonly context: Context;
}

export interface Setting {
  readonly theory: Theory;
  readonly assumptions: Assumptions;
  /** Whether a matrix whose sizes are numbers is taken entry by entry. */
  readonly isEntrywise: boolean;
  /** The values that this case gives to some sizes and integers. */
  readonly bindings: ReadonlyMap<string, Linear>;
  readonly guideFor: GuideMaker;
}

export const bound = (names: readonly string[], args: readonly Value[]): Map<string, Value> =>
  new Map(names.map((name, k) => [name, args[k]]));

export class Interpreter {
  /** What is known outside every sum. */
  context: Context = [];
  readonly operations: Operations = new Operations({
    context: () => this.context,
    valueOfSize: (name) => this.wholeNumber(name),
    inverse: (a) => this.inverse(a),
    met: (made) => this.guide.met(made),
    needsNonzero: (r) => this.guide.needsNonzero(r),
  });
  readonly rules: Rules = new Rules(this.operations, {
    context: () => this.context,
    instance: (statement, args, context) =>
      this.instance(statement, args, [...this.context, ...context]),
    declared: (name, args) => this.declared(name, args),
    isOfExpression: (value) => this.computed.has(value),
  });
  readonly guide: Guide;
  /** While set, each equality that is cited counts as the 0 that it is. */
  citesAsZero = false;
  /** Called at each use of a claim or of a function from `define`, and may refuse it. */
  onUse: (used: Statement | Definition, args: readonly Linear[], context: Context) => void = (
    used,
  ) => {
    if ("comparison" in used) throw new Undecided("no claim may be cited here");
  };
  private readonly lets = new Map<Body, Value>();
  private readonly computed = new WeakSet<Value>();

  constructor(readonly setting: Setting) {
    this.guide = setting.guideFor(this.rules, this.operations, setting.assumptions);
  }

  /** Values kept before an assumption was taken in may not be in normal form after it. */
  forget(): void {
    this.lets.clear();
  }

  private noted(value: Value, origin: Origin): Value {
    this.computed.add(value);
    this.guide.saw(value, origin);
    return value;
  }

  value(node: Expression, place: Place): Value {
    spend();
    const { operations } = this;
    const value = (part: Expression): Value => this.value(part, place);
    switch (node.kind) {
      case "number":
        return rational.number(node.value);
      case "operation":
        return this.operation(node.operator, node.args.map(value));
      case "identity": {
        const [size] = this.writtenOut([node.size]) ?? [];
        return size
          ? operations.simplest(entries.identity(size))
          : operations.identity(this.size(node.size));
      }
      case "zero":
        return this.zero(node.shape);
      case "blocks":
        return operations.blocks(node.rows.map((row) => row.map(value)));
      case "let":
        return this.abbreviation(node.meaning, node.args.map(value), place);
      case "if":
        return value(node.args[this.holds(node.condition, place) ? 0 : 1]);
      case "sum":
        return this.sum(
          node,
          place,
          values.toLinear(value(node.first)),
          values.toLinear(value(node.last)),
        );
      case "call":
        return place.locals.get(node.name) ?? this.call(node.name, node.args.map(value), place);
      case "unfold": {
        const [{ parameters, body }, args] = [
          this.setting.theory.names.get(node.name) as Definition,
          node.args.map(value),
        ];
        const call = this.call(node.name, args, place);
        return this.cited(
          operations.subtract(
            call,
            this.value(body, { ...place, locals: bound(parameters, args) }),
          ),
        );
      }
    }
  }

  /** Throws `Split` if the context does not settle it. */
  holds(condition: Condition, place: Place): boolean {
    if (condition.kind !== "comparison")
      return condition.parts[condition.kind === "and" ? "every" : "some"]((part) =>
        this.holds(part, place),
      );
    const form = values.toLinear(this.value(difference(condition), place));
    const isAtLeast = (least: number): boolean =>
      linear.holds(place.context, linear.plus(form, -least));
    if (condition.relation.startsWith(">")) return isAtLeast(condition.relation === ">" ? 1 : 0);
    return (isAtLeast(0) && !isAtLeast(1)) === (condition.relation === "==");
  }

  private sum(node: Sum, place: Place, first: Linear, last: Linear): Value {
    const span = linear.minus(last, first);
    const isFixed = linear.variablesIn(span).length === 0;
    if (
      isFixed &&
      linear.coefficientOf(span, "") >= 0 &&
      linear.coefficientOf(span, "") < MOST_WRITTEN_OUT
    ) {
      const term = (k: number): Value =>
        this.value(node.body, {
          ...place,
          locals: new Map([
            ...place.locals,
            [node.index, rational.ofLinear(linear.plus(first, k))],
          ]),
        });
      return Array.from({ length: linear.coefficientOf(span, "") + 1 }, (_, k) => term(k)).reduce(
        (a, b) => this.operation("+", [a, b]),
      );
    }
    const index = linear.freshIndex();
    const k = linear.variableForm(index);
    const inner = {
      locals: new Map([...place.locals, [node.index, rational.ofLinear(k)]]),
      context: [...place.context, ...linear.between(k, first, last)],
    };
    if (!linear.holds(place.context, linear.plus(span, 1)) || linear.isImpossible(inner.context))
      return this.zero(node.shape);
    try {
      const term = this.value(node.body, inner);
      const origin = { operator: "sum", term, index, first, last, context: place.context } as const;
      return this.noted(this.operations.sum(term, index, first, last), origin);
    } catch (error) {
      if (!(error instanceof linear.Split && error.form.has(index))) throw error;
      const point = linear.solvedFor(error.form, index);
      if (!point) throw new Undecided("a condition depends on a multiple of a sum's index");
      // The first part ends at `cut`, and the form has one sign throughout each part.
      const cut = linear.coefficientOf(error.form, index) > 0 ? linear.plus(point, -1) : point;
      const isWithin = [linear.minus(last, cut), linear.plus(linear.minus(cut, first), 1)].every(
        (form) => linear.holds(place.context, form),
      );
      if (!isWithin) throw new Undecided("the range of a sum could not be split");
      return this.operation("+", [
        this.sum(node, place, first, cut),
        this.sum(node, place, linear.plus(cut, 1), last),
      ]);
    }
  }

  private size(size: Size): Size {
    return resolved(size, this.setting.assumptions.sizes);
  }

  /** The sizes as numbers, if a matrix with these sides is taken entry by entry. */
  private writtenOut(sizes: readonly Size[]): number[] | undefined {
    const counts = sizes.flatMap((size) => countOf(this.size(size)) ?? []);
    return this.setting.isEntrywise && counts.length === sizes.length ? counts : undefined;
  }

  private zero({ rows, cols }: Shape): Value {
    const counts = this.writtenOut([rows, cols]);
    return this.operations.simplest(
      counts
        ? entries.tabulate(counts[0], counts[1], () => rational.number(0))
        : words.collect({ rows: this.size(rows), cols: this.size(cols) }, []),
    );
  }

  private operation(operator: Operator, args: readonly Value[]): Value {
    if (operator === "/") return this.operation("*", [args[0], this.operation("inv", [args[1]])]);
    return this.noted(this.applied(operator, args), { operator, args });
  }

  private applied(operator: Exclude<Operator, "/">, [a, b]: readonly Value[]): Value {
    const { operations } = this;
    // prettier-ignore
    switch (operator) {
      case "+": return operations.add(a, b);
      case "-": return operations.subtract(a, b);
      case "neg": return operations.scale(rational.number(-1), a);
      case "*": return operations.multiply(a, b);
      case "^": return operations.power(a, b as Rational);
      case "'": return operations.transpose(a);
      case "kron": return operations.kronecker(a, b);
      case "vec": return operations.vec(a);
      case "inv": return operations.inverse(a);
      case "det": return operations.determinant(a);
      case "trace": return operations.trace(a);
      case "log": return this.logarithm(a as Rational);
      case "cosq": return quarterCosine(a as Rational, operations.divisors);
    }
  }

  /** A square matrix with a right inverse has no other inverse. */
  private inverse(a: Words): Value {
    const { operations } = this;
    const { value, evidence } = this.guide.inverse(a);
    words.requireSameSize(values.shapeOf(value).rows, a.cols);
    const product = operations.multiply(a, value);
    this.rules.require(evidence, "==", operations.subtract(product, operations.identity(a.rows)));
    return value;
  }

  private logarithm(a: Rational): Rational {
    const fact = attempt(() => this.guide.prove(">", a));
    if (!fact)
      throw new Undecided("it takes the logarithm of something that is not known to be positive");
    this.rules.require(fact, ">", a);
    this.rules.allowDivision(fact);
    return this.operations.logarithm(a);
  }

  private abbreviation(meaning: Body, args: readonly Value[], place: Place): Value {
    if (args.length > 0)
      return this.value(meaning.body, { ...place, locals: bound(meaning.parameters, args) });
    // It is read outside every sum, so that its value holds everywhere.
    const value =
      this.lets.get(meaning) ??
      this.value(meaning.body, { locals: new Map(), context: this.context });
    this.lets.set(meaning, value);
    return value;
  }

  private wholeNumber(name: string): Rational {
    return rational.ofLinear(this.setting.bindings.get(name) ?? linear.variableForm(name));
  }

  private call(name: string, args: readonly Value[], { context }: Place): Value {
    const meaning = this.setting.theory.names.get(name) as Meaning;
    const forms = args.map(values.toLinear);
    if (meaning.kind === "size") return this.operations.valueOfSize(this.size(namedSize(name)));
    if (meaning.kind === "integer") return this.wholeNumber(name);
    if (meaning.kind === "define") this.onUse(meaning, forms, context);
    if (meaning.kind !== "fact") return this.unknown(name, meaning, forms);
    const { statement } = meaning;
    const value = this.instance(statement, forms, context);
    if (statement.comparison.relation === "==") return this.cited(value);
    return this.noted(value, { operator: "fact", statement, args: forms, context });
  }

  /** A statement stands for its left side less its right. */
  private instance(statement: Statement, args: readonly Linear[], context: Context): Value {
    const { name, parameters, range, comparison } = statement;
    if (!this.setting.assumptions.statements.includes(statement))
      this.onUse(statement, args, context);
    const place = { locals: bound(parameters, args.map(rational.ofLinear)), context };
    if (!this.holds(range, place)) throw new Undecided(`${name} is cited outside its range`);
    return this.value(difference(comparison), place);
  }

  private cited(zero: Value): Value {
    return this.citesAsZero ? this.operations.scale(rational.number(0), zero) : zero;
  }

  private declared(name: string, args: readonly Linear[]): (readonly [Relation, Value])[] {
    const { theory, assumptions } = this.setting;
    const meaning = theory.names.get(name);
    if (!meaning || !("arity" in meaning) || meaning.arity !== args.length) return [];
    const has = (property: Property): boolean => hasProperty(assumptions, name, property);
    const value = (): Value => this.unknown(name, meaning, args);
    return [
      ...(has("positive") || has("semidefinite")
        ? [[has("positive") ? ">" : ">=", value()] as const]
        : []),
      ...(has("invertible") ? [["!=", this.operations.determinant(value())] as const] : []),
    ];
  }

  /** The value of a scalar, a function or a matrix of which only its properties are known. */
  private unknown(name: string, meaning: Meaning, args: readonly Linear[]): Value {
    const { operations } = this;
    const has = (...any: Property[]): boolean =>
      hasProperty(this.setting.assumptions, name, ...any);
    if (meaning.kind !== "matrix")
      return rational.ofAtom(
        valueAt({ name, isEven: has("even"), isPositive: has("positive") }, args),
      );
    const { rows, cols } = meaning.shape;
    const [isSymmetric, counts] = [
      has("symmetric", "semidefinite", "positive"),
      this.writtenOut([rows, cols]),
    ];
    const entry = (i: number, j: number): Rational => {
      const place = (isSymmetric && j < i ? [j, i] : [i, j]).map(linear.constantForm);
      return rational.ofAtom(
        valueAt({ name, isEven: false, isPositive: false }, [...args, ...place]),
      );
    };
    return operations.simplest(
      counts
        ? entries.tabulate(counts[0], counts[1], entry)
        : operations.named(
            name,
            { rows: this.size(rows), cols: this.size(cols) },
            args,
            isSymmetric,
          ),
    );
  }
}
