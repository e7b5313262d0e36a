// Ties a proved expression to the library: the same rational point, exactly and in doubles.
import fc from "fast-check";
import { fraction, type Fraction } from "mathjs";
import { expect } from "vitest";
import type { ArAxis, WorkingModel } from "../../src/models/types.js";
import { runs } from "../../spec/support/settings.js";
import type { Theory } from "../../src/prover/decide.js";

/** Sixteenths are exact as doubles, and so are sums of products of a few of them. */
export const sixteenths = (least: number, most: number): fc.Arbitrary<number> =>
  fc.integer({ min: least * 16, max: most * 16 }).map((k) => k / 16);

export const positive = sixteenths(1 / 4, 4);

export const list = <T>(item: fc.Arbitrary<T>, length: number): fc.Arbitrary<T[]> =>
  fc.array(item, { minLength: length, maxLength: length });

/** The fraction that a double is. */
function exactly(value: number): Fraction {
  let denominator = 1n;
  for (; !Number.isInteger(value); value *= 2) denominator *= 2n;
  return fraction(BigInt(value), denominator);
}

/** An expression as a function of doubles: evaluated exactly, and rounded only at the end. */
export function exactValue(
  theory: Theory,
  expression: string,
): (values: Record<string, number>) => number[][] {
  const evaluate = theory.evaluator(expression);
  return (values) => {
    const point = Object.entries(values).map(([name, value]) => [name, exactly(value)]);
    return evaluate(Object.fromEntries(point)).map((row) => row.map((entry) => entry.valueOf()));
  };
}

/** { a1: values[0], a2: values[1], ... } */
export const numbered = (prefix: string, values: readonly number[]): Record<string, number> =>
  Object.fromEntries(values.map((value, k) => [`${prefix}${k + 1}`, value]));

/** { a11: rows[0][0], a12: rows[0][1], ... } */
export const entries = (letter: string, rows: readonly number[][]): Record<string, number> =>
  Object.assign({}, ...rows.map((row, i) => numbered(`${letter}${i + 1}`, row)));

export interface ArPoint {
  readonly axis: ArAxis;
  /** phi1, phi2, ... and the innovation variance s. */
  readonly values: Record<string, number>;
  /** gamma(0), ..., gamma(order). */
  readonly gammas: number[];
  /** A bound on max g / min g, and so on the condition number of the covariance at every size. */
  readonly condition: number;
}

/** A causal AR(order) from its partial autocorrelations. Every step is exact in doubles. */
export const arPoint = (order: number): fc.Arbitrary<ArPoint> =>
  fc.tuple(list(sixteenths(-3 / 4, 3 / 4), order), positive).map(([partials, variance]) => {
    let [phi, s, condition] = [[] as number[], variance, 1];
    const gammas = [variance];
    for (const k of partials) {
      gammas.push(phi.reduce((total, value, j) => total + value * gammas[phi.length - j], k * s));
      phi = [...phi.map((value, j) => value - k * phi[phi.length - 1 - j]), k];
      s *= 1 - k * k;
      condition *= ((1 + Math.abs(k)) / (1 - Math.abs(k))) ** 2;
    }
    return {
      axis: { kind: "ar", phi, variance },
      values: { ...numbered("phi", phi), s },
      gammas,
      condition,
    };
  });

/** The (order + 1) x (order + 1) covariance matrix. */
export const covarianceOf = ({ gammas }: ArPoint): number[][] =>
  gammas.map((_, i) => gammas.map((_, j) => gammas[Math.abs(i - j)]));

const WHITE: ArAxis = { kind: "ar", phi: [], variance: 1 };

export const separable = (axis1: ArAxis, axis2: ArAxis = WHITE): WorkingModel => ({
  kind: "separable",
  axis1,
  axis2,
});

// LAPACK's rule and its threshold: error / (size x condition x epsilon) stays under 30.
const THRESHOLD = 30;

type Numbers = number | ArrayLike<number> | readonly ArrayLike<number>[];

const flatten = (values: Numbers): number[] =>
  typeof values === "number" ? [values] : Array.from<Numbers>(values).flatMap(flatten);

/** The error is measured against `size`, by default the largest exact entry. */
export function agrees(shipped: Numbers, exact: Numbers, condition: number, size?: number): void {
  const [got, wanted] = [flatten(shipped), flatten(exact)];
  expect(got).toHaveLength(wanted.length);
  const error = Math.max(...got.map((value, k) => Math.abs(value - wanted[k])));
  const unit = (size ?? Math.max(...wanted.map(Math.abs))) * condition * Number.EPSILON;
  expect(error).toBeLessThanOrEqual(THRESHOLD * unit);
}

/** Checks a tie at generated rational points. */
export function atPoints<T>(points: fc.Arbitrary<T>, check: (point: T) => void): void {
  fc.assert(fc.property(points, check), runs(10));
}
