// Checks that shapes fit at every size, and that whole numbers stand where they are needed.
// It also settles all that depends on shapes, so that no later step has to work them out.

import { spend } from "../limits.js";
import {
  ONE,
  SCALAR,
  isOne,
  isSameSize,
  isScalar,
  resolved,
  shapeText,
  sizeProduct,
  sizeSum,
} from "./sizes.js";
import type { Shape, Size, SizeValues } from "./sizes.js";
import type {
  Blocks,
  Body,
  Comparison,
  Condition,
  Expression,
  Meaning,
  Operator,
} from "./syntax.js";

/** A scalar is a 1 x 1 matrix. */
interface Sort extends Shape {
  readonly isWhole: boolean;
}

interface Sorted {
  readonly node: Expression;
  readonly sort: Sort;
}

type Locals = ReadonlyMap<string, Sort>;

const WHOLE: Sort = { ...SCALAR, isWhole: true };
const real = ({ rows, cols }: Shape): Sort => ({ rows, cols, isWhole: false });
const REAL = real(SCALAR);

export const wholeLocals = (names: readonly string[]): Locals =>
  new Map(names.map((name) => [name, WHOLE]));

const isNought = (node: Expression): boolean => node.kind === "number" && node.value === 0n;

/** The number 0 stands for a matrix of zeros too. */
const widened = (own: Sorted, shape: Shape): Sorted =>
  isNought(own.node) && !isScalar(shape)
    ? { node: { kind: "zero", shape }, sort: real(shape) }
    : own;

function requireFit(holds: boolean, message: string): void {
  if (!holds) throw new Error(`the shapes do not fit: ${message}`);
}

function requireScalar(a: Shape): Sort {
  requireFit(isScalar(a), `${shapeText(a)} is not a scalar`);
  return REAL;
}

function requireWhole({ isWhole }: Sort): Sort {
  if (!isWhole)
    throw new Error(
      "an index, an exponent or a condition must be made of whole numbers, with +, - and *",
    );
  return REAL;
}

export class Sorts {
  /** The bodies of `let`s, by their name and the sorts of their arguments. */
  private readonly lets = new Map<string, { meaning: Body; sort: Sort }>();
  private readonly sides = new WeakMap<Comparison, Sort>();

  constructor(
    private readonly names: ReadonlyMap<string, Meaning>,
    private readonly sizes: () => SizeValues,
  ) {}

  private fits(a: Size, b: Size): boolean {
    return isSameSize(resolved(a, this.sizes()), resolved(b, this.sizes()));
  }

  requireSquare(a: Shape): Sort {
    requireFit(this.fits(a.rows, a.cols), `${shapeText(a)} is not square`);
    return real(a);
  }

  private common(a: Sort, b: Sort): Sort {
    const isSame = this.fits(a.rows, b.rows) && this.fits(a.cols, b.cols);
    requireFit(isSame, `${shapeText(a)} against ${shapeText(b)}`);
    return { ...a, isWhole: a.isWhole && b.isWhole };
  }

  private product(a: Sort, b: Sort): Sort {
    if (isScalar(a) || isScalar(b))
      return { ...(isScalar(a) ? b : a), isWhole: a.isWhole && b.isWhole };
    requireFit(this.fits(a.cols, b.rows), `${shapeText(a)} times ${shapeText(b)}`);
    return real({ rows: a.rows, cols: b.cols });
  }

  private operation(operator: Operator, a: Sort, b: Sort): Sort {
    // prettier-ignore
    switch (operator) {
      case "+": case "-": return this.common(a, b);
      case "*": return this.product(a, b);
      case "/": return this.product(a, requireScalar(b));
      case "^": return this.product(this.requireSquare(a), requireWhole(b));
      case "neg": return a;
      case "'": return { ...a, rows: a.cols, cols: a.rows };
      case "kron": return real({ rows: sizeProduct([a.rows, b.rows]), cols: sizeProduct([a.cols, b.cols]) });
      case "vec": return real({ rows: sizeProduct([a.rows, a.cols]), cols: ONE });
      case "inv": return this.requireSquare(a);
      case "det": case "trace": return { ...this.requireSquare(a), ...SCALAR };
      case "log": return requireScalar(a);
      case "cosq": return requireWhole(a);
    }
  }

  of(node: Expression, locals: Locals): Sorted {
    spend();
    const of = (part: Expression): Sorted => this.of(part, locals);
    switch (node.kind) {
      case "number":
        return { node, sort: WHOLE };
      case "identity":
        return { node, sort: real({ rows: node.size, cols: node.size }) };
      case "operation": {
        const args = node.args.map(of);
        const sort = this.operation(node.operator, args[0].sort, args[1]?.sort);
        return { node: { ...node, args: args.map((arg) => arg.node) }, sort };
      }
      case "blocks":
        return this.blocks(node, locals);
      case "if": {
        const condition = this.condition(node.condition, locals);
        const { args, sort } = this.alike(node.args, locals);
        return { node: { kind: "if", condition, args }, sort };
      }
      case "sum": {
        const [first, last] = [node.first, node.last].map(of);
        for (const { sort } of [first, last]) requireWhole(sort);
        const body = this.of(node.body, new Map([...locals, [node.index, WHOLE]]));
        const shape = real(body.sort);
        return {
          node: { ...node, first: first.node, last: last.node, body: body.node, shape },
          sort: shape,
        };
      }
      case "call":
      case "unfold": {
        const sort = locals.get(node.name);
        return sort ? { node, sort } : this.call(node.kind, node.name, node.args.map(of));
      }
      default:
        throw new TypeError("an expression is settled only once");
    }
  }

