import * as math from "mathjs";
import * as matrix from "./matrix.js";
import type { Matrix } from "./matrix.js";
import { constantValue, variable, type Polynomial } from "./polynomial.js";
import { integer, reciprocal, whole } from "./rational.js";

// Integer literals parse to bigint. Any other literal parses to a double, and is refused below.
export const { parse } = math.create(math.parseDependencies, { number: "bigint" });

type Definition = Matrix | ((...values: Matrix[]) => Matrix);

export interface Scope {
  readonly names: Map<string, Definition>;
  /** Polynomials, none constant, that are assumed not to vanish. */
  readonly hypotheses: Polynomial[];
}

function inverse(a: Matrix, scope: Scope): Matrix {
  return matrix.scale(reciprocal(matrix.determinant(a), scope.hypotheses), matrix.adjugate(a));
}

function power(base: Matrix, exponent: Matrix, scope: Scope): Matrix {
  const { numerator, poles } = matrix.scalar(exponent);
  const count = constantValue(numerator);
  if (poles.length > 0 || count?.d !== 1n) throw new Error("an exponent must be an integer");
  const step = count.s < 0n ? inverse([[matrix.scalar(base)]], scope) : [[matrix.scalar(base)]];
  return Array<Matrix>(Number(count.n))
    .fill(step)
    .reduce(matrix.multiply, [[integer(1n)]]);
}

function apply(name: string, values: Matrix[], scope: Scope): Matrix {
  const defined = scope.names.get(name);
  if (typeof defined === "function") return defined(...values);
  const [a, b] = values;
  // prettier-ignore
  switch (`${name}/${values.length}`) {
    case "+/2": return matrix.add(a, b);
    case "-/2": return matrix.add(a, matrix.negate(b));
    case "-/1": return matrix.negate(a);
    case "*/2": return matrix.multiply(a, b);
    case "//2": return matrix.scale(reciprocal(matrix.scalar(b), scope.hypotheses), a);
    case "^/2": return power(a, b, scope);
    case "'/1": return matrix.transpose(a);
    case "kron/2": return matrix.kronecker(a, b);
    case "det/1": return [[matrix.determinant(a)]];
    case "inv/1": return inverse(a, scope);
    default: throw new Error(`no operation ${name} takes ${values.length} values`);
  }
}

/** The normal form of an expression. A name that has no definition is a variable. */
export function interpret(
  node: math.MathNode,
  scope: Scope,
  parameters: ReadonlyMap<string, Matrix> = new Map(),
): Matrix {
  const value = (child: math.MathNode): Matrix => interpret(child, scope, parameters);
  if (math.isParenthesisNode(node)) return value(node.content);
  if (math.isOperatorNode(node)) return apply(node.op, node.args.map(value), scope);
  if (math.isFunctionNode(node)) return apply(node.fn.name, node.args.map(value), scope);
  if (math.isConstantNode(node) && typeof node.value === "bigint") return [[integer(node.value)]];
  if (math.isSymbolNode(node)) {
    const meaning = parameters.get(node.name) ?? scope.names.get(node.name);
    if (typeof meaning === "object") return meaning;
    if (meaning !== undefined) throw new Error(`${node.name} is a function`);
    scope.names.set(node.name, [[whole(variable(node.name))]]);
    return value(node);
  }
  if (math.isArrayNode(node) && node.items.length > 0) {
    // [a, b] is a column, and [[a, b], [c, d]] or [a, b; c, d] a list of rows.
    const rows = node.items.map((row) => (math.isArrayNode(row) ? row.items : [row]));
    if (rows.every((row) => row.length > 0 && row.length === rows[0].length)) {
      return rows.map((row) => row.map((entry) => matrix.scalar(value(entry))));
    }
  }
  throw new Error(`${node.toString()} is not an exact expression`);
}
