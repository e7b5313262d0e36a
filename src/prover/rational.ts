import { fraction, type Fraction } from "mathjs";
import * as polynomial from "./polynomial.js";
import type { Polynomial } from "./polynomial.js";

/**
 * numerator / (product of poles). Every pole is one of the claim's hypotheses, a polynomial assumed
 * not to vanish, so the function is zero under the hypotheses exactly when its numerator is.
 */
export interface Rational {
  readonly numerator: Polynomial;
  readonly poles: readonly Polynomial[];
}

export type Point = Readonly<Record<string, Fraction>>;

export const whole = (numerator: Polynomial): Rational => ({ numerator, poles: [] });
export const integer = (value: bigint): Rational => whole(polynomial.constant(fraction(value)));

/** The difference of two multisets. */
function without(poles: readonly Polynomial[], others: readonly Polynomial[]): Polynomial[] {
  const rest = [...poles];
  for (const pole of others) if (rest.includes(pole)) rest.splice(rest.indexOf(pole), 1);
  return rest;
}

export function add(r: Rational, s: Rational): Rational {
  const [onlyR, onlyS] = [without(r.poles, s.poles), without(s.poles, r.poles)];
  const numerator = polynomial.add(
    onlyS.reduce(polynomial.multiply, r.numerator),
    onlyR.reduce(polynomial.multiply, s.numerator),
  );
  return { numerator, poles: numerator.size === 0 ? [] : [...r.poles, ...onlyS] };
}

export function multiply(r: Rational, s: Rational): Rational {
  const numerator = polynomial.multiply(r.numerator, s.numerator);
  return { numerator, poles: numerator.size === 0 ? [] : [...r.poles, ...s.poles] };
}

export const negate = (r: Rational): Rational => multiply(integer(-1n), r);

/** Writes p as `rest` times a product of hypotheses. */
export function factor(
  p: Polynomial,
  hypotheses: readonly Polynomial[],
): { rest: Polynomial; factors: Polynomial[] } {
  if (p.size === 0) throw new Error("it is zero for all values");
  for (const hypothesis of hypotheses) {
    const quotient = polynomial.divide(p, hypothesis);
    if (quotient === undefined) continue;
    const { rest, factors } = factor(quotient, hypotheses);
    return { rest, factors: [hypothesis, ...factors] };
  }
  return { rest: p, factors: [] };
}

/** 1 / r, refused unless the hypotheses show that r is not zero. */
export function reciprocal(r: Rational, hypotheses: readonly Polynomial[]): Rational {
  const { rest, factors } = factor(r.numerator, hypotheses);
  const scale = polynomial.constantValue(rest);
  if (scale === undefined) throw new Error("no hypothesis says that the divisor is not zero");
  const numerator = without(r.poles, factors).reduce(
    polynomial.multiply,
    polynomial.constant(scale.inverse()),
  );
  return { numerator, poles: without(factors, r.poles) };
}

export function valueAt(r: Rational, point: Point): Fraction {
  const evaluate = (p: Polynomial): Fraction => {
    for (const [name, value] of Object.entries(point)) p = polynomial.substitute(p, name, value);
    const value = polynomial.constantValue(p);
    if (value === undefined) throw new Error(`no value for ${polynomial.variablesOf(p)[0]}`);
    return value;
  };
  return r.poles.reduce((value, pole) => value.div(evaluate(pole)), evaluate(r.numerator));
}
