// Values for a file's names. A function has them at finitely many arguments, and may have a formula for all the rest.

import { compared, numeral, operation } from "../language/syntax.js";
import type { Expression } from "../language/syntax.js";
import type { Exact } from "./exact.js";

export interface Cell {
  readonly name: string;
  /** For an even function, not negative. */
  readonly args: readonly number[];
  readonly value: Exact;
}

interface Growth {
  /** With the first argument as k, and the last as l. For an even function, k is |k|. */
  readonly text: string;
  readonly isPositive: boolean;
  at(k: Expression, l: Expression): Expression;
}

export const GROWTHS: readonly Growth[] = [
  { text: "", isPositive: true, at: () => numeral(1) },
  { text: "k", isPositive: false, at: (k) => k },
  {
    text: "(1 + k^2)",
    isPositive: true,
    at: (k) => operation("+", numeral(1), operation("*", k, k)),
  },
  { text: "2^k", isPositive: true, at: (k) => operation("^", numeral(2), k) },
  { text: "2^(-k)", isPositive: true, at: (k) => operation("^", numeral(2), operation("neg", k)) },
  { text: "(-1)^k", isPositive: false, at: (k) => operation("^", numeral(-1), k) },
  {
    text: "(k == 0 ? 1 : 0)",
    isPositive: false,
    at: (k) => choice([compared(k, "==", numeral(0))], numeral(1), numeral(0)),
  },
  {
    text: "(k == l ? 1 : 0)",
    isPositive: false,
    at: (k, l) => choice([compared(k, "==", l)], numeral(1), numeral(0)),
  },
];

/** Wherever a function has no cell, it is `value` times the growth. */
export interface Tail {
  readonly value: Exact;
  readonly growth: Growth;
}

export interface Instance {
  /** By `cellKey`. A claim's parameters are among them. */
  readonly cells: ReadonlyMap<string, Cell>;
  readonly tails: ReadonlyMap<string, Tail>;
}

/** Such as "A" or "gamma(2)". */
export const cellKey = (name: string, args: readonly number[]): string =>
  args.length > 0 ? `${name}(${args.join(", ")})` : name;

export function choice(
  all: readonly ReturnType<typeof compared>[],
  then: Expression,
  otherwise: Expression,
): Expression {
  return { kind: "if", condition: { kind: "and", parts: all }, args: [then, otherwise] };
}

export const literal = (value: Exact): Expression => ({
  kind: "blocks",
  rows: value.map((row) => row.map(({ s, n, d }) => operation("/", numeral(s * n), numeral(d)))),
});

export const tailAt = ({ value, growth }: Tail, args: readonly Expression[]): Expression =>
  operation("*", literal(value), growth.at(args[0], args[args.length - 1]));
