import * as math from "mathjs";
import { interpret, parse, type Scope } from "./interpret.js";
import { add, negate, scalar, type Matrix } from "./matrix.js";
import { constantValue, substitute, variablesOf, type Polynomial } from "./polynomial.js";
import { factor, valueAt, type Point } from "./rational.js";

/** A point that meets the hypotheses, and an entry at which the two sides differ there. */
export interface Counterexample {
  readonly point: Point;
  readonly entry: readonly [number, number];
  readonly left: math.Fraction;
  readonly right: math.Fraction;
}

export interface Theory {
  /** Decides `left == right` for all complex values of the variables that meet the hypotheses. */
  decide(equation: string): "proved" | Counterexample;
  /** The exact value of an expression, as a function of a rational point. */
  evaluator(expression: string): (point: Point) => math.Fraction[][];
}

function sides(node: math.MathNode, relation: string): math.MathNode[] {
  if (math.isOperatorNode(node) && node.op === relation) return node.args;
  throw new Error(`expected left ${relation} right`);
}

function declare(node: math.MathNode, scope: Scope): void {
  if (math.isFunctionAssignmentNode(node)) {
    if (scope.names.has(node.name)) throw new Error(`${node.name} already has a meaning`);
    scope.names.set(node.name, (...values: Matrix[]) => {
      if (values.length !== node.params.length) throw new Error(`wrong count for ${node.name}`);
      return interpret(node.expr, scope, new Map(node.params.map((name, i) => [name, values[i]])));
    });
  } else if (math.isAssignmentNode(node) && !node.index) {
    const value = interpret(node.value, scope);
    if (scope.names.has(node.name)) throw new Error(`${node.name} already has a meaning`);
    scope.names.set(node.name, value);
  } else {
    const [left, right] = sides(node, "!=").map((side) => interpret(side, scope));
    const { rest } = factor(scalar(add(left, negate(right))).numerator, scope.hypotheses);
    if (constantValue(rest) === undefined) scope.hypotheses.push(rest);
  }
}

/**
 * A point at which none of these non-zero polynomials vanishes. Only finitely many values of one
 * variable make a non-zero polynomial zero, so the search through 1/2, 1/3, ... ends.
 */
function witness(polynomials: readonly Polynomial[], names: readonly string[]): Point {
  if (names.length === 0) return {};
  for (let denominator = 2; ; denominator++) {
    const value = math.fraction(1, denominator);
    const rest = polynomials.map((p) => substitute(p, names[0], value));
    if (rest.every((p) => p.size > 0))
      return { [names[0]]: value, ...witness(rest, names.slice(1)) };
  }
}

function decide(equation: math.MathNode, scope: Scope): "proved" | Counterexample {
  const [left, right] = sides(equation, "==").map((side) => interpret(side, scope));
  for (const [i, row] of add(left, negate(right)).entries()) {
    const j = row.findIndex((difference) => difference.numerator.size > 0);
    if (j < 0) continue;
    const involved = [left[i][j].numerator, right[i][j].numerator, ...scope.hypotheses];
    const names = [...new Set(involved.flatMap(variablesOf))].sort();
    const point = witness([row[j].numerator, ...scope.hypotheses], names);
    const [leftValue, rightValue] = [left, right].map((side) => valueAt(side[i][j], point));
    return { point, entry: [i, j], left: leftValue, right: rightValue };
  }
  return "proved";
}

function reading<T>(text: string, use: (node: math.MathNode) => T): T {
  try {
    return use(parse(text));
  } catch (cause) {
    throw new Error(`in "${text.trim()}": ${(cause as Error).message}`, { cause });
  }
}

/** Reads one statement a line: `name = value`, `f(x, y) = value`, or a hypothesis `left != right`. */
export function given(...texts: readonly string[]): Theory {
  const scope: Scope = { names: new Map(), hypotheses: [] };
  for (const line of texts.flatMap((text) => text.split("\n"))) {
    if (!/^\s*(#|$)/.test(line)) reading(line, (node) => declare(node, scope));
  }
  return {
    decide: (equation) => reading(equation, (node) => decide(node, scope)),
    evaluator(expression) {
      const value = reading(expression, (node) => interpret(node, scope));
      return (point) => value.map((row) => row.map((entry) => valueAt(entry, point)));
    },
  };
}
