// Checks that shapes fit at every size, and that whole numbers stand where they are needed.

import { spend } from "../limits.js";
import { SCALAR, isSameSize, isScalar, shapeText, sizeProduct } from "./syntax.js";
import type { Comparison, Condition, Expression, Meaning, Operator, Shape } from "./syntax.js";

/** A scalar is a 1 x 1 matrix. */
export interface Sort extends Shape {
  readonly isWhole: boolean;
}

export const WHOLE: Sort = { ...SCALAR, isWhole: true };
const REAL: Sort = { ...SCALAR, isWhole: false };

export type Locals = ReadonlyMap<string, Sort>;

export const wholeLocals = (names: readonly string[]): Locals =>
  new Map(names.map((name) => [name, WHOLE]));

function requireFit(holds: boolean, message: string): void {
  if (!holds) throw new Error(`the shapes do not fit: ${message}`);
}

function common(a: Sort, b: Sort): Sort {
  requireFit(shapeText(a) === shapeText(b), `${shapeText(a)} against ${shapeText(b)}`);
  return { ...a, isWhole: a.isWhole && b.isWhole };
}

export function requireSquare(a: Sort): Sort {
  requireFit(isSameSize(a.rows, a.cols), `${shapeText(a)} is not square`);
  return { ...a, isWhole: false };
}

export function requireScalar(a: Sort): Sort {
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

function product(a: Sort, b: Sort): Sort {
  if (isScalar(a) || isScalar(b))
    return { ...(isScalar(a) ? b : a), isWhole: a.isWhole && b.isWhole };
  requireFit(isSameSize(a.cols, b.rows), `${shapeText(a)} times ${shapeText(b)}`);
  return { rows: a.rows, cols: b.cols, isWhole: false };
}

const OPERATIONS: Record<Operator, (a: Sort, b: Sort) => Sort> = {
  "+": common,
  "-": common,
  "*": product,
  "/": (a, b) => product(a, requireScalar(b)),
  "^": (a, b) => product(requireSquare(a), requireWhole(b)),
  neg: (a) => a,
  "'": (a) => ({ ...a, rows: a.cols, cols: a.rows }),
  kron: (a, b) => ({
    rows: sizeProduct([a.rows, b.rows]),
    cols: sizeProduct([a.cols, b.cols]),
    isWhole: false,
  }),
  inv: requireSquare,
  det: (a) => ({ ...requireSquare(a), ...SCALAR }),
  cosq: requireWhole,
};

export class Sorts {
  /** The sorts of `let` bodies, by their name and the sorts of their arguments. */
  private readonly known = new Map<string, Sort>();

  constructor(private readonly names: ReadonlyMap<string, Meaning>) {}

  of(node: Expression, locals: Locals): Sort {
    spend();
    const of = (part: Expression): Sort => this.of(part, locals);
    switch (node.kind) {
      case "number":
        return WHOLE;
      case "identity":
        return { rows: node.size, cols: node.size, isWhole: false };
      case "operation": {
        const [a, b] = node.args.map(of);
        return OPERATIONS[node.operator](a, b);
      }
      case "entries": {
        node.rows.flat().map(of).forEach(requireScalar);
        const [rows, cols] = [node.rows, node.rows[0]].map(({ length }) => ({
          factor: length,
          names: [],
        }));
        return { rows, cols, isWhole: false };
      }
      case "if":
        this.requireCondition(node.condition, locals);
        return common(of(node.args[0]), of(node.args[1]));
      case "sum":
        [node.first, node.last].map(of).forEach(requireWhole);
        return { ...this.of(node.body, new Map([...locals, [node.index, WHOLE]])), isWhole: false };
      default:
        return locals.get(node.name) ?? this.ofCall(node.name, node.args.map(of));
    }
  }

  ofComparison({ left, right }: Comparison, locals: Locals): Sort {
    return common(this.of(left, locals), this.of(right, locals));
  }

  requireCondition(condition: Condition, locals: Locals): void {
    if (condition.kind === "comparison") requireWhole(this.ofComparison(condition, locals));
    else for (const part of condition.parts) this.requireCondition(part, locals);
  }

  private ofCall(name: string, args: readonly Sort[]): Sort {
    const meaning = this.names.get(name) as Meaning;
    if (meaning.kind === "let") {
      const key = JSON.stringify([name, args]);
      const sort =
        this.known.get(key) ??
        this.of(meaning.body, new Map(meaning.parameters.map((each, k) => [each, args[k]])));
      this.known.set(key, sort);
      return sort;
    }
    args.forEach(requireWhole);
    if (meaning.kind === "fact") {
      return {
        ...this.ofComparison(
          meaning.statement.comparison,
          wholeLocals(meaning.statement.parameters),
        ),
        isWhole: false,
      };
    }
    if (meaning.kind === "matrix") return { ...meaning.shape, isWhole: false };
    return meaning.kind === "size" || meaning.kind === "integer" ? WHOLE : REAL;
  }
}
