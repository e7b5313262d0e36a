// From mathjs's syntax tree to ours. Whatever is not named here is refused.

import type { MathNode } from "mathjs";
import { math } from "../../mathjs.js";
import { callOf, unwrapped, withoutTranspose } from "./parse.js";
import { SCALAR, fixedSize, namedSize, sizeDifference, sizeProduct, sizeSum } from "./sizes.js";
import type { Size } from "./sizes.js";
import { FUNCTIONS, compared, numeral, operation } from "./syntax.js";
import type { Comparison, Condition, Expression, Meaning, Operator } from "./syntax.js";

const ARITIES = new Map<string, number>([
  ...FUNCTIONS.map((name) => [name, name === "kron" ? 2 : 1] as const),
  ["I", 1],
  ["unfold", 1],
  ["sum", 4],
]);
/** A file may give these names a meaning of its own, which then holds instead. */
const UNRESERVED = ["trace", "vec", "log"];

const OPERATORS = new Map<string, Operator>([
  ["add", "+"],
  ["subtract", "-"],
  ["multiply", "*"],
  ["divide", "/"],
  ["pow", "^"],
  ["unaryMinus", "neg"],
  ["ctranspose", "'"],
]);

/** The names that an expression may use. */
export interface Scope {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly locals: readonly string[];
  /** Whether it may cite facts, as after `by` and `as`. */
  readonly isProof?: boolean;
}

export function newName(node: MathNode, { names, locals }: Scope): string {
  // The kernel's own variables hold other signs.
  if (!math.isSymbolNode(node) || !/^[\p{L}\d_]+$/u.test(node.name))
    throw new Error(`${node.toString()} is not a name`);
  if (ARITIES.has(node.name) && !UNRESERVED.includes(node.name))
    throw new Error(`${node.name} is built in, and cannot be given another meaning`);
  if (names.has(node.name) || locals.includes(node.name))
    throw new Error(`${node.name} already has a meaning`);
  return node.name;
}

function wholeNumber(node: MathNode): bigint | undefined {
  return math.isConstantNode(node) && typeof node.value === "bigint" ? node.value : undefined;
}

/** A polynomial in the declared sizes, which may have differences if it `isSigned`. */
export function sizePolynomial(
  source: MathNode,
  scope: Scope,
  isSigned: boolean,
): Size | undefined {
  const node = unwrapped(source);
  const value = wholeNumber(node);
  if (value) return fixedSize(Number(value));
  if (math.isSymbolNode(node) && scope.names.get(node.name)?.kind === "size")
    return namedSize(node.name);
  if (!math.isOperatorNode(node)) return undefined;
  const [a, b] = node.args.map((part) => sizePolynomial(part, scope, isSigned));
  if (!a || !b) return undefined;
  if (node.fn === "subtract" && isSigned) return sizeDifference(a, b);
  if (node.fn === "add") return sizeSum([a, b]);
  return node.fn === "multiply" ? sizeProduct([a, b]) : undefined;
}

export function readSize(node: MathNode, scope: Scope): Size {
  const size = sizePolynomial(node, scope, false);
  if (size) return size;
  throw new Error(
    `${node.toString()} is not a declared size, a whole number from 1, or a sum or product of those`,
  );
}

function arityOf(meaning: Meaning): number {
  if (meaning.kind === "fact") return meaning.statement.parameters.length;
  return "arity" in meaning
    ? meaning.arity
    : "parameters" in meaning
      ? meaning.parameters.length
      : 0;
}

