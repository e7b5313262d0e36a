// The parts of the search call on each other: an inverse needs a determinant, and that may need a sign. This is what each sees.

import type { Atom, Context, Fact, Linear, Rational, Value } from "../kernel/index.js";
import type { Equalities } from "./equalities.js";
import type { Kit } from "./kit.js";

export interface Parts {
  readonly kit: Kit;
  readonly equalities: Equalities;
  readonly determinants: {
    readonly seen: ReadonlyMap<string, Extract<Atom, { kind: "det" }>>;
    rotations(matrix: Value): { matrix: Value }[];
  };
  readonly signs: {
    readonly known: readonly Fact[];
    allow(fact: Fact): true;
    declare(name: string, args: readonly Linear[]): void;
    isNonzero(r: Rational): boolean;
    isInvertible(a: Value): boolean;
  };
  instancesAt(value: Value, context: Context): Fact[];
  vanishing(value: Value): Fact;
}
