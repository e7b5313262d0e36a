// From mathjs's syntax tree to ours. Whatever is not named here is refused.

import * as math from "mathjs";
import { sizeProduct } from "./syntax.js";
import type { Comparison, Condition, Expression, Meaning, Operator, Size } from "./syntax.js";

// Whole numbers parse to bigint. Any other literal parses to a double, and is refused below.
const { parse } = math.create(math.parseDependencies, { number: "bigint" });

export const parseText = (text: string): math.MathNode => parse(text);

const ARITIES = new Map([
  ["kron", 2],
  ["inv", 1],
  ["det", 1],
  ["cosq", 1],
  ["I", 1],
  ["unfold", 1],
  ["sum", 4],
]);
const OPERATORS = new Map<string, Operator>([
  ["add", "+"],
  ["subtract", "-"],
  ["multiply", "*"],
  ["divide", "/"],
  ["pow", "^"],
  ["unaryMinus", "neg"],
  ["ctranspose", "'"],
]);

export const isBuiltIn = (name: string): boolean => ARITIES.has(name);

/** The names that an expression may use. */
export interface Scope {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly locals: readonly string[];
  /** Whether it may cite facts, as after `by` and `as`. */
  readonly isProof?: boolean;
}

export const unwrapped = (node: math.MathNode): math.MathNode =>
  math.isParenthesisNode(node) ? unwrapped(node.content) : node;

/** A call of a plain name, or a bare name. `o.inv(2)` is neither. */
export function callOf(node: math.MathNode): { name: string; args: math.MathNode[] } | undefined {
  if (math.isSymbolNode(node)) return { name: node.name, args: [] };
  const isCall = math.isFunctionNode(node) && math.isSymbolNode(node.fn) && node.args.length > 0;
  return isCall ? { name: node.fn.name, args: node.args } : undefined;
}

export function newName(node: math.MathNode, { names, locals }: Scope): string {
  // The kernel's own variables hold other signs.
  if (!math.isSymbolNode(node) || !/^[\p{L}\d_]+$/u.test(node.name))
    throw new Error(`${node.toString()} is not a name`);
  if (isBuiltIn(node.name))
    throw new Error(`${node.name} is built in, and cannot be given another meaning`);
  if (names.has(node.name) || locals.includes(node.name))
    throw new Error(`${node.name} already has a meaning`);
  return node.name;
}

function wholeNumber(node: math.MathNode): bigint | undefined {
  return math.isConstantNode(node) && typeof node.value === "bigint" ? node.value : undefined;
}

export function readSize(source: math.MathNode, scope: Scope): Size {
  const node = unwrapped(source);
  const value = wholeNumber(node);
  if (value) return sizeProduct([{ factor: Number(value), names: [] }]);
  if (math.isSymbolNode(node) && scope.names.get(node.name)?.kind === "size")
    return { factor: 1, names: [node.name] };
  if (math.isOperatorNode(node) && node.fn === "multiply")
    return sizeProduct(node.args.map((part) => readSize(part, scope)));
  throw new Error(
    `${node.toString()} is not a declared size, a whole number from 1, or a product of those`,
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

function readCall(name: string, nodes: readonly math.MathNode[], scope: Scope): Expression {
  const read = (node: math.MathNode): Expression => readExpression(node, scope);
  const meaning = scope.names.get(name);
  const arity = scope.locals.includes(name)
    ? 0
    : (ARITIES.get(name) ?? (meaning && arityOf(meaning)));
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
    return { kind: "sum", index, first: read(nodes[1]), last: read(nodes[2]), body };
  }
  const args = nodes.map(read);
  if (name !== "unfold")
    return isBuiltIn(name)
      ? { kind: "operation", operator: name as Operator, args }
      : { kind: "call", name, args };
  const [call] = args;
  if (call.kind !== "call" || scope.names.get(call.name)?.kind !== "define")
    throw new Error("unfold takes a call of a function from define");
  return { ...call, kind: "unfold" };
}

export function readExpression(source: math.MathNode, scope: Scope): Expression {
  const read = (part: math.MathNode): Expression => readExpression(part, scope);
  const node = unwrapped(source);
  const [value, call] = [wholeNumber(node), callOf(node)];
  if (value !== undefined) return { kind: "number", value };
  if (call) return readCall(call.name, call.args, scope);
  if (math.isOperatorNode(node)) {
    // mathjs reads 1 / 2 x and a / b c by different rules.
    if (node.implicit) throw new Error(`write * in the product ${node.toString()}`);
    const operator = OPERATORS.get(node.fn);
    if (operator) return { kind: "operation", operator, args: node.args.map(read) };
  }
  if (math.isConditionalNode(node)) {
    return {
      kind: "if",
      condition: readCondition(node.condition, scope),
      args: [read(node.trueExpr), read(node.falseExpr)],
    };
  }
  if (math.isArrayNode(node) && node.items.length > 0) {
    // [a, b] is a column, and [[a, b], [c, d]] or [a, b; c, d] a list of rows.
    const rows = node.items.map((row) => (math.isArrayNode(row) ? row.items : [row]));
    if (rows.every((row) => row.length > 0 && row.length === rows[0].length))
      return { kind: "entries", rows: rows.map((row) => row.map(read)) };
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
  return { kind: "comparison", relation, left, right };
}

export function readCondition(source: math.MathNode, scope: Scope): Condition {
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
