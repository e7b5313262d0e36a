// mathjs's parser, and the places where it would read a text otherwise than a mathematician.

import type { MathNode } from "mathjs";
import { math } from "../../mathjs.js";

// Whole numbers parse to bigint. Any other literal parses to a double, and is refused later.
const { parse } = (math.create as unknown as (config: object) => typeof math)({ number: "bigint" });

/** A sign with a space before it and none after, as between the entries of MATLAB's [a -b]. */
const LOOSE_SIGN = /[^\s[;+\-*/^?:]\s+[+-]\S/;

/** mathjs makes the same tree of [a; b] and [[a], [b]]. Parentheses keep the first in one piece. */
function withMatricesWrapped(text: string): string {
  const open = [{ all: "", own: "" }];
  for (const sign of text) {
    if (sign === "[" || sign === "(") open.push({ all: "", own: "" });
    let piece = { all: sign, own: sign };
    if ((sign === "]" || sign === ")") && open.length > 1) {
      const { all, own } = open.pop() as typeof piece;
      if (sign === "]" && !own.includes(",") && LOOSE_SIGN.test(own))
        throw new Error(`write commas between the entries of ${all}], or spaces round its signs`);
      piece = { all: own.includes(";") ? `(${all}${sign})` : all + sign, own: "x" };
    }
    open[open.length - 1].all += piece.all;
    open[open.length - 1].own += piece.own;
  }
  return open.map(({ all }) => all).join("");
}

export function parseText(text: string): MathNode {
  if (text.includes("%")) throw new Error("% has no meaning here: a comment starts with #");
  return parse(withMatricesWrapped(text));
}

/** "a(m, n), b" as its parts. */
export function parseItems(text: string): MathNode[] {
  const list = parseText(`list(${text})`);
  if (!math.isFunctionNode(list) || list.args.length === 0)
    throw new Error("name what is declared, with commas between");
  return list.args;
}

export const unwrapped = (node: MathNode): MathNode =>
  math.isParenthesisNode(node) ? unwrapped(node.content) : node;

/** A call of a plain name, or a bare name. `o.inv(2)` is neither. */
export function callOf(node: MathNode): { name: string; args: MathNode[] } | undefined {
  if (math.isSymbolNode(node)) return { name: node.name, args: [] };
  const isCall = math.isFunctionNode(node) && math.isSymbolNode(node.fn) && node.args.length > 0;
  return isCall ? { name: node.fn.name, args: node.args } : undefined;
}

/** An exponent without the transpose that ends it, if one does: A^-2' is (A^-2)'. */
export function withoutTranspose(exponent: MathNode): MathNode | undefined {
  if (!math.isOperatorNode(exponent)) return undefined;
  if ((exponent.fn as string) === "ctranspose") return exponent.args[0];
  const inner = exponent.fn === "unaryMinus" && withoutTranspose(exponent.args[0]);
  return inner ? new math.OperatorNode("-", "unaryMinus", [inner]) : undefined;
}

/** In print, 1 <= i, j <= n puts both between the ends. Read as two conditions, it would not. */
export function refuseSharedRange(conditions: readonly MathNode[]): void {
  const usesOf = (side: MathNode): number =>
    conditions.flatMap((each) => each.filter((node) => node.equals(side))).length;
  const sidesOf = (node: MathNode): MathNode[] =>
    math.isOperatorNode(node) && node.fn.startsWith("smaller") ? node.args : [];
  conditions.slice(1).forEach((next, k) => {
    const [[low, first], [second, high]] = [conditions[k], next].map(sidesOf);
    if (![first, second].every((side) => math.isSymbolNode(side) && usesOf(side) === 1)) return;
    throw new Error(
      `give ${first} and ${second} a range each, as in ${low} <= ${first} <= ${high}; ` +
        'or join two separate conditions with "and"',
    );
  });
}
