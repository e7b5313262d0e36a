// The line between the kernel and the search. Whatever a guide returns is checked by rules.ts.

import type { Assumptions, Operator, Statement } from "../language/syntax.js";
import type { Atom, Letter, Rational, Words } from "./forms.js";
import type { Context, Linear } from "./linear.js";
import type { Operations } from "./operations.js";
import type { Fact, Rules } from "./rules.js";
import type { Value } from "./values.js";

/** How the interpreter came by a value. */
export type Origin =
  | { readonly operator: Operator; readonly args: readonly Value[] }
  | {
      readonly operator: "fact";
      readonly statement: Statement;
      readonly args: readonly Linear[];
      readonly context: Context;
    }
  | {
      readonly operator: "sum";
      readonly term: Value;
      readonly index: string;
      readonly first: Linear;
      readonly last: Linear;
      readonly context: Context;
    };

/** The operations that the search may use. None of them adds to what is known. */
export type Algebra = Pick<
  Operations,
  | "add"
  | "asWords"
  | "at"
  | "blocks"
  | "determinant"
  | "identity"
  | "inverse"
  | "isEqual"
  | "isNonzero"
  | "kronecker"
  | "multiply"
  | "normal"
  | "open"
  | "power"
  | "reciprocal"
  | "scale"
  | "selector"
  | "subtract"
  | "sum"
  | "trace"
  | "transpose"
  | "vec"
  | "word"
>;

export interface Guide {
  saw(value: Value, origin: Origin): void;
  met(made: Atom | Letter): void;
  assumed(fact: Fact): void;
  /** All assumptions are in. */
  ready(): void;
  needsNonzero(r: Rational): void;
  /** J, and the fact that a J - I is 0. */
  inverse(a: Words): { readonly value: Value; readonly evidence: Fact };
  /** The fact that `gap` stands in this relation to 0. A `hint` equals it, and shows its sign. */
  prove(relation: "==" | ">=" | ">", gap: Value, hint?: Value): Fact;
}

export type GuideMaker = (rules: Rules, algebra: Algebra, assumptions: Assumptions) => Guide;