  scalar(node: Expression, locals: Locals): Expression {
    const own = this.of(node, locals);
    requireScalar(own.sort);
    return own.node;
  }

  /** Two expressions of one shape. */
  private alike(nodes: readonly Expression[], locals: Locals): { args: Expression[]; sort: Sort } {
    const [first, second] = nodes.map((node) => this.of(node, locals));
    const [a, b] = [widened(first, second.sort), widened(second, first.sort)];
    return { args: [a.node, b.node], sort: this.common(a.sort, b.sort) };
  }

  comparison(read: Comparison, locals: Locals): Comparison {
    const { args, sort } = this.alike([read.left, read.right], locals);
    if (read.relation === "!=") requireScalar(sort);
    else if (read.relation !== "==") this.requireSquare(sort);
    const comparison = { ...read, left: args[0], right: args[1] };
    this.sides.set(comparison, sort);
    return comparison;
  }

  /** An expression with the shape of a settled comparison's sides. */
  like(comparison: Comparison, node: Expression, locals: Locals): Expression {
    const sides = this.sides.get(comparison) as Sort;
    const own = widened(this.of(node, locals), sides);
    this.common(sides, own.sort);
    return own.node;
  }

  condition(read: Condition, locals: Locals): Condition {
    if (read.kind !== "comparison")
      return { ...read, parts: read.parts.map((part) => this.condition(part, locals)) };
    const comparison = this.comparison(read, locals);
    requireWhole(this.sides.get(comparison) as Sort);
    return comparison;
  }

  private blocks({ rows: written, isList }: Blocks, locals: Locals): Sorted {
    let rows = written.map((row) => row.map((entry) => this.of(entry, locals)));
    const isPlain = (all: Sorted[]): boolean => all.every(({ sort }) => isScalar(sort));
    if (isList && isPlain(rows[0])) rows = rows[0].map((entry) => [entry]);
    for (const entry of written.flat()) {
      if (entry.kind !== "blocks" || !entry.isList || entry.rows[0].length === 1) continue;
      if (isPlain(entry.rows[0].map((node) => this.of(node, locals))))
        throw new Error("inside a matrix, write a column as [a; b] and a row as [a; b]'");
    }
    const sideOf = (line: Sorted[], side: keyof Shape): Size | undefined => {
      const [first, ...others] = line.filter(({ node }) => !isNought(node)).map(({ sort }) => sort);
      for (const other of others)
        requireFit(
          this.fits(first[side], other[side]),
          `${shapeText(first)} ${side === "rows" ? "beside" : "above"} ${shapeText(other)}`,
        );
      return first?.[side];
    };
    const heights = rows.map((row) => sideOf(row, "rows"));
    const widths = rows[0].map((_, j) =>
      sideOf(
        rows.map((row) => row[j]),
        "cols",
      ),
    );
    const hasMatrix = (sides: (Size | undefined)[]): boolean =>
      sides.some((side) => side && !isOne(side));
    if (
      (heights.includes(undefined) && hasMatrix(widths)) ||
      (widths.includes(undefined) && hasMatrix(heights))
    )
      throw new Error("a whole row or column of 0s does not show its size: write 0 * a matrix");
    const shapeAt = (i: number, j: number): Shape => ({
      rows: heights[i] ?? ONE,
      cols: widths[j] ?? ONE,
    });
    return {
      node: {
        kind: "blocks",
        rows: rows.map((row, i) => row.map((entry, j) => widened(entry, shapeAt(i, j)).node)),
      },
      sort: real({
        rows: sizeSum(heights.map((_, i) => shapeAt(i, 0).rows)),
        cols: sizeSum(widths.map((_, j) => shapeAt(0, j).cols)),
      }),
    };
  }

  private call(kind: "call" | "unfold", name: string, sorted: readonly Sorted[]): Sorted {
    const meaning = this.names.get(name) as Meaning;
    const [args, sorts] = [sorted.map(({ node }) => node), sorted.map(({ sort }) => sort)];
    if (meaning.kind === "let") {
      const { parameters } = meaning;
      const key = `${name} ${sorts.map((sort) => (sort.isWhole ? "whole" : shapeText(sort)))}`;
      let known = this.lets.get(key);
      if (!known) {
        const { node, sort } = this.of(
          meaning.body,
          new Map(parameters.map((each, k) => [each, sorts[k]])),
        );
        this.lets.set(key, (known = { meaning: { parameters, body: node }, sort }));
      }
      return { node: { kind: "let", meaning: known.meaning, args }, sort: known.sort };
    }
    sorts.forEach(requireWhole);
    const node = { kind, name, args };
    if (meaning.kind === "fact")
      return { node, sort: real(this.sides.get(meaning.statement.comparison) as Sort) };
    if (meaning.kind === "matrix") return { node, sort: real(meaning.shape) };
    return { node, sort: meaning.kind === "size" || meaning.kind === "integer" ? WHOLE : REAL };
  }
}
