// What a file of claims says, once it has been read.

export type Operator = "+" | "-" | "*" | "/" | "^" | "neg" | "'" | "kron" | "inv" | "det" | "cosq";
export type Relation = "==" | "!=" | ">=" | ">";

/** A product of sizes, in order of their names, times a whole number. */
export interface Size {
  readonly factor: number;
  readonly names: readonly string[];
}

export interface Shape {
  readonly rows: Size;
  readonly cols: Size;
}

export type Expression =
  | { readonly kind: "number"; readonly value: bigint }
  /** A bare name is a call with no arguments. */
  | {
      readonly kind: "call" | "unfold";
      readonly name: string;
      readonly args: readonly Expression[];
    }
  | {
      readonly kind: "operation";
      readonly operator: Operator;
      readonly args: readonly Expression[];
    }
  | { readonly kind: "identity"; readonly size: Size }
  | { readonly kind: "entries"; readonly rows: readonly (readonly Expression[])[] }
  | { readonly kind: "if"; readonly condition: Condition; readonly args: readonly Expression[] }
  | Sum;

export interface Sum {
  readonly kind: "sum";
  readonly index: string;
  readonly first: Expression;
  readonly last: Expression;
  readonly body: Expression;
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

export const PROPERTIES = ["symmetric", "semidefinite", "positive", "even"] as const;
export type Property = (typeof PROPERTIES)[number];

export interface Assumptions {
  readonly properties: readonly { readonly name: string; readonly property: Property }[];
  readonly invertible: readonly Expression[];
  readonly statements: readonly Statement[];
}

export interface Definition {
  /** A `let` stands for its body. A `define` may be recursive, and is opened by `unfold`. */
  readonly kind: "let" | "define";
  readonly line: number;
  readonly parameters: readonly string[];
  readonly body: Expression;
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

export const ONE: Size = { factor: 1, names: [] };
export const SCALAR: Shape = { rows: ONE, cols: ONE };

export const sizeText = ({ factor, names }: Size): string =>
  [...(factor > 1 || names.length === 0 ? [factor] : []), ...names].join("*");
export const shapeText = ({ rows, cols }: Shape): string => `${sizeText(rows)} x ${sizeText(cols)}`;
export const isSameSize = (a: Size, b: Size): boolean => sizeText(a) === sizeText(b);
export const isScalar = ({ rows, cols }: Shape): boolean =>
  isSameSize(rows, ONE) && isSameSize(cols, ONE);

export function sizeProduct(sizes: readonly Size[]): Size {
  const factor = sizes.reduce((product, size) => product * size.factor, 1);
  if (!Number.isSafeInteger(factor)) throw new Error("a size is too large");
  return { factor, names: sizes.flatMap(({ names }) => names).sort() };
}

export const hasProperty = (
  { properties }: Assumptions,
  name: string,
  ...any: Property[]
): boolean => properties.some((each) => each.name === name && any.includes(each.property));

export const difference = ({ left, right }: Comparison): Expression => ({
  kind: "operation",
  operator: "-",
  args: [left, right],
});