function readCall(name: string, nodes: readonly MathNode[], scope: Scope): Expression {
  const read = (node: MathNode): Expression => readExpression(node, scope);
  const meaning = scope.names.get(name);
  const isLocal = scope.locals.includes(name);
  const arity = isLocal ? 0 : meaning ? arityOf(meaning) : ARITIES.get(name);
  if (arity === undefined) throw new Error(`${name} is not declared`);
  if (nodes.length !== arity)
    throw new Error(
      `${name} takes ${arity} argument${arity === 1 ? "" : "s"}, not ${nodes.length}`,
    );
  if ((meaning?.kind === "fact" || name === "unfold") && !scope.isProof)
    throw new Error(`${name} may be used only after "by" or "as"`);
  if (name === "I") return { kind: "identity", size: readSize(nodes[0], scope) };
  if (name === "sum") {
    const index = newName(nodes[0], scope);
    const body = readExpression(nodes[3], { ...scope, locals: [...scope.locals, index] });
    return { kind: "sum", index, first: read(nodes[1]), last: read(nodes[2]), body, shape: SCALAR };
  }
  const args = nodes.map(read);
  if (name !== "unfold")
    return isLocal || meaning ? { kind: "call", name, args } : operation(name as Operator, ...args);
  const [call] = args;
  if (call.kind !== "call" || scope.names.get(call.name)?.kind !== "define")
    throw new Error("unfold takes a call of a function from define");
  return { ...call, kind: "unfold" };
}

export function readExpression(source: MathNode, scope: Scope): Expression {
  const read = (part: MathNode): Expression => readExpression(part, scope);
  const node = unwrapped(source);
  const [value, call] = [wholeNumber(node), callOf(node)];
  if (value !== undefined) return numeral(value);
  if (call) return readCall(call.name, call.args, scope);
  if (math.isOperatorNode(node)) {
    // mathjs reads 1 / 2 x and a / b c by different rules.
    if (node.implicit) throw new Error(`write * in the product ${node.toString()}`);
    const exponent = node.fn === "pow" && withoutTranspose(node.args[1]);
    if (exponent)
      return operation("'", read(new math.OperatorNode("^", "pow", [node.args[0], exponent])));
    const operator = OPERATORS.get(node.fn);
    if (operator) return operation(operator, ...node.args.map(read));
  }
  if (math.isConditionalNode(node)) {
    return {
      kind: "if",
      condition: readCondition(node.condition, scope),
      args: [read(node.trueExpr), read(node.falseExpr)],
    };
  }
  if (math.isArrayNode(node) && node.items.length > 0) {
    // [[a, b], [c, d]] and [a, b; c, d] are lists of rows.
    if (!node.items.every(math.isArrayNode))
      return { kind: "blocks", rows: [node.items.map(read)], isList: true };
    const rows = node.items.map((row) => row.items);
    if (rows.every((row) => row.length > 0 && row.length === rows[0].length))
      return { kind: "blocks", rows: rows.map((row) => row.map(read)) };
  }
  const hint =
    math.isConstantNode(node) && typeof node.value === "number"
      ? ": write a fraction, such as 1 / 2"
      : "";
  throw new Error(`${node.toString()} is not an exact expression${hint}`);
}

const RELATIONS = new Map<string, [Comparison["relation"], isReversed: boolean]>([
  ["equal", ["==", false]],
  ["unequal", ["!=", false]],
  ["largerEq", [">=", false]],
  ["larger", [">", false]],
  ["smallerEq", [">=", true]],
  ["smaller", [">", true]],
]);

function comparisonOf(name: string, sides: readonly Expression[]): Comparison {
  const [relation, isReversed] = RELATIONS.get(name) as [Comparison["relation"], boolean];
  const [left, right] = isReversed ? sides.toReversed() : sides;
  return compared(left, relation, right);
}

export function readCondition(source: MathNode, scope: Scope): Condition {
  const node = unwrapped(source);
  if (math.isRelationalNode(node)) {
    const sides = node.params.map((side) => readExpression(side, scope));
    return {
      kind: "and",
      parts: node.conditionals.map((name, k) => comparisonOf(name, sides.slice(k, k + 2))),
    };
  }
  if (math.isOperatorNode(node) && (node.fn === "and" || node.fn === "or")) {
    return { kind: node.fn, parts: node.args.map((part) => readCondition(part, scope)) };
  }
  if (math.isOperatorNode(node) && RELATIONS.has(node.fn)) {
    return comparisonOf(
      node.fn,
      node.args.map((side) => readExpression(side, scope)),
    );
  }
  throw new Error(`${node.toString()} compares nothing: write ==, !=, <, <=, > or >=`);
}
