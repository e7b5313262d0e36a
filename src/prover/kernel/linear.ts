// Linear arithmetic on whole numbers: indices, and what their ranges imply.

import { Undecided, spend } from "../limits.js";

/** The coefficient of each variable, and under "" the constant. No coefficient is 0. */
export type Linear = ReadonlyMap<string, number>;

/** Each form is at least 0. */
export type Context = readonly Linear[];

let made = 0;
/** An index for a sum, which nothing else uses. No name in a file holds a #. */
export const freshIndex = (): string => `#${++made}`;

/** Whether it is the index of a sum: an open one, or the $1, $2, ... of a sum in normal form. */
export const isIndex = (name: string): boolean => name[0] === "#" || name[0] === "$";

export function linear(entries: Iterable<readonly [string, number]>): Linear {
  const total = new Map<string, number>();
  for (const [name, value] of entries) {
    const sum = (total.get(name) ?? 0) + value;
    // A sum or product of safe integers is exact whenever it comes out safe.
    if (!Number.isSafeInteger(value) || !Number.isSafeInteger(sum))
      throw new Undecided("an index is too large");
    total.set(name, sum);
  }
  return new Map(
    [...total].filter(([, value]) => value !== 0).sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

export const constantForm = (value: number): Linear => linear([["", value]]);
export const variableForm = (name: string): Linear => linear([[name, 1]]);
export const times = (a: Linear, factor: number): Linear =>
  linear([...a].map(([name, value]) => [name, value * factor]));
export const plus = (a: Linear, b: Linear | number): Linear =>
  linear([...a, ...(typeof b === "number" ? constantForm(b) : b)]);
export const minus = (a: Linear, b: Linear): Linear => plus(a, times(b, -1));
/** What is known of an index from `first` to `last`. */
export const between = (k: Linear, first: Linear, last: Linear): Context => [
  minus(k, first),
  minus(last, k),
];
export const coefficientOf = (a: Linear, name: string): number => a.get(name) ?? 0;
export const without = (a: Linear, name: string): Linear =>
  linear([...a].filter(([each]) => each !== name));
export const variablesIn = (a: Linear): string[] => [...a.keys()].filter(Boolean);
export const linearKey = (a: Linear): string =>
  [...a].map(([name, value]) => `${value}*${name}`).join("+");

export const replaced = (a: Linear, name: string, value: Linear): Linear =>
  plus(without(a, name), times(value, coefficientOf(a, name)));

/** The value of `name` at which `a` is 0, if its coefficient is 1 or -1. */
export function solvedFor(a: Linear, name: string): Linear | undefined {
  const slope = coefficientOf(a, name);
  return Math.abs(slope) === 1 ? times(without(a, name), -slope) : undefined;
}

/** The form that is at least 0 exactly when `a` is not. */
export const negation = (a: Linear): Linear => plus(times(a, -1), -1);

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** On whole numbers, 2 k - 1 >= 0 is k - 1 >= 0. */
function tightened(a: Linear): Linear {
  const divisor = variablesIn(a).reduce((common, name) => gcd(common, coefficientOf(a, name)), 0);
  return divisor > 1
    ? linear(
        [...a].map(([name, value]) => [
          name,
          (value - (value % divisor)) / divisor - (value % divisor < 0 ? 1 : 0),
        ]),
      )
    : a;
}

/** True only if no whole numbers meet the context, by Fourier and Motzkin's elimination. */
export function isImpossible(context: Context): boolean {
  spend(context.length);
  const forms = [...new Map(context.map(tightened).map((a) => [linearKey(a), a])).values()];
  if (forms.some((a) => variablesIn(a).length === 0 && coefficientOf(a, "") < 0)) return true;
  const [name] = forms.flatMap(variablesIn);
  if (name === undefined) return false;
  const [above, below] = [1, -1].map((sign) =>
    forms.filter((a) => sign * coefficientOf(a, name) > 0),
  );
  spend(above.length * below.length);
  const combined = above.flatMap((a) =>
    below.map((b) => plus(times(a, -coefficientOf(b, name)), times(b, coefficientOf(a, name)))),
  );
  return isImpossible([...forms.filter((a) => !a.has(name)), ...combined]);
}

export const implies = (context: Context, a: Linear): boolean =>
  isImpossible([...context, negation(a)]);

/** Thrown where the work depends on the sign of a form. A sum splits its range, or the claim its cases. */
export class Split extends Error {
  constructor(readonly form: Linear) {
    super();
  }
}

/** Whether `a` is at least 0. */
export function holds(context: Context, a: Linear): boolean {
  if (variablesIn(a).length === 0) return coefficientOf(a, "") >= 0;
  if (implies(context, a)) return true;
  if (implies(context, negation(a))) return false;
  throw new Split(tightened(a));
}
