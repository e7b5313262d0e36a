// What a file of claims says, once it has been read.

import type { Shape, Size, SizeValues } from "./sizes.js";

export const FUNCTIONS = ["kron", "inv", "det", "cosq", "trace", "vec", "log"] as const;
export type Operator = "+" | "-" | "*" | "/" | "^" | "neg" | "'" | (typeof FUNCTIONS)[number];
export type Relation = "==" | "!=" | ">=" | ">";

/** The reader leaves shapes and `let`s open, and sorts.ts settles them. */
export type Expression =
  | { readonly kind: "number"; readonly value: bigint }
  /** A bare name is a call with no arguments. */
  | {
      readonly kind: "call" | "unfold";
      readonly name: string;
      readonly args: readonly Expression[];
    }
  /** A `let`, with its body as settled for arguments of these shapes. */
  | { readonly kind: "let"; readonly meaning: Body; readonly args: readonly Expression[] }
  | {
      readonly kind: "operation";
      readonly operator: Operator;
      readonly args: readonly Expression[];
    }
  | { readonly kind: "identity"; readonly size: Size }
  | { readonly kind: "zero"; readonly shape: Shape }
  | Blocks
  | { readonly kind: "if"; readonly condition: Condition; readonly args: readonly Expression[] }
  | Sum;

/** A matrix by its rows of blocks, which may be scalars. */
export interface Blocks {
  readonly kind: "blocks";
  readonly rows: readonly (readonly Expression[])[];
  /** It was written [a, b], which is a row of matrices or a column of scalars. */
  readonly isList?: boolean;
}

export interface Sum {
  readonly kind: "sum";
  readonly index: string;
  readonly first: Expression;
  readonly last: Expression;
  readonly body: Expression;
  readonly shape: Shape;
}

/** `<` and `<=` are held with their sides exchanged. */
export interface Comparison {
  readonly kind: "comparison";
  readonly relation: Relation;
  readonly left: Expression;
  readonly right: Expression;
}

export type Condition =
  Comparison | { readonly kind: "and" | "or"; readonly parts: readonly Condition[] };

/** A claim or an assumption. It holds for all whole values of `parameters` that meet `range`. */
export interface Statement {
  readonly line: number;
  readonly text: string;
  readonly name?: string;
  readonly parameters: readonly string[];
  readonly range: Condition;
  readonly comparison: Comparison;
}

export interface Claim extends Statement {
  /** An expression that is plainly not negative, and equals left - right. */
  readonly nonnegative?: Expression;
  /** A combination of known equalities, which makes up any difference. */
  readonly zero?: Expression;
  /** What was assumed above this claim. */
  readonly assumptions: Assumptions;
}

export const PROPERTIES = ["symmetric", "semidefinite", "positive", "invertible", "even"] as const;
export type Property = (typeof PROPERTIES)[number];

export interface Assumptions {
  /** Of declared names. Any set of them can be met. */
  readonly properties: readonly { readonly name: string; readonly property: Property }[];
  readonly statements: readonly Statement[];
  /** What the statements say of the sizes. */
  readonly sizes: SizeValues;
}

export const NO_ASSUMPTIONS: Assumptions = { properties: [], statements: [], sizes: new Map() };

export interface Body {
  readonly parameters: readonly string[];
  readonly body: Expression;
}

export interface Definition extends Body {
  /** A `let` stands for its body. A `define` may be recursive, and is opened by `unfold`. */
  readonly kind: "let" | "define";
  readonly line: number;
  readonly assumptions: Assumptions;
}

export type Meaning =
  | { readonly kind: "size" | "integer" }
  /** A scalar is a function of no arguments. */
  | { readonly kind: "function"; readonly arity: number }
  /** A family has one matrix for each whole number. */
  | { readonly kind: "matrix"; readonly arity: number; readonly shape: Shape }
  | { readonly kind: "fact"; readonly statement: Statement }
  | Definition;

export interface Theory {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly claims: readonly Claim[];
  /** All of the file's. */
  readonly assumptions: Assumptions;
}

export const ALWAYS: Condition = { kind: "and", parts: [] };

export const hasProperty = (
  { properties }: Assumptions,
  name: string,
  ...any: Property[]
): boolean => properties.some((each) => each.name === name && any.includes(each.property));

export const numeral = (value: number | bigint): Expression => ({
  kind: "number",
  value: BigInt(value),
});

export const operation = (operator: Operator, ...args: Expression[]): Expression => ({
  kind: "operation",
  operator,
  args,
});

export const compared = (left: Expression, relation: Relation, right: Expression): Comparison => ({
  kind: "comparison",
  relation,
  left,
  right,
});

export const difference = ({ left, right }: Comparison): Expression => operation("-", left, right);
