// Brings an expression to its normal form, in one case of a claim.

import { Sorts } from "../language/sorts.js";
import { difference, hasProperty } from "../language/syntax.js";
import type {
  Assumptions,
  Condition,
  Definition,
  Expression,
  Meaning,
  Operator,
  Shape,
  Size,
  Statement,
  Sum,
  Theory,
} from "../language/syntax.js";
import { Undecided, spend } from "../limits.js";
import * as entries from "./entries.js";
import * as linear from "./linear.js";
import type { Context, Linear } from "./linear.js";
import * as rational from "./rational.js";
import type { Rational } from "./rational.js";
import { freshVariable, valueAt } from "./sums.js";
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
}

export const bound = (names: readonly string[], args: readonly Value[]): Map<string, Value> =>
  new Map(names.map((name, k) => [name, args[k]]));

export class Interpreter {
  /** What is known outside every sum. */
  context: Context = [];
  readonly operations = new values.Operations(new rational.Divisors(() => this.context));
  /** While set, each equality that is cited counts as the 0 that it is. */
  citesAsZero = false;
  /** Called at each use of a fact or of a function from `define`, and may refuse it. */
  onUse: (meaning: Meaning, args: readonly Linear[], context: Context) => void = () => {};
  private readonly lets = new Map<string, Value>();

  constructor(readonly setting: Setting) {}

  /** Values kept before an assumption was taken in may not be in normal form after it. */
  forget(): void {
    this.lets.clear();
  }

  value(node: Expression, place: Place): Value {
    spend();
    const value = (part: Expression): Value => this.value(part, place);
    switch (node.kind) {
      case "number":
        return rational.number(node.value);
      case "operation":
        return this.operation(node.operator, node.args.map(value));
      case "identity":
        return values.simplest(
          this.isWrittenOut([node.size])
            ? entries.identity(node.size.factor)
            : words.identity(node.size),
        );
      case "entries":
        return values.simplest(
          node.rows.map((row) => row.map((entry) => value(entry) as Rational)),
        );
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
          values.subtract(call, this.value(body, { ...place, locals: bound(parameters, args) })),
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

  /** The place of a sum's body, for an index from `first` to `last`. */
  inside(
    { index }: Sum,
    place: Place,
    first: Linear,
    last: Linear,
    variable = freshVariable(),
  ): Place {
    const form = linear.variableForm(variable);
    const context = [...place.context, linear.minus(form, first), linear.minus(last, form)];
    return { locals: new Map([...place.locals, [index, rational.ofLinear(form)]]), context };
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
        values.add,
      );
    }
    const index = freshVariable();
    const inner = this.inside(node, place, first, last, index);
    if (!linear.holds(place.context, linear.plus(span, 1)) || linear.isImpossible(inner.context))
      return this.zeroLike(node.body, inner);
    try {
      return this.operations.sum(this.value(node.body, inner), index, first, last);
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
      return values.add(
        this.sum(node, place, first, cut),
        this.sum(node, place, linear.plus(cut, 1), last),
      );
    }
  }

  private zeroLike(node: Expression, { locals }: Place): Value {
    const { rows, cols } = new Sorts(this.setting.theory.names).of(
      node,
      new Map([...locals].map(([name, value]) => [name, values.sortOf(value)])),
    );
    const zero = this.isWrittenOut([rows, cols])
      ? entries.tabulate(rows.factor, cols.factor, () => rational.number(0))
      : words.collect({ rows, cols }, []);
    return values.simplest(zero);
  }

  private isWrittenOut(sizes: readonly Size[]): boolean {
    return this.setting.isEntrywise && sizes.every(({ names }) => names.length === 0);
  }

  private operation(operator: Operator, [a, b]: readonly Value[]): Value {
    const { operations } = this;
    // prettier-ignore
    switch (operator) {
      case "+": return values.add(a, b);
      case "-": return values.subtract(a, b);
      case "neg": return values.negate(a);
      case "*": return operations.multiply(a, b);
      case "/": return operations.multiply(a, operations.inverse(b));
      case "^": return operations.power(a, values.toLinear(b));
      case "'": return operations.transpose(a);
      case "kron": return operations.kronecker(a, b);
      case "inv": return operations.inverse(a);
      case "det": return operations.determinant(a);
      case "cosq": return operations.sums.quarterCosine(values.toLinear(a));
    }
  }

  private call(name: string, args: readonly Value[], place: Place): Value {
    const { theory, assumptions, bindings } = this.setting;
    const meaning = theory.names.get(name) as Meaning;
    if (meaning.kind === "let") {
      if (args.length > 0)
        return this.value(meaning.body, { ...place, locals: bound(meaning.parameters, args) });
      // It is read outside every sum, so that its value holds everywhere.
      const value =
        this.lets.get(name) ??
        this.value(meaning.body, { locals: new Map(), context: this.context });
      this.lets.set(name, value);
      return value;
    }
    const forms = args.map(values.toLinear);
    this.onUse(meaning, forms, place.context);
    if (meaning.kind === "fact")
      return this.fact(meaning.statement, {
        ...place,
        locals: bound(meaning.statement.parameters, args),
      });
    if (meaning.kind === "matrix") return this.matrix(name, meaning.shape, forms);
    if (meaning.kind === "size" || meaning.kind === "integer")
      return rational.ofLinear(bindings.get(name) ?? linear.variableForm(name));
    return rational.ofAtom(
      valueAt(
        {
          name,
          isEven: hasProperty(assumptions, name, "even"),
          isPositive: hasProperty(assumptions, name, "positive"),
        },
        forms,
      ),
    );
  }

  /** A fact stands for its left side less its right. */
  private fact({ name, range, comparison }: Statement, place: Place): Value {
    if (!this.holds(range, place)) throw new Undecided(`${name} is cited outside its range`);
    const value = this.value(difference(comparison), place);
    return comparison.relation === "==" ? this.cited(value) : value;
  }

  private cited(zero: Value): Value {
    return this.citesAsZero ? values.scale(rational.number(0), zero) : zero;
  }

  private matrix(name: string, { rows, cols }: Shape, forms: readonly Linear[]): Value {
    const isSymmetric = hasProperty(
      this.setting.assumptions,
      name,
      "symmetric",
      "semidefinite",
      "positive",
    );
    if (this.isWrittenOut([rows, cols])) {
      const entry = (i: number, j: number): Rational => {
        const place = (isSymmetric && j < i ? [j, i] : [i, j]).map(linear.constantForm);
        return rational.ofAtom(
          valueAt({ name, isEven: false, isPositive: false }, [...forms, ...place]),
        );
      };
      return values.simplest(entries.tabulate(rows.factor, cols.factor, entry));
    }
    const keysAt = (index: string): [string, string] => [
      `${name}(${index})`,
      `${name}(${index})${isSymmetric ? "" : "'"}`,
    ];
    const [key, transposedKey] = keysAt(forms.map(linear.linearKey).join());
    const letter = {
      key,
      transposedKey,
      rows,
      cols,
      variables: forms.flatMap(linear.variablesIn),
      member: forms[0] && { index: forms[0], keysAt },
    };
    return values.simplest(this.operations.algebra.reduce(words.wordOf([letter], rows)));
  }
}
