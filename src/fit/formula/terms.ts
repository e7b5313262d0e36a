import { LIMITS, refuseInput, refuseAsTooLarge } from "../refusals.js";
import type { Warn } from "../dataset.js";
import {
  chainOf,
  COMPARISONS,
  deparse,
  type Binary,
  type Call,
  type Expression,
} from "./syntax.js";

/** The ascending indices of the variables that a term multiplies. */
export type Term = readonly number[];

export interface Terms {
  readonly intercept: boolean;
  /** In order of first appearance. */
  readonly variables: readonly Expression[];
  /** Main effects first, then interactions by their order, as R lists them. */
  readonly terms: readonly Term[];
  /** The calls of offset(). */
  readonly offsets: readonly Call[];
}

const isOffset = (node: Expression): node is Call => node.type === "call" && node.name === "offset";

/** Whether a node is a comparison or a logical operation, which is one variable. */
function isCondition(node: Expression): boolean {
  const operator = "operator" in node ? node.operator : "";
  if (operator.startsWith("|") || (node.type === "call" && node.name === "Error")) {
    refuseInput(
      `${deparse(node)} asks for random effects, which are not supported; enter the factor as a term. ` +
        `For a logical "or", write I(a | b)`,
    );
  }
  return COMPARISONS.includes(operator) || /^[!&]/.test(operator);
}

function checkCount(count: number, limit: number): void {
  if (count > limit)
    refuseAsTooLarge(`the formula expands past the limit of ${LIMITS.coefficients} terms`);
}

function distinct(terms: readonly Term[]): Term[] {
  const unique = [...new Map(terms.map((term) => [term.join(), term])).values()];
  checkCount(unique.length, LIMITS.coefficients);
  return unique;
}

function merge(terms: readonly Term[]): Term {
  return [...new Set(terms.flat())].sort((a, b) => a - b);
}

function cross(left: readonly Term[], right: readonly Term[]): Term[] {
  checkCount(left.length * right.length, 100 * LIMITS.coefficients);
  return distinct(left.flatMap((first) => right.map((second) => merge([first, second]))));
}

/** Expands a formula's right side by Wilkinson and Rogers' rules. `dot` is what `.` stands for. */
export function expandTerms(model: Expression, dot: readonly string[], warn: Warn): Terms {
  const variables: Expression[] = [];
  const indexOf = new Map<string, number>();
  let intercept = true;

  function variable(expression: Expression): Term {
    const label = deparse(expression);
    if (!indexOf.has(label)) indexOf.set(label, variables.push(expression) - 1);
    return [indexOf.get(label) as number];
  }

  function power(base: Term[], exponent: Expression, whole: string): Term[] {
    if (exponent.type !== "number" || !Number.isInteger(exponent.value) || exponent.value < 1) {
      refuseInput(
        `in a formula ^ crosses terms, and needs a whole number; for a power, write I(${whole})`,
      );
    }
    if (base.length === 1)
      warn(`as in R, ${whole} crosses a term with itself; for the power, write I(${whole})`);
    let terms = base;
    for (let order = 1; order < Math.min(exponent.value, base.length); order++)
      terms = cross(base, terms);
    return terms;
  }

  /** `adding` is false under a minus sign, where 1 removes the intercept and 0 restores it. */
  function expand(node: Expression, adding: boolean): Term[] {
    if (node.type === "group") return expand(node.inner, adding);
    if (isCondition(node)) return [variable(node)];
    if (node.type === "number") {
      if (node.value !== 0 && node.value !== 1) {
        refuseInput(
          `the number ${node.value} is not a term; put arithmetic inside I(), as in I(2 * x)`,
        );
      }
      intercept = (node.value === 1) === adding;
      return [];
    }
    if (node.type === "unary") {
      const terms = expand(node.operand, adding === (node.operator === "+"));
      return node.operator === "+" ? terms : [];
    }
    if (node.type === "name" && node.name === ".")
      return dot.map((name) => variable({ type: "name", name }));
    if (node.type !== "binary") return [variable(node)];
    const { first, links } = chainOf(node);
    return links.reduce((left, link) => join(left, link, adding), expand(first, adding));
  }

  function join(left: Term[], node: Binary, adding: boolean): Term[] {
    if (node.operator === "^") return power(left, node.right, deparse(node));
    if (node.operator === "%in%" && node.right.type === "call" && node.right.name === "c") {
      refuseInput(
        `in a formula %in% nests terms; for a test of membership, write I(${deparse(node)})`,
      );
    }
    const right = expand(node.right, adding === (node.operator !== "-"));
    switch (node.operator) {
      case "+":
        return distinct([...left, ...right]);
      case "-":
        return left.filter((term) => !right.some((other) => other.join() === term.join()));
      case ":":
        return cross(left, right);
      case "*":
        return distinct([...left, ...right, ...cross(left, right)]);
      case "/":
        return distinct([...left, ...cross([merge(left)], right)]);
      case "%in%":
        return cross(left, [merge(right)]);
      default:
        return refuseInput(`put arithmetic inside I(), as in I(${deparse(node)})`);
    }
  }

  // R would read y ~ a + t > 48 as one comparison of a + t.
  if (
    isCondition(model) &&
    model.type === "binary" &&
    [model.left, model.right].some(
      (side) => side.type === "binary" && /^[-+*:]$/.test(side.operator),
    )
  ) {
    refuseInput(
      `${deparse(model)} would be one comparison as a whole; put the comparison inside I(), as in a + I(t > 48)`,
    );
  }
  const all = expand(model, true).sort((a, b) => a.length - b.length);
  const hasOffset = (term: Term): boolean => term.some((index) => isOffset(variables[index]));
  const [offsets, added] = [variables.filter(isOffset), all.filter(hasOffset)];
  if (added.length !== offsets.length || added.some((term) => term.length > 1)) {
    refuseInput(
      "an offset can only be added to the other terms; to subtract one, write offset(-x)",
    );
  }
  return { intercept, variables, offsets, terms: all.filter((term) => !hasOffset(term)) };
}
